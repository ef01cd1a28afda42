package cli

import (
	"errors"
	"os"
	"runtime"

	"github.com/spf13/cobra"

	"fhauth/flows"
	"fhauth/session"
	"fhauth/ui/clipboard"
)

func (c *commandLine) token() *cobra.Command {
	var toClipboard bool
	cmd := &cobra.Command{
		Use:   "token",
		Short: "Print a usable token",
		Long: `Prints the token and nothing else. Inside the refresh window it refreshes first.
After expiry it signs in again, once, if the password is remembered or in FHAUTH_PASSWORD.`,
		Example: `  export FHAUTH_TOKEN=$(fhauth token)
  fhauth token --copy`,
		Args: atMost(0),
		RunE: c.withSession(func(cmd *cobra.Command, client *flows.Client, _ []string) error {
			s, err := c.usable(cmd, client)
			if err != nil {
				return err
			}
			if toClipboard {
				return c.copy(cmd, "the token", s.Token)
			}
			c.out.raw(s.Token + "\n")
			return nil
		}),
	}
	cmd.Flags().BoolVar(&toClipboard, "copy", false, "copy it to the clipboard instead")
	return cmd
}

func (c *commandLine) copy(cmd *cobra.Command, what, content string) error {
	result, err := clipboard.Copy(cmd.Context(), content)
	if err != nil {
		return problem{err}
	}
	if result.Sequence != "" {
		// Never to stdout or stderr, which may be a log.
		device := "/dev/tty"
		if runtime.GOOS == "windows" {
			device = "CONOUT$"
		}
		terminal, err := os.OpenFile(device, os.O_WRONLY, 0)
		if err == nil {
			defer terminal.Close()
			_, err = terminal.WriteString(result.Sequence)
		}
		if err != nil {
			return problem{errors.New("there is no clipboard here, and no terminal to send OSC 52 to; leave out --copy")}
		}
	}
	c.log.say(result.Notice(what))
	return nil
}

func (c *commandLine) headers() *cobra.Command {
	return &cobra.Command{
		Use:   "headers [PATH]",
		Short: "Print the required headers, one a line",
		Long: `Prints the headers that a request needs, with a usable token in them.
Paths under /api/v2.1/ need three more, which are included unless PATH is elsewhere.`,
		Example: `  curl -H @<(fhauth headers) "$BASE_URL/api/v2.1/wallets/customer/$CUSTOMER"
  fhauth headers /api/v2/demo/whoami | curl -H @- "$BASE_URL/api/v2/demo/whoami"`,
		Args: atMost(1), ValidArgsFunction: cobra.NoFileCompletions,
		RunE: c.withSession(func(cmd *cobra.Command, client *flows.Client, args []string) error {
			s, err := c.usable(cmd, client)
			if err != nil {
				return err
			}
			path := append(args, flows.V21)[0]
			c.out.raw(flows.EnabledHeaders(client.HeaderLines(s, flows.Draft{Path: path})).String())
			return nil
		}),
	}
}

func (c *commandLine) refresh() *cobra.Command {
	return &cobra.Command{
		Use:     "refresh",
		Short:   "Ask the server to renew the token now",
		Long:    "Asks the server now, and says whether it renewed the token or declined. Both exit with 0.",
		Example: "  fhauth refresh",
		Args:    atMost(0),
		RunE: c.withSession(func(cmd *cobra.Command, client *flows.Client, _ []string) error {
			if s, err := client.Session(); err == nil && s.Lifetime.State(client.Now()) == session.Expired {
				if s, err = c.usable(cmd, client); err == nil {
					c.out.say("Renewed, by signing in again. " + expiry(s.Lifetime, client.Now()))
				}
				return err
			}
			out, err := client.Refresh(cmd.Context())
			c.out.say(out.Summary)
			if err = c.report(out, err, client.Profile().Env); err == nil && out.Unsaved != nil {
				return errFound
			}
			return err
		}),
	}
}

func (c *commandLine) logout() *cobra.Command {
	return &cobra.Command{
		Use:     "logout",
		Short:   "Sign out and forget the session",
		Long:    "Tells the server, then forgets the session and any remembered password, whatever the server says.",
		Example: "  fhauth logout --env integration",
		Args:    atMost(0),
		RunE: c.withSession(func(cmd *cobra.Command, client *flows.Client, _ []string) error {
			out, err := client.SignOut(cmd.Context())
			if err == nil {
				c.log.say(out.Summary)
			}
			return c.report(out, err, client.Profile().Env)
		}),
	}
}
