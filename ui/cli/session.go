package cli

import (
	"errors"
	"os"
	"runtime"
	"time"

	"github.com/spf13/cobra"

	"fhauth/flows"
	"fhauth/flows/diagnose"
	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/text"
	"fhauth/ui/clipboard"
	"fhauth/ui/widget"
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
			c.out.raw(flows.Sent(client.Lines(s, flows.Draft{Path: path})).String())
			return nil
		}),
	}
}

// statusJSON is the output of `status --json`.
type statusJSON struct {
	Environment string        `json:"environment"`
	BaseURL     string        `json:"base_url"`
	Tenant      string        `json:"tenant"`
	Username    string        `json:"username"`
	State       session.State `json:"state"`
	ExpiresAt   *time.Time    `json:"expires_at"`
	RefreshAt   *time.Time    `json:"refresh_at"`
}

func (c *commandLine) status() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:     "status",
		Short:   "Show the stored session, with no network",
		Long:    "Shows whom the session is for and when it ends. It exits with 4 if there is none, or if it has expired.",
		Example: "  fhauth status --json | jq -r .expires_at",
		Args:    atMost(0),
		RunE: c.withSession(func(_ *cobra.Command, client *flows.Client, _ []string) error {
			s, err := client.Session()
			if err != nil {
				return err
			}
			state := s.Lifetime.State(client.Now())
			if !asJSON {
				c.printStatus(client, s)
			} else if err := c.out.json(statusJSON{
				s.Environment, s.Settings.BaseURL, s.Settings.Tenant, s.Settings.Username, state,
				diagnose.OrNull(s.Lifetime.Deadline), diagnose.OrNull(s.Lifetime.RefreshAt()),
			}); err != nil {
				return err
			}
			if state == session.Expired {
				return client.Expired(s)
			}
			return nil
		}),
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

func (c *commandLine) printStatus(client *flows.Client, s session.Session) {
	life, now := s.Lifetime, client.Now()
	row := func(label, value string) {
		c.out.lines(c.out.th.Name.Render(widget.Pad(label, 13)) + text.Visible(value))
	}
	when := func(t time.Time) string {
		if t.IsZero() {
			return "unknown"
		}
		return text.Local(t, now) + ", " + text.Relative(t, now)
	}
	row("Environment", s.Environment)
	row("Base URL", s.Settings.BaseURL)
	row("Tenant", s.Settings.Tenant)
	row("Username", s.Settings.Username)
	row("State", string(life.State(now)))
	if why := client.Profile().Env.WhyNoRefresh(s); why != "" {
		row("Refresh", "none: "+why)
	} else {
		row("Refresh", when(life.RefreshAt()))
	}
	row("Expires", when(life.Deadline))
	p := flows.Profile{Settings: s.Settings}
	p.Proxy = transport.WithoutPassword(p.Proxy)
	for _, f := range []*flows.Field{flows.Cert, flows.CACert, flows.Proxy} {
		if f.Given(&p) != "" {
			row(f.Label, f.Given(&p))
		}
	}
	if life.ClocksDiffer() {
		row("Two clocks", "expires_in ends at "+text.Local(life.ByReply, now)+", the JWT's exp at "+text.Local(life.ByToken, now))
	}
	if life.Offset != 0 {
		row("Clock offset", "the server is "+text.Lead(life.Offset)+" this machine")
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
