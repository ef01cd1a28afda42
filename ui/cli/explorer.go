package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"fhauth/flows/config"
	"fhauth/flows/demo"
	"fhauth/flows/finhub"
	"fhauth/flows/workspace"
	"fhauth/ui"
)

var themes = []string{"auto", "light", "dark"}

func (c *commandLine) explorer() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "fhauth",
		Short: "An unofficial explorer for FinHub's authentication",
		Long: `fhauth is an unofficial explorer for the FinHub banking API's authentication.
With no command it opens the explorer; choose Demo there to try it with no account.

Each shared flag is also read from FHAUTH_<NAME>, such as FHAUTH_BASE_URL.
Secrets are never flags. They come from a prompt, or from FHAUTH_PASSWORD,
FHAUTH_CUSTOMER_SECRET, FHAUTH_TENANT_SECRET and FHAUTH_CERT_PASSWORD.

Exit codes: 0 done; 1 refused, or a problem found; 2 bad usage or config;
3 network or TLS; 4 not signed in, or expired.`,
		Example: `  fhauth
  fhauth --env integration --tenant 1234567 --username ada@example.com`,
		SuggestionsMinimumDistance: 2,
		Args:                       refuseUnknownCommand,
		RunE:                       c.runExplorer,
	}

	flags := cmd.Flags()
	flags.String("theme", "auto", "auto, light or dark")
	flags.Bool("no-mouse", false, "leave the mouse to the terminal")
	flags.String("demo-lifetime", demo.DefaultLifetime.String(), "how long the Demo's tokens last, as a `duration`")
	_ = cmd.RegisterFlagCompletionFunc("theme", cobra.FixedCompletions(themes, cobra.ShellCompDirectiveNoFileComp))
	return cmd
}

func refuseUnknownCommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
		return fmt.Errorf("unknown command %q; did you mean %s?", args[0], near[0])
	}
	return fmt.Errorf("unknown command %q; fhauth --help lists the commands", args[0])
}

func (c *commandLine) runExplorer(cmd *cobra.Command, _ []string) error {
	options, err := explorerOptions(cmd)
	if err != nil {
		return err
	}
	if !c.out.terminal || !canPrompt() {
		return errors.New("the explorer needs a terminal; in a script, use the commands that fhauth --help lists")
	}
	return ui.Run(cmd.Context(), options)
}

func explorerOptions(cmd *cobra.Command) (ui.Options, error) {
	settings, err := loadSettings(cmd)
	if err != nil {
		return ui.Options{}, err
	}
	if err := checkNamedEnvironment(settings); err != nil {
		return ui.Options{}, err
	}
	lifetime, err := parseLifetime(cmd.Flag("demo-lifetime").Value.String())
	if err != nil {
		return ui.Options{}, err
	}

	theme, given := setting(cmd, "theme")
	if given && !slices.Contains(themes, strings.ToLower(theme)) {
		return ui.Options{}, fmt.Errorf("%q is no theme; use auto, light or dark", theme)
	}
	noMouse, err := switched(cmd, "no-mouse")
	if err != nil {
		return ui.Options{}, err
	}

	return ui.Options{
		Workspace: workspace.New(settings, lifetime, time.Now),
		Tenant:    settings.Overrides.Values[finhub.Tenant],
		Theme:     strings.ToLower(theme),
		Mouse:     noMouse == nil || !*noMouse,
	}, nil
}

// checkNamedEnvironment refuses only what the form could not put right. The
// session is left for the explorer to load, since a keyring may be slow.
func checkNamedEnvironment(settings workspace.Settings) error {
	if settings.Env == "" {
		return nil
	}
	p, err := settings.Find(settings.Env)
	if err != nil {
		return err
	}

	p = settings.Resolve(p, nil, settings.Overrides)
	if p.Insecure && !p.Env.AllowsInsecureTLS {
		return p.CheckValues()
	}
	return nil
}

func parseLifetime(value string) (time.Duration, error) {
	lifetime, err := config.ParseTimeout(value)
	if err != nil || lifetime < time.Second {
		return 0, fmt.Errorf("%q is no lifetime; give a second or more, such as 30s or 1h", value)
	}
	return lifetime.Round(time.Second), nil
}
