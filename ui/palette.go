package ui

import "fhauth/ui/screen"

func (m *model) openPalette() screen.Msg {
	var choices []screen.Choice
	for _, action := range m.workingActions() {
		if !action.OnlyMoves {
			choices = append(choices, screen.Choice{
				Text:  action.About,
				Aside: action.ShownKey(false),
				Pick:  func() screen.Msg { return m.runAction(action.About) },
			})
		}
	}
	return screen.Pick("Commands", choices)
}

// runAction looks an action up again, since the session may have ended while the
// palette was open.
func (m *model) runAction(about string) screen.Msg {
	for _, action := range m.workingActions() {
		if action.About == about {
			return action.Run()
		}
	}
	return nil
}
