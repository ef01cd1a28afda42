// Package diagnosis is screen 5: evidence in, the cause out. It needs no sign-in.
package diagnosis

import (
	"context"
	"slices"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows"
	"fhauth/flows/diagnose"
	"fhauth/session/text"
	"fhauth/session/token"
	"fhauth/ui/clipboard"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

const (
	maxPathPaste  = 200 // a longer paste is evidence, wherever the cursor is
	maxPathLength = 4096
	movePage      = 3
)

type part int

// The parts of the screen, in the order that tab visits them.
const (
	sourcePart part = iota
	findingsPart
	factsPart
	partCount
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

	result   *diagnose.Diagnosis
	err      error
	findings widget.List
	facts    widget.Pager
}

// New returns the screen. Tenant is the one to expect, or "" for any.
func New(tenant string, now func() time.Time) *Screen {
	path := widget.NewField("")
	path.Hide = hideToken
	return &Screen{now: now, options: diagnose.Options{Tenant: tenant}, path: path}
}

// hideToken masks a token that is typed in, but for the start that all share.
func hideToken(value string) (start, end int) {
	start, end = token.Locate(value)
	return min(start+len("eyJhbG"), end), end
}

// Open is ready for a path while there is no result to read.
func (s *Screen) Open() screen.Msg {
	if s.result == nil {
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
		LeaveField: func() { s.focus = findingsPart },
		Back:       screen.Environment,
	}
	hasPath := s.Typing() && strings.TrimSpace(s.path.Value()) != ""
	selected := s.selected()
	canLoad := selected.Request.Method != "" && !selected.SignIn
	openToken := screen.Send(screen.OpenToken{Case: selected})
	loadRequest := screen.Send(screen.LoadRequest{Request: selected.Request})

	return slices.Concat(
		screen.When(hasPath, screen.On("enter", "open", "open this file", s.readPath)),
		screen.When(s.result != nil, screen.On("y", "copy report", "copy the report for a ticket", s.copyReport)),
		screen.When(selected.Token.Raw != "", screen.On("t", "open token", "open this token on the Token screen", openToken)),
		screen.When(canLoad, screen.On("l", "load request", "load this request, to send it as you", loadRequest)),
		[]screen.Action{
			escape.Action(),
			screen.On("o", "open file", "type a file's path", screen.Do(func() { s.focus = sourcePart })),
			screen.On("ctrl+v", "clipboard", "read the evidence from the clipboard", s.readClipboard),
			screen.On("e", "environment", "say which environment it is about", s.pickEnvironment),
			screen.On("E", "", "say which tenant to expect", s.askTenant),
			screen.On("K", "verify", "check signatures with a key file", screen.Send(screen.AskForKeyFile{})),
		},
		screen.TabKeys("", func(delta int) { s.focus = screen.Cycle(s.focus, delta, partCount) }),
		screen.When(!s.Typing(), screen.MoveKeys(s.move, movePage)...),
	)
}

// selected is the part of the evidence that the cursor is on.
func (s *Screen) selected() *diagnose.Case {
	switch {
	case s.result == nil:
		return &diagnose.Case{}
	case len(s.result.Findings) == 0:
		return s.result.Case
	}
	return s.result.Findings[s.findings.Index].Case
}

func (s *Screen) move(delta int) {
	hasFindings := s.result != nil && len(s.result.Findings) > 0
	if hasFindings && s.focus != factsPart {
		s.findings.Move(delta, len(s.result.Findings))
	} else {
		s.facts.Scroll(delta)
	}
}

func (s *Screen) copyReport() screen.Msg {
	return screen.Copy{What: "the report", Text: s.result.Report()}
}

func (s *Screen) readPath() screen.Msg { return s.read(s.path.Value()) }

func (s *Screen) readAgain() screen.Msg {
	if s.source == "" {
		return nil
	}
	return s.read(s.source)
}

func (s *Screen) read(source string) screen.Msg {
	progress := &diagnose.Progress{}
	s.source = source
	s.progress = progress
	s.result = nil
	s.err = nil

	options := s.options
	options.Now = s.now()
	judge := func(ctx context.Context) (*diagnose.Diagnosis, error) {
		path := flows.ExpandPath(strings.TrimSpace(source[:min(len(source), maxPathLength)]))
		evidence, size, err := diagnose.Open(source, path)
		if err != nil {
			return nil, err
		}
		defer evidence.Close()
		return diagnose.Read(ctx, progress.Watch(evidence, size), size, options)
	}
	return screen.Start(&s.reading, judge, s.show)
}

func (s *Screen) show(result *diagnose.Diagnosis, err error) screen.Msg {
	s.result = result
	s.err = err
	s.findings = widget.List{}
	s.facts.Show(nil)

	if err == nil {
		s.focus = findingsPart
		s.path.Set("")
	}
	return nil
}

func (s *Screen) readClipboard() screen.Msg {
	s.progress = &diagnose.Progress{}
	paste := func(context.Context) (string, error) { return clipboard.Read() }

	return screen.Start(&s.reading, paste, func(content string, err error) screen.Msg {
		if err != nil {
			return screen.Complain(err)
		}
		return s.read(content)
	})
}

func (s *Screen) pickEnvironment() screen.Msg {
	choose := func(env *flows.Environment) func() screen.Msg {
		return func() screen.Msg {
			s.options.Env = env
			return s.readAgain()
		}
	}

	choices := []screen.Choice{{Text: "Tell from the host", Pick: choose(nil)}}
	for _, env := range flows.Environments {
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
