package token

import (
	"fhauth/theme"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

const (
	minClaimsWidth  = 78
	countdownHeight = 3
	minShortHeight  = 8
	maxShortHeight  = 14
)

// Panels draws the lifetime above the parts that there is room for.
func (s *Screen) Panels(th *theme.Theme, area widget.Rect) []screen.Panel {
	if !s.follow() {
		const advice = "There is no token yet. Press enter to sign in, or 5 to paste one into Diagnose."
		return []screen.Panel{screen.EmptyPanel(th, area, "Token", advice)}
	}

	lifetime := s.lifetimePane(th, area.Inside().W)
	if s.focus == findingsPart && area.W < screen.WideWidth {
		lifetime.Lines = lifetime.Lines[:min(len(lifetime.Lines), countdownHeight)] // they need the room
	}
	top, area := area.CutTop(min(len(lifetime.Lines)+2, area.H/2))
	panels := []screen.Panel{{Rect: top, Pane: lifetime}}

	isWide := area.W >= screen.WideWidth
	if isWide {
		var left widget.Rect
		left, area = area.CutLeft(max(area.W*3/5, minClaimsWidth))
		panels = append(panels, s.stack(th, left, claimsPart, encodedPart)...)
	}
	if len(s.findings) > 0 {
		findings := s.findingsPanel(th, area)
		area, _ = area.CutBottom(findings.H)
		panels = append(panels, findings)
	}

	s.pageHeight = area.Inside().H
	switch {
	case isWide && s.evidence != nil:
		return append(panels, s.rawPanel(th, area))
	case isWide:
		return append(panels, s.stack(th, area, rawPart, storyPart)...)
	case s.focus == findingsPart:
		return append(panels, s.claimsPanel(th, area))
	}
	return append(panels, s.panelOf(th, s.focus, area))
}

// stack puts a short part below a long one or, with too little room, shows the one that has the focus.
func (s *Screen) stack(th *theme.Theme, area widget.Rect, long, short part) []screen.Panel {
	const minStackHeight = 18
	switch {
	case area.H < minStackHeight && s.focus == short:
		return []screen.Panel{s.panelOf(th, short, area)}
	case area.H < minStackHeight:
		return []screen.Panel{s.panelOf(th, long, area)}
	}

	top, bottom := area.CutBottom(min(max(area.H/3, minShortHeight), maxShortHeight))
	return []screen.Panel{s.panelOf(th, long, top), s.panelOf(th, short, bottom)}
}

func (s *Screen) panelOf(th *theme.Theme, p part, box widget.Rect) screen.Panel {
	switch p {
	case encodedPart:
		return s.encodedPanel(th, box)
	case storyPart:
		return s.storyPanel(th, box)
	case rawPart:
		return s.rawPanel(th, box)
	default:
		return s.claimsPanel(th, box)
	}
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
		panel.Badge = th.Faint.Render("tab here to read them in full")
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
