package widget

import (
	"bytes"
	"sort"
	"strings"
	"unicode/utf8"

	"fhauth/session/text"
	"fhauth/theme"
)

// maxLine is where a longer line is split, so that drawing any one is cheap.
const maxLine = 2048

// Document is text that is indexed once, and coloured only where it is looked at.
type Document struct {
	data     []byte
	json     bool
	starts   []int
	inString map[int]bool // the lines that begin inside a JSON string
}

// NewDocument indexes data. It takes time in proportion to it, so a large one
// is made outside Update.
func NewDocument(data []byte, json bool) *Document {
	d := &Document{data: data, json: json, inString: map[int]bool{}}
	for at := 0; at < len(data); {
		d.starts = append(d.starts, at)
		rest := data[at:min(at+maxLine, len(data))]
		if end := bytes.IndexByte(rest, '\n'); end >= 0 {
			at += end + 1
			continue
		}
		for len(rest) > maxLine-8 && at+len(rest) < len(data) && (!utf8.RuneStart(data[at+len(rest)]) || rest[len(rest)-1] == '\\') {
			rest = rest[:len(rest)-1]
		}
		at += len(rest)
		if json {
			_, d.inString[len(d.starts)] = classify(rest, d.inString[len(d.starts)-1])
		}
	}
	return d
}

func (d *Document) line(i int) []byte {
	end := len(d.data)
	if i+1 < len(d.starts) {
		end = d.starts[i+1]
	}
	return bytes.TrimSuffix(bytes.TrimSuffix(d.data[d.starts[i]:end], []byte("\n")), []byte("\r"))
}

// find gives the line of the nearest match from a line on, going round the end.
func (d *Document) find(query string, from int, backwards bool) (line int, ok bool) {
	if len(d.starts) == 0 {
		return 0, false
	}
	from = (from + len(d.starts)) % len(d.starts)
	at := d.starts[from]
	var found int
	if backwards {
		at += len(d.line(from))
		found = lastMatch(d.data[:at], query)
		if found < 0 {
			found = lastMatch(d.data, query)
		}
	} else if found = firstMatch(d.data[at:], query); found >= 0 {
		found += at
	} else {
		found = firstMatch(d.data[:min(at+len(query), len(d.data))], query)
	}
	return sort.SearchInts(d.starts, found+1) - 1, found >= 0
}

// matchesAt looks at the first byte first, which rules out most places cheaply.
func matchesAt(data []byte, i int, query string) bool {
	return (data[i]|0x20 == query[0]|0x20 || data[i]&query[0] >= 0xc0) && bytes.EqualFold(data[i:i+len(query)], []byte(query))
}

func firstMatch(data []byte, query string) int {
	for i := 0; query != "" && i+len(query) <= len(data); i++ {
		if matchesAt(data, i, query) {
			return i
		}
	}
	return -1
}

func lastMatch(data []byte, query string) int {
	for i := len(data) - len(query); i >= 0; i-- {
		if matchesAt(data, i, query) {
			return i
		}
	}
	return -1
}

// class is what a byte is part of.
type class byte

const (
	plain class = iota
	name
	quoted
	literal
	matched
)

// classify colours one line of JSON, and says whether it ends inside a string.
func classify(line []byte, inString bool) (classes []class, open bool) {
	classes = make([]class, len(line))
	for i, start := 0, 0; i < len(line); i++ {
		switch c := line[i]; {
		case inString && c == '\\' && i+1 < len(line):
			classes[i], classes[i+1] = quoted, quoted
			i++
		case inString || c == '"':
			classes[i] = quoted
			if c != '"' {
				continue
			}
			inString = !inString
			if inString {
				start = i
			} else if bytes.HasPrefix(line[i+1:], []byte(":")) {
				fill(classes[start:i+1], name)
			}
		case strings.IndexByte(" {}[],:", c) < 0:
			classes[i] = literal
		}
	}
	return classes, inString
}

func fill(classes []class, c class) {
	for i := range classes {
		classes[i] = c
	}
}

// rows draws a line, wrapped to width unless that is 0, with its matches marked.
func (d *Document) rows(th *theme.Theme, i, width int, query string) []string {
	line := d.line(i)
	classes := make([]class, len(line))
	if d.json {
		classes, _ = classify(line, d.inString[i])
	}
	for at := 0; ; at += len(query) {
		found := firstMatch(line[at:], query)
		if found < 0 {
			break
		}
		at += found
		fill(classes[at:at+len(query)], matched)
	}

	styles := [...]theme.Style{plain: th.Text, name: th.Name, quoted: th.String, literal: th.Number, matched: th.Match}
	rows, used := []string{""}, 0
	var run strings.Builder
	flush := func(c class) {
		rows[len(rows)-1] += styles[c].Render(run.String())
		run.Reset()
	}
	current := plain
	for at := 0; at < len(line); {
		cell, cells, size := spell(line[at:])
		if full := width > 0 && used > 0 && used+cells > width; full || classes[at] != current {
			flush(current)
			if full {
				rows, used = append(rows, ""), 0
			}
		}
		run.WriteString(cell)
		current, used, at = classes[at], used+cells, at+size
	}
	flush(current)
	return rows
}

// spell gives the first character of b as it is shown, its cells and its bytes.
func spell(b []byte) (cell string, cells, size int) {
	switch {
	case b[0] >= ' ' && b[0] < 0x7f:
		return string(b[:1]), 1, 1
	case b[0] == '\t':
		return "  ", 2, 1
	}
	_, size = utf8.DecodeRune(b)
	cell = text.Visible(string(b[:size]))
	return cell, Width(cell), size
}

// Colour draws the whole document, with its lines unwrapped.
func (d *Document) Colour(th *theme.Theme) string {
	var out strings.Builder
	for i, start := range d.starts {
		if i > 0 && d.data[start-1] == '\n' {
			out.WriteByte('\n')
		}
		out.WriteString(d.rows(th, i, 0, "")[0])
	}
	return out.String()
}
