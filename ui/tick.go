package ui

import (
	"time"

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
