package loose

import (
	"slices"
	"strings"

	"fhauth/flows/evidence/capture"
)

// maxEscaping is how many strings deep a dump is looked for.
const maxEscaping = 4

// dumpEntries reads a list in printed text, where a word without quotes is itself.
func (t *Text) dumpEntries(nodes []node) []Entry {
	segments := segmentsOf(nodes, true)
	entries := make([]Entry, 0, len(segments))
	for _, segment := range segments {
		key, rest := cutKey(segment)
		last := &segment[len(segment)-1]
		e := Entry{First: segment[0].line, Last: last.line, column: segment[0].column}
		if last.kind == group && len(last.children) > 0 {
			e.Last = last.children[len(last.children)-1].line + 1
		}

		if key != nil {
			e.Name = key.text
			e.QuotedName = key.kind == quoted
			e.Label = t.source[segment[0].start:max(segment[0].start, key.start-1)]
			if strings.TrimSpace(e.Label) == "-" {
				e.column = key.column
			}
		}
		t.readPrinted(&e, rest)
		entries = append(entries, e)
	}

	if len(entries) == 0 {
		return nil
	}
	nested, _ := nest(t.pairUp(entries), -1, 0)
	return nested
}

// What printers put in place of a value that lies too deep.
var leftOut = []string{"[Object", "[Array", "[Circular", "[Getter", "[Function", "[...", "{...}"}

// readPrinted reads the value of an entry in a dump.
func (t *Text) readPrinted(e *Entry, nodes []node) {
	if len(nodes) == 0 {
		return
	}
	last := &nodes[len(nodes)-1]
	printed := t.source[nodes[0].start:last.end]
	isTyped := len(nodes) == 3 && nodes[0].text == "string" // as var_dump has it

	switch {
	case last.kind == quoted && (isTyped || !slices.ContainsFunc(nodes, isUnquoted)):
		var joined strings.Builder
		for i := range nodes {
			if nodes[i].kind == quoted {
				joined.WriteString(t.printedString(&nodes[i]))
			}
		}
		e.Value = joined.String()
		e.IsText = true
		t.readInside(e)
	case len(nodes) == 1 && last.kind == group && hasPrefix(printed, leftOut...):
		e.Value = capture.Unknown
		e.Partial = true
	default:
		e.Value = printed
		e.IsText = true
		e.Bare = true
		t.readGroups(e, nodes)
	}
}

func isUnquoted(n node) bool { return n.kind == word || n.kind == group }

// readGroups reads the objects in a value that has no quotes round it.
func (t *Text) readGroups(e *Entry, nodes []node) {
	for i := range nodes {
		n := &nodes[i]
		if n.kind == quoted {
			inner := Entry{Value: t.printedString(n), IsText: true, First: e.First, Last: e.Last}
			if t.readInside(&inner); inner.Children != nil {
				e.Children = append(e.Children, inner)
			}
		}
		if n.kind != group || strings.HasPrefix(t.source[n.start:], "{{") {
			continue
		}

		children := t.dumpEntries(n.children)
		isSingle := len(children) == 1 && children[0].Name == "" && children[0].Children == nil
		isWholeValue := isSingle && (len(nodes) == 1 || nodes[0].text == "int" || strings.HasPrefix(e.Value, "["))
		switch {
		case isWholeValue && n.text != "{":
			e.Value = children[0].Value // a list of one, as Go and Java keep a header
		case isSingle:
		case len(children) > 0:
			if e.Children != nil {
				children = append(e.Children, children...)
			}
			e.Children = children
			e.Raw = t.source[n.start:n.end]
			e.Partial = n.unclosed
			isAside := n.spaced && n.text == "(" && !strings.Contains(e.Raw, "\n")
			e.IsText = nodes[0].kind == word && e.Name != "" && isAside
		}
	}
}

// printedString gives a string as it stands: nothing is filled in once it is printed.
func (t *Text) printedString(n *node) string {
	if n.parts != nil {
		return strings.Trim(t.source[n.start:n.end], "\"'`")
	}
	return t.fillIn(n, nil)
}

// readInside reads a string that holds names and values of its own, such as JSON or header lines.
func (t *Text) readInside(e *Entry) {
	hasPairs := strings.ContainsAny(e.Value, ":=") && !hasPrefix(e.Value, "http://", "https://", "/")
	if !hasPairs || t.depth >= maxEscaping {
		return
	}

	inner := &Text{source: e.Value, isName: t.isName, depth: t.depth + 1}
	e.Children = inner.dumpEntries(inner.lex(e.Value))
	t.TooDeep = t.TooDeep || inner.TooDeep
	if len(e.Children) == 1 && e.Children[0].Name == "" && hasPrefix(strings.TrimSpace(e.Value), "{", "[") {
		e.Raw = e.Children[0].Raw
		e.Partial = e.Children[0].Partial
		e.Children = e.Children[0].Children
	}
}

// nest puts the entries that are indented under a name with no value into it, as YAML means them.
func nest(entries []Entry, column, depth int) (nested, rest []Entry) {
	if depth == 0 {
		nested = entries[:0] // which is filled no faster than it is read
	}
	for len(entries) > 0 && entries[0].column > column {
		e := entries[0]
		entries = entries[1:]
		isHeading := e.Name != "" && e.Children == nil && (!e.IsText || (e.Bare && strings.Trim(e.Value, "|>-") == ""))
		if isHeading && !e.Partial && depth < MaxDepth {
			if e.Children, entries = nest(entries, e.column, depth+1); e.Children != nil {
				e.Last = e.Children[len(e.Children)-1].Last
				e.IsText = false
			}
		}
		nested = append(nested, e)
	}
	return nested, entries
}
