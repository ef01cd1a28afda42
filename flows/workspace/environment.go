package workspace

import (
	"fhauth/flows"
	"fhauth/flows/catalogue"
	"fhauth/flows/config"
	"fhauth/flows/finhub"
	"fhauth/session"
)

// Environment is an environment with all that belongs to it in this run. A token
// and its history never leave theirs.
type Environment struct {
	Configured flows.Profile // as the table and config.toml have it
	Form       flows.Profile // as typed
	FormEdited bool          // by the user, so that a stored session must not replace it
	History    History
	StoreErr   error // why its stored session cannot be read

	overrides config.Overrides
	active    *ActiveSession
	ids       map[Sender]*catalogue.IDs

	storeRevision string // of the stored session, when it was last read
	mustReadStore bool   // whatever the revision is
	generation    int    // counts our own changes, each of which outdates a read under way
}

func (w *Workspace) newEnvironment(profile flows.Profile, overrides config.Overrides) *Environment {
	last := w.settings.Recent.Last(profile.Name)
	if profile.Env.IsDemo {
		last = nil // that server has most likely stopped
	}
	return &Environment{Configured: profile, Form: w.settings.Resolve(profile, last, overrides), overrides: overrides}
}

// Active is the environment's session, expired or not. It is nil if there is
// none, or if the user has since pointed the form at another server.
func (e *Environment) Active() *ActiveSession {
	if e.active == nil {
		return nil
	}
	server := flows.Profile{Env: e.Form.Env, Settings: session.Settings{BaseURL: e.Form.BaseURL}}
	if server.CheckOwns(e.active.Session) != nil {
		return nil
	}
	return e.active
}

// HasSession reports a session, even one for a server that the form no longer names.
func (e *Environment) HasSession() bool { return e.active != nil }

func (e *Environment) setActive(active *ActiveSession) {
	keepsClient := active != nil && e.active != nil && active.Client == e.active.Client
	if e.active != nil && !keepsClient {
		e.active.Client.Close()
	}

	e.active = active
	e.ReadStoreAgain()
}

// SetBaseURL points an environment at another server for this run. An empty URL
// stands for the configured one.
func (w *Workspace) SetBaseURL(env *Environment, typed string) error {
	changed := env.Form
	finhub.BaseURL.Set(&changed, typed)
	if changed.BaseURL == "" {
		changed.BaseURL = env.Configured.BaseURL
	}
	base, err := changed.Base()
	if err != nil {
		return err
	}

	env.Form.BaseURL = base.String()
	env.FormEdited = true
	w.noteReconfigured(env)
	return nil
}

// reconfigure takes in an edit of a saved environment. It beats a flag for the
// same field, and leaves the rest of the form as it was typed.
func (w *Workspace) reconfigure(env *Environment, profile flows.Profile) {
	old := env.Configured
	env.Configured = profile
	if old.Settings == profile.Settings && old.Env == profile.Env {
		return
	}

	env.Form.Env = profile.Env
	env.Form.Configured = profile.Configured
	env.Form.Insecure = env.Form.Insecure && profile.Env.AllowsInsecureTLS
	for _, field := range finhub.Fields {
		if value := field.Given(&profile); value != field.Given(&old) {
			delete(env.overrides.Values, field)
			field.Set(&env.Form, value)
		}
	}

	env.setActive(nil)
	w.noteReconfigured(env)
}

func (w *Workspace) noteReconfigured(env *Environment) {
	if env == w.chosen {
		w.signIn = nil // its answer would be for the old settings
		w.emit(Reconfigured{})
	}
}
