// Package widget holds the parts that screens and commands are drawn from:
// panes, fields, lists, a pager, and the rows of claims and findings.
package widget

import (
	"strings"

	"github.com/charmbracelet/x/ansi"

	"fhauth/session/text"
	"fhauth/theme"
)

// Rect is a part of the window, in cells.
type Rect struct{ X, Y, W, H int }

// CutTop splits off the top rows.
func (r Rect) CutTop(rows int) (top, rest Rect) {
	rows = min(max(rows, 0), r.H)
	top = Rect{X: r.X, Y: r.Y, W: r.W, H: rows}
	rest = Rect{X: r.X, Y: r.Y + rows, W: r.W, H: r.H - rows}
	return top, rest
}

// CutBottom splits off the bottom rows.
func (r Rect) CutBottom(rows int) (rest, bottom Rect) { return r.CutTop(r.H - rows) }

// CutLeft splits off the left columns.
func (r Rect) CutLeft(columns int) (left, rest Rect) {
	columns = min(max(columns, 0), r.W)
	left = Rect{X: r.X, Y: r.Y, W: columns, H: r.H}
	rest = Rect{X: r.X + columns, Y: r.Y, W: r.W - columns, H: r.H}
	return left, rest
}

// Centre gives a box of about this size in the middle. It takes the whole width
// where only slivers would be left beside it.
func (r Rect) Centre(w, h int) Rect {
	const minMargin = 6
	h = min(h, r.H)
	if w > r.W-2*minMargin {
		w = r.W
	}

	x := r.X + (r.W-w)/2
	y := r.Y + (r.H-h)/2
	return Rect{X: x, Y: y, W: w, H: h}
}

// Inside is the room within a pane's border and padding.
func (r Rect) Inside() Rect {
	return Rect{
		X: r.X + frameWidth/2,
		Y: r.Y + borderSize/2,
		W: max(r.W-frameWidth, 0),
		H: max(r.H-borderSize, 0),
	}
}

// Contains reports whether a cell lies in r.
func (r Rect) Contains(x, y int) bool {
	inColumns := x >= r.X && x < r.X+r.W
	inRows := y >= r.Y && y < r.Y+r.H
	return inColumns && inRows
}

// Clip cuts s to width, with an ellipsis.
func Clip(s string, width int) string {
	s, have := measure(s)
	if have <= width {
		return s
	}
	return ansi.Truncate(s, max(width, 0), "…")
}

// ClipStart is Clip for text whose end says the most.
func ClipStart(s string, width int) string {
	s, have := measure(s)
	if have <= width {
		return s
	}
	return Clip(ansi.TruncateLeft(s, have-width+1, "…"), width)
}

// Fit makes s exactly width cells wide.
func Fit(s string, width int) string {
	s, have := measure(s)
	if have <= width {
		return s + strings.Repeat(" ", width-have)
	}
	return Pad(Clip(s, width), width)
}

// Pad makes s at least width cells wide.
func Pad(s string, width int) string { return s + repeat(" ", width-Width(s)) }

// repeat is strings.Repeat for a count that may be negative.
func repeat(s string, count int) string { return strings.Repeat(s, max(count, 0)) }

// Spread puts right at the end of a line that starts with left, which gives way.
func Spread(left, right string, width int) string {
	leftWidth := max(width-Width(right)-1, 0)
	return Fit(left, leftWidth) + " " + Clip(right, width-1)
}

// Wrap breaks text into styled lines, with anything unsafe in it escaped. A
// width of 0 leaves it on one line.
func Wrap(style theme.Style, s string, width int) []string {
	return Hang("", style, s, width)
}

// Hang is Wrap after a mark, under which the following lines are indented.
func Hang(mark string, style theme.Style, s string, width int) []string {
	indent := Width(mark)
	var lines []string
	for _, line := range wrapWords(text.Visible(s), width-indent) {
		lines = append(lines, mark+style.Render(line))
		mark = strings.Repeat(" ", indent)
	}
	return lines
}

// wrapWords breaks at spaces, or else after a path's slash. The library's wrap also
// breaks at hyphens, which would split header names and flags.
func wrapWords(s string, width int) (lines []string) {
	for width > 1 && Width(s) > width {
		line := ansi.Truncate(s, width, "")
		if space := strings.LastIndexByte(s[:len(line)+1], ' '); space > 0 {
			line = s[:space]
		} else if slash := strings.LastIndexByte(line, '/'); slash > 0 {
			line = line[:slash+1]
		}
		if line == "" {
			break
		}

		lines = append(lines, line)
		s = strings.TrimLeft(s[len(line):], " ")
	}
	return append(lines, s)
}

// Overlay draws lines over a canvas, with their top left corner at x, y.
func Overlay(canvas, lines []string, x, y int) {
	for i, line := range lines {
		row := y + i
		if row >= 0 && row < len(canvas) {
			canvas[row] = overlayLine(canvas[row], line, x)
		}
	}
}

func overlayLine(under, line string, x int) string {
	// Cutting a wide character leaves a cell over or short on either side.
	left := Pad(ansi.Truncate(under, x, ""), x)

	end := x + Width(line)
	right := ansi.TruncateLeft(under, end, "")
	if Width(right) > Width(under)-end {
		right = " " + ansi.TruncateLeft(under, end+1, "")
	}
	return left + ansi.ResetStyle + line + right
}
