package ui

import (
	"slices"
	"strconv"
	"strings"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows"
	"fhauth/session"
	"fhauth/session/text"
	"fhauth/ui/widget"
)

func (e *environments) panels(area widget.Rect) []panel {
	const roomBelow = 7
	withURL := area.W >= wide
	tall := !withURL && area.H-roomBelow >= 2*len(e.places)+3 && (e.check.place != e.selected() || area.H > 28)
	items := make([][]string, len(e.places))
	for i, p := range e.places {
		items[i] = []string{widget.Marker(e.th, i == e.list.Index) + e.row(p, i == e.list.Index, area.W, withURL)}
		if tall {
			items[i] = append(items[i], "    "+e.th.Faint.Render(e.address(p)))
		}
	}
	top, bottom := area.CutTop(min(len(items)*len(items[0])+3, area.H-roomBelow))
	lines, more := e.list.View(e.th, items, top.Inside().H-1)
	heading := e.th.Faint.Render("  " + columns(area.W, withURL, "Name", "Base URL", "Token", "Refresh", "Client cert", "Session"))
	table := panel{
		Rect: top, Pane: widget.Pane{Title: "Environments", Foot: more, Lines: append([]string{heading}, lines...), Focused: true}, wheel: e.move,
		click: func(_, y int) tea.Cmd {
			i, ok := e.list.At(y - 1)
			if ok && i == e.list.Index {
				return e.pickSelected()
			} else if ok {
				e.move(i - e.list.Index)
			}
			return nil
		},
	}
	p := e.selected()
	pane := widget.Pane{Title: text.Visible(p.form.Title()), Alarm: p.form.Env.IsProduction}
	content := e.describe(p, bottom.Inside())
	if e.check.place == p {
		steps := e.checkLines(bottom.Inside().W)
		content = slices.Concat(content, []string{"", widget.Rule(e.th, "Connection test", bottom.Inside().W)}, steps)
		if len(content) > bottom.Inside().H {
			pane.Title, content = "Connection test: "+pane.Title, steps
		}
	}
	pane.Lines, pane.Foot = e.details.View(e.th, content, bottom.Inside())
	if pane.Foot != "" {
		pane.Foot = e.th.Faint.Render("pgdn scrolls · ") + pane.Foot
	}
	return []panel{table, {Rect: bottom, Pane: pane, wheel: e.details.Scroll}}
}

// columns lays out a row of the table for a window's width.
func columns(width int, withURL bool, name, url, lifetime, refresh, certificate, state string) string {
	line := widget.Fit(name, min(12+(width-minWidth)/4, 20)) + " "
	if withURL {
		line += widget.Fit(url, min(width-72, 60)) + " "
	}
	line += widget.Fit(lifetime, 12) + widget.Fit(refresh, 10)
	if width >= 76 {
		line += widget.Fit(certificate, 13)
	}
	return line + state
}

func (e *environments) row(p *place, selected bool, width int, withURL bool) string {
	env, name := p.form.Env, e.th.Text
	if env.IsProduction {
		name = e.th.Bad
	}
	if selected {
		name = name.Bold()
	}
	lifetime := text.Span(env.Lifetimes[0])
	if len(env.Lifetimes) > 1 {
		lifetime = strings.TrimSuffix(lifetime, " min") + "-" + strconv.Itoa(int(slices.Max(env.Lifetimes).Minutes())) + " min"
	} else if env.IsDemo {
		lifetime = text.Span(e.DemoLifetime)
	}
	refresh := "no"
	if env.Refresh.Supported() {
		refresh = "last 10%"
	}
	return columns(width, withURL, name.Render(text.Visible(p.form.Title())), e.th.Muted.Render(e.address(p)),
		lifetime, refresh, certificateNeed(env), e.sessionState(p))
}

func certificateNeed(env *flows.Environment) string {
	return [...]string{flows.Unused: "no", flows.Optional: "optional", flows.Expected: "expected", flows.Required: "required"}[env.ClientCert]
}

func (e *environments) address(p *place) string {
	if e.needsStandIn(p) {
		return "a server inside this program"
	}
	return text.Visible(text.Shorten(p.form.BaseURL, 200))
}

func (e *environments) sessionState(p *place) string {
	switch l := p.live(); {
	case p.storeErr != nil:
		return e.th.Bad.Render("unreadable")
	case l == nil:
		return e.th.Faint.Render("none")
	case l.session.Lifetime.State(l.client.Now()) == session.Expired:
		return e.th.Warn.Render("expired")
	}
	return e.th.Good.Render("signed in")
}

func (e *environments) describe(p *place, box widget.Rect) (lines []string) {
	th, env, width := e.th, p.form.Env, box.W
	for _, err := range []error{e.ConfigErr, p.storeErr} {
		if err != nil {
			lines = append(lines, widget.Failure(th, err, width)...)
		}
	}
	lines = append(lines, widget.Wrap(th.Text, env.Summary, width)...)
	fact := func(label, value string) {
		lines = append(lines, widget.Hang(th.Faint.Render(widget.Pad(label, 14)), th.Muted, value, width)...)
	}
	if exposure := p.form.InsecureWarning(); exposure != "" {
		lines = append(lines, widget.Caution(th, exposure, width)...)
	}
	if box.H > 5 { // else the table has the room, and shows it
		fact("Base URL", e.address(p))
	}
	if env.AllowsInsecureTLS {
		fact("Server cert", "optional, and its check can be switched off")
	} else {
		fact("Server cert", "always checked; plain HTTP only to this machine")
	}
	if box.H > 5 {
		fact("Client cert", certificateNeed(env))
	}
	fact("IP allow-list", env.AllowList)
	if env.Refresh == flows.Assumed {
		fact("Refresh", "not documented; assumed to work as in Integration")
	}
	if p.base.Name != env.Kind {
		fact("Behaves like", env.Title)
	}
	if box.H >= 12 {
		fact("Signs in at", p.form.Route().Path)
		fact("Then sends", strings.Join(env.HeaderNames(), ", "))
	}
	return lines
}
