package cli

import (
	"cmp"
	"context"
	"crypto/tls"
	"fmt"
	"os"
	"os/signal"
	"strconv"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"fhauth/flows"
	"fhauth/flows/demo"
	"fhauth/ui/widget"
)

type demoOptions struct {
	port           uint16
	lifetime, dir  string
	tls, mutualTLS bool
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
			ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
			defer stop()
			address := ""
			if cmd.Flags().Changed("port") {
				address = "127.0.0.1:" + strconv.Itoa(int(o.port))
			}
			return c.serveDemo(ctx, address, o)
		},
	}
	flags := cmd.Flags()
	flags.Uint16Var(&o.port, "port", 0, "the `port` to listen on (default 8787, or any free one if that is taken)")
	flags.StringVar(&o.lifetime, "lifetime", demo.DefaultLifetime.String(), "how long tokens last, as a `duration`")
	flags.BoolVar(&o.tls, "tls", false, "serve HTTPS, with a throwaway CA")
	flags.BoolVar(&o.mutualTLS, "mtls", false, "serve HTTPS, and demand a client certificate")
	flags.StringVar(&o.dir, "cert-dir", "", "the `folder` for the throwaway certificates (default: a temporary one)")
	return cmd
}

func (c *commandLine) serveDemo(ctx context.Context, address string, o demoOptions) error {
	lifetime, err := parseLifetime(o.lifetime)
	if err != nil {
		return err
	}
	var config *tls.Config
	var files demo.Certificates
	if o.tls || o.mutualTLS {
		if o.dir == "" {
			if o.dir, err = os.MkdirTemp("", "fhauth-demo-"); err != nil {
				return fmt.Errorf("there is no place for the certificates: %w; name one with --cert-dir", err)
			}
			defer func() { _ = os.RemoveAll(o.dir) }()
		}
		if config, files, err = demo.WriteCertificates(o.dir, o.mutualTLS); err != nil {
			return err
		}
	}
	server := demo.New(lifetime, time.Now)
	url, err := server.Listen(ctx, cmp.Or(address, flows.DemoAddress), config)
	if err != nil && address == "" {
		url, err = server.Listen(ctx, "127.0.0.1:0", config)
	}
	if err != nil {
		return err
	}

	facts := [][2]string{
		{"URL", url},
		{"Tenant", demo.Tenant},
		{"Username", demo.Username},
		{"Password", demo.Password},
		{"Customer ID", demo.CustomerID},
		{"Customer secret", demo.CustomerSecret},
		{"Organization ID", demo.OrganizationID},
		{"User ID", demo.UserID},
		{"Tenant key", demo.TenantKey},
		{"Tenant secret", demo.TenantSecret},
	}
	login := "fhauth login --env demo --base-url " + url
	if config != nil {
		facts, login = append(facts, [2]string{"CA file", files.CA}), login+" --cacert "+files.CA
	}
	if o.mutualTLS {
		facts = append(facts, [][2]string{{"Certificate", files.Client}, {"Key file", files.ClientKey}, {"PKCS#12", files.PKCS12}, {"Passphrase", demo.Passphrase}}...)
		login += " --cert " + files.Client + " --cert-key " + files.ClientKey
	}
	lines := make([]string, len(facts))
	for i, fact := range facts {
		lines[i] = c.out.th.Name.Render(widget.Pad(fact[0]+":", 17)) + fact[1]
	}
	c.log.say(fmt.Sprintf("This is a demo server, not FinHub. Its tokens last %v. ctrl+c stops it.", lifetime))
	c.out.lines(lines...)
	c.log.say("Try: " + login)
	<-ctx.Done()
	return nil
}
