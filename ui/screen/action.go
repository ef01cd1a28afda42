package screen

import (
	"math"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"
)

// Action is a key, declared once with its words and its effect.
type Action struct {
	Keys      []string // the first is the one shown; none for a rare action
	Label     string   // for the footer; "" keeps it out
	About     string   // for the help and the palette
	Run       func() Msg
	OnlyMoves bool // a cursor, so the palette leaves it out
}

// On declares an action. Keys are separated by spaces.
func On(keys, label, about string, run func() Msg) Action {
	return Action{Keys: strings.Fields(keys), Label: label, About: about, Run: run}
}

// Command declares a rare action, which has no key and is found in the palette.
func Command(about string, run func() Msg) Action { return Action{About: about, Run: run} }

// Motion declares an action that only moves.
func Motion(keys, label, about string, move func()) Action {
	action := On(keys, label, about, Do(move))
	action.OnlyMoves = true
	return action
}

// Do makes an effect that asks nothing of the root.
func Do(effect func()) func() Msg {
	return func() Msg {
		effect()
		return nil
	}
}

// Send makes an effect that is only a message.
func Send(msg Msg) func() Msg {
	return func() Msg { return msg }
}

// GoTo makes the effect of a key that leads to a screen.
func GoTo(id ID) func() Msg { return Send(Navigate{To: id}) }

// When keeps actions only while they work.
func When(works bool, actions ...Action) []Action {
	if works {
		return actions
	}
	return nil
}

// Matches reports whether a key press is one of the action's.
func (a Action) Matches(key tea.KeyPressMsg) bool { return slices.Contains(a.Keys, key.String()) }

// ShownKey is the key to show, or "" if each of them would be typed into a field.
func (a Action) ShownKey(typing bool) string {
	for _, key := range a.Keys {
		isCharacter := len(key) == 1 || key == "space"
		if !typing || !isCharacter {
			return KeyName(key)
		}
	}
	return ""
}

// KeyName spells a key as it is shown.
func KeyName(key string) string {
	switch key {
	case "pgdown":
		return "pgdn"
	case "up":
		return "↑"
	case "down":
		return "↓"
	case "left":
		return "←"
	case "right":
		return "→"
	}
	return key
}

// ToEnd is a move that passes any list or document.
const ToEnd = math.MaxInt32 / 2

// StepKeys declares the keys that move by one.
func StepKeys(move func(delta int)) []Action {
	return []Action{
		Motion("up k", "", "move up", func() { move(-1) }),
		Motion("down j", "", "move down", func() { move(1) }),
	}
}

// PageKeys declares the keys that move by a page.
func PageKeys(move func(delta int), page int) []Action {
	page = max(page-1, 1)
	return []Action{
		Motion("pgup", "", "a page up", func() { move(-page) }),
		Motion("pgdown", "", "a page down", func() { move(page) }),
	}
}

// EndKeys declares the keys that go to either end.
func EndKeys(move func(delta int)) []Action {
	return []Action{
		Motion("g home", "", "to the top", func() { move(-ToEnd) }),
		Motion("G end", "", "to the end", func() { move(ToEnd) }),
	}
}

// MoveKeys declares every key that moves through a list or a document.
func MoveKeys(move func(delta int), page int) []Action {
	return slices.Concat(StepKeys(move), PageKeys(move, page), EndKeys(move))
}

// TabKeys declares the keys that move the focus.
func TabKeys(label string, move func(delta int)) []Action {
	return []Action{
		Motion("tab", label, "move the focus on", func() { move(1) }),
		Motion("shift+tab", "", "move the focus back", func() { move(-1) }),
	}
}

// Escape says what esc does on a screen: it cancels what is under way, or else
// leaves the field, or else goes back.
type Escape struct {
	Job        *Job
	JobName    string
	Typing     bool
	LeaveField func()
	Back       ID
}

// Action declares the key.
func (e Escape) Action() Action {
	switch {
	case e.Job.Busy():
		return On("esc", "cancel", "cancel the "+e.JobName, func() Msg { return e.Job.Cancel(e.JobName) })
	case e.Typing:
		return Motion("esc", "leave field", "leave the field", e.LeaveField)
	}
	return On("esc", "", "back to "+e.Back.Title(), GoTo(e.Back))
}

// SignedOutKeys are the keys of a screen that needs a session and has none.
func SignedOutKeys() []Action {
	return []Action{
		On("enter", "sign in", "go to Sign in", GoTo(SignIn)),
		On("esc", "back", "back", GoTo(Environment)),
	}
}

// Cycle steps an index round a ring of count.
func Cycle[Index ~int](index Index, delta int, count Index) Index {
	return ((index+Index(delta))%count + count) % count
}
