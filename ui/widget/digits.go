package widget

import "strings"

// digitRows draw 0 to 9 in half blocks, which need no special font.
var digitRows = [...]string{
	"█▀█ ▄█  ▀▀█ ▀▀█ █ █ █▀▀ █▀▀ ▀▀█ █▀█ █▀█ ",
	"█ █  █  █▀▀ ▀▀█ ▀▀█ ▀▀█ █▀█   █ █▀█ ▀▀█ ",
	"▀▀▀ ▀▀▀ ▀▀▀ ▀▀▀   ▀ ▀▀▀ ▀▀▀   ▀ ▀▀▀ ▀▀▀ ",
}

var colonRows = [...]string{"▄ ", "▄ ", "  "}

// Digits draws a time such as 59:07 three rows high.
func Digits(clock string) []string {
	const digitWidth = 4

	rows := make([]string, len(digitRows))
	for i := range rows {
		glyphs := []rune(digitRows[i])
		var row strings.Builder
		for _, character := range clock {
			if character == ':' {
				row.WriteString(colonRows[i])
				continue
			}
			start := int(character-'0') * digitWidth
			row.WriteString(string(glyphs[start : start+digitWidth]))
		}
		rows[i] = row.String()
	}
	return rows
}
