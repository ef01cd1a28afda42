package catalogue

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"fhauth/session/text"
)

// node is a part of an OpenAPI file. The zero value is a part that is not there,
// so lookups can be chained.
type node struct {
	*yaml.Node
	file string // from the description's folder, or "" for the description itself
}

func (n node) child(i int) node {
	child := n.Content[i]
	if child.Kind == yaml.AliasNode {
		child = child.Alias
	}
	return node{child, n.file}
}

// place says where a node is, for a message.
func (n node) place() string {
	if n.file == "" {
		return fmt.Sprintf("line %d", n.Line)
	}
	return fmt.Sprintf("%s, line %d", n.file, n.Line)
}

func (n node) exists() bool    { return n.Node != nil && n.Tag != "!!null" }
func (n node) isMapping() bool { return n.Node != nil && n.Kind == yaml.MappingNode }
func (n node) isList() bool    { return n.Node != nil && n.Kind == yaml.SequenceNode }
func (n node) isTrue() bool    { return strings.EqualFold(n.text(), "true") }

func (n node) text() string {
	if !n.exists() {
		return ""
	}
	return n.Value
}

// members yields a mapping's own members in their order, and then those merged into it.
func (n node) members() iter.Seq2[string, node] {
	return func(yield func(string, node) bool) {
		merged, more := n.ownMembers(yield)
		if !more || len(merged) == 0 {
			return
		}

		named := map[string]bool{}
		yieldNew := func(name string, value node) bool {
			isOverridden := named[name]
			named[name] = true
			return isOverridden || yield(name, value)
		}
		for at := 0; at < len(n.Content); at += 2 {
			named[n.Content[at].Value] = true
		}

		// Merges may lead in a circle.
		visited := map[node]bool{n: true}
		for more && len(merged) > 0 {
			next := merged[len(merged)-1]
			merged = merged[:len(merged)-1]
			if !visited[next] {
				visited[next] = true
				var inner []node
				inner, more = next.ownMembers(yieldNew)
				merged = append(merged, inner...)
			}
		}
	}
}

// ownMembers also gives what is merged into the mapping, with the one that prevails last.
func (n node) ownMembers(yield func(string, node) bool) (merged []node, more bool) {
	for at := 0; n.isMapping() && at+1 < len(n.Content); at += 2 {
		key, value := n.child(at), n.child(at+1)
		switch {
		case key.Tag == "!!merge":
			merged = append(append(merged, value), value.items()...)
		case !yield(key.Value, value):
			return nil, false
		}
	}
	slices.Reverse(merged)
	return merged, true
}

func (n node) get(name string) node {
	for key, value := range n.members() {
		if key == name {
			return value
		}
	}
	return node{}
}

// first is a list's first item, or a mapping's first value.
func (n node) first() node {
	if n.isList() && len(n.Content) > 0 {
		return n.child(0)
	}
	for _, value := range n.members() {
		return value
	}
	return node{}
}

func (n node) items() (items []node) {
	if n.isList() {
		for i := range n.Content {
			items = append(items, n.child(i))
		}
	}
	return items
}

// lineError is a mistake at a line of the file.
type lineError struct {
	line    int
	message string
}

func (e *lineError) Error() string { return fmt.Sprintf("line %d: %s", e.line, e.message) }

// parseDocument also says what it left out or had to guess.
func parseDocument(data []byte) (root node, notes []string, err error) {
	root, notes, err = parseText(text.DecodeMixed(data))
	if text.Encoding(data) == nil && !utf8.Valid(data) {
		notes = append(notes, "it is not UTF-8, so some letters may be wrong; save it as UTF-8")
	}
	return root, notes, err
}

// parseText reads JSON with a parser of its own, since YAML's refuses tabs
// and some of JSON's escapes.
func parseText(content string) (root node, notes []string, err error) {
	if !strings.HasPrefix(strings.TrimSpace(content), "{") {
		return parseYAML(content)
	}

	root, err = parseJSON(content)
	if err != nil && !strings.HasPrefix(strings.TrimLeft(content, "{ \t\r\n"), `"`) {
		return parseYAML(content) // in its flow style
	}
	return root, nil, err
}

