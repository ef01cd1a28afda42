package catalogue

import (
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"fhauth/session/text"
)

// maxMerges bounds YAML's merge keys, which may refer to each other in a circle.
const maxMerges = 8

// node is a part of an OpenAPI file. The zero value is a part that is not there,
// so lookups can be chained.
type node struct{ *yaml.Node }

func nodeOf(n *yaml.Node) node {
	if n != nil && n.Kind == yaml.AliasNode {
		return node{n.Alias}
	}
	return node{n}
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
		queue := []node{n}
		for i := 0; i < min(len(queue), maxMerges); i++ {
			mapping := queue[i]
			for at := 0; mapping.isMapping() && at+1 < len(mapping.Content); at += 2 {
				key := mapping.Content[at]
				value := nodeOf(mapping.Content[at+1])
				switch {
				case key.Tag == "!!merge":
					queue = append(append(queue, value), value.items()...)
				case !yield(key.Value, value):
					return
				}
			}
		}
	}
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
		return nodeOf(n.Content[0])
	}
	for _, value := range n.members() {
		return value
	}
	return node{}
}

func (n node) items() (items []node) {
	if n.isList() {
		for _, item := range n.Content {
			items = append(items, nodeOf(item))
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

// parseDocument reads JSON with a parser of its own, since YAML's refuses tabs
// and some of JSON's escapes.
func parseDocument(content string) (node, error) {
	if !strings.HasPrefix(strings.TrimSpace(content), "{") {
		return parseYAML(content)
	}

	root, err := parseJSON(content)
	if err != nil && !strings.HasPrefix(strings.TrimLeft(content, "{ \t\r\n"), `"`) {
		return parseYAML(content) // in its flow style
	}
	return root, err
}

var yamlLine = text.Pattern(`^yaml: line (\d+): (.*)`)

func parseYAML(content string) (node, error) {
	var document yaml.Node
	err := yaml.Unmarshal([]byte(content), &document)
	if err == nil && len(document.Content) == 0 {
		return node{}, errors.New("it is empty")
	}
	if err == nil {
		return nodeOf(document.Content[0]), nil
	}

	if match := yamlLine().FindStringSubmatch(err.Error()); match != nil {
		line, _ := strconv.Atoi(match[1])
		return node{}, &lineError{line, match[2]}
	}
	message := strings.TrimPrefix(err.Error(), "yaml: ")
	return node{}, &lineError{lineAt(content, culprit(content, message)), message}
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
	return node{p.value()}, nil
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
