package diagnosis

import (
	"slices"
	"strings"

	"fhauth/flows/diagnose"
	"fhauth/session/text"
	"fhauth/theme"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

const (
	maxTokensListed = 100
	minPaneHeight   = 5
)

// Panels draws the evidence's field above the reply and what backs it.
func (s *Screen) Panels(th *theme.Theme, area widget.Rect) []screen.Panel {
	top, area := area.CutTop(3)
	panels := []screen.Panel{s.sourcePanel(th, top)}

	switch {
	case s.result == nil && s.watch.isOn():
		return append(panels, s.waitingPanel(th, area))
	case s.result == nil:
		return append(panels, s.advicePanel(th, area))
	case area.W >= screen.WideWidth:
		return append(panels, s.widePanels(th, area)...)
	}
	return append(panels, s.narrowPanels(th, area)...)
}

// widePanels has the reply and the findings beside the details, all above the timeline.
func (s *Screen) widePanels(th *theme.Theme, area widget.Rect) (panels []screen.Panel) {
	if s.has(timelinePart) {
		var bottom widget.Rect
		area, bottom = area.CutBottom(min(len(s.result.Exchanges)+3, max(area.H*2/5, minPaneHeight)))
		panels = append(panels, s.timelinePanel(th, bottom))
	}
	left, right := area.CutLeft(area.W * 11 / 20)
	panels = append(panels, s.factsPanel(th, right))

	reply := s.replyLines(th, left.Inside().W)
	showsFindings := len(s.result.Findings) > 1 || s.focus == findingsPart
	if showsFindings {
		var bottom widget.Rect
		left, bottom = left.CutTop(min(len(reply)+2, left.H*3/5))
		panels = append(panels, s.findingsPanel(th, bottom))
	}
	return append(panels, s.replyPanel(th, left, reply))
}

// narrowPanels has the reply above one of the other parts.
func (s *Screen) narrowPanels(th *theme.Theme, area widget.Rect) []screen.Panel {
	if s.focus > replyPart {
		s.lowerPart = s.focus
	}
	reply := s.replyLines(th, area.Inside().W)
	height := min(len(reply)+2, area.H-minPaneHeight)
	if s.focus > replyPart {
		height = min(len(s.summaryLines(th, area.Inside().W))+2, area.H/2)
	}
	top, bottom := area.CutTop(height)

	var lower screen.Panel
	switch s.lowerPart {
	case timelinePart:
		lower = s.timelinePanel(th, bottom)
	case findingsPart:
		lower = s.findingsPanel(th, bottom)
	default:
		lower = s.factsPanel(th, bottom)
	}
	lower.Badge = th.Faint.Render("tab: " + s.lowerPartNames())
	return []screen.Panel{s.replyPanel(th, top, reply), lower}
}

func (s *Screen) lowerPartNames() string {
	var names []string
	if s.has(findingsPart) {
		names = append(names, text.Count(len(s.result.Findings), "finding"))
	}
	names = append(names, "details")
	if s.has(timelinePart) {
		names = append(names, "timeline")
	}
	return strings.Join(names, " · ")
}

func (s *Screen) sourcePanel(th *theme.Theme, box widget.Rect) screen.Panel {
	if s.watch.isOn() {
		return s.watchPanel(th, box)
	}

	const placeholder = "Paste it here, or type a file's path and press enter"
	panel := screen.PartPanel(&s.focus, sourcePart, "Evidence", box)
	panel.Lines = []string{s.path.View(th, box.Inside().W, panel.Focused, placeholder)}
	panel.Footer = th.Muted.Render(s.describeOptions())

	switch {
	case s.reading.Busy():
		panel.Badge = th.Accent.Render(widget.Spinner(s.now()) + " " + s.progress.String() + "; esc cancels")
	case s.watch.gaveResult:
		panel.Badge = th.Muted.Render(s.result.Evidence)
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
		"an error, a traceback or source code, in any language",
		"a curl command, raw HTTP, a trace or a wire log",
		"a token, or a sign-in reply",
		"a log, a HAR or Postman file, a mail or an archive",
	}
	width := box.Inside().W

	panel := screen.PartPanel(&s.focus, replyPart, "Reply", box)
	if s.err != nil {
		panel.Lines = append(widget.Failure(th, s.err, width), "")
	}
	if diagnose.ReplyTo(s.err) != "" {
		offer := "Press " + th.Accent.Render("y") + " to copy a reply that asks for what is missing."
		panel.Lines = append(panel.Lines, offer, "")
	}

	pasting := widget.Wrap(th.Text, invitation, width)
	for _, form := range forms {
		pasting = append(pasting, widget.Hang(th.Accent.Render("  · "), th.Muted, form, width)...)
	}
	tasks := append([]string{"", th.Muted.Render("Or choose with ↑ ↓ and enter:")}, s.taskLines(th)...)

	// The tasks stay in sight, since enter takes one.
	panel.Lines = append(panel.Lines, pasting...)
	room := max(box.Inside().H-len(tasks), 0)
	panel.Lines = append(panel.Lines[:min(len(panel.Lines), room)], tasks...)
	return panel
}

func (s *Screen) summaryLines(th *theme.Theme, width int) []string {
	return slices.Concat(widget.Opening(th, s.result, width), widget.Unread(th, s.result, width))
}

func (s *Screen) replyLines(th *theme.Theme, width int) []string {
	lines := s.summaryLines(th, width)
	request := s.result.CorrectedRequest()
	if request == nil {
		return lines
	}

	// The whole request is a key away, and in the reply that is copied.
	isKept := func(line diagnose.RequestLine) bool { return line.Mark == diagnose.Kept }
	return slices.Concat(lines, []string{""}, widget.RequestLines(th, slices.DeleteFunc(request, isKept), width))
}

func (s *Screen) replyPanel(th *theme.Theme, box widget.Rect, lines []string) screen.Panel {
	panel := screen.PartPanel(&s.focus, replyPart, "Reply", box)
	panel.Lines, panel.Footer = s.reply.View(th, lines, box.Inside())
	panel.Wheel = s.reply.Scroll

	switch s.result.Verdict {
	case diagnose.FaultFound:
		panel.Badge = th.Bad.Bold().Render("× " + s.result.Findings[0].ID)
	case diagnose.Incomplete:
		panel.Badge = th.Warn.Render("! not enough to go by")
	case diagnose.Healthy:
		panel.Badge = th.Good.Render("✓ no fault found")
	}
	if len(s.result.Unread) > 0 {
		panel.Badge += th.Warn.Render(" · partly unread")
	}
	return panel
}

func (s *Screen) findingsPanel(th *theme.Theme, box widget.Rect) screen.Panel {
	inside := box.Inside()
	findings := s.result.Findings
	panel := screen.PartPanel(&s.focus, findingsPart, "Findings", box)

	items := make([][]string, len(findings))
	for i, finding := range findings {
		lines := widget.FindingsInBrief(th, findings[i:i+1])
		if panel.Focused || i > 0 { // the reply has told of the first
			lines = widget.Finding(th, finding, inside.W-2)
		}
		for n, line := range lines {
			items[i] = append(items[i], widget.Marker(th, panel.Focused && i == s.findings.Index && n == 0)+line)
		}
	}
	panel.Badge = th.Muted.Render("the likeliest cause first")
	panel.Lines, panel.Footer = s.findings.View(th, items, inside.H)
	s.selectByMouse(&panel, findingsPart, &s.findings, len(items), 0)
	return panel
}

// selectByMouse lets the wheel and a click move through a list that starts at a row.
func (s *Screen) selectByMouse(panel *screen.Panel, p part, list *widget.List, count, firstRow int) {
	panel.Wheel = func(delta int) { list.Move(delta, count) }
	panel.Click = func(_, y int) screen.Msg {
		if i, ok := list.At(y - firstRow); ok {
			list.Index = i
		}
		s.focus = p
		return nil
	}
}

func (s *Screen) factsPanel(th *theme.Theme, box widget.Rect) screen.Panel {
	width := box.Inside().W
	lines := widget.Facts(th, s.result, width, maxTokensListed)
	if pair, ok := s.result.TokenPair(); ok {
		lines = slices.Concat(claimDifferences(th, pair, width), []string{""}, lines)
	}

	panel := screen.PartPanel(&s.focus, factsPart, "Details", box)
	panel.Lines, panel.Footer = s.facts.View(th, lines, box.Inside())
	panel.Wheel = s.facts.Scroll
	return panel
}

// claimDifferences draws what two tokens do not share, side by side.
func claimDifferences(th *theme.Theme, pair diagnose.TokenPair, width int) []string {
	const nameWidth = 17
	column := min((width-nameWidth)/2, 40)
	row := func(nameStyle theme.Style, name string, valueStyle theme.Style, values [2]string) string {
		cell := func(value string) string {
			value = strings.TrimSuffix(text.Visible(text.Shorten(value, width)), " UTC")
			return valueStyle.Render(widget.Fit(value, column-1)) + " "
		}
		label := nameStyle.Render(widget.Fit(text.Visible(text.Shorten(name, width)), nameWidth))
		return label + cell(values[0]) + cell(values[1])
	}

	lines := []string{row(th.Faint, "Tokens differ in", th.Strong, pair.Fingerprints)}
	for _, claim := range pair.Differences[:min(len(pair.Differences), maxTokensListed)] {
		lines = append(lines, row(th.Name, claim.Name, th.Text, claim.Values))
	}
	if len(pair.Differences) == 0 {
		lines = append(lines, th.Muted.Render("no claim: only their headers or signatures"))
	}
	return lines
}
