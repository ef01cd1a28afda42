package diagnosis

import (
	"strings"

	"fhauth/flows/diagnose"
	"fhauth/session/text"
	"fhauth/theme"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

const (
	maxTokensListed = 100
	foldedHeight    = 5 // of the pane that gives way to the other
)

// Panels draws the evidence's field above the findings and the details.
func (s *Screen) Panels(th *theme.Theme, area widget.Rect) []screen.Panel {
	top, area := area.CutTop(3)
	if s.result == nil {
		return []screen.Panel{s.sourcePanel(th, top), s.advicePanel(th, area)}
	}
	findings, facts := s.split(th, area)
	return []screen.Panel{s.sourcePanel(th, top), s.findingsPanel(th, findings), s.factsPanel(th, facts)}
}

func (s *Screen) split(th *theme.Theme, area widget.Rect) (findings, facts widget.Rect) {
	if area.W >= screen.WideWidth {
		return area.CutLeft(area.W * 11 / 20)
	}

	needed := len(widget.Findings(th, s.result.Findings, area.Inside().W-2)) + 2
	height := min(max(needed, 4), area.H-foldedHeight)
	if s.focus == factsPart {
		height = min(height, foldedHeight)
	}
	return area.CutTop(height)
}

func (s *Screen) sourcePanel(th *theme.Theme, box widget.Rect) screen.Panel {
	const placeholder = "Paste it here, or type a file's path and press enter"
	panel := screen.PartPanel(&s.focus, sourcePart, "Evidence", box)
	panel.Lines = []string{s.path.View(th, box.Inside().W, panel.Focused, placeholder)}
	panel.Footer = th.Muted.Render(s.describeOptions())

	switch {
	case s.reading.Busy():
		panel.Badge = th.Accent.Render(widget.Spinner(s.now()) + " " + s.progress.String() + "; esc cancels")
	case s.result != nil:
		panel.Badge = th.Muted.Render(s.result.Evidence + " · " + text.Size(s.progress.Done()))
	}
	return panel
}

func (s *Screen) describeOptions() string {
	var given []string
	if s.options.Env != nil {
		given = append(given, "as "+s.options.Env.Title)
	}
	if s.options.Tenant != "" {
		given = append(given, "tenant "+text.Visible(text.Shorten(s.options.Tenant, 40)))
	}
	if s.options.Keys != nil {
		given = append(given, "with a key")
	}
	return strings.Join(given, " · ")
}

func (s *Screen) advicePanel(th *theme.Theme, box widget.Rect) screen.Panel {
	const invitation = "Paste what the customer sent. It is read here, offline, and never run:"
	forms := []string{
		"a token, or a sign-in reply",
		"a curl command, also in the middle of a mail",
		"raw HTTP, or the output of curl -v",
		"a HAR file or a log, by its path",
	}
	width := box.Inside().W

	panel := screen.PartPanel(&s.focus, findingsPart, "Findings", box)
	panel.Focused = !s.Typing()
	if s.err != nil {
		panel.Lines = append(widget.Failure(th, s.err, width), "")
	}
	panel.Lines = append(panel.Lines, widget.Wrap(th.Text, invitation, width)...)
	for _, form := range forms {
		panel.Lines = append(panel.Lines, th.Accent.Render("  · ")+th.Muted.Render(form))
	}
	return panel
}

func (s *Screen) findingsPanel(th *theme.Theme, box widget.Rect) screen.Panel {
	inside := box.Inside()
	findings := s.result.Findings
	panel := screen.PartPanel(&s.focus, findingsPart, "Findings", box)
	if len(findings) == 0 {
		note := widget.Wrap(th.Muted, "The notes under Details say what is not known.", inside.W)
		panel.Lines = append([]string{th.Good.Render(diagnose.NoFault)}, note...)
		return panel
	}

	items := make([][]string, len(findings))
	for i, finding := range findings {
		for n, line := range widget.Finding(th, finding, inside.W-2) {
			items[i] = append(items[i], widget.Marker(th, i == s.findings.Index && n == 0)+line)
		}
		if roomy := inside.H > 20; roomy {
			items[i] = append(items[i], "")
		}
	}
	panel.Badge = th.Muted.Render(text.Count(len(findings), "finding") + ", the likeliest cause first")
	panel.Lines, panel.Footer = s.findings.View(th, items, inside.H)

	panel.Wheel = func(delta int) { s.findings.Move(delta, len(findings)) }
	panel.Click = func(_, y int) screen.Msg {
		if i, ok := s.findings.At(y); ok {
			s.findings.Index = i
		}
		s.focus = findingsPart
		return nil
	}
	return panel
}

func (s *Screen) factsPanel(th *theme.Theme, box widget.Rect) screen.Panel {
	panel := screen.PartPanel(&s.focus, factsPart, "Details", box)
	facts := widget.Facts(th, s.result, box.Inside().W, maxTokensListed)
	panel.Lines, panel.Footer = s.facts.View(th, facts, box.Inside())
	panel.Wheel = s.facts.Scroll
	return panel
}
