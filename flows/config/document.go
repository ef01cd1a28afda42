package config

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"
)

// document is a TOML file with the place of each entry, which an error needs
// for its line and an edit needs to leave the rest untouched.
type document struct {
	content string
	entries []entry
}

// entry is a table's header or a key with its value.
type entry struct {
	key    []string // in full, from the top of the file
	value  string   // a string's text; a number as it was written
	scalar bool
	table  bool // a [header] or an inline table
	header bool // a [header]
	inline bool // inside an inline table

	line       int
	start, end int // of the whole entry; for a header, of its key
	valueStart int
}

// setting is the entry's name within its environment, spelled as a flag.
func (e entry) setting() string {
	if len(e.key) < 3 {
		return ""
	}
	return strings.ToLower(strings.ReplaceAll(e.key[2], "_", "-"))
}

func scan(path, content string) (*document, error) {
	// The parser below checks only syntax; this also finds a key given twice.
	var whole map[string]any
	if err := toml.Unmarshal([]byte(content), &whole); err != nil {
		return nil, syntaxError(path, content, err)
	}
	doc := &document{content: content}
	var parser unstable.Parser
	parser.Reset([]byte(content))
	var table []string
	for parser.NextExpression() {
		if node := parser.Expression(); node.Kind == unstable.KeyValue {
			doc.addValue(table, node, false)
		} else {
			e := doc.newEntry(nil, node)
			e.table, e.header, table = node.Kind == unstable.Table, true, e.key
			doc.entries = append(doc.entries, e)
		}
	}
	return doc, parser.Error()
}

func syntaxError(path, content string, err error) error {
	line := 1
	if decode, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ = decode.Position()
	}
	lines := strings.Split(content, "\n")
	hint := `write each setting once, with its value in quotes: key = "value"`
	switch source := lines[min(line, len(lines))-1]; {
	case strings.Contains(source, `\`):
		hint = "write a Windows path in 'single quotes'"
	case strings.ContainsAny(source, "“”‘’\u00a0"):
		hint = "use straight quotes and plain spaces"
	}
	return mistake(path, line, fmt.Errorf("%s; %s", strings.TrimPrefix(err.Error(), "toml: "), hint))
}

func (d *document) newEntry(parent []string, node *unstable.Node) entry {
	e := entry{key: slices.Clone(parent), start: -1}
	for parts := node.Key(); parts.Next(); {
		part := parts.Node()
		e.key, e.end = append(e.key, string(part.Data)), int(part.Raw.Offset+part.Raw.Length)
		if e.start < 0 {
			e.start = int(part.Raw.Offset)
		}
	}
	e.line = 1 + strings.Count(d.content[:e.start], "\n")
	return e
}

func (d *document) addValue(parent []string, node *unstable.Node, inline bool) {
	e, value := d.newEntry(parent, node), node.Value()
	e.valueStart = len(d.content) - len(strings.TrimLeft(d.content[e.end:], " \t="))
	e.end, e.inline = int(node.Raw.Offset+node.Raw.Length), inline
	e.table = value.Kind == unstable.InlineTable
	e.scalar = !e.table && value.Kind != unstable.Array
	e.value = string(value.Data)
	d.entries = append(d.entries, e)
	for members := value.Children(); e.table && members.Next(); {
		if member := members.Node(); member.Kind == unstable.KeyValue {
			d.addValue(e.key, member, true)
		}
	}
}

// names lists the environments in the order of the file.
func (d *document) names() (names []string) {
	for _, e := range d.entries {
		if len(e.key) > 1 && !slices.Contains(names, e.key[1]) {
			names = append(names, e.key[1])
		}
	}
	return names
}

func (d *document) under(name string) []entry {
	return slices.DeleteFunc(slices.Clone(d.entries), func(e entry) bool { return len(e.key) < 2 || e.key[1] != name })
}

// lineAround widens a span to whole lines, with the last one's line break.
func (d *document) lineAround(start, end int) (int, int) {
	start = strings.LastIndexByte(d.content[:start], '\n') + 1
	if i := strings.IndexByte(d.content[end:], '\n'); i >= 0 {
		return start, end + i + 1
	}
	return start, len(d.content)
}
