package widget

import (
	"strings"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"
)

// Width is the number of cells that s takes.
func Width(s string) int {
	if width, ok := plainWidth(s); ok {
		return width
	}
	return ansi.StringWidth(s)
}

// measure gives s as it may be drawn, and its width.
func measure(s string) (string, int) {
	if width, ok := plainWidth(s); ok {
		return s, width
	}
	s = withoutEmojiModifiers(s)
	return s, ansi.StringWidth(s)
}

// plainWidth measures what nearly every line is made of: ASCII, styles, and the explorer's own
// marks. The library would spend half of a frame's time looking for clusters in them.
func plainWidth(s string) (width int, ok bool) {
	for i := 0; i < len(s); {
		size := 1
		switch c := s[i]; {
		case c >= ' ' && c <= '~':
			width++
		case c == ansi.ESC:
			size = styleLength(s[i:])
		default:
			var r rune
			r, size = utf8.DecodeRuneInString(s[i:])
			if !isOwnMark(r) {
				return 0, false
			}
			width++
		}

		if size == 0 {
			return 0, false
		}
		i += size
	}
	return width, true
}

// styleLength is that of the style which s starts with, or 0.
func styleLength(s string) int {
	if !strings.HasPrefix(s, "\x1b[") {
		return 0
	}
	for i := len("\x1b["); i < len(s); i++ {
		if s[i] == 'm' {
			return i + 1
		}
		if s[i] < '0' || s[i] > ';' {
			break
		}
	}
	return 0
}

func isOwnMark(r rune) bool {
	isBoxOrBlock := r >= '─' && r <= '▟'
	return isBoxOrBlock || strings.ContainsRune("·…‹›•→↑↓✓×●○", r)
}

// withoutEmojiModifiers drops the marks that join or restyle emoji. Terminals
// disagree on the width of such sequences, which would bend a border.
func withoutEmojiModifiers(s string) string {
	if !strings.ContainsFunc(s, isEmojiModifier) {
		return s
	}
	return strings.Map(func(r rune) rune {
		if isEmojiModifier(r) {
			return -1
		}
		return r
	}, s)
}

func isEmojiModifier(r rune) bool {
	const (
		joiner        = 0x200d
		emojiSelector = 0xfe0f
		firstSkinTone = 0x1f3fb
		lastSkinTone  = 0x1f3ff
	)
	isSkinTone := r >= firstSkinTone && r <= lastSkinTone
	return r == joiner || r == emojiSelector || isSkinTone
}
