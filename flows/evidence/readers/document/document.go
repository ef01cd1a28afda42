// Package document reads structured files by their shape, whichever tool wrote them: recordings
// of exchanges, saved requests and notebooks.
package document

import (
	"errors"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/jsonstream"
	"fhauth/flows/evidence/readers"
	"fhauth/session/text"
)

const (
	maxHeld  = 32 << 20
	maxDepth = 32
)

// hold reads a whole document, or as much of it as there is.
func hold(json *jsonstream.Reader, out *readers.Output) (root gjson.Result, whole bool, err error) {
	raw, whole := json.Value(maxHeld)
	switch err := json.Err(); {
	case err != nil && !errors.Is(err, jsonstream.ErrDamaged):
		return root, false, err
	case err != nil:
		out.Damage = "The file is damaged or cut off, so the rest is unknown."
	case len(raw) >= maxHeld:
		out.NoteUnread("The file is larger than the limit of 32 MiB, so the rest was not read.")
	}
	return gjson.Parse(raw), whole || (json.Err() == nil && len(raw) < maxHeld), nil
}

// object holds an object's members by their plain names.
type object map[string]gjson.Result

// plainName is the same for status_code, statusCode and http.status_code.
func plainName(name string) string {
	name = strings.TrimPrefix(strings.ToLower(name), "http.")
	return strings.Map(func(c rune) rune {
		if c == '_' || c == '-' || c == '.' || c == ':' {
			return -1
		}
		return c
	}, name)
}

func objectOf(value gjson.Result) object {
	if !value.IsObject() {
		return nil
	}

	members := object{}
	for name, member := range value.ForEach {
		members[plainName(name.Str)] = member
	}
	return members
}

// first gives the first of some members that is there and not null.
func (o object) first(names ...string) gjson.Result {
	for _, name := range names {
		if o[name].Type != gjson.Null {
			return o[name]
		}
	}
	return gjson.Result{}
}

func (o object) has(names ...string) bool { return o.first(names...).Exists() }

// text gives the first of some members that is a scalar and not empty.
func (o object) text(names ...string) string {
	for _, name := range names {
		if value := text.Scalar(o[name]); value != "" && o[name].Type != gjson.JSON {
			return value
		}
	}
	return ""
}

// node is an object at its place in a document.
type node struct {
	object
	value  gjson.Result
	name   string // the plain name of the member that it is, or whose list it is in
	key    string // that name as it is written
	parent *node
	inList bool // it is, or something above it
}

// walk visits the objects of a document in order, and goes into those for which visit reports true.
func walk(root gjson.Result, visit func(*node) bool) { walkFrom(node{value: root}, 0, visit) }

func walkFrom(n node, depth int, visit func(*node) bool) {
	switch {
	case depth > maxDepth:
	case n.value.IsArray():
		for _, element := range n.value.ForEach {
			if element.Type == gjson.JSON {
				walkFrom(node{value: element, name: n.name, parent: n.parent, inList: true}, depth+1, visit)
			}
		}
	case n.value.IsObject():
		if n.object = objectOf(n.value); !visit(&n) {
			return
		}
		for name, member := range n.value.ForEach {
			if member.Type == gjson.JSON {
				child := node{value: member, name: plainName(name.Str), key: name.Str, parent: &n, inList: n.inList}
				walkFrom(child, depth+1, visit)
			}
		}
	}
}

// holds reports whether any object of a document matches.
func holds(root gjson.Result, matches func(*node) bool) (found bool) {
	walk(root, func(n *node) bool {
		found = found || matches(n)
		return !found
	})
	return found
}

// joined gives a text that may be saved as a list of its lines.
func joined(value gjson.Result) string {
	var whole strings.Builder
	for _, piece := range value.Array() {
		whole.WriteString(piece.Str)
	}
	return whole.String()
}
