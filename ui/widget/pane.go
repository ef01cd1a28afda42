package widget

import (
	"strings"

	"charm.land/lipgloss/v2"

	"fhauth/theme"
)

// Pane is a box with its title and state in the border. Focus shows by the
// weight of the line as well as by its colour.
type Pane struct {
	Title   string
	Badge   string // top right, already styled
	Foot    string // bottom right, already styled
	Lines   []string
	Focused bool
	Alarm   bool // drawn in the colour of danger
}

// Render draws the pane as exactly h lines of w cells.
func (p Pane) Render(th *theme.Theme, w, h int) []string {
	border, line, title := lipgloss.RoundedBorder(), th.Line, th.Muted
	if p.Focused {
		border, line, title = lipgloss.ThickBorder(), th.Accent, th.Title
	}
	if p.Alarm {
		line, title = th.Bad, th.Bad.Bold()
	}
	edge := func(start, left, fill, right, end string) string {
		left = spaced(Clip(left, w-4))
		right = spaced(Clip(right, w-5-Width(left)))
		return line.Render(start) + left + line.Render(strings.Repeat(fill, max(w-2-Width(left)-Width(right), 0))) + right + line.Render(end)
	}
	rows := make([]string, h)
	side := line.Render(border.Left)
	for i := range rows {
		switch {
		case w < 4 || h < 2:
			rows[i] = Fit("", w)
		case i == 0:
			rows[i] = edge(border.TopLeft, title.Render(p.Title), border.Top, p.Badge, border.TopRight)
		case i == h-1:
			rows[i] = edge(border.BottomLeft, "", border.Bottom, p.Foot, border.BottomRight)
		case i <= len(p.Lines):
			rows[i] = side + " " + Fit(p.Lines[i-1], w-4) + " " + side
		default:
			rows[i] = side + strings.Repeat(" ", w-2) + side
		}
	}
	return rows
}

func spaced(s string) string {
	if Width(s) == 0 {
		return ""
	}
	return " " + s + " "
}
