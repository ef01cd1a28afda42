package cli

import (
	"time"

	"github.com/spf13/cobra"

	"fhauth/flows"
	"fhauth/flows/diagnose"
	"fhauth/flows/finhub"
	"fhauth/session"
	"fhauth/session/text"
	"fhauth/ui/widget"
)

// statusJSON is the output of `status --json`.
type statusJSON struct {
	Environment string        `json:"environment"`
	BaseURL     string        `json:"base_url"`
	Tenant      string        `json:"tenant"`
	Username    string        `json:"username"`
	SignIn      string        `json:"sign_in,omitempty"`
	State       session.State `json:"state"`
	ExpiresAt   *time.Time    `json:"expires_at"`
	RefreshAt   *time.Time    `json:"refresh_at"`
	RefusedAt   *time.Time    `json:"refused_at,omitempty"`
}

func newStatusJSON(s session.Session, state session.State) statusJSON {
	return statusJSON{
		Environment: s.Environment,
		BaseURL:     s.Settings.BaseURL,
		Tenant:      s.Settings.Tenant,
		Username:    s.Settings.Username,
		SignIn:      s.Route,
		State:       state,
		ExpiresAt:   diagnose.JSONTime(s.Lifetime.Deadline),
		RefreshAt:   diagnose.JSONTime(s.Lifetime.RefreshAt()),
		RefusedAt:   diagnose.JSONTime(s.RefusedAt()),
	}
}

func (c *commandLine) status() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "status",
		Short: "Show the stored session, with no network",
		Long: "Shows whom the session is for and when it ends. " +
			"It exits with 4 if there is none, or if it has expired.",
		Example: "  fhauth status --json | jq -r .expires_at",
		Args:    atMost(0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			return c.runStatus(cmd, asJSON)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

func (c *commandLine) runStatus(cmd *cobra.Command, asJSON bool) error {
	client, err := c.openClient(cmd)
	if err != nil {
		return err
	}
	s, err := client.storedSession()
	if err != nil {
		return err
	}

	state := s.Lifetime.State(client.Now())
	if asJSON {
		if err := c.out.json(newStatusJSON(s, state)); err != nil {
			return err
		}
	} else {
		c.printStatus(client.Client, s)
	}

	if state == session.Expired {
		return client.Expired(s)
	}
	return nil
}

func (c *commandLine) printStatus(client *flows.Client, s session.Session) {
	life := s.Lifetime
	now := client.Now()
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
	if s.Route != "" {
		row(finhub.SignIn.Label, s.Route)
	}
	if refused := s.RefusedAt(); refused.IsZero() {
		row("State", string(life.State(now)))
	} else {
		row("State", string(life.State(now))+" by the clock, but the server refused the token")
		row("Refused", when(refused)+", with HTTP 401; run fhauth login")
	}
	if why := client.Profile().Env.WhyNoRefresh(s); why != "" {
		row("Refresh", "none: "+why)
	} else {
		row("Refresh", when(life.RefreshAt()))
	}
	row("Expires", when(life.Deadline))

	p := flows.Profile{Settings: s.Settings}
	p.Proxy = session.ProxyWithoutPassword(p.Proxy)
	for _, f := range []*finhub.Field{finhub.Cert, finhub.CACert, finhub.Proxy} {
		if value := f.Given(&p); value != "" {
			row(f.Label, value)
		}
	}

	if life.ClocksDiffer() {
		byReply := text.Local(life.ByReply, now)
		byToken := text.Local(life.ByToken, now)
		row("Two clocks", "expires_in ends at "+byReply+", the JWT's exp at "+byToken)
	}
	if life.Offset != 0 {
		row("Clock offset", "the server is "+text.ClockSkew(life.Offset)+" this machine")
	}
}
