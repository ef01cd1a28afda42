package loose

import (
	"slices"
	"sort"
	"strconv"
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/session/text"
)

// value is what an expression comes to.
type value struct {
	text   string
	isText bool // it is a string or a constant, of which parts may be unknown
	bare   bool // a number, or a constant such as true
}

var unknown = value{text: capture.Unknown}

// Calls whose result, as far as a request goes, is their first argument or their receiver.
var (
	wrappers = strings.Fields("uri url create parse str string valueof newreader newbufferstring newbuffer byte " +
		"ofstring from from_static of_string urlwithstring stringentity encodeuri")
	neutralMethods = strings.Fields("tostring to_string to_s trim strip encode getbytes tourl tohttpurl unwrap " +
		"trimindent rstrip trimend tomediatype torequestbody parse")
	formatters = strings.Fields("format sprintf formatted")
	constants  = strings.Fields("true false null none nil undefined")
)

// LastName is the last of a chain of members, in lower case.
func LastName(s string) string {
	s = variableName(s)
	return strings.ToLower(strings.TrimLeft(s[strings.LastIndexByte(s, '.')+1:], "-"))
}

// evaluate works out an expression of strings, variables and the marks that join them.
func (t *Text) evaluate(nodes []node, in *Statement) value {
	if t.depth >= MaxDepth/4 || t.budget < 0 {
		return unknown
	}
	t.depth++
	defer func() { t.depth-- }()

	var joined strings.Builder
	var result value
	isJoined := true // an operator stands before the next term
	for terms := 0; len(nodes) > 0; {
		n := &nodes[0]
		isSuffix := n.is(mark, "?") && len(nodes) == 1
		if isFiller(n) || isSuffix || isJoiner(n) {
			isJoined = isJoined || n.kind == mark
			nodes = nodes[1:]
			continue
		}
		if n.is(mark, "%") || n.is(word, "-f") {
			return t.format(joined.String(), nodes[1:], in)
		}
		lacksOperator := !isJoined && (n.kind != quoted || !result.isText)
		if n.kind == mark || lacksOperator {
			return unknown
		}

		term, length := t.term(nodes, in)
		joined.WriteString(term.text)
		result.isText = result.isText || term.isText
		result.bare = term.bare && terms == 0
		nodes = nodes[length:]
		isJoined = false
		terms++
	}

	t.budget -= joined.Len()
	if !result.isText {
		return unknown
	}
	result.text = joined.String()
	return result
}

// isFiller reports a node that adds nothing to a value.
func isFiller(n *node) bool {
	isEmptyGroup := n.kind == group && n.end-n.start == 2
	return n.kind == lineEnd || n.is(word, "new") || n.is(word, "await") || isEmptyGroup
}

// isJoiner reports a mark that joins two terms, or stands by one and leaves its text as it is.
func isJoiner(n *node) bool {
	return n.kind == mark && slices.Contains([]string{"+", ".", "&", "!", "@"}, n.text)
}

// term works out the operand that starts nodes, with the calls on it, and gives its length.
func (t *Text) term(nodes []node, in *Statement) (result value, length int) {
	n := &nodes[0]
	result, length = unknown, 1
	switch {
	case n.kind == quoted:
		result = value{text: t.fillIn(n, in), isText: true}
	case n.is(group, "("):
		result = t.evaluate(n.children, in)
	case n.kind == word && len(nodes) > 1 && nodes[1].is(group, "("):
		result, length = t.call(n.text, nodes[1].children, in), 2
	case n.kind == word:
		result, length = t.variable(nodes, in)
	}

	for ; length < len(nodes); length++ {
		next := &nodes[length]
		isMember := next.kind == word && hasPrefix(next.text, ".", "->", "?.", "::")
		switch {
		case isMember && length+1 < len(nodes) && nodes[length+1].is(group, "("):
			length++
			result = t.method(result, LastName(next.text), nodes[length].children, in)
		case isMember || next.kind == group:
			result = unknown
		default:
			return result, length
		}
	}
	return result, length
}

func (t *Text) method(receiver value, name string, arguments []node, in *Statement) value {
	switch {
	case slices.Contains(neutralMethods, name):
		return receiver
	case slices.Contains(formatters, name) && receiver.isText:
		return t.format(receiver.text, arguments, in)
	}
	return unknown
}

