package redact

import (
	"html"
	"net/url"
	"strings"
	"sync"
	"unicode"

	"github.com/tidwall/gjson"

	"fhauth/session/text"
)

// maxValueLength bounds the search for the end of a value.
const maxValueLength = 16 << 10

func isUpper(c byte) bool         { return 'A' <= c && c <= 'Z' }
func isLetter(c byte) bool        { return 'a' <= c|0x20 && c|0x20 <= 'z' }
func isDigit(c byte) bool         { return '0' <= c && c <= '9' }
func isLetterOrDigit(c byte) bool { return isLetter(c) || isDigit(c) }
func isNameByte(c byte) bool      { return isLetterOrDigit(c) || c == '-' || c == '_' }
func isSpace(c byte) bool         { return c == ' ' || c == '\t' || c == '\r' || c == '\n' }
func hasDigit(s string) bool      { return strings.ContainsAny(s, "0123456789") }

// isNoLetterOrDigit reports what an encoding may escape.
func isNoLetterOrDigit(r rune) bool { return r > 'z' || (!unicode.IsLetter(r) && !unicode.IsDigit(r)) }

// isWordLike reports what could be a word or a name in code, as against random characters.
func isWordLike(s string) bool {
	for i := range len(s) {
		if !isLetter(s[i]) && !isOneOf(s[i], "-_.") {
			return false
		}
	}
	return true
}

// byteAt gives a line break for any place outside s.
func byteAt(s string, at int) byte {
	if at < 0 || at >= len(s) {
		return '\n'
	}
	return s[at]
}

// isOneOf is quicker than strings.IndexByte for the few bytes of a set.
func isOneOf(c byte, set string) bool {
	for i := range len(set) {
		if set[i] == c {
			return true
		}
	}
	return false
}

func skip(s string, at int, set string) int {
	for at < len(s) && isOneOf(s[at], set) {
		at++
	}
	return at
}

func skipBack(s string, end int, set string) int {
	for end > 0 && isOneOf(s[end-1], set) {
		end--
	}
	return end
}

// until gives the place of the first byte of set from at on, within the longest value.
func until(s string, at int, set string) int {
	limit := min(len(s), at+maxValueLength)
	if i := strings.IndexAny(s[at:limit], set); i >= 0 {
		return at + i
	}
	return limit
}

func nameEnd(s string, at int) int {
	for at < len(s) && isNameByte(s[at]) {
		at++
	}
	return at
}

// nameStart finds the start of the name that s[at] is in, past any escape before it.
func nameStart(s string, at int) int {
	start := at
	for start > 0 && isNameByte(s[start-1]) {
		start--
	}

	switch before := byteAt(s, start-1); {
	case before == '%':
		start += len("22")
	case before == '\\' && strings.HasPrefix(s[start:], "u00"):
		start += len("u0022")
	case before == '\\' && isOneOf(byteAt(s, start), "nrt"):
		start++
	}
	return min(start, at)
}

// escapedQuotes are a double quote in PowerShell, HTML, a URL and JSON.
var escapedQuotes = []string{"`\"", "&quot;", "&#34;", "%22", `\u0022`}

// quoteAt gives the quote at s[at] with its escapes, to whatever depth, or "".
func quoteAt(s string, at int) string {
	switch byteAt(s, at) {
	case '"', '\'':
		return s[at : at+1]
	case '`', '\\', '&', '%':
	default:
		return ""
	}

	for _, quote := range escapedQuotes {
		if strings.HasPrefix(s[at:], quote) {
			return quote
		}
	}
	if end := skip(s, at, `\`); isOneOf(byteAt(s, end), "\"'`") {
		return s[at : end+1]
	}
	return ""
}

