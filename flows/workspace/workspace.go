// Package workspace holds the explorer's state with no screen: the environments,
// the chosen one, each one's session and history, and when a refresh is due.
//
// A Workspace belongs to one goroutine and does no I/O. Whatever needs the disk
// or the network comes in three steps: a Begin method returns a task, the task's
// Run may go to any goroutine, and a Finish method takes its result in.
package workspace

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"fhauth/flows"
	"fhauth/flows/config"
	"fhauth/flows/demo"
	"fhauth/session"
)

// Workspace is all that the explorer knows in one run.
type Workspace struct {
	// AutoRefresh has the chosen session refreshed without being asked.
	AutoRefresh bool

	settings     Settings
	clock        func() time.Time
	environments []*Environment
	chosen       *Environment
	events       []Event

	signIn   *SignIn // the only one whose result still counts
	changing bool    // a refresh, a sign-out or a new activity is under way

	demoLifetime time.Duration
	demoServer   *demo.Server
	demoURL      string
}

// New starts a workspace, with the environment that the settings name chosen.
func New(settings Settings, demoLifetime time.Duration, clock func() time.Time) *Workspace {
	settings.Recent.DeviceID = cmp.Or(settings.Recent.DeviceID, uuid.NewString())
	w := &Workspace{AutoRefresh: true, settings: settings, clock: clock, demoLifetime: demoLifetime}

	for _, profile := range settings.Profiles {
		w.environments = append(w.environments, w.newEnvironment(profile, w.overridesFor(profile)))
	}
	w.chosen = w.Named(settings.Env)
	return w
}

// Now is the time on this machine. An ActiveSession has a clock of its own.
func (w *Workspace) Now() time.Time { return w.clock() }

// ConfigPath is where environments are saved.
func (w *Workspace) ConfigPath() string { return w.settings.ConfigPath }

// ConfigErr is why the saved environments are missing, or nil.
func (w *Workspace) ConfigErr() error { return w.settings.ConfigErr }

// ConfigWarning says what in config.toml may have been misread at the start, or is "".
func (w *Workspace) ConfigWarning() string { return w.settings.ConfigWarning }

// Environments lists the built-in and the saved ones.
func (w *Workspace) Environments() []*Environment { return w.environments }

// Named finds an environment by its name in any letter case, or gives nil.
func (w *Workspace) Named(name string) *Environment {
	for _, env := range w.environments {
		if strings.EqualFold(env.Configured.Name, strings.TrimSpace(name)) {
			return env
		}
	}
	return nil
}

// Chosen is the environment in use, or nil.
func (w *Workspace) Chosen() *Environment { return w.chosen }

// Active is the chosen environment's session, expired or not, or nil.
func (w *Workspace) Active() *ActiveSession {
	if w.chosen == nil {
		return nil
	}
	return w.chosen.Active()
}

// SignedIn reports that the chosen environment has a session that has not expired.
func (w *Workspace) SignedIn() bool {
	active := w.Active()
	return active != nil && active.State() != session.Expired
}

// Choose puts an environment in use.
func (w *Workspace) Choose(env *Environment) {
	switched := w.chosen != nil && w.chosen != env
	if switched {
		w.signIn = nil
	}
	if env != nil && env.StoreErr != nil {
		env.ReadStoreAgain() // the keyring may have been unlocked since
	}

	w.chosen = env
	w.emit(Chosen{Switched: switched})
}

// SetProfiles takes the environments anew, after config.toml was changed. Those
// that are still there keep their forms and their history.
func (w *Workspace) SetProfiles(profiles []flows.Profile) {
	environments := make([]*Environment, len(profiles))
	for i, profile := range profiles {
		env := w.Named(profile.Name)
		if env == nil {
			env = w.newEnvironment(profile, config.Overrides{})
		} else {
			w.reconfigure(env, profile)
		}
		environments[i] = env
	}
	w.environments = environments
	w.settings.ConfigErr = nil
	w.emit(ConfigChanged{})

	if w.chosen != nil && !slices.Contains(environments, w.chosen) {
		w.Choose(nil)
	}
}

// overridesFor aims the flags at the environment that --env named. With none
// named they fill every form but the Demo's, which has its own credentials.
func (w *Workspace) overridesFor(profile flows.Profile) config.Overrides {
	overrides := w.settings.Overrides

	isNamed := w.settings.Env != "" && strings.EqualFold(strings.TrimSpace(w.settings.Env), profile.Name)
	isDefault := w.settings.Env == "" && !profile.Env.IsDemo
	if !isNamed && !isDefault {
		return config.Overrides{Timeout: overrides.Timeout, OpenAPI: overrides.OpenAPI}
	}

	overrides.Values = maps.Clone(overrides.Values)
	if !profile.Env.AllowsInsecureTLS {
		overrides.Insecure = nil
	}
	return overrides
}
