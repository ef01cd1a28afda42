package ui

import (
	"slices"
	"strconv"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows/workspace"
	"fhauth/ui/screen"
)

// globalActions are the keys that work on every screen.
func (m *model) globalActions() []screen.Action {
	var tabs []screen.Action
	for id := range screen.Count {
		tabs = append(tabs, screen.On(strconv.Itoa(int(id)+1), "", "go to "+id.Title(), screen.GoTo(id)))
	}
	hasSession := m.workspace.Active() != nil
	switchMouse := "turn the mouse on"
	if m.mouse {
		switchMouse = "turn the mouse off, to select text"
	}
	palette := screen.On("ctrl+p", "", "search every command", m.openPalette)
	palette.OnlyMoves = true // and so is not listed in itself

	return slices.Concat(
		tabs,
		screen.When(hasSession,
			screen.On("c", "", "copy the token", screen.Send(screen.CopyToken{})),
			screen.On("r", "", "refresh the token now", screen.Send(screen.ChangeSession{Kind: workspace.Refresh})),
			screen.On("s", "", "sign in again", screen.Send(screen.SignInAgain{})),
		),
		screen.When(hasSession || m.copier.hasCopy(), screen.On("p", "", "plain view, to copy by hand", m.showPlain)),
		[]screen.Action{
			screen.On("M", "", switchMouse, screen.Do(func() { m.mouse = !m.mouse })),
			screen.On("T", "", "switch between light and dark", screen.Do(m.switchLightAndDark)),
			screen.On("? f1", "", "help: the keys that work now", m.openHelp),
			palette,
			screen.On("q", "", "quit; ctrl+c too, and ctrl+z suspends", m.quit),
		},
	)
}

func (m *model) quit() screen.Msg {
	m.run(tea.Quit)
	return nil
}

// declaredActions lists the actions: a dialog's, or else the screen's
// and then the global ones.
func (m *model) declaredActions() []screen.Action {
	if m.dialog != nil {
		return m.dialog.Actions()
	}
	return slices.Concat(m.front().Actions(), m.globalActions())
}

// workingActions lists the declared actions but those whose key an earlier one takes.
func (m *model) workingActions() []screen.Action { return withoutTakenKeys(m.declaredActions()) }

func withoutTakenKeys(declared []screen.Action) (actions []screen.Action) {
	var taken []string
	for _, action := range declared {
		if !slices.Contains(taken, action.Keys[0]) {
			actions = append(actions, action)
			taken = append(taken, action.Keys...)
		}
	}
	return actions
}
