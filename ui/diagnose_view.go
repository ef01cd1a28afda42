package ui

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows/diagnose"
	"fhauth/session/text"
	"fhauth/ui/widget"
)

func (d *diagnosis) panels(area widget.Rect) []panel {
	top, area := area.CutTop(3)
	if d.result == nil {
		return []panel{d.sourcePanel(top), d.advicePanel(area)}
	}
	findings, facts := area.CutLeft(area.W * 11 / 20)
	if area.W < wide {
		needed := len(widget.Findings(d.th, d.result.Findings, area.Inside().W-2)) + 2
		findings, facts = area.CutTop(min(max(needed, 4), area.H-5))
		if d.focus == factsPart {
			findings, facts = area.CutTop(min(findings.H, 5))
		}
	}
	p := partPanel(&d.focus, factsPart, "Details", facts)
	p.Lines, p.Foot = d.facts.View(d.th, widget.Facts(d.th, d.result, facts.Inside().W, 100), facts.Inside())
	p.wheel = d.facts.Scroll
	return []panel{d.sourcePanel(top), d.findingsPanel(findings), p}
}

func (d *diagnosis) sourcePanel(box widget.Rect) panel {
	p := partPanel(&d.focus, sourcePart, "Evidence", box)
	p.Lines = []string{d.field.View(d.th, box.Inside().W, p.Focused, "Paste it here, or type a file's path and press enter")}
	var given []string
	if d.kind != nil {
		given = append(given, "as "+d.kind.Title)
	}
	if d.tenant != "" {
		given = append(given, "tenant "+text.Visible(text.Shorten(d.tenant, 40)))
	}
	if d.token.keys != nil {
		given = append(given, "with a key")
	}
	p.Foot = d.th.Muted.Render(strings.Join(given, " · "))
	switch {
	case d.job.busy():
		p.Badge = d.th.Accent.Render(d.spinner() + " " + d.progress.String() + "; esc cancels")
	case d.result != nil:
		p.Badge = d.th.Muted.Render(d.result.Evidence + " · " + text.Size(d.progress.Done()))
	}
	return p
}

func (d *diagnosis) advicePanel(box widget.Rect) panel {
	th, width := d.th, box.Inside().W
	p := partPanel(&d.focus, findingsPart, "Findings", box)
	p.Focused = !d.typing()
	if d.err != nil {
		p.Lines = append(widget.Failure(th, d.err, width), "")
	}
	p.Lines = append(p.Lines, widget.Wrap(th.Text, "Paste what the customer sent. It is read here, offline, and never run:", width)...)
	for _, form := range []string{
		"a token, or a sign-in reply", "a curl command, also in the middle of a mail", "raw HTTP, or the output of curl -v", "a HAR file or a log, by its path",
	} {
		p.Lines = append(p.Lines, th.Accent.Render("  · ")+th.Muted.Render(form))
	}
	return p
}

func (d *diagnosis) findingsPanel(box widget.Rect) panel {
	th, inside, findings := d.th, box.Inside(), d.result.Findings
	p := partPanel(&d.focus, findingsPart, "Findings", box)
	if len(findings) == 0 {
		p.Lines = slices.Concat([]string{th.Good.Render(diagnose.NoFault)}, widget.Wrap(th.Muted, "The notes under Details say what is not known.", inside.W))
		return p
	}
	items := make([][]string, len(findings))
	for i, finding := range findings {
		for n, line := range widget.Finding(th, finding, inside.W-2) {
			items[i] = append(items[i], widget.Marker(th, i == d.list.Index && n == 0)+line)
		}
		if inside.H > 20 {
			items[i] = append(items[i], "")
		}
	}
	p.Badge = th.Muted.Render(text.Count(len(findings), "finding") + ", the likeliest cause first")
	p.Lines, p.Foot = d.list.View(th, items, inside.H)
	p.wheel = func(delta int) { d.list.Move(delta, len(findings)) }
	p.click = func(_, y int) tea.Cmd {
		if i, ok := d.list.At(y); ok {
			d.list.Index = i
		}
		d.focus = findingsPart
		return nil
	}
	return p
}
