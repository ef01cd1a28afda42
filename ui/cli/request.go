package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"fhauth/flows"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

type requestOptions struct {
	method               string
	headers, data        []string
	include, verbose     bool
	curl, withToken, yes bool
}

func (c *commandLine) request() *cobra.Command {
	var o requestOptions
	cmd := &cobra.Command{
		Use:   "request [METHOD] PATH",
		Short: "Send a request with the required headers",
		Long: `Sends a request to the session's environment, and streams the body to stdout.
A failure is explained on stderr, and exits with 1. Redirects are shown, not followed.
{customerId}, {userId} and the like in PATH are filled in from the session.`,
		Example: `  fhauth request '/api/v2.1/wallets/customer/{customerId}'
  fhauth request POST /api/v2/demo/echo -d @body.json
  fhauth request /api/v2/demo/whoami -H 'X-Tenant-ID:' -i
  fhauth request /api/v2/demo/whoami --curl`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 || len(args) == 1 && slices.Contains(flows.Methods, strings.ToUpper(args[0])) {
				return errors.New("the path is missing; the usage is: " + cmd.UseLine())
			}
			return atMost(2)(cmd, args)
		},
		ValidArgsFunction: cobra.FixedCompletions(flows.Methods, cobra.ShellCompDirectiveNoFileComp),
		RunE: c.withSession(func(cmd *cobra.Command, client *flows.Client, args []string) error {
			draft, err := o.draft(args)
			if err != nil {
				return err
			}
			return c.runRequest(cmd, client, draft, o)
		}),
	}
	flags := cmd.Flags()
	flags.StringVarP(&o.method, "request", "X", "", "the `method`, as in curl")
	flags.StringArrayVarP(&o.headers, "header", "H", nil, "a `header` as 'Name: value'; 'Name:' drops one, and @file reads several")
	flags.StringArrayVarP(&o.data, "data", "d", nil, "the `body`, or @file, or @- for standard input; it makes the default method POST")
	flags.BoolVarP(&o.include, "include", "i", false, "print the status and the response's headers before the body")
	flags.BoolVarP(&o.verbose, "verbose", "v", false, "trace the exchange on stderr, with secrets masked")
	flags.BoolVar(&o.curl, "curl", false, "print a curl command instead of sending; it reads $FHAUTH_TOKEN")
	flags.BoolVar(&o.withToken, "with-token", false, "put the live token in that command")
	flags.BoolVarP(&o.yes, "yes", "y", false, "confirm a write to Production")
	return cmd
}

func (c *commandLine) runRequest(cmd *cobra.Command, client *flows.Client, draft flows.Draft, o requestOptions) error {
	// The request is checked first, so that a bad one causes no refresh either.
	s, err := client.Session()
	if err != nil {
		return err
	}
	request, err := client.Prepare(s, draft)
	switch {
	case err != nil:
		return err
	case o.curl && o.withToken:
		c.out.raw(client.Curl(request, "") + "\n")
		return nil
	case o.curl:
		c.out.raw(client.Curl(request, s.Token) + "\n")
		return nil
	case client.Profile().Env.IsProduction && draft.Writes() && !o.yes:
		if err := c.confirmWrite(request); err != nil {
			return err
		}
	}
	if s, err = c.usable(cmd, client); err != nil {
		return err
	}
	if request, err = client.Prepare(s, draft); err != nil {
		return err
	}
	return c.exchange(cmd.Context(), client, s, request, o)
}

func (c *commandLine) confirmWrite(request transport.Request) error {
	if !canPrompt() {
		return fmt.Errorf("%s may change real data in Production, so nothing was sent; add --yes to send it", request.Method)
	}
	answer, err := c.prompt(fmt.Sprintf("Send %s %s to PRODUCTION? [y/N]", request.Method, request.URL), false)
	answer = strings.ToLower(strings.TrimSpace(answer))
	if err == nil && answer != "y" && answer != "yes" {
		return problem{errors.New("nothing was sent")}
	}
	return err
}

func (o requestOptions) draft(args []string) (d flows.Draft, err error) {
	d.Method, d.Path = "GET", args[len(args)-1]
	switch {
	case len(args) == 2:
		d.Method = args[0]
	case o.method != "":
		d.Method = o.method
	case len(o.data) > 0:
		d.Method = "POST"
	}
	bodies := make([]string, len(o.data))
	for i, data := range o.data {
		if bodies[i], err = expandFile("body file", data); err != nil {
			return d, err
		}
		// JSON that Windows saved with a byte-order mark is meant as JSON.
		if raw := []byte(bodies[i]); text.Encoding(raw) != nil && text.IsJSON(text.Decode(raw)) {
			bodies[i] = text.Decode(raw)
		}
	}
	d.Body = strings.Join(bodies, "&")
	for _, header := range o.headers {
		edits, err := headerEdits(header)
		if err != nil {
			return d, err
		}
		d.Edits = append(d.Edits, edits...)
	}
	return d, nil
}

// expandFile reads an argument of the form @file or @-.
func expandFile(what, argument string) (string, error) {
	path, isFile := strings.CutPrefix(argument, "@")
	if !isFile {
		return argument, nil
	}
	var data []byte
	var err error
	if path == "-" {
		data, err = io.ReadAll(os.Stdin)
	} else {
		data, err = os.ReadFile(path)
	}
	if err != nil {
		return "", text.FileError(what, path, err)
	}
	return string(data), nil
}

func headerEdits(argument string) (edits []flows.HeaderEdit, err error) {
	lines := []string{argument}
	if strings.HasPrefix(argument, "@") {
		content, err := expandFile("header file", argument)
		if err != nil {
			return nil, err
		}
		lines = strings.FieldsFunc(text.Decode([]byte(content)), func(r rune) bool { return r == '\n' || r == '\r' })
	}
	for _, line := range lines {
		name, value, hasColon := strings.Cut(line, ":")
		name, empty := strings.CutSuffix(strings.TrimSpace(name), ";")
		value = strings.Trim(value, " \t")
		if strings.TrimSpace(line) == "" && len(lines) > 1 {
			continue
		} else if !hasColon && !empty {
			return nil, errors.New("a header has no colon; write it as 'Name: value', or as 'Name:' to drop it")
		}
		if err := (transport.Header{Name: name, Value: value}).Check(); err != nil {
			return nil, err
		}
		if value == "" && !empty {
			edits = append(edits, flows.HeaderEdit{Name: name, Off: true})
		} else {
			edits = append(edits, flows.HeaderEdit{Name: name, Value: &value})
		}
	}
	return edits, nil
}
