package widget

import (
	"strings"
	"unicode/utf8"

	"charm.land/bubbles/v2/textinput"
	tea "charm.land/bubbletea/v2"

	"fhauth/session/text"
	"fhauth/theme"
)

// The bubbles drop control characters, or turn them into spaces. A password must
// arrive exactly, and a line break in a header must be refused, not fixed, so
// such characters pass through as substitutes from a private plane of Unicode.
const (
	maxSubstituted  = 0xffff
	firstSubstitute = 0x100000
	lastSubstitute  = firstSubstitute + maxSubstituted
)

// keepNone is given to substituteUnsafe where no character is exempt.
const keepNone = -1

func substituteUnsafe(s string, keep rune) string {
	return strings.Map(func(r rune) rune {
		if r == keep || r > maxSubstituted {
			return r
		}
		if text.Unsafe(r) || r == utf8.RuneError {
			return firstSubstitute + r
		}
		return r
	}, s)
}

func restoreUnsafe(r rune) rune {
	if r >= firstSubstitute && r <= lastSubstitute {
		return r - firstSubstitute
	}
	return r
}

// Field is a line of text that keeps whatever is put into it.
type Field struct {
	// Hide, if set, gives the span of bytes to mask in a value.
	Hide func(value string) (start, end int)
	// Separators, if set, are where ctrl+w stops, as it otherwise does at a space.
	Separators string

	input textinput.Model
	undo  undoSteps
}

// NewField returns a field that holds value.
func NewField(value string) *Field {
	f := &Field{input: textinput.New()}
	f.input.SetVirtualCursor(false)
	f.input.KeyMap.Paste.SetEnabled(false) // the terminal's own paste also works over SSH
	f.input.Focus()
	f.Set(value)
	return f
}

// HideAll masks a whole value.
func HideAll(value string) (start, end int) { return 0, len(value) }

// Value is the field's text.
func (f *Field) Value() string { return strings.Map(restoreUnsafe, f.input.Value()) }

// Set replaces the field's text. What was there before cannot be brought back, since it may be someone else's.
func (f *Field) Set(value string) {
	f.input.SetValue(substituteUnsafe(value, keepNone))
	f.input.CursorEnd()
	f.undo = undoSteps{}
}

// Update takes a key or a paste. A paste loses only its final line break.
func (f *Field) Update(msg tea.Msg) {
	if paste, ok := msg.(tea.PasteMsg); ok {
		msg = tea.PasteMsg{Content: substituteUnsafe(text.WithoutFinalBreak(paste.Content), keepNone)}
	}
	before := snapshot{text: f.input.Value(), cursor: f.input.Position()}

	switch key, _ := msg.(tea.KeyPressMsg); {
	case key.String() == UndoKey:
		f.Undo()
		return
	case key.String() == "ctrl+u":
		f.input.SetValue("")
	case key.String() == "ctrl+w" && f.Separators != "":
		f.deleteSegment()
	default:
		f.input, _ = f.input.Update(msg) // it has no commands without a blinking cursor
	}
	f.undo.note(before, f.input.Value(), msg)
}

// Undo takes back the last change.
func (f *Field) Undo() {
	if last, ok := f.undo.takeLast(); ok {
		f.input.SetValue(last.text)
		f.input.SetCursor(last.cursor)
	}
}

func (f *Field) deleteSegment() {
	characters := []rune(f.input.Value())
	cursor := f.input.Position()

	kept := strings.TrimRight(string(characters[:cursor]), f.Separators)
	kept = kept[:strings.LastIndexAny(kept, f.Separators)+1]
	f.input.SetValue(kept + string(characters[cursor:]))
	f.input.SetCursor(utf8.RuneCountInString(kept))
}

// View draws the part of the text around the cursor, or the placeholder.
func (f *Field) View(th *theme.Theme, width int, focused bool, placeholder string) string {
	value := f.Value()
	if value == "" {
		return placeholderView(th, width, focused, placeholder)
	}
	if !focused {
		cells, _ := f.cells(value, 0, width)
		return Clip(strings.Join(cells, ""), width)
	}

	cells, cursor := f.cells(value, f.input.Position(), width)
	cells = append(cells, " ") // for a cursor at the end
	start := firstInView(cells, cursor, width)

	before := strings.Join(cells[start:cursor], "")
	after := strings.TrimSuffix(strings.Join(cells[cursor+1:], ""), " ")
	return Clip(before+th.Cursor.Render(cells[cursor])+after, width)
}

func placeholderView(th *theme.Theme, width int, focused bool, placeholder string) string {
	if !focused {
		return th.Faint.Render(Clip(placeholder, width))
	}

	shown := []rune(Clip(placeholder+" ", max(width, 1)))
	return th.Cursor.Render(string(shown[:1])) + th.Faint.Render(string(shown[1:]))
}

// firstInView goes back from the cursor as far as fits, leaving a cell for an ellipsis.
func firstInView(cells []string, cursor, width int) int {
	start := cursor
	used := Width(cells[cursor]) + 1
	for start > 0 {
		used += Width(cells[start-1])
		if used > width {
			break
		}
		start--
	}
	return start
}

// cells spells the characters within reach of the cursor, and gives its place
// among them.
func (f *Field) cells(value string, cursor, reach int) (cells []string, at int) {
	var hideFrom, hideTo int
	if f.Hide != nil {
		hideFrom, hideTo = f.Hide(value)
	}

	n := 0
	for i, r := range value {
		n++
		switch {
		case n <= cursor-reach:
			continue
		case n > cursor+reach+1:
			return cells, at
		case i >= hideFrom && i < hideTo:
			cells = append(cells, "•")
		default:
			cells = append(cells, text.Visible(string(r)))
		}
		if n <= cursor {
			at++
		}
	}
	return cells, at
}
