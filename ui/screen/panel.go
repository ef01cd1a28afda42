package screen

import (
	"fhauth/theme"
	"fhauth/ui/widget"
)

// Panel is a pane in its place, with what the mouse does there.
type Panel struct {
	widget.Rect
	widget.Pane
	Click func(x, y int) Msg // from the top left of its content
	Wheel func(rows int)
}

// EmptyPanel names the key to press next.
func EmptyPanel(th *theme.Theme, area widget.Rect, title, advice string) Panel {
	lines := append([]string{""}, widget.Hang("  ", th.Muted, advice, area.Inside().W-2)...)
	return Panel{Rect: area, Pane: widget.Pane{Title: title, Lines: lines, Focused: true}}
}

// PartPanel starts the panel of one part of a screen, which a click focuses.
func PartPanel[Part comparable](focus *Part, part Part, title string, box widget.Rect) Panel {
	return Panel{
		Rect: box,
		Pane: widget.Pane{Title: title, Focused: *focus == part},
		Click: func(int, int) Msg {
			*focus = part
			return nil
		},
	}
}
