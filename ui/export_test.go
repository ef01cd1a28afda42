package ui

import (
	tea "charm.land/bubbletea/v2"

	"fhauth/ui/screen"
)

// Front is the screen in front, and the actions that it or its dialog declares.
func Front(root tea.Model) (screen.ID, []screen.Action) {
	m, _ := root.(*model)
	return m.current, m.declaredActions()
}

// IsLight reports which palette a root model draws with.
func IsLight(root tea.Model) bool {
	m, ok := root.(*model)
	return ok && m.colours.light
}
