package widget

import (
	"errors"
	"strings"

	"charm.land/bubbles/v2/textarea"
	tea "charm.land/bubbletea/v2"
	"charm.land/lipgloss/v2"

	"fhauth/theme"
)

// The text area slows down on more than this, and silently drops lines past 10,000.
const (
	maxEditorBytes = 256 << 10
	maxEditorLines = 9000
)

var errTooMuch = errors.New("that is more than the body's limit of 256 KiB or 9,000 lines; send it with fhauth request -d @file")

// Editor is several lines of text that keep whatever is put into them.
type Editor struct{ area textarea.Model }

// NewEditor returns an empty editor.
func NewEditor() *Editor {
	e := &Editor{textarea.New()}
	e.area.Prompt, e.area.ShowLineNumbers, e.area.MaxHeight, e.area.MaxWidth = "", false, 0, 0
	e.area.KeyMap.Paste.SetEnabled(false)
	e.area.KeyMap.CopySelection.SetEnabled(false) // it would bypass OSC 52
	e.area.SetStyles(textarea.Styles{Focused: textarea.StyleState{Selection: lipgloss.NewStyle().Reverse(true)}})
	e.area.Focus()
	return e
}

// Value is the editor's text.
func (e *Editor) Value() string { return strings.Map(reveal, e.area.Value()) }

// Set replaces the editor's text, unless it is too much.
func (e *Editor) Set(value string) error {
	if tooMuch(value) {
		return errTooMuch
	}
	e.area.SetValue(disguise(value, '\n'))
	e.area.MoveToBegin()
	return nil
}

func tooMuch(s string) bool {
	return len(s) > maxEditorBytes || strings.Count(s, "\n") > maxEditorLines
}

// Update takes a key or a paste.
func (e *Editor) Update(msg tea.Msg) error {
	switch m := msg.(type) {
	case tea.PasteMsg:
		// Terminals send a pasted line break as a carriage return.
		pasted := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(m.Content)
		if tooMuch(e.Value() + pasted) {
			return errTooMuch
		}
		msg = tea.PasteMsg{Content: disguise(pasted, '\n')}
	case tea.KeyPressMsg:
		if m.String() == "ctrl+u" {
			return e.Set("")
		}
	}
	e.area, _ = e.area.Update(msg) // it has no commands without a blinking cursor
	return nil
}

// View draws the text in a box of this size.
func (e *Editor) View(th *theme.Theme, box Rect, focused bool, placeholder string) []string {
	if box.H < 1 {
		return nil
	}
	if !focused && e.area.Length() == 0 && e.area.LineCount() == 1 {
		return Wrap(th.Faint, placeholder, box.W)
	}
	if e.area.Width() != box.W || e.area.Height() != box.H {
		e.area.SetWidth(box.W)
		e.area.SetHeight(box.H)
	}
	e.area.SetVirtualCursor(focused)
	return strings.Split(strings.Map(func(r rune) rune {
		switch hidden := reveal(r); {
		case hidden == r && r < 0xe0000:
			return r
		case hidden == '\t':
			return '→'
		}
		return '¤'
	}, e.area.View()), "\n")
}
