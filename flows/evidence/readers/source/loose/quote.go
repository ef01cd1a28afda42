package loose

import (
	"strconv"
	"strings"

	"fhauth/session/text"
)

// Dialect is the little that must be known of a language to read its strings.
type Dialect struct {
	DollarNames     bool // "$name" in double quotes is a variable
	DollarInSingle  bool // and in single quotes too
	BacktickEscapes bool // a backtick escapes, and a backslash does not
}

// part is a piece of a string: its own text, or an expression to fill in.
type part struct {
	text         string
	isExpression bool
}

// quoting is how one string is written.
type quoting struct {
	opening   int // its length
	closing   string
	escape    byte // 0 if there is none
	doubled   bool // a doubled quote stands for one
	multiline bool
	braces    bool // {name} is filled in
	dollars   bool // $name and ${name} are
	template  bool // only ${name} is
}

var (
	stringOpening = text.Pattern("^([fFrRbu]{1,2}|[$@]{1,3}|r#)?(\"\"\"|'''|[\"'`])")
	heredoc       = text.Pattern(`^<<[<~-]?(['"]?)([A-Z]+)['"]?\)?\n`)
)

// mayOpenString spares most words and marks a closer look.
func mayOpenString(s string) bool {
	const longestPrefix = 3
	for i := range min(len(s), longestPrefix+1) {
		if strings.IndexByte("fFrRbu$@#", s[i]) < 0 {
			return isQuote(s[i]) || strings.HasPrefix(s, "<<")
		}
	}
	return false
}

func (l *lexer) quotingAt(rest string) (q quoting, ok bool) {
	if match := heredocAt(rest); match != nil {
		return quoting{opening: len(match[0]), closing: match[2], multiline: true, dollars: match[1] != "'"}, true
	}

	prefix, quote, ok := l.openingAt(rest)
	if !ok {
		return q, false
	}

	q = quoting{opening: len(prefix) + len(quote), closing: quote, escape: '\\', template: quote == "`"}
	content := rest[q.opening:]
	q.braces = strings.ContainsAny(prefix, "f$") && !strings.HasPrefix(prefix, "$$")
	q.dollars = (l.DollarNames && quote[0] == '"') || l.DollarInSingle
	q.multiline = len(quote) == 3 || quote == "`" || hasPrefix(content, "{\n", "[\n")

	switch {
	case prefix == "r#":
		q.closing += "#"
		q.escape = 0
	case l.BacktickEscapes && prefix == "@":
		q.closing += "@"
		q.multiline = true
		q.escape = 0
	case l.BacktickEscapes:
		q.doubled = true
		q.escape = '`'
	case strings.Contains(prefix, "@") && !strings.Contains(content[:min(len(content), 8)], `\"`):
		q.doubled = true
		q.escape = 0
	}

	isFence := quote == "`" && (l.BacktickEscapes || strings.HasSuffix(l.text[:l.at], "`") || hasPrefix(content, "`"))
	return q, !isFence
}

// openingAt reads the quote that opens a string, and any letters or marks before it.
func (l *lexer) openingAt(rest string) (prefix, quote string, ok bool) {
	isApostrophe := l.at > 0 && isWordByte(l.text[l.at-1]) && rest[0] == '\''
	if isApostrophe || strings.HasPrefix(rest, "```") {
		return "", "", false
	}
	if isQuote(rest[0]) && !hasPrefix(rest, `"""`, "'''") {
		return "", rest[:1], true
	}

	match := stringOpening().FindStringSubmatch(rest[:min(len(rest), 6)])
	if match == nil {
		return "", "", false
	}
	return strings.ToLower(match[1]), match[2], true
}

func heredocAt(s string) []string {
	if !strings.HasPrefix(s, "<<") {
		return nil
	}
	return heredoc().FindStringSubmatch(s[:min(len(s), 32)])
}

