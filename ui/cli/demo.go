package cli

import (
	"context"
	"crypto/tls"
	"fmt"
	"os"
	"os/signal"
	"strconv"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"fhauth/flows/demo"
	"fhauth/flows/finhub"
	"fhauth/ui/widget"
)

type demoOptions struct {
	port      uint16
	portGiven bool
	lifetime  string
	certDir   string
	tls       bool
	mutualTLS bool
}

func (c *commandLine) demo() *cobra.Command {
	var o demoOptions
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Run the demo server on this machine",
		Long:  "Runs a server that imitates FinHub on loopback until it is stopped, for curl or your own client.",
		Example: `  fhauth demo
  fhauth demo --lifetime 30s --port 9000
  fhauth demo --mtls --cert-dir ./rehearsal`,
		Args: atMost(0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			o.portGiven = cmd.Flags().Changed("port")
			return c.runDemo(cmd.Context(), o)
		},
	}

	flags := cmd.Flags()
	flags.Uint16Var(&o.port, "port", 0, "the `port` to listen on (default 8787, or any free one if that is taken)")
	flags.StringVar(&o.lifetime, "lifetime", demo.DefaultLifetime.String(), "how long tokens last, as a `duration`")
	flags.BoolVar(&o.tls, "tls", false, "serve HTTPS, with a throwaway CA")
	flags.BoolVar(&o.mutualTLS, "mtls", false, "serve HTTPS, and demand a client certificate")
	flags.StringVar(&o.certDir, "cert-dir", "",
		"the `folder` for the throwaway certificates (default: a temporary one)")
	return cmd
}

func (c *commandLine) runDemo(ctx context.Context, o demoOptions) error {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stop()

	lifetime, err := parseLifetime(o.lifetime)
	if err != nil {
		return err
	}

	var tlsConfig *tls.Config
	var files demo.Certificates
	if o.servesHTTPS() {
		dir := o.certDir
		if dir == "" {
			dir, err = os.MkdirTemp("", "fhauth-demo-")
			if err != nil {
				return fmt.Errorf("there is no place for the certificates: %w; name one with --cert-dir", err)
			}
			defer func() { _ = os.RemoveAll(dir) }()
		}
		tlsConfig, files, err = demo.WriteCertificates(dir, o.mutualTLS)
		if err != nil {
			return err
		}
	}

	url, err := o.listen(ctx, demo.New(lifetime, time.Now), tlsConfig)
	if err != nil {
		return err
	}

	c.log.say(fmt.Sprintf("This is a demo server, not FinHub. Its tokens last %v. ctrl+c stops it.", lifetime))
	c.printDemoDetails(url, files, o)
	<-ctx.Done()
	return nil
}

func (o demoOptions) servesHTTPS() bool { return o.tls || o.mutualTLS }

// listen takes the port that was asked for, or else the usual one, or else any.
func (o demoOptions) listen(ctx context.Context, server *demo.Server, tlsConfig *tls.Config) (url string, err error) {
	if o.portGiven {
		return server.Listen(ctx, "127.0.0.1:"+strconv.Itoa(int(o.port)), tlsConfig)
	}

	url, err = server.Listen(ctx, finhub.DemoAddress, tlsConfig)
	if err != nil {
		return server.Listen(ctx, "127.0.0.1:0", tlsConfig)
	}
	return url, nil
}

// printDemoDetails prints what a client needs to sign in, and a command that does.
func (c *commandLine) printDemoDetails(url string, files demo.Certificates, o demoOptions) {
	var lines []string
	row := func(label, value string) {
		lines = append(lines, c.out.th.Name.Render(widget.Pad(label+":", 17))+value)
	}

	row("URL", url)
	row("Tenant", demo.Tenant)
	row("Username", demo.Username)
	row("Password", demo.Password)
	row("Customer ID", demo.CustomerID)
	row("Customer secret", demo.CustomerSecret)
	row("Organization ID", demo.OrganizationID)
	row("User ID", demo.UserID)
	row("Tenant key", demo.TenantKey)
	row("Tenant secret", demo.TenantSecret)
	login := "fhauth login --env demo --base-url " + url

	if o.servesHTTPS() {
		row("CA file", files.CA)
		login += " --cacert " + files.CA
	}
	if o.mutualTLS {
		row("Certificate", files.Client)
		row("Key file", files.ClientKey)
		row("PKCS#12", files.PKCS12)
		row("Passphrase", demo.Passphrase)
		login += " --cert " + files.Client + " --cert-key " + files.ClientKey
	}

	c.out.lines(lines...)
	c.log.say("Try: " + login)
}
