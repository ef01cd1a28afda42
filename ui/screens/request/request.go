// Package request is screen 4: a request with its required headers, and the answer.
package request

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows"
	"fhauth/flows/curl"
	"fhauth/flows/transport"
	"fhauth/flows/workspace"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

type part int

// The parts of the screen, in the order that tab visits them.
const (
	methodPart part = iota
	pathPart
	headersPart
	bodyPart
	historyPart
	responsePart
	cataloguePart // only where it stays in view
)

// listPage is how far pgup and pgdn move through the headers and the history.
const listPage = 5

// Screen is the Request screen.
type Screen struct {
	workspace *workspace.Workspace

	*desk   // the one in front
	desks   map[place]*desk
	waiting *flows.Draft // from evidence, until there is a session to load it for

	language int        // of the client that was last looked at
	shell    curl.Shell // that curl commands are copied for

	focus       part
	middlePart  part // which of headers, body and history a narrow window shows
	answerFirst bool // an answer has come, and the user has not turned back to the request
	zoomed      bool
	width       int // as of the last view
	headers     widget.List
	history     widget.List

	browser   browser
	saving    screen.Job
	writing   screen.Job // a client
	exporting screen.Job // a curl command
}

// New returns the screen for a workspace's session.
func New(w *workspace.Workspace) *Screen {
	return &Screen{
		workspace:  w,
		desk:       newDesk(place{}),
		desks:      map[place]*desk{},
		shell:      curl.UsualShell(),
		middlePart: headersPart,
		browser:    browser{search: widget.NewField("")},
	}
}

// Open puts the cursor in the path, where a doubled enter must not send a write.
func (s *Screen) Open() screen.Msg {
	s.focus = s.startingPart()
	if s.workspace.Active() == nil {
		return nil
	}

	notice := s.followSession()
	s.isMeant = false
	return screen.Batch{notice, s.loadWaiting(), s.loadCatalogue()}
}

// startingPart is the path, or with no session a part that takes no typing.
func (s *Screen) startingPart() part {
	if s.workspace.Active() == nil {
		return responsePart
	}
	return pathPart
}

// Update loads a request from elsewhere, and follows the session.
func (s *Screen) Update(msg screen.Msg) screen.Msg {
	switch msg := msg.(type) {
	case screen.LoadRequest:
		return s.loadTheirs(msg.Request)
	case screen.OpenCatalogue:
		return s.openCatalogue()
	case screen.WorkspaceEvent:
		switch msg.Event.(type) {
		case workspace.Chosen, workspace.Reconfigured:
			s.browser.forget()
		}
		return s.followSession()
	}
	return nil
}

func (s *Screen) setFocus(target part) {
	if s.workspace.Active() == nil {
		s.focus = responsePart // no other part is on screen
		return
	}

	s.focus = target
	s.isMeant = true
	if target == headersPart || target == bodyPart || target == historyPart {
		s.middlePart = target
		s.answerFirst = false
	}
}

func (s *Screen) tab(delta int) {
	count := cataloguePart
	if s.width >= catalogueStaysWidth {
		count++
	}
	s.setFocus(screen.Cycle(s.focus, delta, count))
}

// Typing stays true if the session ends meanwhile, or the next letters would be commands.
func (s *Screen) Typing() bool {
	return slices.Contains([]part{pathPart, bodyPart, cataloguePart}, s.focus)
}

// Input edits the path, the body or the search for an endpoint.
func (s *Screen) Input(msg tea.Msg) screen.Msg {
	before := s.draft()
	defer func() { s.isMeant = s.isMeant || s.path.Value() != before.Path || s.editor().Value() != before.Body }()

	switch s.focus {
	case pathPart:
		s.path.Update(msg)
	case bodyPart:
		s.answerFirst = false
		return screen.Complain(s.editor().Update(msg))
	case cataloguePart:
		s.browser.input(msg)
	default:
	}
	return nil
}

