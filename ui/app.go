package ui

import (
	"context"
	"time"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows/demo"
	"fhauth/theme"
)

type screenID int

const (
	environmentScreen screenID = iota
	signInScreen
	tokenScreen
	requestScreen
	diagnoseScreen
)

var screenTitles = [...]string{"Environment", "Sign in", "Token", "Request", "Diagnose"}

// app is what the screens share.
type app struct {
	Options
	ctx   context.Context //nolint:containedctx // Bubble Tea passes none to Update
	after func(time.Duration, tea.Msg) tea.Cmd

	th           *theme.Theme
	light, basic bool

	places []*place
	place  *place // the chosen one, or nil

	environments *environments
	signIn       *signIn
	token        *tokenView
	request      *request
	diagnosis    *diagnosis
	current      screenID
	dialog       layer
	notice       notice
	engaged      bool // the user has done something since the start

	running   int // jobs
	frame     int // of the spinner
	renewal   job // a refresh, a sign-out or a new activity
	copying   job
	starting  job // the demo server
	copied    clip
	automatic bool // refresh without being asked
	standIn   *demo.Server
	standInAt string
}

func newApp(ctx context.Context, options Options) *app {
	a := &app{Options: options, ctx: ctx, automatic: true, light: startsLight(options.Theme)}
	a.after = func(wait time.Duration, msg tea.Msg) tea.Cmd {
		return tea.Tick(wait, func(time.Time) tea.Msg { return msg })
	}
	a.restyle(a.light, false)
	a.environments, a.signIn, a.token = &environments{app: a}, &signIn{app: a}, &tokenView{app: a}
	a.request, a.diagnosis = newRequest(a), newDiagnosis(a)
	a.setProfiles(options.Profiles)
	if p := a.placeNamed(options.Env); p != nil {
		a.place, a.current = p, signInScreen
	}
	return a
}

func (a *app) front() screen {
	return [...]screen{a.environments, a.signIn, a.token, a.request, a.diagnosis}[a.current]
}

// top is the layer that input goes to.
func (a *app) top() layer {
	if a.dialog != nil {
		return a.dialog
	}
	return a.front()
}

func (a *app) show(id screenID) tea.Cmd {
	a.current, a.dialog = id, nil
	return a.front().open()
}

// going makes the effect of a key that goes to a screen.
func (a *app) going(id screenID) func() tea.Cmd {
	return func() tea.Cmd { return a.show(id) }
}

// now is the time on the chosen session's clock, which in the Demo can jump.
func (a *app) now() time.Time {
	if l := a.link(); l != nil {
		return l.client.Now()
	}
	return a.Now()
}

func (a *app) followsTerminal() bool { return a.Theme != "light" && a.Theme != "dark" }

func (a *app) restyle(light, basic bool) {
	a.light, a.basic = light, basic
	a.th = theme.New(palette(light, basic))
}

// palette picks the colours for a background, and for a terminal with only 16.
func palette(light, basic bool) theme.Palette {
	switch {
	case basic && light:
		return theme.BasicLight
	case basic:
		return theme.BasicDark
	case light:
		return theme.Light
	}
	return theme.Dark
}