// readString reads a string if one starts here. One that is not closed ends with its line.
func (l *lexer) readString(n node) bool {
	rest := l.text[l.at:]
	q, ok := l.quotingAt(rest)
	if !ok || (q.multiline && l.find(l.at+q.opening, q.closing) < 0) {
		return false
	}

	var literal strings.Builder
	i := q.opening
	n.unclosed = true
	for i < len(rest) && n.unclosed {
		if rest[i] == '\n' && !q.multiline {
			break
		}

		expression, length := q.expressionAt(rest[i:])
		switch {
		case length > 0:
			n.parts = append(n.parts, part{text: literal.String()}, part{text: expression, isExpression: true})
			literal.Reset()
		case q.isDoubledAt(rest[i:]):
			literal.WriteByte(rest[i])
			length = 2
		case strings.HasPrefix(rest[i:], q.closing):
			n.unclosed = false
			length = len(q.closing)
		case rest[i] == q.escape && q.escape != 0 && i+1 < len(rest):
			length = unescape(&literal, rest[i:])
		default:
			length = 1 + plainLength(rest[i+1:], q.closing[0])
			literal.WriteString(rest[i : i+length])
		}
		i += length
	}

	n.text = literal.String()
	if n.parts != nil {
		n.parts = append(n.parts, part{text: n.text})
	}
	l.emit(n, quoted, i)
	return true
}

// plainLength measures the text up to the next byte that may mean something in a string.
func plainLength(s string, closing byte) int {
	for i := range len(s) {
		switch s[i] {
		case closing, '\n', '\\', '`', '{', '}', '$', '#':
			return i
		}
	}
	return len(s)
}

func (q quoting) isDoubledAt(s string) bool {
	if len(s) < 2 || s[0] != s[1] {
		return false
	}
	return (q.doubled && s[:1] == q.closing) || (q.braces && (s[0] == '{' || s[0] == '}'))
}

// maxExpression bounds the search for the end of an expression in a string.
const maxExpression = 120

// expressionAt reads an expression that the language would fill in, if one starts s.
func (q quoting) expressionAt(s string) (expression string, length int) {
	if strings.IndexByte(`{$#\`, s[0]) < 0 {
		return "", 0
	}
	s = s[:min(len(s), maxExpression)]

	opening, closing := 2, "}"
	switch {
	case q.braces && s[0] == '{' && !strings.HasPrefix(s, "{{"), q.dollars && strings.HasPrefix(s, "{$"):
		opening = 1
	case (q.dollars || q.template) && strings.HasPrefix(s, "${"), q.closing == `"` && strings.HasPrefix(s, "#{"):
	case q.dollars && strings.HasPrefix(s, "$("), q.closing == `"` && strings.HasPrefix(s, `\(`):
		closing = ")"
	case q.dollars && startsDollarName(s):
		name := dollarName().FindString(s)
		return name, len(name)
	default:
		return "", 0
	}

	end := strings.Index(s, closing)
	if end < 0 {
		return "", 0
	}
	return s[opening:end], end + 1
}

var dollarName = text.Pattern(`^\$(?:env:|script:|global:)?\w+(?:->\w+)?`)

func startsDollarName(s string) bool {
	return len(s) > 1 && s[0] == '$' && (isLetter(s[1]) || s[1] == '_')
}

// unescape writes what the escape at the start of s stands for, and gives its length.
func unescape(to *strings.Builder, s string) int {
	if i := strings.IndexByte("nrt", s[1]); i >= 0 {
		to.WriteByte("\n\r\t"[i])
		return 2
	}
	if s[1] == 'u' && len(s) >= len(`\u0000`) {
		if code, err := strconv.ParseUint(s[2:6], 16, 16); err == nil {
			to.WriteRune(rune(code))
			return len(`\u0000`)
		}
	}

	if isLetter(s[1]) || isDigit(s[1]) {
		to.WriteByte(s[0])
	}
	if s[1] != '\n' {
		to.WriteByte(s[1])
	}
	return 2
}
