package workspace

// Event is something that happened in a workspace, which a screen may have to
// follow or tell the user of.
type Event interface{ isEvent() }

type (
	// Chosen says that an environment was put in use, or that the one in use is gone.
	Chosen struct {
		Switched bool // another was in use before
	}

	// Reconfigured says that the chosen environment's settings were edited.
	Reconfigured struct{}

	// ConfigChanged says that the environments were taken from config.toml anew.
	ConfigChanged struct{}

	// SignedIn says that an environment has a new session.
	SignedIn struct{ Env *Environment }

	// SessionLoaded says that an environment has taken a session from the store.
	SessionLoaded struct{ Env *Environment }

	// SignInFailed says that the chosen environment's sign-in did not work.
	SignInFailed struct{}

	// Refreshed says that the server renewed a session, or declined to.
	Refreshed struct {
		Env     *Environment
		Summary string
	}

	// RefreshFailed says that the server or the network failed a refresh. The
	// session's warnings say why.
	RefreshFailed struct{ Env *Environment }

	// SignedOut says that the user ended a session.
	SignedOut struct {
		Summary  string
		Warnings []string
	}

	// SignedOutElsewhere says that another process ended the chosen session.
	SignedOutElsewhere struct{}

	// ActivityStarted says that a session has a new activity ID.
	ActivityStarted struct{ Summary string }
)

func (Chosen) isEvent()             {}
func (Reconfigured) isEvent()       {}
func (ConfigChanged) isEvent()      {}
func (SignedIn) isEvent()           {}
func (SessionLoaded) isEvent()      {}
func (SignInFailed) isEvent()       {}
func (Refreshed) isEvent()          {}
func (RefreshFailed) isEvent()      {}
func (SignedOut) isEvent()          {}
func (SignedOutElsewhere) isEvent() {}
func (ActivityStarted) isEvent()    {}

func (w *Workspace) emit(event Event) { w.events = append(w.events, event) }

// TakeEvents returns what has happened since it was last called.
func (w *Workspace) TakeEvents() []Event {
	events := w.events
	w.events = nil
	return events
}
