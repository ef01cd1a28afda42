package catalogue

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"fhauth/session/text"
)

// A few lines of aliases or $refs can describe a body of any size.
const (
	maxBodyParts = 5000
	maxBodyDepth = 32
)

// bodyWriter makes a body to start from.
type bodyWriter struct {
	file  *openAPI
	parts int
	open  []*yaml.Node // the schemas that are being written, and so must not be entered again
}

// body is a medium's example, or else the least that its schema asks for.
func (f *openAPI) body(media node) json.RawMessage {
	w := &bodyWriter{file: f}
	example := cmp.Or(media.get("example"), f.resolve(media.get("examples").first()).get("value"))
	schema := media.get("schema")

	var body string
	switch {
	case example.exists():
		body = w.literal(example, 0)
	case f.resolve(schema).exists():
		body = w.sample(schema, 0)
	default:
		return nil
	}

	// An example is often a string that holds the JSON.
	var inner string
	holdsJSON := json.Unmarshal([]byte(body), &inner) == nil && json.Valid([]byte(inner))
	if holdsJSON && strings.ContainsAny(inner, "{[") {
		body = inner
	}
	return json.RawMessage(body)
}

func (w *bodyWriter) isSpent(depth int) bool {
	w.parts++
	return w.parts > maxBodyParts || depth > maxBodyDepth
}

// literal writes a value as it stands in the file, with its digits and its order.
func (w *bodyWriter) literal(n node, depth int) string {
	var parts []string
	switch {
	case !n.exists() || w.isSpent(depth):
		return "null"
	case n.isList():
		for _, item := range n.items() {
			parts = append(parts, w.literal(item, depth+1))
		}
		return "[" + strings.Join(parts, ",") + "]"
	case n.isMapping():
		written := map[string]bool{}
		for name, value := range n.members() {
			if !written[name] {
				written[name] = true
				parts = append(parts, text.QuoteJSON(name)+":"+w.literal(value, depth+1))
			}
		}
		return "{" + strings.Join(parts, ",") + "}"
	case n.Tag == "!!bool":
		return strings.ToLower(n.Value)
	case (n.Tag == "!!int" || n.Tag == "!!float") && json.Valid([]byte(n.Value)):
		return n.Value
	}
	return text.QuoteJSON(n.Value)
}

// shape is a schema with all that it is composed of.
type shape []node

// flatten lists a schema, what it refers to, all of its allOf and the first of its alternatives.
func (w *bodyWriter) flatten(schema node, into shape) shape {
	if !schema.isMapping() || slices.Contains(into, schema) || w.isSpent(0) {
		return into
	}

	into = append(into, schema)
	if ref := schema.get("$ref"); ref.text() != "" {
		into = w.flatten(w.file.target(ref), into)
	}
	for _, part := range schema.get("allOf").items() {
		into = w.flatten(part, into)
	}

	alternatives := slices.Concat(schema.get("oneOf").items(), schema.get("anyOf").items())
	if i := slices.IndexFunc(alternatives, func(n node) bool { return n.get("type").text() != "null" }); i >= 0 {
		into = w.flatten(alternatives[i], into)
	}
	return into
}

func (s shape) get(keyword string) node {
	for _, schema := range s {
		if value := schema.get(keyword); value.exists() {
			return value
		}
	}
	return node{}
}

func (s shape) kind() string {
	declared := s.get("type")
	for _, kind := range append(declared.items(), declared) {
		if kind.text() != "" && kind.text() != "null" {
			return kind.text()
		}
	}
	switch {
	case s.get("properties").exists(), s.get("required").isList():
		return "object"
	case s.get("items").exists():
		return "array"
	}
	return ""
}

// given is a value that the schema itself suggests.
func (s shape) given() node {
	own := s
	if s.kind() == "object" {
		// A part's example would leave out what the other parts require.
		if i := slices.IndexFunc(s, func(n node) bool { return len(n.get("allOf").items()) > 1 }); i >= 0 {
			own = s[:i+1]
		}
	}
	return cmp.Or(own.get("example"), own.get("examples").first(), own.get("const"), own.get("default"),
		own.get("enum").first())
}

func (w *bodyWriter) sample(schema node, depth int) string {
	s := w.flatten(schema, nil)
	if given := s.given(); given.exists() {
		return w.literal(given, depth)
	}

	switch s.kind() {
	case "object":
		return "{" + strings.Join(w.requiredMembers(s, depth), ",") + "}"
	case "array":
		if depth > maxBodyDepth || w.isOpen(w.flatten(s.get("items"), nil)) || !s.get("items").exists() {
			return "[]"
		}
		return "[" + w.sample(s.get("items"), depth+1) + "]"
	case "string":
		return `""`
	case "integer", "number":
		return w.literal(cmp.Or(s.get("minimum"), node{&yaml.Node{Tag: "!!int", Value: "0"}}), depth)
	case "boolean":
		return "false"
	}
	return "null"
}

func (w *bodyWriter) isOpen(s shape) bool {
	return slices.ContainsFunc(s[:min(len(s), 2)], func(n node) bool { return slices.Contains(w.open, n.Node) })
}

func (w *bodyWriter) requiredMembers(s shape, depth int) (members []string) {
	if w.isOpen(s) || w.isSpent(depth) {
		return nil
	}
	outer := w.open
	w.open = append(w.open, w.file.resolve(s[0]).Node)
	defer func() { w.open = outer }()

	var required []string
	for _, schema := range s {
		for _, name := range schema.get("required").items() {
			if !slices.Contains(required, name.text()) {
				required = append(required, name.text())
			}
		}
	}

	for _, name := range required {
		var property node
		for _, schema := range s {
			property = cmp.Or(property, schema.get("properties").get(name))
		}
		if !w.flatten(property, nil).get("readOnly").isTrue() {
			members = append(members, text.QuoteJSON(name)+":"+w.sample(property, depth+1))
		}
	}
	return members
}
