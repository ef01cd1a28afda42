package ui

import (
	"slices"
	"strconv"

	tea "charm.land/bubbletea/v2"
)

// available lists the actions that work now: a dialog's, or else the screen's
// and then the global ones.
func (a *app) available() []action {
	if a.dialog != nil {
		return a.dialog.actions()
	}
	return slices.Concat(a.front().actions(), a.globalActions())
}

func (a *app) globalActions() (actions []action) {
	for id, title := range screenTitles {
		actions = append(actions, on(strconv.Itoa(id+1), "", "go to "+title, a.going(screenID(id))))
	}
	mouse := "turn the mouse on"
	if a.Mouse {
		mouse = "turn the mouse off, to select text"
	}
	return slices.Concat(actions,
		when(a.link() != nil,
			on("c", "", "copy the token", a.copyToken),
			on("r", "", "refresh the token now", a.refresh),
			on("s", "", "sign in again", a.signIn.again),
		),
		when(a.link() != nil || a.copied.text != "", on("p", "", "plain view, to copy by hand", a.showPlain)),
		[]action{
			on("M", "", mouse, do(func() { a.Mouse = !a.Mouse })),
			on("T", "", "switch between light and dark", do(func() { a.restyle(!a.light, a.basic) })),
			on("? f1", "", "help: the keys that work now", do(a.openHelp)),
			motion("ctrl+p", "", "search every command", a.openPalette),
			on("q", "", "quit; ctrl+c always does", func() tea.Cmd { return tea.Quit }),
		})
}

// reachable lists the available actions but those whose key an earlier one takes.
func (a *app) reachable() (actions []action) {
	for _, candidate := range a.available() {
		if !slices.ContainsFunc(actions, func(earlier action) bool { return slices.Contains(earlier.keys, candidate.keys[0]) }) {
			actions = append(actions, candidate)
		}
	}
	return actions
}

// escape declares esc on a screen: it cancels what is under way, or else leaves
// the field, or else goes back.
func (a *app) escape(j *job, what string, typing bool, leave func(), back screenID) action {
	switch {
	case j.busy():
		return on("esc", "cancel", "cancel the "+what, do(func() { a.cancel(j, what) }))
	case typing:
		return motion("esc", "leave field", "leave the field", leave)
	}
	return on("esc", "", "back to "+screenTitles[back], a.going(back))
}

// signedOutActions are the keys of a screen that needs a session and has none.
func (a *app) signedOutActions() []action {
	return []action{on("enter s", "sign in", "go to Sign in", a.going(signInScreen)), on("esc", "back", "back", a.going(environmentScreen))}
}
