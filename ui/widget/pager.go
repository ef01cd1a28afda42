package widget

import (
	"fmt"

	"fhauth/theme"
)

// Pager scrolls and searches some ready lines followed by a document. What a key
// costs does not depend on the document's size.
type Pager struct {
	doc   *Document
	query string
	found int // the document's line of the current match

	top  position
	head int  // as of the last view
	box  Rect // likewise
}

// position is a row of a wrapped line. Lines count the head's first.
type position struct{ line, row int }

var unstyled theme.Theme

// Show puts a document in the pager, or none, and scrolls to the top.
func (p *Pager) Show(doc *Document) { p.doc, p.top, p.found = doc, position{}, -1 }

func (p *Pager) lines() int {
	if p.doc == nil {
		return p.head
	}
	return p.head + len(p.doc.starts)
}

func (p *Pager) height(line int) int {
	if line < p.head {
		return 1
	}
	return len(p.doc.rows(&unstyled, line-p.head, p.box.W, ""))
}

// step moves a position by some rows, and stops at either end.
func (p *Pager) step(at position, rows int) position {
	at.row += rows
	for at.row < 0 && at.line > 0 {
		at.line--
		at.row += p.height(at.line)
	}
	for at.line < p.lines() {
		height := p.height(at.line)
		if at.row < height {
			break
		}
		at.line, at.row = at.line+1, at.row-height
	}
	return position{at.line, max(at.row, 0)}
}

// Scroll moves by some rows. A move of a great many goes straight to an end.
func (p *Pager) Scroll(rows int) {
	const far = 10_000
	switch {
	case rows <= -far:
		p.top = position{}
	case rows >= far:
		p.top = position{line: p.lines()}
	default:
		p.top = p.step(p.top, rows)
	}
	p.settle()
}

// settle keeps the last page full.
func (p *Pager) settle() {
	if p.top.line+p.box.H < p.lines() {
		return
	}
	last := p.step(position{line: p.lines()}, -p.box.H)
	if p.top.line > last.line || p.top.line == last.line && p.top.row > last.row {
		p.top = last
	}
}

// Query is what is being searched for.
func (p *Pager) Query() string { return p.query }

// Search goes to the first match of query from the top of the view on.
func (p *Pager) Search(query string) bool {
	p.query, p.found = query, max(p.top.line-p.head, 0)-1
	return p.Next(1)
}

// Next goes to the next line with a match, or with -1 to the one before.
func (p *Pager) Next(direction int) bool {
	if p.doc == nil || p.query == "" {
		return false
	}
	line, ok := p.doc.find(p.query, p.found+direction, direction < 0)
	if ok {
		row := max(firstMatch(p.doc.line(line), p.query), 0) / max(p.box.W, 1)
		p.found, p.top = line, position{line: p.head + line}
		p.Scroll(row - min(2, p.box.H/3))
	}
	return ok
}

// View draws head and the document into box, and says where the view stands.
func (p *Pager) View(th *theme.Theme, head []string, box Rect) (rows []string, where string) {
	p.head, p.box = len(head), box
	p.settle()
	line := p.top.line
	for skip := p.top.row; len(rows) < box.H && line < p.lines(); line, skip = line+1, 0 {
		if line < p.head {
			rows = append(rows, head[line])
			continue
		}
		wrapped := p.doc.rows(th, line-p.head, box.W, p.query)
		rows = append(rows, wrapped[min(skip, len(wrapped)-1):]...)
	}
	if p.top != (position{}) || line < p.lines() || len(rows) > box.H {
		where = th.Faint.Render(fmt.Sprintf("%d%%", min(100*line/p.lines(), 100-min(max(len(rows)-box.H, 0), 1))))
	}
	return rows[:min(len(rows), box.H)], where
}
