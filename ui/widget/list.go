package widget

import (
	"fmt"

	"fhauth/theme"
)

// List keeps the selection and the scrolling of items that take a line or more.
type List struct {
	Index int

	top        int   // the first line in view
	itemOfLine []int // for each line in view, its item
}

// Move shifts the selection within count items.
func (l *List) Move(delta, count int) { l.Index = clamp(l.Index+delta, 0, count-1) }

// clamp keeps n between two bounds. If they cross, the lower one counts.
func clamp(n, low, high int) int { return max(min(n, high), low) }

// At gives the item on a row of the last view, or false.
func (l *List) At(row int) (int, bool) {
	if row < 0 || row >= len(l.itemOfLine) {
		return 0, false
	}
	return l.itemOfLine[row], true
}

// View scrolls the selected item into height lines. It also says, for a pane's
// foot, whether there is more above or below.
func (l *List) View(th *theme.Theme, items [][]string, height int) (lines []string, more string) {
	l.Move(0, len(items))

	var itemOfLine []int
	for i, item := range items {
		if i == l.Index {
			itemStart := len(lines)
			itemEnd := itemStart + len(item)
			l.top = max(l.top, itemEnd-height)
			l.top = min(l.top, itemStart)
		}
		lines = append(lines, item...)
		for range item {
			itemOfLine = append(itemOfLine, i)
		}
	}

	l.top = clamp(l.top, 0, len(lines)-height)
	end := min(l.top+max(height, 0), len(lines))
	switch {
	case end < len(lines):
		more = th.Faint.Render(fmt.Sprintf("↓ %d more", len(lines)-end))
	case l.top > 0:
		more = th.Faint.Render(fmt.Sprintf("↑ %d more", l.top))
	}

	l.itemOfLine = itemOfLine[l.top:end]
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
	dashes := repeat("┄", width-Width(title)-1)
	return th.Faint.Render(title+" ") + th.Line.Render(dashes)
}
