package cli

import (
	"context"
	"errors"
	"os"
	"runtime"

	"github.com/spf13/cobra"

	"fhauth/flows"
	"fhauth/flows/finhub"
	"fhauth/session"
	"fhauth/session/store"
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
		RunE: func(cmd *cobra.Command, _ []string) error {
			return c.runToken(cmd, toClipboard)
		},
	}
	cmd.Flags().BoolVar(&toClipboard, "copy", false, "copy it to the clipboard instead")
	return cmd
}

func (c *commandLine) runToken(cmd *cobra.Command, toClipboard bool) error {
	client, err := c.openClient(cmd)
	if err != nil {
		return err
	}
	s, err := c.usableSession(cmd.Context(), client)
	if err != nil {
		return err
	}

	if toClipboard {
		return c.copyToken(cmd.Context(), s.Token)
	}
	c.out.raw(s.Token + "\n")
	return nil
}

func (c *commandLine) copyToken(ctx context.Context, token string) error {
	result, err := clipboard.Copy(ctx, token)
	if err != nil {
		return problem{err}
	}

	if result.Sequence != "" {
		if err := writeToTerminal(result.Sequence); err != nil {
			err = errors.New("there is no clipboard here, and no terminal to send OSC 52 to; leave out --copy")
			return problem{err}
		}
	}
	c.log.say(result.Notice("the token"))
	return nil
}

// writeToTerminal avoids stdout and stderr, which may be a log.
func writeToTerminal(sequence string) error {
	device := "/dev/tty"
	if runtime.GOOS == "windows" {
		device = "CONOUT$"
	}
	terminal, err := os.OpenFile(device, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	defer terminal.Close()

	_, err = terminal.WriteString(sequence)
	return err
}

func (c *commandLine) headers() *cobra.Command {
	return &cobra.Command{
		Use:   "headers [PATH]",
		Short: "Print the required headers, one a line",
		Long: `Prints the headers that a request needs, with a usable token in them.
Paths under /api/v2.1/ need three more, which are included unless PATH is elsewhere.`,
		Example: `  curl -H @<(fhauth headers) "$BASE_URL/api/v2.1/wallets/customer/$CUSTOMER"
  fhauth headers /api/v2/demo/whoami | curl -H @- "$BASE_URL/api/v2/demo/whoami"`,
		Args:              atMost(1),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              c.runHeaders,
	}
}

func (c *commandLine) runHeaders(cmd *cobra.Command, args []string) error {
	client, err := c.openClient(cmd)
	if err != nil {
		return err
	}
	s, err := c.usableSession(cmd.Context(), client)
	if err != nil {
		return err
	}

	draft := flows.Draft{Path: finhub.V21Prefix}
	if len(args) > 0 {
		draft.Path = args[0]
	}
	headers := flows.EnabledHeaders(client.HeaderLines(s, draft))
	c.out.raw(headers.String())
	return nil
}

func (c *commandLine) refresh() *cobra.Command {
	return &cobra.Command{
		Use:     "refresh",
		Short:   "Ask the server to renew the token now",
		Long:    "Asks the server now, and says whether it renewed the token or declined. Both exit with 0.",
		Example: "  fhauth refresh",
		Args:    atMost(0),
		RunE:    c.runRefresh,
	}
}

func (c *commandLine) runRefresh(cmd *cobra.Command, _ []string) error {
	client, err := c.openClient(cmd)
	if err != nil {
		return err
	}

	stored, err := client.storedSession()
	if err == nil && stored.Lifetime.State(client.Now()) == session.Expired {
		s, err := c.usableSession(cmd.Context(), client)
		if err != nil {
			return err
		}
		c.out.say("Renewed, by signing in again. " + describeExpiry(s.Lifetime, client.Now()))
		return nil
	}

	out, err := client.Refresh(cmd.Context())
	c.out.say(out.Summary)
	if errors.Is(err, store.ErrCannotWrite) {
		return problem{err}
	}
	if err := c.report(out, err, client.Profile().Env); err != nil {
		return err
	}
	if out.Unsaved != nil {
		return errFound
	}
	return nil
}

func (c *commandLine) logout() *cobra.Command {
	return &cobra.Command{
		Use:     "logout",
		Short:   "Sign out and forget the session",
		Long:    "Tells the server, then forgets the session and any remembered password, whatever the server says.",
		Example: "  fhauth logout --env integration",
		Args:    atMost(0),
		RunE:    c.runLogout,
	}
}

func (c *commandLine) runLogout(cmd *cobra.Command, _ []string) error {
	client, err := c.openClient(cmd)
	if err != nil {
		return err
	}

	out, err := client.SignOut(cmd.Context())
	if err == nil {
		c.log.say(out.Summary)
	}
	return c.report(out, err, client.Profile().Env)
}
