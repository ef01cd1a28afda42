package cli

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"fhauth/flows"
	"fhauth/flows/curl"
	"fhauth/flows/transport"
)

type requestOptions struct {
	draftOptions
	output    string
	include   bool
	verbose   bool
	curl      bool
	shell     string
	withToken bool
	yes       bool
}

func (c *commandLine) request() *cobra.Command {
	var o requestOptions
	cmd := &cobra.Command{
		Use:   "request [METHOD] PATH",
		Short: "Send a request with the required headers",
		Long: `Sends a request to the session's environment, and streams the body to stdout.
A failure is explained on stderr, and exits with 1. Redirects are shown, not followed.
{customerId}, {userId} and the like in PATH are filled in from the session, and
any other {parameter} by -p. A path with one left unfilled is not sent.`,
		Example: `  fhauth request '/api/v2.1/wallets/customer/{customerId}'
  fhauth request '/api/v2.1/wallets/{walletId}/balance' -p walletId=ID -o balance.json
  fhauth request POST /api/v2/demo/echo -d @body.json
  fhauth request /api/v2/demo/whoami -H 'X-Tenant-ID:' -i
  fhauth request /api/v2/demo/whoami --curl
  fhauth request /api/v2/demo/whoami --curl --shell powershell`,
		Args:              requestArgs,
		ValidArgsFunction: completeRequest,
		RunE: func(cmd *cobra.Command, args []string) error {
			return c.runRequest(cmd, args, o)
		},
	}

	o.addDraftFlags(cmd)
	flags := cmd.Flags()
	flags.StringVarP(&o.output, "output", "o", "", "write the body to this `file`, if the request succeeds")
	flags.BoolVarP(&o.include, "include", "i", false, "print the status and the response's headers before the body")
	flags.BoolVarP(&o.verbose, "verbose", "v", false, "trace the exchange on stderr, with secrets masked")
	flags.BoolVar(&o.curl, "curl", false, "print a curl command instead of sending; it reads FHAUTH_TOKEN")
	flags.StringVar(&o.shell, "shell", string(curl.Sh), "the `shell` that command is for: sh, cmd or powershell")
	flags.BoolVar(&o.withToken, "with-token", false, "put the live token in that command")
	flags.BoolVarP(&o.yes, "yes", "y", false, "confirm a write to Production")
	_ = cmd.RegisterFlagCompletionFunc("shell", completeShells) // fails only for a flag that does not exist
	return cmd
}

func completeShells(*cobra.Command, []string, string) (names []cobra.Completion, _ cobra.ShellCompDirective) {
	for _, shell := range curl.Shells() {
		names = append(names, string(shell))
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

func (o *requestOptions) curlShell() curl.Shell { return curl.Shell(strings.ToLower(o.shell)) }

func (o *requestOptions) checkCurlFlags(cmd *cobra.Command) error {
	switch {
	case o.curl && o.output != "":
		return errors.New("--curl sends nothing, so there is no body for -o; leave one of them out")
	case !o.curl && cmd.Flags().Changed("shell"):
		return errors.New("--shell is for the command that --curl prints, so nothing was sent; add --curl")
	case !slices.Contains(curl.Shells(), o.curlShell()):
		return errors.New("there is no export for that --shell; choose sh, cmd or powershell")
	}
	return nil
}

func requestArgs(cmd *cobra.Command, args []string) error {
	onlyMethod := len(args) == 1 && slices.Contains(transport.Methods, strings.ToUpper(args[0]))
	if len(args) == 0 || onlyMethod {
		return errors.New("the path is missing; the usage is: " + cmd.UseLine())
	}
	return atMost(2)(cmd, args)
}

func (c *commandLine) runRequest(cmd *cobra.Command, args []string, o requestOptions) error {
	if err := o.checkCurlFlags(cmd); err != nil {
		return err
	}

	client, err := c.openClient(cmd)
	if err != nil {
		return err
	}
	draft, err := o.draft(args)
	if err != nil {
		return err
	}

	draft, err = c.fitToOpenAPI(client.Profile(), draft)
	if err != nil {
		return err
	}

	// The request is checked first, so that a bad one causes no refresh either.
	s, err := client.storedSession()
	if err != nil {
		return err
	}
	request, err := client.Prepare(s, draft)
	if err != nil {
		return suggestParameters(err)
	}

	if o.curl {
		return c.printCurl(client.Client, request, s.Token, o)
	}

	if client.Profile().Env.AsksBefore(request.Method, request.URL) && !o.yes {
		if err := c.confirmWrite(request); err != nil {
			return err
		}
	}

	var file *download
	if !c.namesStdout(o.output) {
		file, err = openDownload(o.output)
		if err != nil {
			return err
		}
		defer file.close()
	}

	s, err = c.usableSession(cmd.Context(), client)
	if err != nil {
		return err
	}
	request, err = client.Prepare(s, draft)
	if err != nil {
		return err
	}
	return c.exchange(cmd.Context(), client.Client, s, request, o, file)
}

func (c *commandLine) printCurl(client *flows.Client, request transport.Request, token string, o requestOptions) error {
	tokenToHide := token
	if o.withToken {
		tokenToHide = ""
	}
	command, err := curl.Command(client.Profile(), request, o.curlShell(), tokenToHide)
	if err != nil {
		return err
	}
	c.out.raw(command + "\n")
	return nil
}

func (c *commandLine) confirmWrite(request transport.Request) error {
	if !canPrompt() && request.Method == http.MethodGet { // scripts rely on a GET needing no --yes
		c.log.warn("This GET changes real data in Production; add --yes to say that you mean it.")
		return nil
	}
	if !canPrompt() {
		return fmt.Errorf("%s may change real data in Production, so nothing was sent; add --yes to send it",
			request.Method)
	}

	address := (&transport.Exchange{Request: request}).Secrets().Redact(request.URL)
	answer, err := c.prompt(fmt.Sprintf("Send %s %s to PRODUCTION? [y/N]", request.Method, address), false)
	if err != nil {
		return err
	}
	answer = strings.ToLower(strings.TrimSpace(answer))
	if answer != "y" && answer != "yes" {
		return problem{errors.New("nothing was sent")}
	}
	return nil
}
