package workspace

import (
	"errors"

	"fhauth/flows"
	"fhauth/session"
	"fhauth/session/store"
)

// StoreCheck looks for stored sessions that have changed, as another process may
// make them do at any time.
type StoreCheck struct {
	store *store.Store
	known []StoredSession
}

// StoredSession is what the store held for one environment.
type StoredSession struct {
	env        *Environment
	name       string
	generation int
	revision   string
	mustRead   bool

	session session.Session
	secrets session.Secrets
	err     error
}

// ReadStoreAgain has the next check read the environment's stored session, and
// outdates a check that is under way.
func (e *Environment) ReadStoreAgain() {
	e.mustReadStore = true
	e.generation++
}

// BeginStoreCheck notes how each stored session was last seen.
func (w *Workspace) BeginStoreCheck() StoreCheck {
	check := StoreCheck{store: w.settings.Store}
	for _, env := range w.environments {
		check.known = append(check.known, StoredSession{
			env:        env,
			name:       env.Configured.Name,
			generation: env.generation,
			revision:   env.storeRevision,
			mustRead:   env.mustReadStore,
		})
	}
	return check
}

// Run loads the sessions that changed. Mostly there are none.
func (c StoreCheck) Run() (changed []StoredSession) {
	for _, stored := range c.known {
		revision := c.store.Revision(stored.name)
		if revision == stored.revision && !stored.mustRead {
			continue
		}

		stored.revision = revision
		stored.session, stored.err = c.store.Load(stored.name)
		stored.secrets = c.store.Secrets(stored.session)
		changed = append(changed, stored)
	}
	return changed
}

// FinishStoreCheck takes in the sessions that changed. While the user is looking
// at the chosen environment's form, that form is left as it is.
func (w *Workspace) FinishStoreCheck(changed []StoredSession, formInUse bool) {
	for _, stored := range changed {
		env := stored.env
		if stored.generation != env.generation {
			continue
		}
		env.storeRevision = stored.revision
		env.mustReadStore = false

		if env.active == nil || !env.active.inMemoryOnly {
			keepForm := env.FormEdited || (formInUse && env == w.chosen)
			w.loadStoredSession(env, stored, keepForm)
		}
	}
}

func (w *Workspace) loadStoredSession(env *Environment, stored StoredSession, keepForm bool) {
	env.StoreErr = nil
	if stored.err != nil {
		w.dropSession(env, stored.err)
		return
	}
	if env.active != nil && env.active.Session.Settings == stored.session.Settings {
		env.active.Session = stored.session
		return
	}

	env.active = nil
	profile := w.settings.Resolve(env.Configured, &stored.session, env.overrides)
	if profile.Env.IsDemo && stored.session.Lifetime.State(w.Now()) == session.Expired {
		return // the Demo must not wait on a server that has stopped
	}
	if profile.CheckOwns(stored.session) != nil {
		return
	}

	profile.Fill(stored.secrets)
	env.active = &ActiveSession{Client: flows.NewClient(profile, w.settings.Store, w.clock), Session: stored.session}
	if !keepForm {
		env.Form = profile
	}
	w.emit(SessionLoaded{Env: env})
}

// dropSession forgets a session that the store cannot give.
func (w *Workspace) dropSession(env *Environment, why error) {
	wasInUse := env.active != nil && env == w.chosen
	env.active = nil

	switch {
	case !errors.Is(why, store.ErrNoSession):
		env.StoreErr = why
	case wasInUse && !w.changing: // else it is our own sign-out
		w.emit(SignedOutElsewhere{})
	}
}
