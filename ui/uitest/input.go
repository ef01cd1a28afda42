package uitest

import (
	"cmp"
	"strings"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"
)

var namedKeys = map[string]tea.KeyPressMsg{
	"enter":     {Code: tea.KeyEnter},
	"esc":       {Code: tea.KeyEscape},
	"tab":       {Code: tea.KeyTab},
	"shift+tab": {Code: tea.KeyTab, Mod: tea.ModShift},
	"up":        {Code: tea.KeyUp},
	"down":      {Code: tea.KeyDown},
	"left":      {Code: tea.KeyLeft},
	"right":     {Code: tea.KeyRight},
	"pgup":      {Code: tea.KeyPgUp},
	"pgdown":    {Code: tea.KeyPgDown},
	"home":      {Code: tea.KeyHome},
	"end":       {Code: tea.KeyEnd},
	"backspace": {Code: tea.KeyBackspace},
	"space":     {Code: ' ', Text: " "},
	"f1":        {Code: tea.KeyF1},
}

func keyNamed(name string) tea.KeyPressMsg {
	if key, ok := namedKeys[name]; ok {
		return key
	}
	if letter, ok := strings.CutPrefix(name, "ctrl+"); ok {
		return tea.KeyPressMsg{Code: rune(letter[0]), Mod: tea.ModCtrl}
	}
	return tea.KeyPressMsg{Code: []rune(name)[0], Text: name}
}

// Press takes key names with spaces between.
func (d *Driver) Press(keys string) {
	for name := range strings.FieldsSeq(keys) {
		d.Send(keyNamed(name))
		d.pauseTyping()
	}
}

// Command runs the first action that the palette finds for some words.
func (d *Driver) Command(words string) {
	d.tb.Helper()
	d.Press("ctrl+p")
	d.Paste(words)
	if strings.Contains(d.Screen(), "Nothing matches") {
		d.tb.Fatalf("the palette has no %q", words)
	}
	d.Press("enter")
}

// Type presses a key for each character.
func (d *Driver) Type(text string) {
	for _, character := range text {
		d.Send(tea.KeyPressMsg{Code: character, Text: string(character)})
		d.pauseTyping()
	}
}

// HoldDown repeats a key so fast that no pause ever comes.
func (d *Driver) HoldDown(name string, times int) {
	for range times {
		d.Send(keyNamed(name))
		d.Send(keyNamed(name))
		d.Send(d.pause)
	}
}

func (d *Driver) pauseTyping() {
	for d.pause != nil {
		msg := d.pause
		d.pause = nil
		d.Send(msg)
	}
}

// PasteUnmarked sends text as keys with no pause between, as a terminal with no bracketed paste does.
func (d *Driver) PasteUnmarked(text string) {
	for _, character := range text {
		name := map[rune]string{'\r': "enter", '\n': "ctrl+j", '\t': "tab", ' ': "space"}[character]
		d.Send(keyNamed(cmp.Or(name, string(character))))
	}
	d.pauseTyping()
}

// Paste sends a bracketed paste.
func (d *Driver) Paste(text string) { d.Send(tea.PasteMsg{Content: text}) }

// Click presses the mouse on the first place where some text stands.
func (d *Driver) Click(text string) {
	d.tb.Helper()
	for y, line := range strings.Split(d.Screen(), "\n") {
		if before, _, ok := strings.Cut(line, text); ok {
			d.Send(tea.MouseClickMsg{X: ansi.StringWidth(before), Y: y, Button: tea.MouseLeft})
			return
		}
	}
	d.tb.Fatalf("%q is not on the screen:\n%s", text, d.Screen())
}
