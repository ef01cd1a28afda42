package workspace

import (
	"time"

	"fhauth/flows"
	"fhauth/session"
)

// ActiveSession is a session with the client that it was issued to.
type ActiveSession struct {
	Client  *flows.Client
	Session session.Session

	// OnDemoServer says that its server is the one in this process.
	OnDemoServer bool

	// News and Warnings are what the last sign-in or refresh had to say.
	News     []string
	Warnings []string

	inMemoryOnly       bool // so no other process can see or change it
	noAutoRefreshUntil time.Time
}

// Now is the time on the session's clock, which in the Demo can jump.
func (a *ActiveSession) Now() time.Time { return a.Client.Now() }

// State is where the session stands in its lifetime.
func (a *ActiveSession) State() session.State { return a.Session.Lifetime.State(a.Now()) }

// Sender is where and as whom requests are sent.
type Sender struct{ baseURL, tenant, username string }

// Sender tells this session from one at another server or for someone else.
func (a *ActiveSession) Sender() Sender {
	settings := a.Session.Settings
	return Sender{baseURL: settings.BaseURL, tenant: settings.Tenant, username: settings.Username}
}

// SetPassphrase gives an environment's session the passphrase of its client
// certificate, for this run.
func (w *Workspace) SetPassphrase(env *Environment, passphrase string) {
	env.Form.CertPassword = passphrase
	if env.active == nil {
		return
	}

	profile := env.active.Client.Profile()
	profile.CertPassword = passphrase
	env.active.Client = flows.NewClient(profile, w.settings.Store, w.clock)
	env.active.noAutoRefreshUntil = time.Time{}
}

func warningsOf(out flows.Outcome) []string {
	if out.Unsaved != nil {
		return append(out.Warnings, "The session is kept in memory only: "+out.Unsaved.Error()+".")
	}
	return out.Warnings
}
