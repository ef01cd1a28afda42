package config

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// editor changes a document's text, and keeps the first error.
type editor struct {
	path    string
	doc     *document
	newline string
	err     error
}

func (e *editor) replace(start, end int, with string) {
	if e.err != nil {
		return
	}
	doc, err := scan(e.path, e.doc.content[:start]+with+e.doc.content[end:])
	if err != nil {
		e.err = fmt.Errorf("nothing was saved, since the file's layout does not allow it; edit it by hand: %w", err)
		return
	}
	e.doc = doc
}

// rescan finds the entries again, after the content was changed directly.
func (e *editor) rescan() { e.replace(0, 0, "") }

// savedName gives a name as the file has it, or "".
func (e *editor) savedName(name string) string {
	names := e.doc.names()
	if i := slices.IndexFunc(names, func(n string) bool { return strings.EqualFold(n, name) }); i >= 0 {
		return names[i]
	}
	return ""
}

func (e *editor) notATableError(name string) error {
	return fmt.Errorf("%s is not written as an [env.%s] table; edit it by hand in %s", name, name, e.path)
}

func (e *editor) addTable(name string) {
	const bareKeyCharacters = "abcdefghijklmnopqrstuvwxyz0123456789-_"
	if strings.Trim(strings.ToLower(name), bareKeyCharacters) != "" {
		name = quote(name)
	}

	end := len(e.doc.content)
	e.replace(end, end, e.gapBeforeTable()+"[env."+name+"]"+e.newline)
}

// gapBeforeTable gives the line breaks that leave a blank line at the end of the file.
func (e *editor) gapBeforeTable() string {
	content := e.doc.content
	blankLine := e.newline + e.newline
	switch {
	case content == "" || strings.HasSuffix(content, blankLine):
		return ""
	case strings.HasSuffix(content, "\n"):
		return e.newline
	}
	return blankLine
}

// set changes, adds or, for an empty value, removes one setting.
func (e *editor) set(name, setting, value string) {
	entries := e.doc.entriesOf(name)
	i := slices.IndexFunc(entries, func(entry entry) bool { return entry.setting() == setting })
	if i < 0 {
		if value != "" {
			e.insert(name, strings.ReplaceAll(setting, "-", "_")+" = "+quote(value))
		}
		return
	}

	existing := entries[i]
	sharesLine := existing.inline || e.hasComment(existing)
	if value != "" || sharesLine {
		e.replace(existing.valueStart, existing.end, quote(value))
		return
	}

	start, end := e.doc.lineAround(existing.start, existing.end)
	e.replace(start, end, "")
}

func (e *editor) hasComment(entry entry) bool {
	_, end := e.doc.lineAround(entry.start, entry.end)
	return strings.Contains(e.doc.content[entry.end:end], "#")
}

// insert adds a line after the last setting of an environment's table.
func (e *editor) insert(name, line string) {
	entries := e.doc.entries
	i := slices.IndexFunc(entries, func(entry entry) bool {
		return entry.header && slices.Equal(entry.key, []string{"env", name})
	})
	if i < 0 {
		if e.err == nil {
			e.err = e.notATableError(name)
		}
		return
	}

	last := entries[i].end
	for _, entry := range entries[i+1:] {
		if entry.header {
			break
		}
		last = max(last, entry.end)
	}

	_, at := e.doc.lineAround(last, last)
	if !strings.HasSuffix(e.doc.content[:at], "\n") {
		line = e.newline + line
	}

	e.replace(at, at, line+e.newline)
}

// quote writes a TOML string. Values were checked to hold no control character,
// and for the rest Go's escapes are TOML's.
func quote(value string) string {
	return strconv.Quote(strings.ToValidUTF8(value, string(utf8.RuneError)))
}
