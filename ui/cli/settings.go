package cli

import (
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"fhauth/flows/config"
	"fhauth/flows/finhub"
	"fhauth/flows/workspace"
	"fhauth/session/store"
)

func addSharedFlags(root *cobra.Command) {
	flags := root.PersistentFlags()
	flags.SortFlags = false
	flags.String("env", "", "the environment's `name` (default: the last signed in to)")

	for _, f := range finhub.Fields {
		if f.Secret {
			continue
		}
		flags.String(f.Name, "", f.Usage)
		if f.Choices != nil {
			choices := cobra.FixedCompletions(f.Choices, cobra.ShellCompDirectiveNoFileComp)
			_ = root.RegisterFlagCompletionFunc(f.Name, choices)
		}
	}

	flags.String("timeout", "", "the `time` that a request may take (default 30s)")
	flags.String("openapi", "", "an OpenAPI `file` to use as the catalogue of endpoints")
	flags.Bool("insecure", false, "skip the server certificate's check (Playground only)")
	_ = root.RegisterFlagCompletionFunc("env", completeEnvironments) // fails only for a flag that does not exist
}

func completeEnvironments(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
	dirs, _ := store.DefaultDirs()
	profiles, _ := config.Load(config.Path(dirs.Config)) // the built-in ones, at least

	var names []cobra.Completion
	for _, p := range profiles {
		names = append(names, cobra.CompletionWithDesc(p.Name, p.BaseURL))
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

// setting reads a flag, or else its variable.
func setting(cmd *cobra.Command, name string) (value string, given bool) {
	if flag := cmd.Flags().Lookup(name); flag != nil && flag.Changed {
		return flag.Value.String(), true
	}
	value = os.Getenv(finhub.Variable(name))
	return value, value != ""
}

// switched reads a setting that is on or off, or gives nil if it is not given.
func switched(cmd *cobra.Command, name string) (*bool, error) {
	value, given := setting(cmd, name)
	if !given {
		return nil, nil
	}

	on, err := strconv.ParseBool(strings.TrimSpace(value))
	if err != nil {
		return nil, fmt.Errorf("%s must be true or false", finhub.Variable(name))
	}
	return &on, nil
}

func readOverrides(cmd *cobra.Command) (o config.Overrides, err error) {
	o.Values = map[*finhub.Field]string{}
	for _, f := range finhub.Fields {
		if value, given := setting(cmd, f.Name); given {
			o.Values[f] = value
		}
	}

	if value, given := setting(cmd, "timeout"); given {
		o.Timeout, err = config.ParseTimeout(strings.TrimSpace(value))
		if err != nil {
			return o, err
		}
	}

	if value, given := setting(cmd, "openapi"); given {
		o.OpenAPI = &value
	}
	if cmd.Flags().Changed("remember") {
		o.Remember, _ = switched(cmd, "remember") // a flag is always true or false
	}
	o.Insecure, err = switched(cmd, "insecure")
	return o, err
}

func loadSettings(cmd *cobra.Command) (workspace.Settings, error) {
	overrides, err := readOverrides(cmd)
	if err != nil {
		return workspace.Settings{}, err
	}
	env, _ := setting(cmd, "env")
	settings, err := workspace.LoadSettings(env, overrides)
	if settings.ConfigWarning != "" && cmd.HasParent() { // the explorer shows it itself
		newOutput(os.Stderr).warn(settings.ConfigWarning)
	}
	return settings, err
}
