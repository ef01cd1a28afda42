package signin

import (
	"fhauth/flows/diagnose"
	"fhauth/flows/transport"
	"fhauth/session/text"
	"fhauth/theme"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

const (
	sideBySideWidth  = 76
	maxFormWidth     = 90
	minFormHeight    = 6
	minPreviewHeight = 4
)

// Panels draws the form and its preview, above what there is to say about them.
func (s *Screen) Panels(th *theme.Theme, area widget.Rect) (panels []screen.Panel) {
	if status := s.status(th, area.Inside().W); len(status.Lines) > 0 {
		var box widget.Rect
		area, box = area.CutBottom(min(len(status.Lines)+2, area.H-minFormHeight))
		panels = append(panels, s.statusPanel(th, box, status))
	}

	formBox, previewBox := split(area)
	return append(panels, s.formPanel(th, formBox), s.previewPanel(th, previewBox))
}

func split(area widget.Rect) (form, preview widget.Rect) {
	if area.W >= sideBySideWidth {
		return area.CutLeft(min(area.W/2, maxFormWidth))
	}
	form, preview = area.CutTop(max(area.H*2/3, min(area.H, 10)))
	if preview.H < minPreviewHeight {
		return area.CutTop(area.H)
	}
	return form, preview
}

func (s *Screen) formPanel(th *theme.Theme, box widget.Rect) screen.Panel {
	profile := &s.env.Form
	for _, row := range s.form.Rows {
		row.Required = row.Field != nil && profile.Requires(row.Field)
	}

	panel := s.form.Panel(th, "Sign in to "+text.Visible(profile.Title()), box, s.formChanged)
	panel.Alarm = profile.Env.IsProduction
	if s.signingIn.Busy() {
		panel.Title = "Sign in"
		panel.Badge = th.Accent.Render(widget.Spinner(s.workspace.Now()) + " signing in")
	}
	return panel
}

func (s *Screen) previewPanel(th *theme.Theme, box widget.Rect) screen.Panel {
	pane := widget.Pane{Title: "What will be sent"}
	lines := widget.Request(th, s.env.Form.Preview(), box.Inside().W)
	pane.Lines, pane.Footer = s.preview.View(th, lines, box.Inside())
	return screen.Panel{Rect: box, Pane: pane, Wheel: s.preview.Scroll}
}

func (s *Screen) statusPanel(th *theme.Theme, box widget.Rect, pane widget.Pane) screen.Panel {
	lines, position := s.explanation.View(th, pane.Lines, box.Inside())
	pane.Lines = lines
	if position != "" {
		pane.Footer = th.Faint.Render("pgdn scrolls · ") + position
	}
	return screen.Panel{Rect: box, Pane: pane, Wheel: s.explanation.Scroll}
}

// status is a refusal, a mistake, or what to know first.
func (s *Screen) status(th *theme.Theme, width int) widget.Pane {
	switch {
	case len(s.refusal) > 0:
		return widget.Pane{
			Title:  "Not signed in",
			Lines:  widget.Findings(th, s.refusal, width),
			Footer: th.Faint.Render("nothing is sent again until you press enter"),
			Alarm:  true,
		}
	case s.notSent != nil:
		lines := widget.Failure(th, s.notSent, width)
		return widget.Pane{Title: "Not sent", Lines: lines, Alarm: true}
	}
	return widget.Pane{Title: "Before you sign in", Lines: s.advice(th, width)}
}

func (s *Screen) advice(th *theme.Theme, width int) (lines []string) {
	profile := &s.env.Form
	if profile.Env.IsDemo {
		const note = "This is a demo server, not FinHub. Its credentials are filled in: press enter."
		lines = widget.Wrap(th.Muted, note, width)
	}
	if warning := profile.InsecureWarning(); warning != "" {
		lines = append(lines, widget.Caution(th, warning, width)...)
	}
	if profile.Cert != "" {
		lines = append(lines, s.describeCertificate(th, width)...)
	}
	return lines
}

func (s *Screen) describeCertificate(th *theme.Theme, width int) []string {
	if err := s.certificate.err; err != nil {
		return widget.Caution(th, text.Sentence(err.Error()), width)
	}
	if s.certificate.identity == nil {
		return nil
	}

	leaf := s.certificate.identity.Leaf()
	now := s.workspace.Now()
	lines := widget.Wrap(th.Muted, "Client certificate: "+transport.Describe(leaf, now)+".", width)
	for _, finding := range diagnose.Certificate(leaf, s.env.Form.Env, now) {
		lines = append(lines, widget.Caution(th, finding.Message, width)...)
	}
	return lines
}
