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
	findingsPart
	factsPart
	timelinePart
)

func (p part) String() string {
	return [...]string{"evidence", "reply", "findings", "details", "timeline"}[p]
}

// Screen is the Diagnose screen.
type Screen struct {
	now     func() time.Time
	options diagnose.Options // what the user has said beyond the evidence

	focus    part
	path     *widget.Field
	task     int    // the highlighted one, while there is no result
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
		return screen.Warn("A client is being watched. Press esc to stop, and then paste again.")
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
	hasReply := s.result != nil || diagnose.ReplyTo(s.err) != ""
	askForKey := screen.Send(screen.AskForKeyFile{})

	return slices.Concat(
		s.enterActions(),
		screen.When(hasReply, screen.On("y", "copy reply", "copy the reply for the ticket", s.copyReport)),
		s.sourceActions(),
		commands(caseTasks(s.selected())),
		screen.When(!s.watch.isOn(),
			screen.Command("say which environment it is about", s.pickEnvironment),
			screen.Command("say which tenant to expect", s.askTenant),
			screen.Command("verify signatures with a key file", askForKey),
		),
		screen.TabKeys("next: "+s.partAfter(1).String(), func(delta int) { s.focus = s.partAfter(delta) }),
		screen.When(s.Typing() && s.offersTasks(), screen.StepKeys(s.move)...),
		screen.When(!s.Typing(), screen.MoveKeys(s.move, movePage)...),
	)
}

// enterActions take on what is highlighted: a path, a task, an exchange or the case of the reply.
func (s *Screen) enterActions() []screen.Action {
	switch {
	case s.hasTypedPath():
		return []screen.Action{screen.On("enter", "open", "open this file", s.readPath)}
	case s.offersTasks():
		highlighted := s.sourceTasks()[s.task]
		return []screen.Action{screen.On("enter", highlighted.label, "do what is highlighted", highlighted.run)}
	case s.focus == timelinePart:
		return []screen.Action{screen.On("enter", "open", "open this exchange", s.openExchange)}
	}

	tasks := caseTasks(s.selected())
	canGoOn := len(tasks) > 0 && !s.Typing()
	return screen.When(canGoOn, screen.On("enter", "look closer", "look closer at this", pickTask(tasks)))
}

func (s *Screen) hasTypedPath() bool { return s.Typing() && strings.TrimSpace(s.path.Value()) != "" }

// sourceActions are for where the evidence comes from.
func (s *Screen) sourceActions() []screen.Action {
	if s.watch.isOn() {
		return s.watchActions()
	}
	escape := screen.Escape{
		Job:        &s.reading,
		JobName:    "diagnosis",
		Typing:     s.Typing(),
		LeaveField: func() { s.focus = replyPart },
		Back:       screen.Environment,
	}
	return append(commands(s.sourceTasks()), escape.Action())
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
	if len(s.result.Findings) > 0 {
		parts = append(parts, findingsPart)
	}
	parts = append(parts, factsPart)
	if len(s.result.Exchanges) > 1 || s.watch.gaveResult {
		parts = append(parts, timelinePart)
	}
	return parts
}

func (s *Screen) has(p part) bool { return slices.Contains(s.parts(), p) }

func (s *Screen) partAfter(delta int) part {
	parts := s.parts()
	return parts[screen.Cycle(slices.Index(parts, s.focus), delta, len(parts))]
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
	if s.offersTasks() {
		s.task = min(max(s.task+delta, 0), len(s.sourceTasks())-1)
		return
	}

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
