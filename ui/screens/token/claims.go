package token

import (
	"time"

	"fhauth/session/text"
	"fhauth/theme"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

const (
	minValueWidth   = 12
	maxValueWidth   = 40
	meaningWidth    = 38 // with the gaps and the cursor's column
	maxUnfoldedRows = 6
)

func (s *Screen) claimsPanel(th *theme.Theme, box widget.Rect) screen.Panel {
	inside := box.Inside()
	items := s.claimItems(th, inside)

	panel := screen.PartPanel(&s.focus, claimsPart, "Claims", box)
	panel.Badge = widget.Signature(th, s.decoded.token, s.decoded.verdict)
	panel.Lines, panel.Footer = s.claims.View(th, items, inside.H)
	if len(items) == 0 {
		panel.Lines = widget.Wrap(th.Muted, "This token has no claims to show. Press c to copy it.", inside.W)
	}

	panel.Wheel = func(delta int) { s.claims.Move(delta, len(items)) }
	panel.Click = func(_, y int) screen.Msg {
		if i, ok := s.claims.At(y); ok {
			s.claims.Index = i
			s.focus = claimsPart
		}
		return nil
	}
	return panel
}

// claimsClock is the time that the claims are read against, which is the server's.
func (s *Screen) claimsClock() time.Time {
	now := s.now()
	if s.evidence != nil {
		return s.evidence.At.In(now.Location())
	}
	return now.Add(s.workspace.Active().Session.Lifetime.Offset)
}

// claimLayout is how the claims are drawn in one frame.
type claimLayout struct {
	now                   time.Time
	width                 int
	nameWidth, valueWidth int
}

func (s *Screen) claimItems(th *theme.Theme, box widget.Rect) [][]string {
	rows := make([]widget.Row, len(s.decoded.rows))
	for i, row := range s.decoded.rows {
		rows[i] = row.Row
	}
	layout := claimLayout{now: s.claimsClock(), width: box.W}
	layout.nameWidth, _ = widget.Columns(rows)
	for _, row := range rows {
		if row.HasExplanation() {
			layout.valueWidth = max(layout.valueWidth, widget.Width(row.Value))
		}
	}
	room := box.W - layout.nameWidth - meaningWidth
	layout.valueWidth = min(layout.valueWidth, max(room, minValueWidth), maxValueWidth)

	items := make([][]string, len(rows))
	section := "Claims"
	for i, row := range s.decoded.rows {
		if row.section != section {
			section = row.section
			items[i] = []string{"  " + widget.Rule(th, section, box.W-2)}
		}

		outOfSight := i < s.claims.Index-box.H || i > s.claims.Index+box.H
		if outOfSight {
			items[i] = append(items[i], "")
		} else {
			items[i] = append(items[i], layout.lines(th, row.Row, i == s.claims.Index)...)
		}
	}
	return items
}

func (l claimLayout) lines(th *theme.Theme, row widget.Row, selected bool) []string {
	fits := func(line string) bool { return widget.Width(line) <= l.width-2 }

	// A long name or value is cut, so that the columns stay straight. The cursor unfolds it.
	cut := row
	cut.Name = widget.Clip(text.Visible(row.Name), l.nameWidth)
	cut.Value = text.Visible(row.Value)
	if row.HasExplanation() {
		cut.Value = widget.Clip(cut.Value, l.valueWidth)
	}

	line := cut.View(th, l.now, l.nameWidth, l.valueWidth)
	if !row.Time.IsZero() && !fits(line) {
		cut.Meaning = "" // the time says more
		line = cut.View(th, l.now, l.nameWidth, l.valueWidth)
	}
	isWhole := fits(line) && cut.Value == text.Visible(row.Value)
	if selected && !isWhole {
		return l.unfolded(th, row)
	}
	return []string{widget.Marker(th, selected) + line}
}

// unfolded draws the selected row over several lines.
func (l claimLayout) unfolded(th *theme.Theme, row widget.Row) []string {
	name := widget.Marker(th, true) + th.Name.Render(widget.Fit(text.Visible(row.Name), l.nameWidth)) + "  "
	lines := widget.Hang(name, th.Text, row.Value, l.width)
	lines = lines[:min(len(lines), maxUnfoldedRows)]

	if row.Meaning != "" || row.Duplicate {
		lines = append(lines, widget.Pad("", l.nameWidth+4)+row.Explain(th, l.now))
	}
	return lines
}
