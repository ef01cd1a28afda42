package widget

import (
	"fmt"
	"strings"

	"fhauth/theme"
)

// List keeps the selection and the scrolling of items that take a line or more.
type List struct {
	Index int

	top    int   // the first line in view
	owners []int // for each line in view, its item
}

// Move shifts the selection within count items.
func (l *List) Move(delta, count int) { l.Index = max(min(l.Index+delta, count-1), 0) }

// At gives the item on a row of the last view, or false.
func (l *List) At(row int) (int, bool) {
	if row < 0 || row >= len(l.owners) {
		return 0, false
	}
	return l.owners[row], true
}

// View scrolls the selected item into height lines. It also says, for a pane's
// foot, whether there is more above or below.
func (l *List) View(th *theme.Theme, items [][]string, height int) (lines []string, more string) {
	l.Move(0, len(items))
	var owners []int
	for i, item := range items {
		if i == l.Index {
			l.top = min(max(l.top, len(lines)+len(item)-height), len(lines))
		}
		lines = append(lines, item...)
		for range item {
			owners = append(owners, i)
		}
	}
	l.top = max(min(l.top, len(lines)-height), 0)
	end := min(l.top+max(height, 0), len(lines))
	switch {
	case end < len(lines):
		more = th.Faint.Render(fmt.Sprintf("↓ %d more", len(lines)-end))
	case l.top > 0:
		more = th.Faint.Render(fmt.Sprintf("↑ %d more", l.top))
	}
	l.owners = owners[l.top:end]
	return lines[l.top:end], more
}

// Marker points at the selected item.
func Marker(th *theme.Theme, selected bool) string {
	if selected {
		return th.Title.Render("› ")
	}
	return "  "
}

// Rule heads a section of a list.
func Rule(th *theme.Theme, title string, width int) string {
	return th.Faint.Render(title+" ") + th.Line.Render(strings.Repeat("┄", max(width-Width(title)-1, 0)))
}
