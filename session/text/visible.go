package text

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

const (
	asciiDelete = 0x7f

	// These have no width, but are part of the spelling in emoji and in Persian.
	joiner    = 0x200d
	nonJoiner = 0x200c
)

// Unsafe reports a character that a terminal would obey, or that reorders or
// hides the text around it.
func Unsafe(r rune) bool {
	if r < utf8.RuneSelf {
		return r < ' ' || r == asciiDelete
	}
	if r == joiner || r == nonJoiner {
		return false
	}
	return unicode.In(r, unicode.Cc, unicode.Cf, unicode.Zl, unicode.Zp)
}

// Visible returns s on one line, with every unsafe character as an escape.
func Visible(s string) string {
	return escape(s, func(r rune) string {
		switch {
		case r == '\n':
			return `\n`
		case r == '\r':
			return `\r`
		case r == '\t':
			return `\t`
		case r < utf8.RuneSelf:
			return fmt.Sprintf(`\x%02x`, r)
		}
		return unicodeEscape(r)
	})
}

// VisibleLines is Visible for text whose line breaks and tabs are its layout.
func VisibleLines(s string) string {
	return escape(strings.ReplaceAll(s, "\r\n", "\n"), func(r rune) string {
		if r == '\n' || r == '\t' {
			return string(r)
		}
		return Visible(string(r))
	})
}

// VisibleJSON escapes what JSON lets through raw. The result has the same value.
func VisibleJSON(s string) string {
	return escape(strings.ToValidUTF8(s, "\ufffd"), func(r rune) string {
		if r == '\n' || r == '\r' || r == '\t' {
			return string(r)
		}
		return unicodeEscape(r)
	})
}

func unicodeEscape(r rune) string {
	if utf16.RuneLen(r) == 2 {
		high, low := utf16.EncodeRune(r)
		return fmt.Sprintf(`\u%04x\u%04x`, high, low)
	}
	return fmt.Sprintf(`\u%04x`, r)
}

func escape(s string, escapeRune func(rune) string) string {
	if !strings.ContainsFunc(s, Unsafe) && utf8.ValidString(s) {
		return s
	}

	var out strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		switch {
		case r == utf8.RuneError && size == 1:
			fmt.Fprintf(&out, `\x%02x`, s[0])
		case Unsafe(r):
			out.WriteString(escapeRune(r))
		default:
			out.WriteString(s[:size])
		}
		s = s[size:]
	}
	return out.String()
}

// WithoutHidden drops the characters of no width that chats and mail clients
// slip into long words.
func WithoutHidden(s string) string {
	return strings.Map(func(r rune) rune {
		if r >= utf8.RuneSelf && unicode.Is(unicode.Cf, r) {
			return -1
		}
		return r
	}, s)
}

// WithoutFinalBreak drops the one line break, of any kind, that ends a paste or a file.
func WithoutFinalBreak(s string) string {
	s = strings.TrimSuffix(s, "\n")
	return strings.TrimSuffix(s, "\r")
}

// Shorten cuts s to at most n characters, the last of them an ellipsis.
func Shorten(s string, n int) string {
	var count, cut int
	for i := range s {
		count++
		if count == n {
			cut = i
		} else if count > n {
			return s[:cut] + "…"
		}
	}
	return s
}
