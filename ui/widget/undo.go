package widget

import (
	"slices"

	tea "charm.land/bubbletea/v2"
)

// UndoKey takes back the last change in a field or an editor.
const UndoKey = "ctrl+_"

const maxUndoSteps = 50

// snapshot is a text, and its cursor as a count of characters.
type snapshot struct {
	text   string
	cursor int
}

// undoSteps is what a text was before each of its last changes. A run of typed characters is one change.
type undoSteps struct {
	steps  []snapshot
	typing bool
}

// note remembers the text as it was, if msg changed it.
func (u *undoSteps) note(before snapshot, after string, msg tea.Msg) {
	key, _ := msg.(tea.KeyPressMsg)
	goesOn := u.typing && key.Text != ""
	u.typing = key.Text != ""

	if after != before.text && !goesOn {
		u.steps = append(u.steps, before)
		u.steps = slices.Delete(u.steps, 0, max(len(u.steps)-maxUndoSteps, 0))
	}
}

func (u *undoSteps) takeLast() (last snapshot, ok bool) {
	if len(u.steps) == 0 {
		return snapshot{}, false
	}
	last = u.steps[len(u.steps)-1]
	*u = undoSteps{steps: u.steps[:len(u.steps)-1]}
	return last, true
}
