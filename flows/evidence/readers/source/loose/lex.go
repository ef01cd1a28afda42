// Package loose reads names and the values beside them out of source code and
// object dumps. It knows no language's grammar, only what most of them share:
// quotes, brackets, comments, and a mark between a name and its value.
package loose

import (
	"slices"
	"strings"
)

// MaxDepth bounds the nesting of brackets, and with it all recursion.
const MaxDepth = 64

type kind uint8

const (
	word kind = iota
	quoted
	mark
	group
	lineEnd
)

// node is a word, a string, a mark, or a pair of brackets with what they hold.
type node struct {
	text       string // of a group, its opening bracket
	start, end int
	line       int
	column     int
	parts      []part // of a string that has expressions in it
	children   []node

	kind     kind
	spaced   bool // white space stands before it
	unclosed bool
	block    bool // the group holds statements
}

func (n *node) is(k kind, text string) bool { return n.kind == k && n.text == text }

type lexer struct {
	Dialect
	text      string
	at        int
	line      int
	lineStart int
	nodes     []node          // that are in no closed group
	open      []openGroup     // the outermost first
	absent    map[string]bool // closing marks that the rest of the text lacks
	elided    bool            // a comment says that something was left out
	tooDeep   bool            // some brackets were passed over
}

// openGroup is a group whose end has not yet come.
type openGroup struct {
	node
	first int // of its children, in lexer.nodes
}

func lex(text string, dialect Dialect) *lexer {
	l := &lexer{Dialect: dialect, text: text}
	for l.at < len(text) {
		l.next()
	}
	l.abandonTo(0)
	return l
}

func (l *lexer) next() {
	rest := l.text[l.at:]
	c := rest[0]
	n := node{start: l.at, line: l.line, column: l.at - l.lineStart}
	n.spaced = l.at == 0 || isSpace(l.text[l.at-1])

	isEscape := c == '\\' || (c == '`' && l.BacktickEscapes)
	switch {
	case c == '\n':
		l.emit(n, lineEnd, 1)
	case isSpace(c):
		l.at++
	case isEscape && strings.HasPrefix(rest[1:], "\n"):
		l.advance(2)
	case l.skipComment(n.spaced), mayOpenString(rest) && l.readString(n):
	case isOpening(c) && len(l.open) == MaxDepth:
		l.skipGroup()
	case isOpening(c):
		n.kind = group
		n.text = rest[:1]
		l.open = append(l.open, openGroup{n, len(l.nodes)})
		l.at++
	case l.closeGroup(c):
	default:
		if length := wordLength(rest); length > 0 {
			l.emit(n, word, length)
		} else {
			l.emit(n, mark, markLength(rest))
		}
	}
}

func (l *lexer) emit(n node, k kind, length int) {
	n.kind = k
	if k != quoted {
		n.text = l.text[l.at : l.at+length]
	}
	l.advance(length)
	n.end = l.at
	l.append(n)
}

func (l *lexer) append(n node) {
	if len(l.nodes) == cap(l.nodes) {
		l.nodes = slices.Grow(l.nodes, len(l.nodes)+8) // append would grow a long list by only a quarter
	}
	l.nodes = append(l.nodes, n)
}

func (l *lexer) advance(length int) {
	passed := l.text[l.at : l.at+length]
	if last := strings.LastIndexByte(passed, '\n'); last >= 0 {
		l.line += strings.Count(passed, "\n")
		l.lineStart = l.at + last + 1
	}
	l.at += length
}

// endGroup makes one node of the innermost group and its children.
func (l *lexer) endGroup(unclosed bool) {
	inner := l.open[len(l.open)-1]
	l.open = l.open[:len(l.open)-1]

	inner.end = l.at
	inner.unclosed = unclosed
	inner.children = slices.Clone(l.nodes[inner.first:])
	l.nodes = l.nodes[:inner.first]
	l.append(inner.node)
}

// skipGroup passes over brackets that lie too deep, at most to the end of the line.
func (l *lexer) skipGroup() {
	l.tooDeep = true
	for depth := 0; l.at < len(l.text) && l.text[l.at] != '\n'; {
		c := l.text[l.at]
		l.at++
		switch c {
		case '(', '[', '{':
			depth++
		case ')', ']', '}':
			depth--
		}
		if depth == 0 {
			return
		}
	}
}

func (l *lexer) closeGroup(c byte) bool {
	pair := strings.IndexByte(")]}", c)
	for depth := len(l.open) - 1; pair >= 0 && depth >= 0; depth-- {
		if l.open[depth].text[0] == "([{"[pair] {
			l.abandonTo(depth + 1)
			l.at++
			l.endGroup(false)
			return true
		}
	}
	return false
}

