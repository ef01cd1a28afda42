package config

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"fhauth/session/text"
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

// How many parts a key has at each level of the file.
const (
	environmentDepth = 2 // env.acme
	settingDepth     = 3 // env.acme.tenant
	headerDepth      = 4 // env.acme.headers.X-Team
)

func (e entry) lastKey() string { return e.key[len(e.key)-1] }

// inEnvironment reports a table or a setting under [env].
func (e entry) inEnvironment() bool {
	return e.key[0] == "env" && (e.table || len(e.key) >= settingDepth)
}

// setting is the entry's name within its environment, spelled as a flag.
func (e entry) setting() string {
	if len(e.key) < settingDepth {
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
		node := parser.Expression()
		if node.Kind == unstable.KeyValue {
			doc.addValue(table, node, false)
			continue
		}

		e := doc.newEntry(nil, node)
		e.table = node.Kind == unstable.Table
		e.header = true
		doc.entries = append(doc.entries, e)
		table = e.key
	}
	return doc, parser.Error()
}

func syntaxError(path, content string, err error) error {
	line := 1
	column := 0
	if decode, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, column = decode.Position()
	}

	lines := strings.Split(content, "\n")
	source := lines[min(line, len(lines))-1]
	if stray := strayCharacter(source, column); stray != nil {
		return errorAt(path, line, stray)
	}

	beforeComment, _, _ := strings.Cut(source, " #")
	lookAlike, hasLookAlike := firstRune(beforeComment, text.LookAlike)
	hint := `write each setting once, with its value in quotes: key = "value"`
	switch {
	case hasLookAlike:
		hint = fmt.Sprintf("the line holds %s; %s", text.NameCharacter(lookAlike), retype)
	case strings.Contains(source, `\`):
		hint = "write a Windows path in 'single quotes'"
	}
	return errorAt(path, line, fmt.Errorf("%s; %s", strings.TrimPrefix(err.Error(), "toml: "), hint))
}

func (d *document) newEntry(parent []string, node *unstable.Node) entry {
	e := entry{key: slices.Clone(parent), start: -1}
	for parts := node.Key(); parts.Next(); {
		part := parts.Node()
		e.key = append(e.key, string(part.Data))
		e.end = int(part.Raw.Offset + part.Raw.Length)
		if e.start < 0 {
			e.start = int(part.Raw.Offset)
		}
	}
	e.line = 1 + strings.Count(d.content[:e.start], "\n")
	return e
}

func (d *document) addValue(parent []string, node *unstable.Node, inline bool) {
	e := d.newEntry(parent, node)
	value := node.Value()

	fromValue := strings.TrimLeft(d.content[e.end:], " \t=")
	e.valueStart = len(d.content) - len(fromValue)

	e.end = int(node.Raw.Offset + node.Raw.Length)
	e.inline = inline
	e.table = value.Kind == unstable.InlineTable
	e.scalar = !e.table && value.Kind != unstable.Array
	e.value = string(value.Data)
	d.entries = append(d.entries, e)
	if !e.table {
		return
	}

	for members := value.Children(); members.Next(); {
		if member := members.Node(); member.Kind == unstable.KeyValue {
			d.addValue(e.key, member, true)
		}
	}
}

// names lists the environments in the order of the file.
func (d *document) names() (names []string) {
	for _, e := range d.entries {
		if len(e.key) >= environmentDepth && !slices.Contains(names, e.key[1]) {
			names = append(names, e.key[1])
		}
	}
	return names
}

func (d *document) entriesOf(name string) []entry {
	return slices.DeleteFunc(slices.Clone(d.entries), func(e entry) bool {
		return len(e.key) < environmentDepth || e.key[1] != name
	})
}

// lineAround widens a span to whole lines, with the last one's line break.
func (d *document) lineAround(start, end int) (int, int) {
	start = strings.LastIndexByte(d.content[:start], '\n') + 1
	if i := strings.IndexByte(d.content[end:], '\n'); i >= 0 {
		return start, end + i + 1
	}
	return start, len(d.content)
}
