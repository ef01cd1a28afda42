package widget

import (
	"strings"

	"charm.land/bubbles/v2/textinput"
	tea "charm.land/bubbletea/v2"

	"fhauth/session/text"
	"fhauth/theme"
)

// The bubbles drop control characters, or turn them into spaces. A password must
// arrive exactly, and a line break in a header must be refused, not fixed, so
// such characters pass through as substitutes from a private plane of Unicode.
const (
	substitutes    = 0x100000
	substitutesEnd = substitutes + 0xffff
)

func disguise(s string, keep rune) string {
	return strings.Map(func(r rune) rune {
		if r != keep && r <= 0xffff && (text.Unsafe(r) || r == 0xfffd) {
			return substitutes + r
		}
		return r
	}, s)
}

func reveal(r rune) rune {
	if r >= substitutes && r <= substitutesEnd {
		return r - substitutes
	}
	return r
}

// Field is a line of text that keeps whatever is put into it.
type Field struct {
	// Hide, if set, gives the span of bytes to mask in a value.
	Hide func(value string) (start, end int)

	input textinput.Model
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
func (f *Field) Value() string { return strings.Map(reveal, f.input.Value()) }

// Set replaces the field's text.
func (f *Field) Set(value string) {
	f.input.SetValue(disguise(value, -1))
	f.input.CursorEnd()
}

// Update takes a key or a paste. A paste loses only its final line break.
func (f *Field) Update(msg tea.Msg) {
	switch m := msg.(type) {
	case tea.PasteMsg:
		msg = tea.PasteMsg{Content: disguise(text.WithoutFinalBreak(m.Content), -1)}
	case tea.KeyPressMsg:
		if m.String() == "ctrl+u" {
			f.Set("")
			return
		}
	}
	f.input, _ = f.input.Update(msg) // it has no commands without a blinking cursor
}

// View draws the part of the text around the cursor, or the placeholder.
func (f *Field) View(th *theme.Theme, width int, focused bool, placeholder string) string {
	value := f.Value()
	if value == "" && focused {
		shown := []rune(Clip(placeholder+" ", max(width, 1)))
		return th.Cursor.Render(string(shown[:1])) + th.Faint.Render(string(shown[1:]))
	} else if value == "" {
		return th.Faint.Render(Clip(placeholder, width))
	}
	cursor := f.input.Position()
	if !focused {
		cursor = 0
	}
	cells, at := f.cells(value, cursor, width)
	if !focused {
		return Clip(strings.Join(cells, ""), width)
	}
	cells = append(cells, " ")
	start := at
	for used := Width(cells[at]) + 1; start > 0 && used+Width(cells[start-1]) <= width; start-- {
		used += Width(cells[start-1])
	}
	return Clip(strings.Join(cells[start:at], "")+th.Cursor.Render(cells[at])+strings.TrimSuffix(strings.Join(cells[at+1:], ""), " "), width)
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
