package token

import (
	"time"

	"fhauth/session/text"
	"fhauth/theme"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

const (
	minClaimsWidth  = 78
	maxUnfoldedRows = 6
)

// Panels draws the lifetime above the claims, the raw JSON and the findings.
func (s *Screen) Panels(th *theme.Theme, area widget.Rect) []screen.Panel {
	if !s.follow() {
		const advice = "There is no token yet. Press enter to sign in, or 5 to paste one into Diagnose."
		return []screen.Panel{screen.EmptyPanel(th, area, "Token", advice)}
	}

	lifetime := s.lifetimePane(th, area.Inside().W)
	top, area := area.CutTop(min(len(lifetime.Lines)+2, area.H/2))
	panels := []screen.Panel{{Rect: top, Pane: lifetime}}

	isWide := area.W >= screen.WideWidth
	if isWide {
		var left widget.Rect
		left, area = area.CutLeft(max(area.W*3/5, minClaimsWidth))
		panels = append(panels, s.claimsPanel(th, left))
	}
	if len(s.findings) > 0 {
		findings := s.findingsPanel(th, area)
		area, _ = area.CutBottom(findings.H)
		panels = append(panels, findings)
	}

	s.pageHeight = area.Inside().H
	if isWide || s.focus == rawPart {
		return append(panels, s.rawPanel(th, area))
	}
	return append(panels, s.claimsPanel(th, area))
}

// findingsPanel takes the bottom of an area. Where findings would crowd out the
// claims, each gets one line until it has the focus.
func (s *Screen) findingsPanel(th *theme.Theme, area widget.Rect) screen.Panel {
	panel := screen.PartPanel(&s.focus, findingsPart, "Findings", area)
	panel.Wheel = s.findingsPager.Scroll

	lines := widget.Findings(th, s.findings, area.Inside().W)
	maxHeight := area.H * 2 / 5
	if panel.Focused {
		maxHeight = area.H - 3
	} else if len(lines)+2 > maxHeight {
		lines = widget.FindingsInBrief(th, s.findings)
		panel.Badge = th.Faint.Render("f shows them in full")
	}

	_, panel.Rect = area.CutBottom(min(len(lines)+2, max(maxHeight, 3)))
	panel.Lines, panel.Footer = s.findingsPager.View(th, lines, panel.Inside())
	return panel
}

func (s *Screen) rawPanel(th *theme.Theme, box widget.Rect) screen.Panel {
	panel := screen.PartPanel(&s.focus, rawPart, "Raw JSON", box)
	panel.Lines, panel.Footer = s.raw.View(th, nil, box.Inside())
	panel.Wheel = s.raw.Scroll
	return panel
}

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
	layout.nameWidth, layout.valueWidth = widget.Columns(rows)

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

	line := row.View(th, l.now, l.nameWidth, l.valueWidth)
	if !row.Time.IsZero() && !fits(line) {
		row.Meaning = "" // the time says more
		line = row.View(th, l.now, l.nameWidth, l.valueWidth)
	}
	if selected && !fits(line) {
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
