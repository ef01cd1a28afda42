package evidence

import (
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/join"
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
}

// found is an item with the line that it starts on, which puts the items of
// different readers in order.
type found struct {
	readers.Part
	reader int // its place in textReaders
}

func (s *scanner) newDocument(content string) *document {
	lines := logline.Strip(content, s.now)
	return &document{scanner: s, content: content, lines: lines, taken: make([]bool, len(lines))}
}

// add keeps an item, which the reader may go on filling in.
func (d *document) add(line int, item capture.Item) *capture.Item {
	f := &found{Part: readers.Part{Item: item, Line: line}, reader: d.reader}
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
func (d *document) items() (items []capture.Item) {
	passes := make([][]*readers.Part, d.reader+1)
	for _, f := range d.found {
		passes[f.reader] = append(passes[f.reader], &f.Part)
	}

	var remarks readers.Remarks
	for _, part := range join.Exchanges(passes, &remarks) {
		items = append(items, part.Item)
	}
	for _, form := range remarks.Forms {
		d.form(form)
	}
	for _, note := range remarks.Notes {
		d.note(note)
	}
	return items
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
		for _, inner := range p.Inner {
			d.lines[inner.Line].Text = inner.Text
			d.taken[inner.Line] = false
		}
		for _, part := range p.Parts {
			d.found = append(d.found, &found{Part: *part, reader: d.reader})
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

func (f *found) isDoubtful() bool { return f.Kind == readers.Hearsay || f.Kind == readers.PossibleBody }
