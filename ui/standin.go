package ui

import (
	"context"
	"time"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows/demo"
	"fhauth/session"
)

// needsStandIn reports a Demo that has not been pointed at a running `fhauth demo`.
func (a *app) needsStandIn(p *place) bool {
	return p.form.Env.IsDemo && p.form.BaseURL == p.form.Env.BaseURL && p.live() == nil
}

func (a *app) usesStandIn(p *place) bool { return a.standIn != nil && p.form.BaseURL == a.standInAt }

func (a *app) clockFor(p *place) func() time.Time {
	if a.usesStandIn(p) {
		return a.standIn.Now
	}
	return a.Now
}

// withStandIn starts the server inside this process if the place needs it.
func (a *app) withStandIn(p *place, then func() tea.Cmd) tea.Cmd {
	switch {
	case !a.needsStandIn(p):
		return then()
	case a.standIn != nil:
		p.form.BaseURL = a.standInAt
		return then()
	}
	server, lifetime := demo.New(a.DemoLifetime, a.Now), a.ctx
	return start(a, &a.starting, func(context.Context) (string, error) { return server.Listen(lifetime, "127.0.0.1:0", nil) },
		func(url string, err error) tea.Cmd {
			if err != nil {
				a.complain(err)
				return nil
			}
			a.standIn, a.standInAt = server, url
			return a.withStandIn(p, then)
		})
}

// skipAhead moves the Demo's clock, and ours with it, to the next moment of note.
func (a *app) skipAhead() {
	life, now := a.link().session.Lifetime, a.now()
	if life.State(now) == session.Valid {
		a.standIn.Skip(life.RefreshAt().Sub(now))
		a.say("The demo's clock jumped to the refresh window.")
	} else {
		a.standIn.Skip(life.Deadline.Sub(now) + time.Second)
		a.say("The demo's clock jumped past the expiry.")
	}
}