// Actions lists the focused part's keys, then those of the whole screen.
func (s *Screen) Actions() []screen.Action {
	if s.focus == cataloguePart {
		return s.catalogueActions()
	}
	if s.workspace.Active() == nil {
		return screen.SignedOutKeys()
	}

	switchZoom := screen.Do(func() { s.zoomed = !s.zoomed })
	return slices.Concat(
		s.sendActions(),
		s.partActions(),
		screen.When(len(s.response.next) > 0,
			screen.On("ctrl+n", "next call", "a call that this reply leads to", s.pickNext)),
		[]screen.Action{
			screen.On("ctrl+o", "endpoints", "find an endpoint in the catalogue", s.openCatalogue),
			s.escapeAction(),
		},
		screen.TabKeys("next pane", s.tab),
		s.responseActions(),
		[]screen.Action{screen.On("z", "zoom", "give this pane all the room, or take it back", switchZoom)},
		s.draftActions(),
	)
}

func (s *Screen) escapeAction() screen.Action {
	switch {
	case s.underWay != nil:
		return screen.On("esc", "stop waiting", "stop waiting for the write's answer", s.abandonWrite)
	case s.zoomed && !s.sending.Busy():
		return screen.On("esc", "unzoom", "show every pane again", screen.Do(func() { s.zoomed = false }))
	}
	return screen.Escape{
		Job:        &s.sending,
		JobName:    "request",
		Typing:     s.Typing(),
		LeaveField: func() { s.setFocus(responsePart) },
		Back:       screen.Token,
	}.Action()
}

// draftActions change the request, or take it elsewhere.
func (s *Screen) draftActions() []screen.Action {
	const curlWords = "copy as curl, without the token"
	copyCurl := screen.Command(curlWords, s.copyCurl)
	if s.focus < historyPart {
		copyCurl = screen.On("y", "copy curl", curlWords, s.copyCurl)
	}
	undoInBody := func() {
		s.setFocus(bodyPart)
		s.editor().Undo()
	}

	return []screen.Action{
		screen.On("e", "", "edit the path", screen.Do(func() { s.setFocus(pathPart) })),
		screen.Command("write your own client: code that makes this request", s.writeClients),
		screen.Command("change the method", s.pickMethod),
		copyCurl,
		screen.Command("copy as curl, with the live token", s.copyCurlWithToken),
		screen.Command("copy as curl for another shell: sh, cmd or PowerShell", s.pickShell),
		screen.Command("copy the header block, with the token", s.copyHeaders),
		screen.Command("edit the body in your external editor", s.editBody),
		screen.Command("undo the last change to the body", screen.Do(undoInBody)),
		screen.Command("start a new activity ID", screen.Send(screen.ChangeSession{Kind: workspace.NewActivity})),
	}
}

// partActions are the keys of the part that has the focus.
func (s *Screen) partActions() []screen.Action {
	switch s.focus {
	case methodPart:
		return []screen.Action{
			screen.Motion("right", "method", "the next method", func() { s.stepMethod(1) }),
			screen.Motion("left", "", "the method before", func() { s.stepMethod(-1) }),
		}
	case headersPart:
		return s.headerActions()
	case bodyPart:
		return []screen.Action{screen.Motion(widget.UndoKey, "undo", "undo the last change", s.editor().Undo)}
	case historyPart:
		return s.historyActions()
	case responsePart:
		return screen.MoveKeys(s.response.pager.Scroll, s.response.pageHeight)
	default:
		return nil
	}
}

func (s *Screen) stepMethod(delta int) {
	current := slices.Index(transport.Methods, s.method)
	s.method = transport.Methods[screen.Cycle(current, delta, len(transport.Methods))]
	s.isMeant = true
}

func (s *Screen) pickMethod() screen.Msg {
	var choices []screen.Choice
	for _, method := range transport.Methods {
		choices = append(choices, screen.Choice{Text: method, Pick: screen.Do(func() {
			s.method = method
			s.setFocus(pathPart)
		})})
	}
	return screen.Pick("Method", choices)
}
