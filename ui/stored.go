package ui

import (
	tea "charm.land/bubbletea/v2"

	"fhauth/flows/workspace"
	"fhauth/ui/screen"
)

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
