package asjson

import (
	"strings"

	"go.yaml.in/yaml/v3"

	"fhauth/flows/evidence/jsonfield"
	"fhauth/session/text"
)

// Aliases can make a small document stand for an endless one.
const (
	maxYAMLDepth  = 64
	maxYAMLGrowth = 8 // times the document's size
	yamlAllowance = 1 << 20
)

var (
	yamlStart = text.Pattern(`^(?:(?: *[a-z_]+:|-|---)\s*$| *- [a-z_]+:\s|(?:type|version): \S+\s*$)`)
	// A key starts in lower case, which tells it from a mail's "Thanks:".
	// A quoted text that ends in a line feed has its closing quote at the margin.
	yamlLine   = text.Pattern(`^(?:[a-z_][\w-]*:\s|-\s|#|['"]\s*$)`)
	yamlMethod = text.Pattern(`(?m)^[ -]+:?method: `)
)

func startsYAML(line string) bool {
	mayStart := strings.HasSuffix(strings.TrimSpace(line), ":") || strings.HasPrefix(line, "-") ||
		strings.HasPrefix(line, "type: ") || strings.HasPrefix(line, "version: ")
	return mayStart && yamlStart().MatchString(line)
}

func holdsYAML(line string) bool { return isIndentedOrBlank(line) || yamlLine().MatchString(line) }

func promisesYAML(head string) bool {
	return strings.Contains(head, "method: ") && yamlMethod().MatchString(head)
}

func fromYAML(document string) string {
	var root yaml.Node
	if yaml.Unmarshal([]byte(document), &root) != nil || len(root.Content) == 0 {
		return ""
	}

	w := yamlWriter{limit: yamlAllowance + maxYAMLGrowth*len(document)}
	if !w.write(root.Content[0], 0) {
		return ""
	}
	return w.String()
}

type yamlWriter struct {
	strings.Builder
	limit int
}

// write reports false once a limit is broken. Every scalar but null becomes a string, as it was written.
func (w *yamlWriter) write(node *yaml.Node, depth int) bool {
	switch {
	case depth > maxYAMLDepth || w.Len() > w.limit:
		return false
	case node.Kind == yaml.AliasNode:
		return w.write(node.Alias, depth+1)
	case node.Kind == yaml.MappingNode:
		return w.writeAll(node, "{", ",:", "}", depth)
	case node.Kind == yaml.SequenceNode:
		return w.writeAll(node, "[", ",,", "]", depth)
	case node.Tag == "!!null":
		w.WriteString("null")
	case node.Tag == "!!bool":
		w.WriteString(strings.ToLower(node.Value))
	case strings.HasSuffix(node.Tag, "!binary"):
		w.WriteString(text.QuoteJSON(jsonfield.DecodeBase64(strings.Join(strings.Fields(node.Value), ""))))
	default:
		w.WriteString(text.QuoteJSON(node.Value))
	}
	return true
}

// writeAll writes a node's children. Separators are those before an even child and an odd one.
func (w *yamlWriter) writeAll(node *yaml.Node, opening, separators, closing string, depth int) bool {
	w.WriteString(opening)
	for i, child := range node.Content {
		if i > 0 {
			w.WriteByte(separators[i%2])
		}

		if isKey := node.Kind == yaml.MappingNode && i%2 == 0; isKey {
			w.WriteString(text.QuoteJSON(child.Value))
		} else if !w.write(child, depth+1) {
			return false
		}
	}
	w.WriteString(closing)
	return true
}
