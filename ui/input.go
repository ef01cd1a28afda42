package ui

import (
	tea "charm.land/bubbletea/v2"

	"fhauth/ui/screen"
)

// press gives a key to the first that wants it: ctrl+c and ctrl+z, a dialog, a text field,
// the screen, the global keys.
func (m *model) press(key tea.KeyPressMsg) screen.Msg {
	top := m.top()
	if key.String() == "ctrl+c" {
		return m.quit()
	}
	if key.String() == "ctrl+z" {
		m.run(tea.Suspend)
		return nil
	}
	isQuitKey := key.String() == "q" && !top.Typing()
	if m.tooSmall() && !isQuitKey {
		return nil // nothing is done that cannot be seen
	}
	m.userHasActed = true
	m.notice = notice{}

	if top.Typing() && key.Text != "" {
		return top.Input(key)
	}
	for _, action := range m.declaredActions() {
		if action.Matches(key) {
			return action.Run()
		}
	}
	if top.Typing() {
		return top.Input(key)
	}
	return nil
}

func (m *model) paste(msg tea.PasteMsg) screen.Msg {
	m.userHasActed = true
	return m.top().Input(msg)
}

func (m *model) panelAt(at tea.Mouse) screen.Panel {
	if m.tooSmall() {
		return screen.Panel{}
	}
	for _, panel := range m.top().Panels(m.theme, m.body()) {
		if panel.Contains(at.X, at.Y) {
			return panel
		}
	}
	return screen.Panel{}
}

func (m *model) click(at tea.Mouse) screen.Msg {
	if at.Button != tea.MouseLeft {
		return nil
	}
	m.userHasActed = true

	if id, ok := tabAt(at.X, at.Y); ok && m.dialog == nil {
		return screen.Navigate{To: id}
	}
	if panel := m.panelAt(at); panel.Click != nil {
		return panel.Click(at.X-panel.Inside().X, at.Y-panel.Inside().Y)
	}
	return nil
}

func (m *model) scroll(at tea.Mouse) {
	panel := m.panelAt(at)
	switch {
	case panel.Wheel == nil:
	case at.Button == tea.MouseWheelUp:
		panel.Wheel(-1)
	case at.Button == tea.MouseWheelDown:
		panel.Wheel(1)
	}
}
