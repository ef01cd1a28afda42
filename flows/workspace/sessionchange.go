package workspace

import (
	"context"
	"errors"
	"time"

	"fhauth/flows"
	"fhauth/flows/diagnose"
)

// ChangeKind is something that can be done to a session.
type ChangeKind int

// The kinds of change.
const (
	Refresh ChangeKind = iota
	AutoRefresh
	SignOut
	NewActivity
)

// ErrBusy refuses a second change. One runs at a time, and to its end: the
// server may already have acted on it.
var ErrBusy = errors.New("the server is still being asked. Try again once it has answered")

// pauseAfterUnsent holds back automatic refresh after one that could not be sent.
// The session counts only attempts that went out, so it would be due again at once.
const pauseAfterUnsent = 30 * time.Second

// Change is one change to a session.
type Change struct {
	kind   ChangeKind
	env    *Environment
	active *ActiveSession
	client *flows.Client
}

// Changing reports that a change is under way.
func (w *Workspace) Changing() bool { return w.changing }

// RefreshDue reports that an automatic refresh of the chosen session should go out now.
func (w *Workspace) RefreshDue() bool {
	active := w.Active()
	if active == nil || !w.AutoRefresh || w.changing {
		return false
	}
	if w.Now().Before(active.noAutoRefreshUntil) {
		return false
	}
	return active.Session.AutoRefreshDue(active.Now())
}

// BeginChange prepares a change to the chosen environment's session.
func (w *Workspace) BeginChange(kind ChangeKind) (*Change, error) {
	active := w.Active()
	if active == nil {
		return nil, flows.ErrSignedOut
	}
	if w.changing {
		return nil, ErrBusy
	}

	w.changing = true
	return &Change{kind: kind, env: w.chosen, active: active, client: active.Client}, nil
}

// Run makes the change, at the server and in the store.
func (c *Change) Run(ctx context.Context) (flows.Outcome, error) {
	switch c.kind {
	case Refresh:
		return c.client.Refresh(ctx)
	case AutoRefresh:
		return c.client.AutoRefresh(ctx)
	case SignOut:
		return c.client.SignOut(ctx)
	default:
		return c.client.NewActivity(ctx)
	}
}

// FinishChange takes in the result. What the server or the network did becomes
// an event. Any other error, which kept the change from being sent, is returned.
func (w *Workspace) FinishChange(change *Change, out flows.Outcome, err error) error {
	w.changing = false
	env, active := change.env, change.active

	findings := diagnose.Failure(out, err, env.Form.Env)
	env.History.addAuthentication(out.Exchange, findings)
	if overtaken := env.active != nil && env.active != active; overtaken {
		return nil
	}

	if out.Session.Token != "" {
		active.Session = out.Session
	}
	if out.Unsaved != nil {
		active.inMemoryOnly = true
	}
	env.setActive(active)

	switch {
	case err == nil:
		active.Warnings = warningsOf(out)
		w.announceChange(change, out)
	case len(findings) > 0:
		active.News = nil
		active.Warnings = []string{"Refresh failed. " + findings[0].Message + " " + findings[0].Fix}
		w.emit(RefreshFailed{Env: env})
	default:
		active.noAutoRefreshUntil = w.Now().Add(pauseAfterUnsent)
		return err
	}
	return nil
}

func (w *Workspace) announceChange(change *Change, out flows.Outcome) {
	switch change.kind {
	case Refresh, AutoRefresh:
		if out.Summary == "" {
			return // another process was quicker
		}
		active := change.active
		active.News = []string{"Refresh at " + active.Now().Format(time.TimeOnly) + ". " + out.Summary}
		w.emit(Refreshed{Env: change.env, Summary: out.Summary})
	case SignOut:
		change.env.setActive(nil)
		w.emit(SignedOut{Summary: out.Summary, Warnings: out.Warnings})
	case NewActivity:
		w.emit(ActivityStarted{Summary: out.Summary})
	}
}
