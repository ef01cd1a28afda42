package ui

import (
	"time"

	tea "charm.land/bubbletea/v2"

	"fhauth/session/text"
	"fhauth/ui/widget"
)

func (t *tokenView) panels(area widget.Rect) []panel {
	if !t.shown() {
		return []panel{t.emptyPanel(area, "Token", "There is no token yet. Press enter to sign in, or 5 to paste one into Diagnose.")}
	}
	top := t.lifetime(area.Inside().W)
	box, area := area.CutTop(min(len(top.Lines)+2, area.H/2))
	panels := []panel{{Rect: box, Pane: top}}

	side, split := area, area.W >= wide
	if split {
		area, side = area.CutLeft(max(area.W*3/5, 78))
	}
	if len(t.read.findings) > 0 {
		var findings panel
		side, findings = t.findingsPanel(side)
		panels = append(panels, findings)
	}
	t.page = side.Inside().H
	switch {
	case split:
		return append(panels, t.claimsPanel(area), t.rawPanel(side))
	case t.focus == rawPart:
		return append(panels, t.rawPanel(side))
	}
	return append(panels, t.claimsPanel(side))
}

// findingsPanel takes the bottom of an area. Where findings would crowd out the
// claims, each gets one line until it has the focus.
func (t *tokenView) findingsPanel(area widget.Rect) (rest widget.Rect, p panel) {
	p = partPanel(&t.focus, tokenFindingsPart, "Findings", area)
	p.wheel = t.findings.Scroll
	lines, most := widget.Findings(t.th, t.read.findings, area.Inside().W), area.H*2/5
	if p.Focused {
		most = area.H - 3
	} else if len(lines)+2 > most {
		lines, p.Badge = widget.FindingsInBrief(t.th, t.read.findings), t.th.Faint.Render("f shows them in full")
	}
	rest, p.Rect = area.CutBottom(min(len(lines)+2, max(most, 3)))
	p.Lines, p.Foot = t.findings.View(t.th, lines, p.Inside())
	return rest, p
}

func (t *tokenView) claimsPanel(box widget.Rect) panel {
	th, inside, now := t.th, box.Inside(), t.now()
	if t.inspected != nil {
		now = t.inspected.At.In(now.Location())
	} else {
		now = now.Add(t.link().session.Lifetime.Offset) // claims are on the server's clock
	}
	rows := make([]widget.Row, len(t.read.rows))
	for i, row := range t.read.rows {
		rows[i] = row.Row
	}
	names, values := widget.Columns(rows)
	items, section := make([][]string, len(rows)), "Claims"
	for i, row := range t.read.rows {
		if row.section != section {
			section, items[i] = row.section, []string{"  " + widget.Rule(th, row.section, inside.W-2)}
		}
		if i < t.list.Index-inside.H || i > t.list.Index+inside.H {
			items[i] = append(items[i], "") // out of sight
			continue
		}
		line := row.View(th, now, names, values)
		if !row.Time.IsZero() && widget.Width(line) > inside.W-2 {
			row.Meaning = "" // the time says more
			line = row.View(th, now, names, values)
		}
		if i == t.list.Index && widget.Width(line) > inside.W-2 {
			items[i] = append(items[i], t.unfolded(row.Row, now, names, inside.W)...)
		} else {
			items[i] = append(items[i], widget.Marker(th, i == t.list.Index)+line)
		}
	}
	pane := widget.Pane{Title: "Claims", Badge: widget.Signature(th, t.read.token, t.read.verdict), Focused: t.focus == claimsPart}
	pane.Lines, pane.Foot = t.list.View(th, items, inside.H)
	if len(items) == 0 {
		pane.Lines = widget.Wrap(th.Muted, "This token has no claims to show. Press c to copy it.", inside.W)
	}
	return panel{
		Rect: box, Pane: pane, wheel: func(delta int) { t.list.Move(delta, len(items)) },
		click: func(_, y int) tea.Cmd {
			if i, ok := t.list.At(y); ok {
				t.list.Index, t.focus = i, claimsPart
			}
			return nil
		},
	}
}

// unfolded draws the selected row over several lines, when one would cut it.
func (t *tokenView) unfolded(row widget.Row, now time.Time, names, width int) []string {
	name := widget.Marker(t.th, true) + t.th.Name.Render(widget.Fit(text.Visible(row.Name), names)) + "  "
	lines := widget.Hang(name, t.th.Text, row.Value, width)
	lines = lines[:min(len(lines), 6)]
	if row.Meaning != "" || row.Twice {
		lines = append(lines, widget.Pad("", names+4)+row.Explain(t.th, now))
	}
	return lines
}

func (t *tokenView) rawPanel(box widget.Rect) panel {
	p := partPanel(&t.focus, rawPart, "Raw JSON", box)
	p.Lines, p.Foot = t.raw.View(t.th, nil, box.Inside())
	p.wheel = t.raw.Scroll
	return p
}
