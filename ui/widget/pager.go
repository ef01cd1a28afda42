package widget

import (
	"fmt"
	"sort"

	"fhauth/theme"
)

// Pager scrolls and searches some ready lines followed by a document. What a key
// costs does not depend on the document's size.
type Pager struct {
	doc   *Document
	query string

	matches []int // their offsets in the document; nil until it has been searched
	match   int   // the current one

	top       position
	headLines int  // as of the last view
	box       Rect // likewise
}

// position is a row of a wrapped line. Lines count the head's first.
type position struct{ line, row int }

func (p position) after(other position) bool {
	if p.line != other.line {
		return p.line > other.line
	}
	return p.row > other.row
}

var unstyled theme.Theme

// Show puts a document in the pager, or none, and scrolls to the top.
func (p *Pager) Show(doc *Document) {
	p.doc = doc
	p.top = position{}
	p.matches = nil
}

func (p *Pager) lines() int {
	if p.doc == nil {
		return p.headLines
	}
	return p.headLines + len(p.doc.starts)
}

func (p *Pager) height(line int) int {
	if line < p.headLines {
		return 1
	}
	return len(p.doc.rows(&unstyled, line-p.headLines, p.box.W, ""))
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
		at.line++
		at.row -= height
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
	p.clampTop()
}

// clampTop keeps the last page full.
func (p *Pager) clampTop() {
	if p.top.line+p.box.H < p.lines() {
		return
	}

	lastPage := p.step(position{line: p.lines()}, -p.box.H)
	if p.top.after(lastPage) {
		p.top = lastPage
	}
}

// Query is what is being searched for.
func (p *Pager) Query() string { return p.query }

// Search goes to the first match of query from the top of the view on.
func (p *Pager) Search(query string) bool {
	p.query = query
	p.matches = nil
	if p.doc == nil || query == "" {
		return false
	}

	firstInView := p.top.line - p.headLines
	p.matches = p.doc.matches(query)
	p.match = sort.Search(len(p.matches), func(i int) bool { return p.doc.lineAt(p.matches[i]) >= firstInView })
	return p.Next(0)
}

// Next goes to the next match, or with -1 to the one before.
func (p *Pager) Next(direction int) bool {
	if p.matches == nil { // the query is from another document
		return p.Search(p.query)
	}
	if len(p.matches) == 0 {
		return false
	}

	p.match = (p.match + direction + len(p.matches)) % len(p.matches)
	offset := p.matches[p.match]
	line := p.doc.lineAt(offset)
	p.top = position{line: p.headLines + line}

	const maxRowsAbove = 2
	rowsAbove := min(maxRowsAbove, p.box.H/3)
	row := (offset - p.doc.starts[line]) / max(p.box.W, 1)
	p.Scroll(row - rowsAbove)
	return true
}

// MatchCount says which match is the current one, or gives "" if there is no search.
func (p *Pager) MatchCount() string {
	switch {
	case p.matches == nil:
		return ""
	case len(p.matches) == 0:
		return "no match"
	}
	return fmt.Sprintf("match %d of %d", p.match+1, len(p.matches))
}

// View draws head and the document into box, and says where the view stands.
func (p *Pager) View(th *theme.Theme, head []string, box Rect) (rows []string, where string) {
	p.headLines = len(head)
	p.box = box
	p.clampTop()

	line := p.top.line
	skip := p.top.row
	for len(rows) < box.H && line < p.lines() {
		if line < p.headLines {
			rows = append(rows, head[line])
		} else {
			wrapped := p.doc.rows(th, line-p.headLines, box.W, p.query)
			skip = min(skip, len(wrapped)-1)
			rows = append(rows, wrapped[skip:]...)
		}
		line++
		skip = 0
	}

	overflows := len(rows) > box.H
	if overflows {
		rows = rows[:box.H]
	}

	allInView := p.top == (position{}) && line >= p.lines() && !overflows
	if allInView {
		return rows, ""
	}

	percent := 100 * line / p.lines()
	if overflows {
		percent = min(percent, 99) // the last line has rows still to come
	}
	return rows, th.Faint.Render(fmt.Sprintf("%d%%", percent))
}
