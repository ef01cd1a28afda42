// Package diagnosis is screen 5: evidence in, the cause out. It needs no sign-in.
package diagnosis

import (
	"slices"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows/diagnose"
	"fhauth/flows/finhub"
	"fhauth/flows/watch"
	"fhauth/session/text"
	"fhauth/session/token"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

const (
	maxPathPaste = 200 // a longer paste is evidence, wherever the cursor is
	movePage     = 3
)

type part int

// The parts of the screen, in the order that tab visits them.
const (
	sourcePart part = iota
	replyPart
	timelinePart
	findingsPart
	factsPart
)

// Screen is the Diagnose screen.
type Screen struct {
	now     func() time.Time
	options diagnose.Options // what the user has said beyond the evidence

	focus    part
	path     *widget.Field
	source   string // the evidence itself, or a file's path; never shown, since it has secrets in it
	reading  screen.Job
	progress *diagnose.Progress

	watch liveWatch

	result    *diagnose.Diagnosis
	err       error
	lowerPart part // which of timeline, findings and details a narrow window shows
	reply     widget.Pager
	timeline  widget.List
	findings  widget.List
	facts     widget.Pager
}

// New returns the screen. Tenant is the one to expect, or "" for any.
// WatchOptions says what a watch would stand in front of.
func New(tenant string, now func() time.Time, watchOptions func() watch.Options) *Screen {
	path := widget.NewField("")
	path.Hide = hideToken
	return &Screen{
		now:     now,
		options: diagnose.Options{Tenant: tenant},
		path:    path,
		watch:   liveWatch{options: watchOptions},
	}
}

// hideToken masks a token that is typed in, but for the start that all share.
func hideToken(value string) (start, end int) {
	start, end = token.Locate(value)
	return min(start+len("eyJhbG"), end), end
}

// Open is ready for a path while there is no result to read.
func (s *Screen) Open() screen.Msg {
	if s.result == nil && !s.watch.isOn() {
		s.focus = sourcePart
	}
	return nil
}

// Update judges the evidence again with new keys.
func (s *Screen) Update(msg screen.Msg) screen.Msg {
	if loaded, ok := msg.(screen.KeysLoaded); ok {
		s.options.Keys = loaded.Keys
		return s.readAgain()
	}
	return nil
}

// Typing is true in the field for a path.
func (s *Screen) Typing() bool { return s.focus == sourcePart }

// Input reads a paste at once, since nothing leaves the machine. One that
// continues a path being typed is part of that path.
func (s *Screen) Input(msg tea.Msg) screen.Msg {
	if s.watch.isOn() {
		return screen.Warn("A client is being watched. Press w to stop, and then paste again.")
	}
	if paste, ok := msg.(tea.PasteMsg); ok {
		continuesPath := s.Typing() && s.path.Value() != "" && len(paste.Content) <= maxPathPaste
		if !continuesPath {
			return s.read(paste.Content)
		}
	}
	s.path.Update(msg)
	return nil
}

// Actions lists the keys for the evidence and the selected finding.
func (s *Screen) Actions() []screen.Action {
	escape := screen.Escape{
		Job:        &s.reading,
		JobName:    "diagnosis",
		Typing:     s.Typing(),
		LeaveField: func() { s.focus = replyPart },
		Back:       screen.Environment,
	}

	hasReply := s.result != nil || diagnose.ReplyTo(s.err) != ""

	return slices.Concat(
		s.sourceActions(),
		screen.When(s.result != nil && s.focus == timelinePart,
			screen.On("enter", "open", "open this exchange", s.openExchange)),
		screen.When(hasReply, screen.On("y", "copy reply", "copy the reply for the ticket", s.copyReport)),
		caseActions(s.selected()),
		[]screen.Action{escape.Action()},
		screen.When(!s.watch.isOn(),
			screen.On("o", "open file", "type a file's path", screen.Do(func() { s.focus = sourcePart })),
			screen.On("w ctrl+r", "watch", "watch a client of your own", s.startWatch),
			screen.On("ctrl+v", "clipboard", "read the evidence from the clipboard", s.readClipboard),
			screen.On("e", "environment", "say which environment it is about", s.pickEnvironment),
			screen.On("E", "", "say which tenant to expect", s.askTenant),
			screen.On("K", "verify", "check signatures with a key file", screen.Send(screen.AskForKeyFile{})),
		),
		screen.TabKeys("", s.tab),
		screen.When(!s.Typing(), screen.MoveKeys(s.move, movePage)...),
	)
}

// sourceActions are the keys for where the evidence comes from.
func (s *Screen) sourceActions() []screen.Action {
	switch {
	case s.watch.isOn():
		return s.watchActions()
	case s.Typing() && strings.TrimSpace(s.path.Value()) != "":
		return []screen.Action{screen.On("enter", "open", "open this file", s.readPath)}
	case s.result == nil && !s.reading.Busy():
		return []screen.Action{screen.On("enter", "try a sample", "diagnose a made-up sample", s.readSample)}
	}
	return nil
}

// caseActions are the keys that take a part of the evidence to another screen.
func caseActions(c *diagnose.Case) []screen.Action {
	canLoad := c.Request.Method != "" && c.Request.URL != "" && !c.SignIn
	openToken := screen.Send(screen.OpenToken{Case: c})
	loadRequest := screen.Send(screen.LoadRequest{Request: c.Request})

	return slices.Concat(
		screen.When(c.Token.Raw != "", screen.On("t", "open token", "open this token on the Token screen", openToken)),
		screen.When(canLoad, screen.On("l", "load request", "load this request, to send it as you", loadRequest)),
	)
}

// parts lists those that the result has something for.
func (s *Screen) parts() []part {
	parts := []part{sourcePart, replyPart}
	if s.watch.isOn() {
		parts = []part{replyPart}
	}
	if s.result == nil {
		return parts
	}
	if len(s.result.Exchanges) > 1 || s.watch.gaveResult {
		parts = append(parts, timelinePart)
	}
	if len(s.result.Findings) > 0 {
		parts = append(parts, findingsPart)
	}
	return append(parts, factsPart)
}

func (s *Screen) has(p part) bool { return slices.Contains(s.parts(), p) }

func (s *Screen) tab(delta int) {
	parts := s.parts()
	s.focus = parts[screen.Cycle(slices.Index(parts, s.focus), delta, len(parts))]
}

// selected is the part of the evidence that the cursor is on.
func (s *Screen) selected() *diagnose.Case {
	switch {
	case s.result == nil:
		return &diagnose.Case{}
	case s.focus == timelinePart:
		return s.result.Exchanges[s.timeline.Index].Case
	case s.focus == findingsPart:
		return s.result.Findings[s.findings.Index].Case
	}
	return s.result.Case
}

func (s *Screen) move(delta int) {
	switch s.focus {
	case timelinePart:
		s.timeline.Move(delta, len(s.result.Exchanges))
	case findingsPart:
		s.findings.Move(delta, len(s.result.Findings))
	case factsPart:
		s.facts.Scroll(delta)
	default:
		s.reply.Scroll(delta)
	}
}

func (s *Screen) copyReport() screen.Msg {
	if s.result == nil {
		return screen.Copy{What: "the reply", Text: diagnose.ReplyTo(s.err)}
	}
	return screen.Copy{What: "the reply", Text: s.result.Report()}
}

func (s *Screen) pickEnvironment() screen.Msg {
	choose := func(env *finhub.Environment) func() screen.Msg {
		return func() screen.Msg {
			s.options.Env = env
			return s.readAgain()
		}
	}

	choices := []screen.Choice{{Text: "Tell from the host", Pick: choose(nil)}}
	for _, env := range finhub.Environments {
		choices = append(choices, screen.Choice{Text: env.Title, Pick: choose(env)})
	}
	return screen.Pick("The evidence is about", choices)
}

func (s *Screen) askTenant() screen.Msg {
	return screen.Ask(screen.Prompt{
		Title: "Expected tenant",
		Hint:  "The tenant that the customer should be using. Leave it empty for any.",
		Value: s.options.Tenant,
		Accept: func(tenant string) (screen.Msg, error) {
			s.options.Tenant = strings.TrimSpace(text.WithoutHidden(tenant))
			return s.readAgain(), nil
		},
	})
}