func (t *Text) call(callee string, arguments []node, in *Statement) value {
	name := LastName(callee)
	if dot := strings.LastIndexByte(callee, '.'); dot > 0 {
		if receiver := t.lookUp(variableName(callee[:dot]), in); receiver.isText {
			return t.method(receiver, name, arguments, in)
		}
	}

	segments := segmentsOf(arguments, false)
	if len(segments) == 0 {
		return unknown
	}
	_, first := cutKey(segments[0])
	switch {
	case slices.Contains(wrappers, name) && len(segments) == 1:
		return t.evaluate(first, in)
	case slices.Contains(formatters, name):
		if layout := t.evaluate(first, in); layout.isText {
			return t.fill(layout.text, segments[1:], in)
		}
	}
	return unknown
}

func (t *Text) format(layout string, arguments []node, in *Statement) value {
	if len(arguments) == 1 && arguments[0].is(group, "(") {
		arguments = arguments[0].children
	}
	return t.fill(layout, segmentsOf(arguments, false), in)
}

var formatVerb = text.Pattern(`%[sdv@]|\{\{|\}\}|\{\w*\}`)

func (t *Text) fill(layout string, arguments [][]node, in *Statement) value {
	usesPercent := strings.Contains(layout, "%s")
	next := 0
	filled := formatVerb().ReplaceAllStringFunc(layout, func(verb string) string {
		name := strings.Trim(verb, "{}")
		index, err := strconv.Atoi(name)
		switch {
		case usesPercent && verb[0] != '%':
			return verb
		case verb == "{{" || verb == "}}":
			return verb[:1]
		case verb[0] == '%' || name == "":
			index = next
			next++
		case err != nil:
			return capture.Unknown
		}

		if index >= len(arguments) {
			return capture.Unknown
		}
		return t.evaluate(arguments[index], in).text
	})
	return value{text: filled, isText: true}
}

// fillIn gives a string with its expressions worked out.
func (t *Text) fillIn(n *node, in *Statement) string {
	if n.unclosed {
		return n.text + capture.Unknown
	}
	if n.parts == nil {
		return n.text
	}

	var filled strings.Builder
	for _, p := range n.parts {
		if p.isExpression {
			p.text = t.evaluate(t.lex(p.text), in).text
		}
		filled.WriteString(p.text)
	}
	return filled.String()
}

// variable works out the word that starts nodes, with any key in brackets after it.
func (t *Text) variable(nodes []node, in *Statement) (result value, length int) {
	name := variableName(nodes[0].text)
	if name != "" && (isDigit(name[0]) || slices.Contains(constants, strings.ToLower(name))) {
		return value{text: name, isText: true, bare: true}, 1
	}
	if len(nodes) > 1 && nodes[1].is(group, "[") && len(nodes[1].children) == 1 {
		return t.lookUp(name+"."+nodes[1].children[0].text, in), 2
	}
	return t.lookUp(name, in), 1
}

// lookUp follows a plain assignment, to a variable or to a member of a literal object.
func (t *Text) lookUp(name string, in *Statement) value {
	if s := t.assignmentOf(name, in); s != nil {
		return t.resultOf(s)
	}

	owner, member, _ := strings.Cut(name, ".")
	s := t.assignmentOf(owner, in)
	if s == nil || len(s.value) == 0 {
		return unknown
	}
	members := s.value[len(s.value)-1].children
	if t.budget -= len(members); t.budget < 0 {
		return unknown
	}
	for _, segment := range segmentsOf(members, false) {
		if key, rest := cutKey(segment); key != nil && key.text == member {
			found := t.evaluate(rest, s)
			found.isText = true // so that the object's other members are not drawn in
			return found
		}
	}
	return unknown
}

// assignmentOf finds the assignment that holds at a statement. Of several, only the
// order within one function can be trusted.
func (t *Text) assignmentOf(name string, in *Statement) *Statement {
	all := t.assigned[name]
	if len(all) == 0 || in == nil {
		return nil
	}
	if len(all) == 1 {
		return all[0]
	}

	before := sort.Search(len(all), func(i int) bool { return all[i].Index >= in.Index })
	if before == 0 || all[before-1].Function != in.Function {
		return nil
	}
	return all[before-1]
}

func (t *Text) resultOf(s *Statement) value {
	if s.result == nil {
		s.result = &unknown // while it is worked out, in case it refers to itself
		result := t.evaluate(s.value, s)

		// A variable that starts empty is set later, or was emptied before the code was sent.
		isUnset := result.text == "" || (result.bare && slices.Contains(constants[2:], strings.ToLower(result.text)))
		if isUnset {
			result = unknown
		}
		s.result = &result
	}
	return *s.result
}
