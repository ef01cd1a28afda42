package ui

import (
	"slices"
	"strconv"

	tea "charm.land/bubbletea/v2"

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
	palette := screen.On(": ctrl+p", "", "search every command", m.openPalette)
	palette.OnlyMoves = true // and so is not listed in itself
	openCatalogue := screen.Batch{screen.Navigate{To: screen.Request}, screen.OpenCatalogue{}}

	return slices.Concat(
		tabs,
		screen.When(hasSession,
			screen.On("c", "", "copy the token", screen.Send(screen.CopyToken{})),
			screen.On("r", "", "refresh the token now", screen.Send(screen.AskToRefresh{})),
			screen.Command("sign in again", screen.Send(screen.SignInAgain{})),
		),
		screen.When(hasSession || m.copier.hasCopy(), screen.On("p", "", "plain view, to copy by hand", m.showPlain)),
		[]screen.Action{
			screen.On("ctrl+o", "", "find an endpoint in the catalogue", screen.Send(openCatalogue)),
			screen.Command(switchMouse, screen.Do(func() { m.mouse = !m.mouse })),
			screen.Command("switch the theme between light and dark", screen.Do(m.switchLightAndDark)),
			screen.On("?", "", "help: the keys that work now", m.openHelp),
			palette,
			screen.On("q", "", "quit; ctrl+c too, and ctrl+z suspends", m.askToQuit),
		},
	)
}

func (m *model) askToQuit() screen.Msg {
	if unanswered := m.requests.UnansweredWrite(); unanswered != "" {
		return screen.Confirm("Quit without the answer?", unanswered, m.quit)
	}
	return m.quit()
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

// workingActions lists the declared actions but those whose key, or whose place in the
// palette, an earlier one takes.
func (m *model) workingActions() []screen.Action { return withoutTakenKeys(m.declaredActions()) }

func withoutTakenKeys(declared []screen.Action) (actions []screen.Action) {
	var taken []string
	for _, action := range declared {
		names := append(slices.Clone(action.Keys), action.About) // with no key, its words come first
		if !slices.Contains(taken, names[0]) {
			actions = append(actions, action)
			taken = append(taken, names...)
		}
	}
	return actions
}
