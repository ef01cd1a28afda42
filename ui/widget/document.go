package widget

import (
	"bytes"
	"sort"
	"strings"
	"unicode/utf8"

	"fhauth/session/text"
	"fhauth/theme"
)

const (
	// maxLine is where a longer line is split, so that drawing any one is cheap.
	maxLine = 2048
	// maxBacktrack is how many bytes sooner it may be split, to keep a character or an escape whole.
	maxBacktrack = 8
)

// Document is text that is indexed once, and coloured only where it is looked at.
type Document struct {
	data     []byte
	json     bool
	starts   []int        // where each line begins in data
	inString map[int]bool // the lines that begin inside a JSON string
}

// NewDocument indexes data. It takes time in proportion to it, so a large one
// is made outside Update.
func NewDocument(data []byte, json bool) *Document {
	d := &Document{data: data, json: json, inString: map[int]bool{}}
	for at := 0; at < len(data); {
		d.starts = append(d.starts, at)
		end := min(at+maxLine, len(data))
		if lineBreak := bytes.IndexByte(data[at:end], '\n'); lineBreak >= 0 {
			at += lineBreak + 1
			continue
		}

		end = at + splitPoint(data[at:])
		if json {
			line := len(d.starts) - 1
			_, endsInString := classify(data[at:end], d.inString[line])
			d.inString[line+1] = endsInString
		}
		at = end
	}
	return d
}

// splitPoint is how much of a line that may be too long goes on the first line.
func splitPoint(line []byte) int {
	if len(line) <= maxLine {
		return len(line)
	}

	end := maxLine
	for end > maxLine-maxBacktrack {
		if utf8.RuneStart(line[end]) && line[end-1] != '\\' {
			break
		}
		end--
	}
	return end
}

func (d *Document) line(i int) []byte {
	end := len(d.data)
	if i+1 < len(d.starts) {
		end = d.starts[i+1]
	}

	line := d.data[d.starts[i]:end]
	line = bytes.TrimSuffix(line, []byte("\n"))
	return bytes.TrimSuffix(line, []byte("\r"))
}

// matches gives the offset of every match.
func (d *Document) matches(query string) []int {
	offsets := []int{}
	for at := 0; ; at += len(query) {
		found := firstMatch(d.data[at:], query)
		if found < 0 {
			return offsets
		}
		at += found
		offsets = append(offsets, at)
	}
}

func (d *Document) lineAt(offset int) int { return sort.SearchInts(d.starts, offset+1) - 1 }

// mayFold reports first bytes whose characters may differ only in case. It rules out most places cheaply.
func mayFold(a, b byte) bool {
	const (
		lowerCaseBit  = 0x20
		multiByteLead = 0xc0
	)
	return a|lowerCaseBit == b|lowerCaseBit || a&b >= multiByteLead
}

func matchesAt(data []byte, i int, query string) bool {
	return mayFold(data[i], query[0]) && bytes.EqualFold(data[i:i+len(query)], []byte(query))
}

func firstMatch(data []byte, query string) int {
	if query == "" {
		return -1
	}

	for i := 0; i+len(query) <= len(data); i++ {
		if matchesAt(data, i, query) {
			return i
		}
	}
	return -1
}

// class is what a byte is part of.
type class byte

const (
	classPlain class = iota
	className
	classString
	classLiteral
	classMatch
)

// classify colours one line of JSON, and says whether it ends inside a string.
func classify(line []byte, inString bool) (classes []class, endsInString bool) {
	classes = make([]class, len(line))
	stringStart := 0
	for i := 0; i < len(line); i++ {
		switch c := line[i]; {
		case inString && c == '\\' && i+1 < len(line):
			classes[i] = classString
			i++
			classes[i] = classString
		case inString && c == '"':
			classes[i] = classString
			inString = false
			if bytes.HasPrefix(line[i+1:], []byte(":")) {
				fill(classes[stringStart:i+1], className)
			}
		case inString:
			classes[i] = classString
		case c == '"':
			classes[i] = classString
			inString = true
			stringStart = i
		case strings.IndexByte(" {}[],:", c) < 0:
			classes[i] = classLiteral
		}
	}
	return classes, inString
}

func fill(classes []class, c class) {
	for i := range classes {
		classes[i] = c
	}
}

// markMatches gives every match of query in line the class of a match.
func markMatches(classes []class, line []byte, query string) {
	at := 0
	for {
		found := firstMatch(line[at:], query)
		if found < 0 {
			return
		}

		start := at + found
		at = start + len(query)
		fill(classes[start:at], classMatch)
	}
}

// rows draws a line, wrapped to width unless that is 0, with its matches marked.
func (d *Document) rows(th *theme.Theme, i, width int, query string) []string {
	line := d.line(i)
	classes := make([]class, len(line))
	if d.json {
		classes, _ = classify(line, d.inString[i])
	}
	markMatches(classes, line, query)

	styles := [...]theme.Style{
		classPlain:   th.Text,
		className:    th.Name,
		classString:  th.String,
		classLiteral: th.Number,
		classMatch:   th.Match,
	}
	rows := []string{""}
	var run strings.Builder
	flush := func(c class) {
		rows[len(rows)-1] += styles[c].Render(run.String())
		run.Reset()
	}

	current := classPlain
	used := 0
	for at := 0; at < len(line); {
		shown, cells, size := firstChar(line[at:])
		rowFull := width > 0 && used > 0 && used+cells > width
		if rowFull || classes[at] != current {
			flush(current)
		}
		if rowFull {
			rows = append(rows, "")
			used = 0
		}

		run.WriteString(shown)
		current = classes[at]
		used += cells
		at += size
	}
	flush(current)
	return rows
}

// firstChar gives the first character of b as it is shown, its cells and its bytes.
func firstChar(b []byte) (shown string, cells, size int) {
	const tab = "  "
	switch {
	case b[0] >= ' ' && b[0] <= '~':
		return string(b[:1]), 1, 1
	case b[0] == '\t':
		return tab, len(tab), 1
	}

	_, size = utf8.DecodeRune(b)
	shown = text.Visible(string(b[:size]))
	return shown, Width(shown), size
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
