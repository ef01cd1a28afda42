package ui

import (
	"fhauth/flows/diagnose"
	"fhauth/flows/transport"
	"fhauth/session/text"
	"fhauth/ui/widget"
)

func (s *signIn) panels(area widget.Rect) (panels []panel) {
	p := &s.place.form
	for _, row := range s.rows {
		row.required = row.field != nil && p.Requires(row.field)
	}
	if pane := s.status(area.Inside().W); len(pane.Lines) > 0 {
		var bottom widget.Rect
		area, bottom = area.CutBottom(min(len(pane.Lines)+2, area.H-6))
		var where string
		pane.Lines, where = s.explanation.View(s.th, pane.Lines, bottom.Inside())
		if where != "" {
			pane.Foot = s.th.Faint.Render("pgdn scrolls · ") + where
		}
		panels = append(panels, panel{Rect: bottom, Pane: pane, wheel: s.explanation.Scroll})
	}
	left, right := area.CutLeft(min(area.W/2, 90))
	if area.W < 76 {
		left, right = area.CutTop(max(area.H*2/3, min(area.H, 10)))
		if right.H < 4 { // too little to show anything in
			left, right = area.CutTop(area.H)
		}
	}
	fields := s.panel(s.th, "Sign in to "+text.Visible(p.Title()), left, s.changed)
	fields.Alarm = p.Env.IsProduction
	if s.job.busy() {
		fields.Title, fields.Badge = "Sign in", s.th.Accent.Render(s.spinner()+" signing in")
	}
	preview := widget.Pane{Title: "What will be sent"}
	lines := requestLines(s.th, p.Preview(), right.Inside().W)
	preview.Lines, preview.Foot = s.preview.View(s.th, lines, right.Inside())
	return append(panels, fields, panel{Rect: right, Pane: preview, wheel: s.preview.Scroll})
}

// status is the pane under the form: a refusal, a mistake, or what to know first.
func (s *signIn) status(width int) widget.Pane {
	th, p := s.th, &s.place.form
	switch {
	case len(s.refusal) > 0:
		return widget.Pane{Title: "Not signed in", Lines: widget.Findings(th, s.refusal, width), Alarm: true, Foot: th.Faint.Render("nothing is sent again until you press enter")}
	case s.mistake != nil:
		return widget.Pane{Title: "Not sent", Lines: widget.Wrap(th.Text, text.Sentence(s.mistake.Error()), width), Alarm: true}
	}
	pane := widget.Pane{Title: "Before you sign in"}
	warn := func(message string) {
		pane.Lines = append(pane.Lines, widget.Caution(th, message, width)...)
	}
	if p.Env.IsDemo {
		pane.Lines = widget.Wrap(th.Muted, "This is a demo server, not FinHub. Its credentials are filled in: press enter.", width)
	}
	if exposure := p.InsecureWarning(); exposure != "" {
		warn(exposure)
	}
	if c := s.certificate; p.Cert != "" && c.err != nil {
		warn(text.Sentence(c.err.Error()))
	} else if p.Cert != "" && c.identity != nil {
		pane.Lines = append(pane.Lines, widget.Wrap(th.Muted, "Client certificate: "+transport.Describe(c.identity.Leaf(), s.Now())+".", width)...)
		for _, finding := range diagnose.Certificate(c.identity.Leaf(), p.Env, s.Now()) {
			warn(finding.Message)
		}
	}
	return pane
}