// abandonTo ends the groups that were never closed. A brace is the start of
// something that was cut short; any other bracket was only punctuation.
func (l *lexer) abandonTo(depth int) {
	for len(l.open) > depth {
		if inner := len(l.open) - 1; l.open[inner].text == "{" {
			l.endGroup(true)
		} else {
			l.open = l.open[:inner]
		}
	}
}

// find gives the distance from an offset to a closing mark, or -1. It searches in vain only once.
func (l *lexer) find(from int, closing string) int {
	if l.absent[closing] {
		return -1
	}
	distance := strings.Index(l.text[from:], closing)
	if distance < 0 {
		if l.absent == nil {
			l.absent = map[string]bool{}
		}
		l.absent[closing] = true
	}
	return distance
}

func (l *lexer) skipComment(spaced bool) bool {
	rest := l.text[l.at:]
	if !spaced || (rest[0] != '#' && rest[0] != '/') {
		return false
	}

	length := 0
	isHash := rest[0] == '#' && !strings.HasPrefix(rest, "#<") // Ruby prints objects so
	switch {
	case isHash || strings.HasPrefix(rest, "//"):
		comment, _, _ := strings.Cut(rest, "\n")
		length = len(comment)
	case strings.HasPrefix(rest, "/*"):
		if end := l.find(l.at+2, "*/"); end >= 0 {
			length = end + len("/**/")
		}
	}
	if length == 0 {
		return false
	}

	comment := strings.ToLower(rest[:length])
	for _, sign := range []string{"...", "…", "omitted", "other headers", "more headers", "etc"} {
		l.elided = l.elided || strings.Contains(comment, " "+sign)
	}
	l.advance(length)
	return true
}

// wordLength measures a name with its qualifiers, a number, a path or a URL.
func wordLength(s string) int {
	isPath := s[0] == '/' && len(s) > 1 && isLetter(s[1])
	if isPath || strings.HasPrefix(s, "http://") || strings.HasPrefix(s, "https://") {
		return addressLength(s)
	}

	i := 0
	for i < len(s) {
		joint := 0
		switch {
		case isWordByte(s[i]):
			i++
			continue
		case isLongJoint(s[i:min(i+2, len(s))]):
			joint = 2
		case s[i] == '.', s[i] == '-', s[i] == '@':
			joint = 1
		case s[i] == ':' && hasSuffix(s[:i], "$env", "$script", "$global"):
			joint = 1
		}

		isJoined := joint > 0 && i+joint < len(s) && isWordByte(s[i+joint]) && s[i+joint] != '$'
		if !isJoined {
			break
		}
		i += joint
	}
	return i
}

func isLongJoint(s string) bool { return s == "->" || s == "::" || s == "?." }

func addressLength(s string) int {
	braces := 0
	for i := range len(s) {
		switch c := s[i]; {
		case c == '{':
			braces++
		case c == '}' && braces > 0:
			braces--
		case isSpace(c) || strings.IndexByte("\"'`,;)]}>\\", c) >= 0:
			return len(strings.TrimRight(s[:i], ".:"))
		}
	}
	return len(s)
}

func markLength(s string) int {
	switch s[:min(len(s), 3)] {
	case "...", "===", "!==":
		return 3
	}
	switch s[:min(len(s), 2)] {
	case "=>", ":=", "==", "!=", "<=", ">=", "+=", "**", "->", "<-":
		return 2
	}
	return 1
}

func isOpening(c byte) bool  { return c == '(' || c == '[' || c == '{' }
func isQuote(c byte) bool    { return c == '"' || c == '\'' || c == '`' }
func isSpace(c byte) bool    { return c == ' ' || c == '\t' || c == '\n' || c == '\r' }
func isLetter(c byte) bool   { return c|0x20 >= 'a' && c|0x20 <= 'z' }
func isDigit(c byte) bool    { return c >= '0' && c <= '9' }
func isWordByte(c byte) bool { return isLetter(c) || isDigit(c) || c == '_' || c == '$' || c >= 0x80 }

func hasPrefix(s string, prefixes ...string) bool {
	for _, prefix := range prefixes {
		if strings.HasPrefix(s, prefix) {
			return true
		}
	}
	return false
}

func hasSuffix(s string, suffixes ...string) bool {
	for _, suffix := range suffixes {
		if strings.HasSuffix(s, suffix) {
			return true
		}
	}
	return false
}
