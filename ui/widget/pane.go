package widget

import (
	"strings"

	"charm.land/lipgloss/v2"

	"fhauth/theme"
)

// What a pane's frame takes of its size, both sides together.
const (
	borderSize   = 2
	paddingWidth = 2
	frameWidth   = borderSize + paddingWidth
)

// Pane is a box with its title and state in the border. Focus shows by the
// weight of the line as well as by its colour.
type Pane struct {
	Title   string
	Badge   string // top right, already styled
	Footer  string // bottom right, already styled
	Lines   []string
	Focused bool
	Alarm   bool // drawn in the colour of danger
}

// Render draws the pane as exactly h lines of w cells.
func (p Pane) Render(th *theme.Theme, w, h int) []string {
	border := lipgloss.RoundedBorder()
	lineStyle := th.Line
	titleStyle := th.Muted
	if p.Focused {
		border = lipgloss.ThickBorder()
		lineStyle = th.Accent
		titleStyle = th.Title
	}
	if p.Alarm {
		lineStyle = th.Bad
		titleStyle = th.Bad.Bold()
	}

	top := edge{start: border.TopLeft, fill: border.Top, end: border.TopRight}
	bottom := edge{start: border.BottomLeft, fill: border.Bottom, end: border.BottomRight}
	side := lineStyle.Render(border.Left)

	rows := make([]string, h)
	for i := range rows {
		switch {
		case w < frameWidth || h < borderSize:
			rows[i] = Fit("", w)
		case i == 0:
			rows[i] = top.render(lineStyle, titleStyle.Render(p.Title), p.Badge, w)
		case i == h-1:
			rows[i] = bottom.render(lineStyle, "", p.Footer, w)
		case i <= len(p.Lines):
			rows[i] = side + " " + Fit(p.Lines[i-1], w-frameWidth) + " " + side
		default:
			rows[i] = side + strings.Repeat(" ", w-borderSize) + side
		}
	}
	return rows
}

// edge is the characters of a pane's top or bottom border.
type edge struct{ start, fill, end string }

// render draws the edge with a label at each end. The right one gives way.
func (e edge) render(style theme.Style, left, right string, width int) string {
	const minGap = 1
	left = spaced(Clip(left, width-frameWidth))
	right = spaced(Clip(right, width-frameWidth-Width(left)-minGap))
	gap := repeat(e.fill, width-borderSize-Width(left)-Width(right))
	return style.Render(e.start) + left + style.Render(gap) + right + style.Render(e.end)
}

func spaced(s string) string {
	if Width(s) == 0 {
		return ""
	}
	return " " + s + " "
}
