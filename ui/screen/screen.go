// Package screen says what a screen is and what it may use: actions, panels,
// jobs, dialogs, and the messages by which it asks the root for anything else.
// It knows no particular screen.
package screen

import (
	tea "charm.land/bubbletea/v2"

	"fhauth/theme"
	"fhauth/ui/widget"
)

// Layer is a screen or a dialog. Each owns its state.
type Layer interface {
	// Actions lists the keys that work now. The footer, the help and the palette
	// are all derived from it.
	Actions() []Action
	// Typing reports whether a text field has the focus.
	Typing() bool
	// Input takes a key that no action took while typing, and every paste.
	Input(tea.Msg) Msg
	// Panels tiles the area.
	Panels(th *theme.Theme, area widget.Rect) []Panel
}

// Screen is one of the explorer's tabs.
type Screen interface {
	Layer
	// Open is called each time the screen comes to the front.
	Open() Msg
	// Update takes what another screen or the workspace has to tell. It reaches
	// hidden screens too.
	Update(Msg) Msg
}

// NoTextField is embedded by a layer that has none.
type NoTextField struct{}

// Typing is never true.
func (NoTextField) Typing() bool { return false }

// Input drops a paste.
func (NoTextField) Input(tea.Msg) Msg { return nil }

// ID names a screen, by its place among the tabs.
type ID int

// The screens.
const (
	Environment ID = iota
	SignIn
	Token
	Request
	Diagnose
	Count // of screens
)

// Title is the screen's name in its tab.
func (id ID) Title() string {
	return [Count]string{"Environment", "Sign in", "Token", "Request", "Diagnose"}[id]
}

// The sizes that layouts are made for.
const (
	MinWidth  = 60
	MinHeight = 20
	WideWidth = 110 // from here on, screens put panes side by side
)
