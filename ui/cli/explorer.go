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
	"fhauth/ui"
)

var themes = []string{"auto", "light", "dark"}

func (c *commandLine) explorer() *cobra.Command {
	var lifetime string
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
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return nil
			}
			if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
				return fmt.Errorf("unknown command %q; did you mean %s?", args[0], near[0])
			}
			return fmt.Errorf("unknown command %q; fhauth --help lists the commands", args[0])
		},
		RunE: func(cmd *cobra.Command, _ []string) error {
			options, err := explorerOptions(cmd, lifetime)
			if err != nil {
				return err
			}
			if !c.out.terminal || !canPrompt() {
				return errors.New("the explorer needs a terminal; in a script, use the commands that fhauth --help lists")
			}
			return ui.Run(cmd.Context(), options)
		},
	}
	cmd.Flags().String("theme", "auto", "auto, light or dark")
	cmd.Flags().Bool("no-mouse", false, "leave the mouse to the terminal")
	cmd.Flags().StringVar(&lifetime, "demo-lifetime", demo.DefaultLifetime.String(), "how long the Demo's tokens last, as a `duration`")
	_ = cmd.RegisterFlagCompletionFunc("theme", cobra.FixedCompletions(themes, cobra.ShellCompDirectiveNoFileComp))
	return cmd
}

func explorerOptions(cmd *cobra.Command, lifetime string) (options ui.Options, err error) {
	w, err := openWorkspace(cmd)
	if err != nil {
		return options, err
	}
	options = ui.Options{
		Profiles: w.profiles, ConfigPath: w.configPath, ConfigErr: w.configErr, Overrides: w.overrides,
		Store: w.sessions, Recent: w.recent, Now: time.Now,
	}
	if w.env != "" {
		// The session is left for the explorer to load, since a keyring may be slow.
		p, err := config.Find(w.profiles, w.env)
		if w.configErr != nil && err != nil {
			return options, w.configErr
		} else if err != nil {
			return options, err
		}
		p = config.Resolve(p, nil, w.overrides)
		if p.Insecure && !p.Env.AllowsInsecureTLS {
			return options, p.CheckValues()
		}
		options.Env = p.Name
	}
	if options.DemoLifetime, err = parseLifetime(lifetime); err != nil {
		return options, err
	}
	if theme, given := setting(cmd, "theme"); given {
		options.Theme = strings.ToLower(theme)
		if !slices.Contains(themes, options.Theme) {
			return options, fmt.Errorf("%q is no theme; use auto, light or dark", theme)
		}
	}
	noMouse, err := switched(cmd, "no-mouse")
	options.Mouse = noMouse == nil || !*noMouse
	return options, err
}

func parseLifetime(value string) (time.Duration, error) {
	lifetime, err := config.ParseTimeout(value)
	if err != nil || lifetime < time.Second {
		return 0, fmt.Errorf("%q is no lifetime; give a second or more, such as 30s or 1h", value)
	}
	return lifetime.Round(time.Second), nil
}
