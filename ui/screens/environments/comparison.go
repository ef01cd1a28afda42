package environments

import (
	"slices"
	"strings"

	"fhauth/flows/finhub"
	"fhauth/theme"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

const (
	aspectWidth    = 22
	maxColumnWidth = 32
)

// aspect is one row of the comparison.
type aspect struct {
	name string
	of   func(*finhub.Environment) string
}

func yesOr(holds bool, yes, no string) string {
	if holds {
		return yes
	}
	return no
}

func (s *Screen) aspects() []aspect {
	return []aspect{
		{"Data", func(e *finhub.Environment) string {
			return yesOr(e.IsProduction, "real money", yesOr(e.IsDemo, "made up", "for tests"))
		}},
		{"Sign-in", signIns},
		{"Client credentials", clientCredentials},
		{"Token lifetime", s.lifetime},
		{"Refresh", refreshRule},
		{"Server certificate", func(e *finhub.Environment) string {
			return yesOr(e.AllowsInsecureTLS, "may be skipped", "checked")
		}},
		{"Client certificate", certificateRequirement},
		{"IP allow-list", func(e *finhub.Environment) string { return e.AllowList }},
		{"A write", func(e *finhub.Environment) string { return yesOr(e.IsProduction, "asks first", "is sent") }},
	}
}

func signIns(e *finhub.Environment) string {
	if e.Routes[0].IsV21() {
		return "v2.1"
	}
	return yesOr(len(e.OnRequest) > 0, "v2, or v2.1", "v2")
}

func clientCredentials(e *finhub.Environment) string {
	if e.Routes[0].IsV21() {
		return "a tenant key"
	}
	return yesOr(e.Uses(finhub.CustomerSecret), "sent if given", "never sent")
}

// headerAspects has a row for each header on which the environments differ.
func headerAspects() (aspects []aspect) {
	for _, env := range finhub.Environments {
		for _, rule := range env.Headers() {
			row := aspect{rule.Name, func(e *finhub.Environment) string { return headerUse(e, rule.Name) }}
			isListed := slices.ContainsFunc(aspects, func(a aspect) bool { return a.name == rule.Name })
			differs := slices.ContainsFunc(finhub.Environments, func(e *finhub.Environment) bool {
				return row.of(e) != row.of(env)
			})
			if differs && !isListed {
				aspects = append(aspects, row)
			}
		}
	}
	return aspects
}

func headerUse(e *finhub.Environment, name string) string {
	for _, rule := range e.Headers() {
		if rule.Name == name && rule.AfterSignIn != finhub.Unused {
			return yesOr(rule.AfterSignIn == finhub.Optional, "optional", "sent")
		}
	}
	return "no"
}

// comparisonPanel puts the built-in environments side by side, with the selected kind standing out.
func (s *Screen) comparisonPanel(th *theme.Theme, box widget.Rect) screen.Panel {
	inside := box.Inside()
	selected := s.selected().Form.Env
	column := min((inside.W-aspectWidth)/len(finhub.Environments), maxColumnWidth)

	draw := func(a aspect, usual, standingOut theme.Style) string {
		var line strings.Builder
		line.WriteString(th.Faint.Render(widget.Fit(a.name, aspectWidth)))
		for _, env := range finhub.Environments {
			style := usual
			if env == selected {
				style = standingOut
			}
			line.WriteString(style.Render(widget.Fit(a.of(env), column)))
		}
		return line.String()
	}

	title := aspect{of: func(e *finhub.Environment) string { return yesOr(e == selected, "["+e.Title+"]", e.Title) }}
	lines := []string{draw(title, th.Strong, th.Title)}
	for _, a := range s.aspects() {
		lines = append(lines, draw(a, th.Muted, th.Accent))
	}

	if headers := headerAspects(); len(lines)+1+len(headers) <= inside.H {
		lines = append(lines, widget.Rule(th, "Headers that differ", inside.W))
		for _, a := range headers {
			lines = append(lines, draw(a, th.Muted, th.Accent))
		}
	}
	return screen.Panel{Rect: box, Pane: widget.Pane{Title: "Side by side", Lines: lines}}
}