// closingQuote finds the end of the string whose text starts at s[start]. One that is cut off ends with its line.
func closingQuote(s string, start int, quote string) int {
	mark := strings.TrimLeft(quote, `\`)
	depth := len(quote) - len(mark) // 0, 1, 3 or 7 backslashes, as each level doubles those within it
	limit := min(len(s), start+maxValueLength)

	for at := start; at < limit; at++ {
		switch c := s[at]; {
		case c == '\n' || c == '\r':
			return at
		case c != mark[0] || !strings.HasPrefix(s[at:], mark):
			continue
		}

		backslashes := at - max(start, skipBack(s, at, `\`))
		switch rest := s[at:]; {
		case backslashes < depth:
			return at - backslashes // the string around this one has ended
		case backslashes%(2*depth+2) != depth:
		case quote == "'" && strings.HasPrefix(rest, `'\''`): // as a shell escapes it
			at += len(`\''`)
		case quote == "'" && strings.HasPrefix(rest, "''") && at > start: // as YAML and PowerShell do
			at++
		default:
			return at - depth
		}
	}
	return limit
}

// separators stand between a name and its value. The longer come first.
var separators = []string{"=>", ":=", "==", ":", "=", "%3D", "%3d", "%3A", "%3a", `\u003d`}

// afterSeparator skips what stands between a name that ends at s[at] and its value, or gives -1.
func afterSeparator(s string, at int) int {
	at += len(quoteAt(s, at))
	at = skip(s, skip(s, at, `"]`), " \t") // as in CSV's doubled quotes, and in headers["name"] = value
	if !isOneOf(byteAt(s, at), `:=%\`) {
		return -1
	}
	for _, separator := range separators {
		if strings.HasPrefix(s[at:], separator) {
			return skip(s, at+len(separator), " \t")
		}
	}
	return -1
}

// literalAt reads the string at s[at], if there is one.
func literalAt(s string, at int) (start, end int, ok bool) {
	if isOneOf(byteAt(s, at), "bfru@$") && isOneOf(byteAt(s, at+1), `"'`) {
		at++ // a prefix, as in Python and C#
	}

	quote := quoteAt(s, at)
	if quote == "" {
		return 0, 0, false
	}
	isDoubled := strings.HasPrefix(s[at:], `""`) && !isOneOf(byteAt(s, at+2), ",;)]} \t\r\n\\'\"")
	if isDoubled {
		quote = `""`
	}
	start = at + len(quote)
	return start, closingQuote(s, start, quote), true
}

// bareEnd finds the end of a value without quotes that a machine issued.
func bareEnd(s string, at int) int {
	end := until(s, at, " \t\r\n&,;\"'`\\{}[]()<>")
	for _, mark := range []string{"‹", "”"} {
		if i := strings.Index(s[at:end], mark); i >= 0 {
			end = at + i
		}
	}
	return end
}

// chosenEnd finds the end of a password without quotes. Punctuation is a part of
// it, unless a space or another field follows.
func chosenEnd(s string, at int) int {
	const punctuation = "&,;\"'`\\{}[]()<>"

	limit := min(len(s), at+maxValueLength)
	for end := bareEnd(s, at); ; {
		next := skip(s, end, punctuation)
		rest := s[end:]
		isMarkup := strings.HasPrefix(rest, "</") || strings.HasPrefix(rest, `[\`) ||
			strings.HasPrefix(rest, `\n`) || strings.HasPrefix(rest, `\r`)
		if next == end || next >= limit || isSpace(s[next]) || isMarkup {
			return end
		}
		if field := nameEnd(s, next); field > next && afterSeparator(s, field) >= 0 {
			return end
		}
		end = bareEnd(s, next)
	}
}

// endsLine reports that nothing but a comment or a closing mark follows s[:at] on its line.
func endsLine(s string, at int) bool {
	return isOneOf(byteAt(s, skip(s, at, " \t")), "\r\n#,}\"'\\")
}

var shellEscapes = sync.OnceValue(func() *strings.Replacer {
	return strings.NewReplacer(`'\''`, `'`, `''`, `'`, `""`, `"`, "``", "`", "`\"", `"`, "`$", "$", `\'`, `'`, `\$`, "$")
})

// unescaped undoes one layer of the escapes in a value, or gives it as it is.
func unescaped(value string) string {
	if !strings.ContainsAny(value, "\\'\"`%+&") {
		return value
	}
	if plain := shellEscapes().Replace(value); plain != value && !strings.Contains(value, `\\`) {
		return plain
	}
	quoted := `"` + strings.ReplaceAll(value, `\'`, `'`) + `"`
	if strings.Contains(value, `\`) && text.IsJSON(quoted) {
		return gjson.Parse(quoted).Str
	}
	if plain, err := url.QueryUnescape(value); err == nil && plain != value {
		return plain
	}
	return html.UnescapeString(value)
}
