package ui

import (
	"time"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows/workspace"
	"fhauth/ui/screen"
)

// minTick bounds how often a very short token has the model woken.
const minTick = 20 * time.Millisecond

// tickMsg wakes the model as the countdown's second turns. Nothing is counted
// down: each view works the time out afresh, so it is right after a sleep too.
type tickMsg struct{}

func (m *model) tick() screen.Msg {
	m.scheduleTick()
	m.checkStore()
	if m.workspace.RefreshDue() {
		return screen.ChangeSession{Kind: workspace.AutoRefresh}
	}
	return nil
}

func (m *model) scheduleTick() { m.run(m.after(untilNextTick(m.workspace.Active()), tickMsg{})) }

func untilNextTick(active *workspace.ActiveSession) time.Duration {
	if active == nil {
		return time.Second
	}
	life := active.Session.Lifetime
	left := life.Deadline.Sub(active.Now())
	if left <= 0 {
		return time.Second
	}
	wait := left%time.Second + time.Millisecond

	// The window of a very short token could fall between two seconds.
	window := life.Deadline.Sub(life.RefreshAt())
	if life.Renewable && left < window+time.Second {
		return min(wait, max(window/8, minTick))
	}
	return wait
}

// checkStore has the workspace catch up with other processes. It is no job,
// which would keep the spinner turning.
func (m *model) checkStore() {
	check := m.workspace.BeginStoreCheck()
	m.run(func() tea.Msg {
		changed := check.Run()
		if len(changed) == 0 {
			return nil // and nothing is drawn
		}
		return screen.Later(func() screen.Msg { return m.takeStored(changed) })
	})
}

func (m *model) takeStored(changed []workspace.StoredSession) screen.Msg {
	onSignIn := m.current == screen.SignIn
	m.workspace.FinishStoreCheck(changed, onSignIn && m.userHasActed)

	// The explorer opened on the form before it knew of the stored session.
	switch {
	case m.userHasActed || !onSignIn:
		return nil
	case m.workspace.SignedIn():
		return screen.Navigate{To: screen.Token}
	}
	return screen.Navigate{To: screen.SignIn}
}
