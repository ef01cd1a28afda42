package loose

import (
	"slices"
	"strings"

	"fhauth/flows/evidence/capture"
)

// Entry is a value with the name that stands beside it, if any does.
type Entry struct {
	Name     string
	Label    string // in a dump, the words before the name
	Value    string // Unknown if it is not text
	Children []Entry
	Raw      string // of a group in a dump, or a string that holds one: its text

	First, Last int // lines

	IsText     bool // Value is a string or a constant, of which parts may be unknown
	Bare       bool // it had no quotes
	QuotedName bool
	Call       bool // Name is a function or a type, and Children are its arguments
	Spread     bool // its members are merged into the object around it
	Partial    bool // it was cut short, or a printer left out what it holds

	column int
}

func isSeparator(n *node) bool {
	switch n.text {
	case ":", "=", "=>", ":=", "->", "<-":
		return n.kind == mark
	}
	return false
}

func isFlag(n *node) bool {
	return n.kind == word && n.spaced && len(n.text) > 2 && n.text[0] == '-' && isLetter(n.text[1])
}

// segmentsOf cuts a list into its members. In a dump a new name starts one too, with or without a comma.
func segmentsOf(nodes []node, isDump bool) (segments [][]node) {
	var segment []node
	named := false
	flush := func() {
		if len(segment) > 0 {
			segments = append(segments, segment)
		}
		segment, named = nil, false
	}

	for i := range nodes {
		n := &nodes[i]
		isComma := n.is(mark, ",") || n.is(mark, ";")
		inDumpValue := isDump && named
		inBareValue := isComma && inDumpValue && segment[len(segment)-1].kind == word && valueGoesOn(nodes[i+1:])
		switch {
		case n.kind == lineEnd:
			isWrapped := continues(nodes, i) || (!isDump && memberContinues(nodes, i))
			if !isWrapped {
				flush()
			}
			continue
		case isComma && !inBareValue:
			flush()
			continue
		case !isDump && isFlag(n), inDumpValue && n.spaced && startsPair(nodes[i:]):
			flush()
		}
		named = named || (len(segment) > 0 && isSeparator(n))
		segment = extend(segment, nodes, i)
	}
	flush()
	return segments
}

// extend adds nodes[i] to a segment. That stays a part of nodes, and needs no copy, until one is left out.
func extend(segment, nodes []node, i int) []node {
	first := i - len(segment)
	if len(segment) == 0 || &segment[0] == &nodes[first] {
		return nodes[first : i+1 : i+1]
	}
	return append(segment, nodes[i])
}

// valueGoesOn reports that what follows is neither a new line nor a new name.
func valueGoesOn(after []node) bool {
	return len(after) > 0 && after[0].kind != lineEnd && !startsPair(after)
}

// memberContinues reports a line's end in code before a name's value, or between the parts of one string.
func memberContinues(nodes []node, i int) bool {
	if i == 0 {
		return false
	}
	before, after := &nodes[i-1], nodes[i+1:]
	isBetweenStrings := before.kind == quoted && len(after) > 0 && after[0].kind == quoted
	return isSeparator(before) || (isBetweenStrings && !startsPair(after))
}

func startsPair(nodes []node) bool {
	isName := nodes[0].kind == quoted || (nodes[0].kind == word && !isDigit(nodes[0].text[0]))
	return isName && len(nodes) > 1 && isSeparator(&nodes[1]) && (!nodes[1].spaced || nodes[0].kind == quoted)
}

// separatorAt finds the mark between a segment's name and its value, or gives -1.
func separatorAt(segment []node) int {
	for i := 1; i < len(segment); i++ {
		isTime := segment[i-1].kind == word && isDigit(segment[i-1].text[0]) && segment[i].text == ":"
		isKotlinPair := segment[i].is(word, "to") && segment[i-1].kind == quoted
		if (isSeparator(&segment[i]) && !isTime) || isKotlinPair {
			return i
		}
	}
	return -1
}

// cutKey parts a segment into its name, which may be nil, and its value.
func cutKey(segment []node) (key *node, rest []node) {
	if isFlag(&segment[0]) {
		return &segment[0], segment[1:]
	}
	at := separatorAt(segment)
	if at < 0 {
		return nil, segment
	}

	key = &segment[at-1]
	if key.kind == group && len(key.children) == 1 {
		key = &key.children[0]
	}
	return key, segment[at+1:]
}

