package text

import (
	"fmt"
	"unicode"
	"unicode/utf8"
)

// invisible reports a character outside ASCII that shows as a space, or not at all.
func invisible(r rune) bool {
	if r < utf8.RuneSelf {
		return false
	}
	return unicode.In(r, unicode.Z, unicode.Cf, unicode.Cc,
		unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point)
}

// LookAlike reports what a word processor or a web page puts in place of a plain
// space, quote or hyphen, or slips in unseen.
func LookAlike(r rune) bool {
	return invisible(r) || (r >= utf8.RuneSelf && unicode.In(r, unicode.Quotation_Mark, unicode.Dash))
}

// NameCharacter says what r is, such as "a no-break space (U+00A0)".
func NameCharacter(r rune) string { return fmt.Sprintf("%s (%U)", characterKind(r), r) }

func characterKind(r rune) string {
	switch r {
	case '\u00a0', '\u2007', '\u202f':
		return "a no-break space"
	case '\u200b':
		return "a zero-width space"
	case joiner:
		return "a zero-width joiner"
	case nonJoiner:
		return "a zero-width non-joiner"
	case '\u2060':
		return "a zero-width word joiner"
	case '\ufeff':
		return "a zero-width byte-order mark"
	case '\u00ad':
		return "a soft hyphen"
	case '‘', '’', '‚', '‛', '“', '”', '„', '‟':
		return "a curly quote"
	case utf8.RuneError:
		return "a character that was lost in a change of encoding"
	}

	switch {
	case unicode.Is(unicode.Bidi_Control, r):
		return "an invisible mark of text direction"
	case unicode.Is(unicode.Zs, r):
		return "a typographic space"
	case unicode.In(r, unicode.Zl, unicode.Zp):
		return "a Unicode line separator"
	case invisible(r) || Unsafe(r):
		return "an invisible character"
	case unicode.Is(unicode.Quotation_Mark, r):
		return "a typographic quote"
	case unicode.Is(unicode.Dash, r):
		return "a typographic dash"
	case r >= '！' && r <= '～':
		return fmt.Sprintf("the full-width %c", r)
	case unicode.Is(unicode.Cyrillic, r):
		return fmt.Sprintf("the Cyrillic letter %c", r)
	case unicode.Is(unicode.Greek, r):
		return fmt.Sprintf("the Greek letter %c", r)
	}
	return fmt.Sprintf("the character %c", r)
}
