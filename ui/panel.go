package ui

import (
	tea "charm.land/bubbletea/v2"

	"fhauth/ui/widget"
)

// panel is a pane in its place, with what the mouse does there.
type panel struct {
	widget.Rect
	widget.Pane
	click func(x, y int) tea.Cmd // from the top left of its content
	wheel func(rows int)
}

// emptyPanel names the key to press next.
func (a *app) emptyPanel(area widget.Rect, title, advice string) panel {
	lines := append([]string{""}, widget.Hang("  ", a.th.Muted, advice, area.Inside().W-2)...)
	return panel{Rect: area, Pane: widget.Pane{Title: title, Lines: lines, Focused: true}}
}

// partPanel starts the panel of one part of a screen, which a click focuses.
func partPanel[Part comparable](focus *Part, part Part, title string, box widget.Rect) panel {
	return panel{Rect: box, Pane: widget.Pane{Title: title, Focused: *focus == part}, click: func(int, int) tea.Cmd {
		*focus = part
		return nil
	}}
}
