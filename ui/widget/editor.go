package widget

import (
	"errors"
	"strings"
	"unicode/utf8"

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

var errBodyTooLarge = errors.New("that is more than the body's limit of 256 KiB or 9,000 lines; " +
	"send it from a file with the request command")

// Editor is several lines of text that keep whatever is put into them.
type Editor struct {
	area textarea.Model
	undo undoSteps
}

// NewEditor returns an empty editor.
func NewEditor() *Editor {
	e := &Editor{area: textarea.New()}
	e.area.Prompt = ""
	e.area.ShowLineNumbers = false
	e.area.MaxHeight = 0
	e.area.MaxWidth = 0

	e.area.KeyMap.Paste.SetEnabled(false)
	e.area.KeyMap.CopySelection.SetEnabled(false) // it would bypass OSC 52

	selection := lipgloss.NewStyle().Reverse(true)
	e.area.SetStyles(textarea.Styles{Focused: textarea.StyleState{Selection: selection}})
	e.area.Focus()
	return e
}

// Value is the editor's text.
func (e *Editor) Value() string { return strings.Map(restoreUnsafe, e.area.Value()) }

// Set replaces the editor's text, unless it is too much.
func (e *Editor) Set(value string) error {
	if !FitsEditor(value) {
		return errBodyTooLarge
	}
	before := e.snapshot()
	e.area.SetValue(substituteUnsafe(value, '\n'))
	e.area.MoveToBegin()
	e.undo.note(before, e.area.Value(), nil)
	return nil
}

// FitsEditor reports a text that an editor can hold.
func FitsEditor(s string) bool {
	return len(s) <= maxEditorBytes && strings.Count(s, "\n") <= maxEditorLines
}

// Update takes a key or a paste.
func (e *Editor) Update(msg tea.Msg) error {
	switch m := msg.(type) {
	case tea.PasteMsg:
		// Terminals send a pasted line break as a carriage return.
		pasted := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(m.Content)
		if !FitsEditor(e.Value() + pasted) {
			return errBodyTooLarge
		}
		msg = tea.PasteMsg{Content: substituteUnsafe(pasted, '\n')}
	case tea.KeyPressMsg:
		switch m.String() {
		case "ctrl+u":
			return e.Set("")
		case UndoKey:
			e.Undo()
			return nil
		}
	}

	before := e.snapshot()
	e.area, _ = e.area.Update(msg) // it has no commands without a blinking cursor
	e.undo.note(before, e.area.Value(), msg)
	return nil
}

// Undo takes back the last change.
func (e *Editor) Undo() {
	last, ok := e.undo.takeLast()
	if !ok {
		return
	}

	// The text area has no way to put the cursor on a line, but leaves it after what is inserted.
	characters := []rune(last.text)
	e.area.SetValue(string(characters[last.cursor:]))
	e.area.MoveToBegin()
	e.area.InsertString(string(characters[:last.cursor]))
	e.area, _ = e.area.Update(nil) // scrolls to the cursor
}

func (e *Editor) snapshot() snapshot {
	now := snapshot{text: e.area.Value(), cursor: e.area.Column()}
	for _, line := range strings.Split(now.text, "\n")[:e.area.Line()] {
		now.cursor += utf8.RuneCountInString(line) + 1
	}
	return now
}

// View draws the text in a box of this size.
func (e *Editor) View(th *theme.Theme, box Rect, focused bool, placeholder string) []string {
	if box.H < 1 {
		return nil
	}
	if !focused && e.isEmpty() {
		return Wrap(th.Faint, placeholder, box.W)
	}

	if e.area.Width() != box.W || e.area.Height() != box.H {
		e.area.SetWidth(box.W)
		e.area.SetHeight(box.H)
	}
	e.area.SetVirtualCursor(focused)

	view := strings.Map(displayRune, e.area.View())
	return strings.Split(view, "\n")
}

// Lines is how many lines the text has.
func (e *Editor) Lines() int { return e.area.LineCount() }

func (e *Editor) isEmpty() bool { return e.area.Length() == 0 && e.area.LineCount() == 1 }

// displayRune shows a character that cannot be drawn as a mark of one cell.
func displayRune(r rune) rune {
	const firstTag = 0xe0000 // from here on come invisible tags and the private planes, with the substitutes
	switch {
	case r < firstTag:
		return r
	case restoreUnsafe(r) == '\t':
		return '→'
	}
	return '¤'
}