// codeEntries reads a list in source code, where a word without quotes is a variable.
func (t *Text) codeEntries(nodes []node, in *Statement) (entries []Entry) {
	segments := segmentsOf(nodes, false)
	entries = slices.Grow(entries, len(segments))
	for _, segment := range segments {
		key, rest := cutKey(segment)
		if at := assignmentAt(segment); at > 2 && segment[at-1].kind == word { // it has a type
			key, rest = &segment[at-1], segment[at+1:]
		}

		// A command takes its first argument with no brackets.
		isCommand := len(rest) == 2 && rest[0].kind == word && !isKeyword(rest[0].text)
		if isCommand && rest[1].kind != group && rest[1].spaced {
			rest = rest[1:]
		}

		found := t.evaluate(rest, in)
		e := Entry{Value: found.text, IsText: found.isText, Bare: found.bare, First: segment[0].line}
		e.Spread = segment[0].is(mark, "...") || segment[0].is(mark, "**") || segment[0].is(word, "…")
		if len(rest) > 0 && rest[len(rest)-1].kind == word && !found.isText {
			e.Raw = rest[len(rest)-1].text
		}
		if key != nil {
			e.Name = key.text
			e.QuotedName = key.kind == quoted
			if isIndex := key.kind == word && key.start > segment[0].start && t.source[key.start-1] == '['; isIndex {
				e.Name = t.evaluate([]node{*key}, in).text
			}
		}

		if found.isText {
			t.readInside(&e)
		} else {
			e.Children = t.callsIn(rest, in)
		}
		entries = append(entries, e)
	}
	return t.pairUp(entries)
}

// callsIn gives what the brackets of an expression hold, each call under its name.
func (t *Text) callsIn(nodes []node, in *Statement) (entries []Entry) {
	for i := range nodes {
		n := &nodes[i]
		if n.kind != group || n.block {
			continue
		}

		e := Entry{Value: capture.Unknown, Children: t.codeEntries(n.children, in), Call: true, First: n.line}
		if i > 0 && nodes[i-1].kind == word {
			e.Name = nodes[i-1].text
		}
		if n.text == "{" {
			t.nameShorthands(e.Children, n)
		}
		entries = append(entries, e)
	}
	return entries
}

// nameShorthands gives {username, password} the names of its variables.
func (t *Text) nameShorthands(entries []Entry, object *node) {
	segments := segmentsOf(object.children, false)
	if len(segments) != len(entries) {
		return
	}
	for i, segment := range segments {
		if len(segment) == 1 && segment[0].kind == word {
			entries[i].Name = segment[0].text
		}
	}
}

// pairUp joins a name and a value that stand side by side, as in add("name", value).
func (t *Text) pairUp(entries []Entry) []Entry {
	if startsWithNameAndValue(entries) {
		entries[1].Name = entries[0].Value
		entries[1].QuotedName = true
		return entries[1:2]
	}

	paired := entries[:0]
	for i := 0; i < len(entries); i++ {
		e := entries[i]
		switch hasNext := e.Name == "" && i+1 < len(entries); {
		case hasNext && entries[i+1].Name == "" && t.isName(e.asName()):
			i++
			entries[i].Name = e.asName()
			e = entries[i]
			e.QuotedName = true
		case startsWithNameAndValue(entries[i:]) && t.isName(e.Value):
			i++
			entries[i].Name = e.Value
			e = entries[i]
			e.QuotedName = true
		case hasNext && entries[i+1].Name == "forHTTPHeaderField":
			i++
			e.Name = entries[i].Value
			e.QuotedName = true
		case hasNext && entries[i+1].Name == "" && strings.HasPrefix(e.Raw, "CURLOPT_"):
			i++
			entries[i].Name = e.Raw
			e = entries[i]
		}
		paired = append(paired, e)
	}
	return paired
}

// startsWithNameAndValue reports a pair that is spelt out as two entries.
func startsWithNameAndValue(entries []Entry) bool {
	if len(entries) < 2 || !strings.EqualFold(entries[1].Name, "value") {
		return false
	}
	return strings.EqualFold(entries[0].Name, "name") || strings.EqualFold(entries[0].Name, "key")
}

// asName is the name that a value spells, or a constant such as HttpHeaders.CONTENT_TYPE.
func (e *Entry) asName() string {
	if !e.IsText && e.Children == nil && strings.Contains(strings.ToLower(e.Raw), "header") {
		return strings.ReplaceAll(LastName(e.Raw), "_", "-")
	}
	return e.Value
}
