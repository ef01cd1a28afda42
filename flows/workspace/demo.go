package workspace

import (
	"context"
	"time"

	"fhauth/flows/demo"
)

// DemoLifetime is how long the tokens of the demo server in this process last.
func (w *Workspace) DemoLifetime() time.Duration { return w.demoLifetime }

// NeedsDemoServer reports a Demo that has not been pointed at a running server.
func (e *Environment) NeedsDemoServer() bool {
	hasDefaultURL := e.Form.BaseURL == e.Form.Env.BaseURL
	return e.Form.Env.IsDemo && hasDefaultURL && e.Active() == nil
}

func (w *Workspace) usesDemoServer(env *Environment) bool {
	return w.demoServer != nil && env.Form.BaseURL == w.demoURL
}

// ClockFor is the clock that an environment's server goes by.
func (w *Workspace) ClockFor(env *Environment) func() time.Time {
	if w.usesDemoServer(env) {
		return w.demoServer.Now
	}
	return w.clock
}

// DemoStart is the start of the demo server in this process.
type DemoStart struct {
	env    *Environment
	server *demo.Server
}

// BeginDemoStart points an environment that needs it at the demo server. It
// returns nil, unless that server has to be started first.
func (w *Workspace) BeginDemoStart(env *Environment) *DemoStart {
	if !env.NeedsDemoServer() {
		return nil
	}
	if w.demoServer != nil {
		env.Form.BaseURL = w.demoURL
		return nil
	}
	return &DemoStart{env: env, server: demo.New(w.demoLifetime, w.clock)}
}

// Run has the server listen on loopback until ctx ends, and returns its URL.
func (d *DemoStart) Run(ctx context.Context) (string, error) {
	return d.server.Listen(ctx, "127.0.0.1:0", nil)
}

// FinishDemoStart takes in a server that is listening.
func (w *Workspace) FinishDemoStart(start *DemoStart, url string) {
	w.demoServer = start.server
	w.demoURL = url
	if start.env.NeedsDemoServer() {
		start.env.Form.BaseURL = url
	}
}

// skipLead is how long before the window a skip stops, so that the user sees it open.
const skipLead = 3 * time.Second

// SkipsToWindow reports that SkipAhead would stop before the refresh window, and not after the expiry.
func (a *ActiveSession) SkipsToWindow() bool {
	life := a.Session.Lifetime
	return life.Renewable && a.Now().Before(life.RefreshAt().Add(-skipLead))
}

// SkipAhead moves the demo server's clock, and the chosen session's with it.
func (w *Workspace) SkipAhead() {
	active := w.Active()
	life := active.Session.Lifetime

	target := life.Deadline.Add(time.Second)
	if active.SkipsToWindow() {
		target = life.RefreshAt().Add(-skipLead)
	}
	w.demoServer.AdvanceClock(target.Sub(active.Now()))
}
