package evidence

import (
	"slices"
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/logline"
	"fhauth/flows/evidence/readers"
)

// document is a decoded text that the readers work through, one after the other.
type document struct {
	*scanner
	content string // whole, with its prefixes, for a form that is one JSON value or a CSV file
	lines   []logline.Line
	taken   []bool
	found   []*found
	reader  int   // that is at work
	err     error // a limit that the text breaks, which ends the reading

	printed  []*found // the errors that a client printed, which are in found too
	doubtful []*found // errors that are only spoken of, or may not be FinHub's
}

// found is an item with the line that it starts on, which puts the items of
// different readers in order.
type found struct {
	capture.Item
	line   int
	reader int // its place in textReaders
}

func (s *scanner) newDocument(content string) *document {
	lines := logline.Strip(content, s.now)
	return &document{scanner: s, content: content, lines: lines, taken: make([]bool, len(lines))}
}

// add keeps an item, which the reader may go on filling in.
func (d *document) add(line int, item capture.Item) *capture.Item {
	f := &found{Item: item, line: line, reader: d.reader}
	d.found = append(d.found, f)
	return &f.Item
}

// take marks the lines from first up to end as understood.
func (d *document) take(first, end int) {
	for i := first; i < min(end, len(d.taken)); i++ {
		d.taken[i] = true
	}
}

// rest is the text that no reader has taken. A taken line is left empty, so the
// others keep their numbers.
func (d *document) rest() string {
	var rest strings.Builder
	for i, line := range d.lines {
		if !d.taken[i] {
			rest.WriteString(line.Text)
		}
		rest.WriteByte('\n')
	}
	return rest.String()
}

// items gives what was found in the order of the text.
func (d *document) items() []capture.Item {
	slices.SortStableFunc(d.found, func(a, b *found) int { return a.line - b.line })
	return join(d.found)
}

// pass runs a reader that has a package of its own.
func pass(read readers.Reader) textReader {
	return func(d *document) {
		p := readers.NewPass(d.content, d.now)
		p.Lines = d.lines
		for i, taken := range d.taken {
			if taken {
				p.Use(i, i+1)
			}
		}
		read(p)
		for i := range d.taken {
			d.taken[i] = p.Used(i)
		}
		for _, part := range p.Parts {
			d.add(part.Line, part.Item)
		}
		for _, form := range p.Forms {
			d.form(form)
		}
		for _, note := range p.Notes {
			d.note(note)
		}
		for _, what := range p.Unread {
			d.unread(what)
		}
	}
}