var (
	yamlLine = text.Pattern(`^yaml: line (\d+): (.*)`)

	// YAML allows a text block to start with a tab, but the library does not.
	tabStartsBlock = text.Pattern(`(\s[|>][+-]?[ \t]*(?:#.*)?\r?\n(?: *\r?\n)* +)\t[ \t]*`)
)

func parseYAML(content string) (root node, notes []string, err error) {
	documents, err := yamlDocuments(content)
	if len(documents) == 0 && err != nil && tabStartsBlock().MatchString(content) {
		line := lineAt(content, tabStartsBlock().FindStringIndex(content)[1])
		notes = append(notes, fmt.Sprintf("a tab that starts a text block is left out, first at line %d", line))
		content = tabStartsBlock().ReplaceAllString(content, "$1")
		documents, err = yamlDocuments(content)
	}

	switch {
	case len(documents) == 0 && err == nil:
		return node{}, nil, errors.New("it is empty")
	case len(documents) == 0:
		return node{}, nil, yamlError(content, err)
	}

	// Front matter may come before the description.
	isDescription := func(n node) bool { return n.get("openapi").exists() }
	root = documents[max(slices.IndexFunc(documents, isDescription), 0)]
	if len(documents) > 1 || err != nil {
		notes = append(notes, "only the YAML document at "+root.place()+" is read; give each a file of its own")
	}
	return root, notes, nil
}

// yamlDocuments gives those that are not empty, up to the first mistake.
func yamlDocuments(content string) (documents []node, err error) {
	decoder := yaml.NewDecoder(strings.NewReader(content))
	for {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			return documents, nil
		} else if err != nil {
			return documents, err
		}
		if root := (node{Node: &document}).child(0); root.exists() {
			documents = append(documents, root)
		}
	}
}

func yamlError(content string, err error) error {
	if match := yamlLine().FindStringSubmatch(err.Error()); match != nil {
		line, _ := strconv.Atoi(match[1])
		return &lineError{line, match[2]}
	}
	message := strings.TrimPrefix(err.Error(), "yaml: ")
	return &lineError{lineAt(content, culprit(content, message)), message}
}

// culprit finds the place of a mistake that the YAML library gives no line for.
func culprit(content, message string) int {
	if rest, ok := strings.CutPrefix(message, "unknown anchor '"); ok {
		anchor, _, _ := strings.Cut(rest, "'")
		return strings.Index(content, "*"+anchor)
	}
	if strings.Contains(message, "control characters") {
		return strings.IndexFunc(content, func(r rune) bool { return text.Unsafe(r) && !strings.ContainsRune("\t\r\n", r) })
	}
	return 0
}

func lineAt(content string, offset int) int { return 1 + strings.Count(content[:max(offset, 0)], "\n") }

type jsonParser struct {
	decoder *json.Decoder
	content string
	counted int // the offset up to which lines have been counted
	line    int
}

func parseJSON(content string) (node, error) {
	if err := text.CheckDepth(content); err != nil {
		return node{}, err
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal([]byte(content), new(json.RawMessage))); ok {
		return node{}, &lineError{lineAt(content, int(syntax.Offset)-1), syntax.Error()}
	}

	p := &jsonParser{decoder: json.NewDecoder(strings.NewReader(content)), content: content, line: 1}
	p.decoder.UseNumber()
	return node{Node: p.value()}, nil
}

// value reads the next one, from JSON that is known to be valid.
func (p *jsonParser) value() *yaml.Node {
	token, _ := p.decoder.Token()
	offset := int(p.decoder.InputOffset())
	p.line += strings.Count(p.content[p.counted:offset], "\n")
	p.counted = offset

	n := &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!null", Line: p.line}
	switch token := token.(type) {
	case string:
		n.Tag = "!!str"
		n.Value = token
	case json.Number:
		n.Tag = "!!float"
		n.Value = token.String()
	case bool:
		n.Tag = "!!bool"
		n.Value = strconv.FormatBool(token)
	case json.Delim:
		n.Tag = ""
		n.Kind = yaml.SequenceNode
		if token == '{' {
			n.Kind = yaml.MappingNode
		}
		for p.decoder.More() {
			n.Content = append(n.Content, p.value())
		}
		_, _ = p.decoder.Token() // the closing bracket
	}
	return n
}
