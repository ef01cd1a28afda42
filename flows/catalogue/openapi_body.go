package catalogue

import (
	"cmp"
	"encoding/json"
	"path"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"fhauth/session/text"
)

// A few lines of aliases or $refs can describe a body of any size.
const (
	maxBodyParts = 5000
	maxBodyDepth = 32

	maxOptionalDepth = 2 // below it, an object has only the fields that it requires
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

	if w.parts > maxBodyParts {
		f.lack(media, "the starting body is cut short, since it is too large")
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
		return "{" + strings.Join(w.members(s, depth), ",") + "}"
	case "array":
		if depth > maxBodyDepth || w.isOpen(w.flatten(s.get("items"), nil)) || !s.get("items").exists() {
			return "[]"
		}
		return "[" + w.sample(s.get("items"), depth+1) + "]"
	case "string":
		return `""`
	case "integer", "number":
		return w.literal(cmp.Or(s.get("minimum"), node{Node: &yaml.Node{Tag: "!!int", Value: "0"}}), depth)
	case "boolean":
		return "false"
	}
	return "null"
}

func (w *bodyWriter) isOpen(s shape) bool {
	return slices.ContainsFunc(s[:min(len(s), 2)], func(n node) bool { return slices.Contains(w.open, n.Node) })
}

// members writes the fields that an object requires or, if there are none, all that it has.
func (w *bodyWriter) members(s shape, depth int) (members []string) {
	if w.isOpen(s) || w.isSpent(depth) {
		return nil
	}
	outer := w.open
	w.open = append(w.open, w.file.resolve(s[0]).Node)
	defer func() { w.open = outer }()

	s, tag, tagValue := w.discriminate(s)
	fields := w.fields(s)
	wantsAll := depth < maxOptionalDepth && !slices.ContainsFunc(fields, func(f field) bool { return f.required })

	for _, f := range fields {
		isFixed := f.shape.get("const").exists() || len(f.shape.get("enum").items()) == 1
		switch {
		case f.name == tag && tagValue != "" && !isFixed:
			members = append(members, text.QuoteJSON(f.name)+":"+text.QuoteJSON(tagValue))
		case f.required || wantsAll || f.name == tag:
			members = append(members, text.QuoteJSON(f.name)+":"+w.sample(f.schema, depth+1))
		}
	}
	return members
}

// field is a property of an object.
type field struct {
	name     string
	schema   node
	shape    shape
	required bool
}

// fields lists those that a client may send, with the required ones first.
func (w *bodyWriter) fields(s shape) (fields []field) {
	listed := map[string]bool{}
	add := func(name string, required bool) {
		if listed[name] {
			return
		}
		listed[name] = true

		f := field{name: name, required: required}
		for _, schema := range s {
			f.schema = cmp.Or(f.schema, w.file.member(schema.get("properties"), name))
		}
		// A field that is only looked at takes nothing from the body's allowance.
		f.shape = (&bodyWriter{file: w.file}).flatten(f.schema, nil)
		if !f.shape.get("readOnly").isTrue() {
			fields = append(fields, f)
		}
	}

	for _, schema := range s {
		for _, name := range schema.get("required").items() {
			add(name.text(), true)
		}
	}
	for _, schema := range s {
		for name := range schema.get("properties").members() {
			add(name, false)
		}
	}
	return fields
}

// discriminate gives the field that tells an object's variants apart, and its value for
// the variant at hand. A parent of variants becomes the first that it maps.
func (w *bodyWriter) discriminate(s shape) (variant shape, tag, value string) {
	at := slices.IndexFunc(s, func(n node) bool { return n.get("discriminator").isMapping() })
	if at < 0 {
		return s, "", ""
	}
	parent := s[at]
	tag = parent.get("discriminator").get("propertyName").text()
	mapping := parent.get("discriminator").get("mapping")

	// The variant is an alternative of the parent, or else what led to the parent.
	alternative := cmp.Or(parent.get("oneOf").first(), parent.get("anyOf").first())
	refs := w.file.chain(cmp.Or(alternative, s[0]))
	name := schemaName(refs[max(len(refs)-2, 0)].get("$ref").text())
	for key, target := range mapping.members() {
		if schemaName(target.text()) == name {
			return s, tag, key
		}
	}

	if !alternative.exists() && w.file.resolve(s[0]) == parent {
		for key, target := range mapping.members() {
			child := w.file.member(w.file.files[""].root.get("components").get("schemas"), target.text())
			if !child.exists() {
				child = w.file.target(target)
			}
			return w.flatten(child, s), tag, key
		}
	}
	return s, tag, name
}

// schemaName is the name in a $ref: Cat in #/components/schemas/Cat, and in ./Cat.yaml.
func schemaName(ref string) string {
	name := ref[strings.LastIndex(ref, "/")+1:]
	if extension := path.Ext(name); slices.Contains([]string{".json", ".yaml", ".yml"}, extension) {
		return strings.TrimSuffix(name, extension)
	}
	return name
}
