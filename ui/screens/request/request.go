// Package request is screen 4: a request with its required headers, and the answer.
package request

import (
	"net/http"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows"
	"fhauth/flows/catalogue"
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
	responsePart
	historyPart
	cataloguePart // only where it stays in view
)

// listPage is how far pgup and pgdn move through the headers and the history.
const listPage = 5

// Screen is the Request screen.
type Screen struct {
	workspace *workspace.Workspace

	method, path    *widget.Field
	body            *widget.Editor // made on first use, which keeps the start quick
	edits           []flows.HeaderEdit
	sender          workspace.Sender // whom the edits were made for
	hasDraft        bool
	language        int        // of the client that was last looked at
	shell           curl.Shell // that curl commands are copied for
	keptBody        string     // as it was loaded or last sent, so that replacing it loses nothing
	endpointHeaders []string   // the edits that came with the chosen endpoint

	focus       part
	middlePart  part // which of headers, body and history a narrow window shows
	answerFirst bool // an answer has come, and the user has not turned back to the request
	zoomed      bool
	width       int // as of the last view
	headers     widget.List
	history     widget.List

	browser   browser
	sending   screen.Job
	saving    screen.Job
	writing   screen.Job // a client
	exporting screen.Job // a curl command
	response  responseView
}

// New returns the screen for a workspace's session.
func New(w *workspace.Workspace) *Screen {
	return &Screen{
		workspace:  w,
		method:     widget.NewField("GET"),
		path:       widget.NewField(""),
		shell:      curl.UsualShell(),
		middlePart: headersPart,
		browser:    browser{search: widget.NewField("")},
	}
}

// Open puts the cursor in the path, and the first time a request to start from.
func (s *Screen) Open() screen.Msg {
	if s.workspace.Active() == nil {
		s.focus = responsePart
		return nil
	}

	s.followSender()
	s.focus = pathPart
	if !s.hasDraft {
		first := catalogue.FirstCall()
		s.method.Set(first.Method)
		s.path.Set(flows.FillPath(s.workspace.Active().Session, first.Path))
		s.hasDraft = true
	}
	return s.loadCatalogue()
}

// Update loads a request from elsewhere, and drops what was another environment's.
func (s *Screen) Update(msg screen.Msg) screen.Msg {
	switch msg := msg.(type) {
	case screen.LoadRequest:
		return s.loadTheirs(msg.Request)
	case screen.OpenCatalogue:
		if s.workspace.Active() == nil {
			return screen.Warn("Sign in first: the catalogue is that of the session's environment.")
		}
		return s.openCatalogue()
	case screen.WorkspaceEvent:
		switch event := msg.Event.(type) {
		case workspace.Chosen:
			if event.Switched {
				s.reset()
				s.browser.forget()
			}
		case workspace.Reconfigured:
			s.browser.forget()
		}
		s.followSender()
	}
	return nil
}

// followSender drops the edited headers when the session becomes someone else's.
func (s *Screen) followSender() {
	active := s.workspace.Active()
	if active == nil {
		return
	}

	hadSender := s.sender != workspace.Sender{}
	if hadSender && s.sender != active.Sender() {
		s.reset()
	}
	s.sender = active.Sender()
}

// reset drops what belongs to the last session. Edited headers may name its
// tenant or hold its token; the method, the path and the body are kept.
func (s *Screen) reset() {
	s.sending.Stop()
	s.exporting.Stop()
	s.response.clear()
	s.edits = nil
	s.endpointHeaders = nil
	s.sender = workspace.Sender{}
}

func (s *Screen) editor() *widget.Editor {
	if s.body == nil {
		s.body = widget.NewEditor()
	}
	return s.body
}

func (s *Screen) setFocus(target part) {
	s.focus = target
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
	return slices.Contains([]part{methodPart, pathPart, bodyPart, cataloguePart}, s.focus)
}

// Input edits the method, the path, the body or the search for an endpoint.
func (s *Screen) Input(msg tea.Msg) screen.Msg {
	switch s.focus {
	case methodPart:
		s.method.Update(msg)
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
	if s.workspace.Active() == nil {
		return screen.SignedOutKeys()
	}
	if s.focus == cataloguePart {
		return s.catalogueActions()
	}

	escape := screen.Escape{
		Job:        &s.sending,
		JobName:    "request",
		Typing:     s.Typing(),
		LeaveField: func() { s.focus = responsePart },
		Back:       screen.Token,
	}
	sendKeys := "ctrl+s"
	if s.focus == methodPart || s.focus == pathPart || s.focus == responsePart {
		sendKeys = "enter ctrl+s"
	}
	send := func() screen.Msg { return s.fillThen(func() screen.Msg { return s.send(s.draft()) }) }
	switchZoom := screen.Do(func() { s.zoomed = !s.zoomed })
	newActivity := screen.Send(screen.ChangeSession{Kind: workspace.NewActivity})

	return slices.Concat(
		s.partActions(),
		screen.When(s.response.hasStatus(http.StatusUnauthorized),
			screen.On("s", "sign in again", "sign in again", screen.Send(screen.SignInAgain{}))),
		screen.When(!s.sending.Busy(), screen.On(sendKeys, "send", "send the request", send)),
		screen.When(len(s.response.next) > 0,
			screen.On("ctrl+n", "next call", "a call that this reply leads to", s.pickNext)),
		screen.When(s.zoomed && !s.sending.Busy(), screen.On("esc", "unzoom", "show every pane again", switchZoom)),
		[]screen.Action{screen.On("ctrl+o", "endpoints", "find an endpoint", s.openCatalogue), escape.Action()},
		screen.TabKeys("next pane", s.tab),
		[]screen.Action{
			screen.On("z ctrl+l", "zoom", "give this pane all the room, or take it back", switchZoom),
			screen.On("E ctrl+g", "", "edit the body in your editor", s.editBody),
			screen.On("C ctrl+t", "code", "write a client of your own that makes this request", s.writeClients),
			screen.On("x", "copy curl", "copy as curl, without the token", s.copyCurl),
			screen.On("X", "", "copy as curl, with the live token", s.copyCurlWithToken),
			screen.On("ctrl+x", "", "copy as curl for sh, cmd or PowerShell", s.pickShell),
			screen.On("H", "copy headers", "copy the header block, with the token", s.copyHeaders),
			screen.On("m", "method", "change to the next method", screen.Do(func() { s.stepMethod(1) })),
			screen.On("i", "", "edit the path", screen.Do(func() { s.focus = pathPart })),
			screen.On("A", "", "start a new activity ID", newActivity),
		},
		s.responseActions(),
	)
}

// partActions are the keys of the part that has the focus.
func (s *Screen) partActions() []screen.Action {
	switch s.focus {
	case methodPart:
		return screen.StepKeys(s.stepMethod)
	case headersPart:
		return s.headerActions()
	case bodyPart:
		return []screen.Action{screen.On("ctrl+g", "editor", "edit the body in your editor", s.editBody)}
	case historyPart:
		return s.historyActions()
	case responsePart:
		return append(s.responseActions(), screen.MoveKeys(s.response.pager.Scroll, s.response.pageHeight)...)
	default:
		return nil
	}
}

func (s *Screen) stepMethod(delta int) {
	current := slices.Index(transport.Methods, strings.ToUpper(s.method.Value()))
	s.method.Set(transport.Methods[screen.Cycle(current, delta, len(transport.Methods))])
}
