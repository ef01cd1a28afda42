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
	return Rect{r.X, r.Y, r.W, rows}, Rect{r.X, r.Y + rows, r.W, r.H - rows}
}

// CutBottom splits off the bottom rows.
func (r Rect) CutBottom(rows int) (rest, bottom Rect) { return r.CutTop(r.H - rows) }

// CutLeft splits off the left columns.
func (r Rect) CutLeft(columns int) (left, rest Rect) {
	columns = min(max(columns, 0), r.W)
	return Rect{r.X, r.Y, columns, r.H}, Rect{r.X + columns, r.Y, r.W - columns, r.H}
}

// Centre gives a box of about this size in the middle. It takes the whole width
// where only slivers would be left beside it.
func (r Rect) Centre(w, h int) Rect {
	h = min(h, r.H)
	if w > r.W-12 {
		w = r.W
	}
	return Rect{r.X + (r.W-w)/2, r.Y + (r.H-h)/2, w, h}
}

// Inside is the room within a pane's border and padding.
func (r Rect) Inside() Rect { return Rect{r.X + 2, r.Y + 1, max(r.W-4, 0), max(r.H-2, 0)} }

// Holds reports whether a cell lies in r.
func (r Rect) Holds(x, y int) bool { return x >= r.X && x < r.X+r.W && y >= r.Y && y < r.Y+r.H }

// Width is the number of cells that s takes.
func Width(s string) int { return ansi.StringWidth(s) }

// Clip cuts s to width, with an ellipsis.
func Clip(s string, width int) string {
	s = steady(s)
	if Width(s) <= width {
		return s
	}
	return ansi.Truncate(s, max(width, 0), "…")
}

// Fit makes s exactly width cells wide.
func Fit(s string, width int) string {
	s = steady(s)
	if have := Width(s); have <= width {
		return s + strings.Repeat(" ", width-have)
	}
	return Pad(Clip(s, width), width)
}

// Pad makes s at least width cells wide.
func Pad(s string, width int) string { return s + strings.Repeat(" ", max(width-Width(s), 0)) }

// steady drops the marks that join or restyle emoji. Terminals disagree on the
// width of such sequences, which would bend a border.
func steady(s string) string {
	shifty := func(r rune) bool { return r == 0x200d || r == 0xfe0f || r >= 0x1f3fb && r <= 0x1f3ff }
	if !strings.ContainsFunc(s, shifty) {
		return s
	}
	return strings.Map(func(r rune) rune {
		if shifty(r) {
			return -1
		}
		return r
	}, s)
}

// Spread puts right at the end of a line that starts with left, which gives way.
func Spread(left, right string, width int) string {
	return Fit(left, max(width-Width(right)-1, 0)) + " " + Clip(right, width-1)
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

// wrapWords breaks at spaces only. The library's wrap also breaks at hyphens,
// which would split header names and flags.
func wrapWords(s string, width int) (lines []string) {
	for width > 1 && Width(s) > width {
		line := ansi.Truncate(s, width, "")
		if space := strings.LastIndexByte(s[:len(line)+1], ' '); space > 0 {
			line = s[:space]
		}
		if line == "" {
			break
		}
		lines, s = append(lines, line), strings.TrimLeft(s[len(line):], " ")
	}
	return append(lines, s)
}

// Overlay draws lines over a canvas, with their top left corner at x, y.
func Overlay(canvas, lines []string, x, y int) {
	for i, line := range lines {
		if row := y + i; row >= 0 && row < len(canvas) {
			under := canvas[row]
			rest := Width(under) - x - Width(line)
			// Cutting a wide character leaves a cell over or short on either side.
			right := ansi.TruncateLeft(under, x+Width(line), "")
			if Width(right) > rest {
				right = " " + ansi.TruncateLeft(under, x+Width(line)+1, "")
			}
			canvas[row] = Pad(ansi.Truncate(under, x, ""), x) + ansi.ResetStyle + line + right
		}
	}
}
