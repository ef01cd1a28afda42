package ui

import tea "charm.land/bubbletea/v2"

// IsLight reports which palette a root model draws with.
func IsLight(root tea.Model) bool {
	m, ok := root.(*model)
	return ok && m.colours.light
}
