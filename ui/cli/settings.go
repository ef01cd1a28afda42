package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"fhauth/flows"
	"fhauth/flows/config"
	"fhauth/session"
	"fhauth/session/store"
)

func addSharedFlags(root *cobra.Command) {
	flags := root.PersistentFlags()
	flags.SortFlags = false
	flags.String("env", "", "the environment's `name` (default: the one last signed in to)")
	for _, f := range flows.Fields {
		if f.Secret {
			continue
		}
		flags.String(f.Name, "", f.Label+": "+f.Hint)
		if f.Choices != nil {
			_ = root.RegisterFlagCompletionFunc(f.Name, cobra.FixedCompletions(f.Choices, cobra.ShellCompDirectiveNoFileComp))
		}
	}
	flags.String("timeout", "", "how long a request may take, as a `duration` (default 30s)")
	flags.Bool("insecure", false, "do not check the server's certificate (Playground only)")
	_ = root.RegisterFlagCompletionFunc("env", completeEnvironments) // fails only for a flag that does not exist
}

func completeEnvironments(*cobra.Command, []string, string) (names []cobra.Completion, _ cobra.ShellCompDirective) {
	dirs, _ := store.DefaultDirs()
	profiles, _ := config.Load(config.Path(dirs.Config)) // the built-in ones, at least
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
	value = os.Getenv(flows.Variable(name))
	return value, value != ""
}

// switched reads a setting that is on or off, or gives nil if it is not given.
func switched(cmd *cobra.Command, name string) (on *bool, err error) {
	if value, given := setting(cmd, name); given {
		on = new(bool)
		if *on, err = strconv.ParseBool(strings.TrimSpace(value)); err != nil {
			return nil, fmt.Errorf("%s must be true or false", flows.Variable(name))
		}
	}
	return on, nil
}

func overrides(cmd *cobra.Command) (o config.Overrides, err error) {
	o.Values = map[*flows.Field]string{}
	for _, f := range flows.Fields {
		if value, given := setting(cmd, f.Name); given {
			o.Values[f] = value
		}
	}
	if value, given := setting(cmd, "timeout"); given {
		if o.Timeout, err = config.ParseTimeout(strings.TrimSpace(value)); err != nil {
			return o, err
		}
	}
	if cmd.Flags().Changed("remember") {
		o.Remember, _ = switched(cmd, "remember") // a flag is always true or false
	}
	o.Insecure, err = switched(cmd, "insecure")
	return o, err
}

// userData is the user's files and settings, as one command sees them.
type userData struct {
	configPath string
	profiles   []flows.Profile
	configErr  error
	sessions   *store.Store
	recent     store.Recent
	overrides  config.Overrides
	env        string // as named by the flag or its variable
}

func openWorkspace(cmd *cobra.Command) (*userData, error) {
	dirs, err := store.DefaultDirs()
	if err != nil {
		return nil, err
	}
	w := &userData{configPath: config.Path(dirs.Config)}
	if w.overrides, err = overrides(cmd); err != nil {
		return nil, err
	}
	if w.sessions, err = store.Open(dirs.State); err != nil {
		return nil, err
	}
	w.env, _ = setting(cmd, "env")
	w.recent = w.sessions.Recent()
	w.profiles, w.configErr = config.Load(w.configPath)
	return w, nil
}

var errNoEnvironment = errors.New("no environment is named; give --env with one of " + strings.Join(flows.Kinds(), ", ") + ", or a saved one")

// profile settles the environment that a command is about.
func (w *userData) profile() (flows.Profile, error) {
	name := cmp.Or(w.env, w.recent.Environment)
	switch {
	case w.configErr != nil:
		return flows.Profile{}, w.configErr
	case name == "":
		return flows.Profile{}, errNoEnvironment
	}
	p, err := config.Find(w.profiles, name)
	if err != nil {
		return p, err
	}
	stored := w.recent.Last(p.Name)
	if s, err := w.sessions.Load(p.Name); err == nil { // the flow reports any error
		stored = &s
	}
	p = config.Resolve(p, stored, w.overrides)
	p.DeviceID = w.recent.DeviceID
	return p, p.CheckValues()
}

// settle gives the profile that a command is about, and where its session is kept.
func settle(cmd *cobra.Command) (flows.Profile, *store.Store, error) {
	w, err := openWorkspace(cmd)
	if err != nil {
		return flows.Profile{}, nil, err
	}
	p, err := w.profile()
	return p, w.sessions, err
}

func (c *commandLine) newClient(p flows.Profile, sessions *store.Store) *flows.Client {
	client := flows.NewClient(p, sessions, time.Now)
	client.AskPassphrase = c.askPassphrase(&p)
	return client
}

// withSession makes the action of a command that needs an earlier sign-in.
func (c *commandLine) withSession(run func(*cobra.Command, *flows.Client, []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		p, sessions, err := settle(cmd)
		if errors.Is(err, errNoEnvironment) {
			return fmt.Errorf("%w; run fhauth login --env NAME", flows.ErrSignedOut)
		} else if err != nil {
			return err
		}
		return run(cmd, c.newClient(p, sessions), args)
	}
}

// usable returns a session that can be used now, and reports what that took.
func (c *commandLine) usable(cmd *cobra.Command, client *flows.Client) (session.Session, error) {
	out, err := client.Usable(cmd.Context())
	return out.Session, c.report(out, err, client.Profile().Env)
}
