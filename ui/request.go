package ui

import (
	"net/http"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows"
	"fhauth/session"
	"fhauth/ui/widget"
)

type requestPart int

// The parts of the screen, in the order that tab visits them.
const (
	methodPart requestPart = iota
	pathPart
	headersPart
	bodyPart
	responsePart
	historyPart
	requestParts
)

// request is screen 4: a request with its required headers, and the answer.
type request struct {
	*app
	method, path *widget.Field
	body         *widget.Editor // made on first use, which keeps the start quick
	edits        []flows.HeaderEdit
	sender       sender // whom the edits were made for
	begun        bool   // a starting point has been put in

	focus  requestPart
	middle requestPart // which of headers, body and history a narrow window shows
	lines  widget.List

	job     job
	opening job
	shown   *entry
	pager   widget.Pager
	page    int
	details *bool // whether the headers are shown; nil leaves it to the room
	tall    bool
}

func newRequest(a *app) *request {
	return &request{app: a, method: widget.NewField("GET"), path: widget.NewField(""), middle: headersPart}
}

// reset drops what belongs to the last environment. Edited headers may name its
// tenant or hold its token; the method, the path and the body are kept.
func (r *request) reset() {
	r.stop(&r.job)
	r.stop(&r.opening)
	r.edits, r.sender, r.shown = nil, sender{}, nil
	r.pager.Show(nil)
}

// sender is where and as whom requests are sent.
type sender struct{ baseURL, tenant, username string }

// follow drops the edited headers when the session becomes someone else's.
func (r *request) follow(s session.Session) {
	now := sender{s.Settings.BaseURL, s.Settings.Tenant, s.Settings.Username}
	if r.sender != now && r.sender != (sender{}) {
		r.reset()
	}
	r.sender = now
}

func (r *request) editor() *widget.Editor {
	if r.body == nil {
		r.body = widget.NewEditor()
	}
	return r.body
}

func (r *request) open() tea.Cmd {
	if r.link() == nil {
		r.focus = responsePart
		return nil
	}
	r.focus = pathPart
	if !r.begun {
		r.load(r.starts()[0].Draft)
	}
	return nil
}

type startingPoint struct {
	flows.Draft
	about string
}

func (r *request) starts() (starts []startingPoint) {
	for _, example := range r.place.form.Env.Examples {
		path := flows.FillPath(r.link().session, example.Path)
		starts = append(starts, startingPoint{flows.Draft{Method: example.Method, Path: path, Body: example.Body, Edits: r.edits}, example.About})
	}
	return starts
}

func (r *request) load(d flows.Draft) {
	r.method.Set(d.Method)
	r.path.Set(d.Path)
	r.edits, r.begun = slices.Clone(d.Edits), true
	if err := r.editor().Set(d.Body); err != nil {
		_ = r.editor().Set("")
		r.complain(err)
	}
}

func (r *request) draft() flows.Draft {
	return flows.Draft{Method: r.method.Value(), Path: r.path.Value(), Body: r.editor().Value(), Edits: slices.Clone(r.edits)}
}

func (r *request) setFocus(part requestPart) {
	r.focus = part
	if part == headersPart || part == bodyPart || part == historyPart {
		r.middle = part
	}
}

// typing stays true if the session ends meanwhile, or the next letters would be commands.
func (r *request) typing() bool {
	return r.focus == methodPart || r.focus == pathPart || r.focus == bodyPart
}

func (r *request) typed(msg tea.Msg) tea.Cmd {
	switch {
	case !r.typing():
	case r.focus == methodPart:
		r.method.Update(msg)
	case r.focus == pathPart:
		r.path.Update(msg)
	default:
		if err := r.editor().Update(msg); err != nil {
			r.complain(err)
		}
	}
	return nil
}

func (r *request) actions() []action {
	if r.link() == nil {
		return r.signedOutActions()
	}
	leave := r.escape(&r.job, "request", r.typing(), func() { r.focus = responsePart }, tokenScreen)
	sendKeys := "ctrl+s"
	if r.focus == methodPart || r.focus == pathPart || r.focus == responsePart {
		sendKeys = "enter ctrl+s"
	}
	return slices.Concat(
		r.partActions(),
		when(r.shown != nil && r.shown.Response != nil && r.shown.Response.Status == http.StatusUnauthorized,
			on("s", "sign in again", "sign in again", r.signIn.again)),
		when(!r.job.busy(), on(sendKeys, "send", "send the request", func() tea.Cmd { return r.send(r.draft()) })),
		[]action{leave},
		tabbing("next pane", func(delta int) { r.setFocus(requestPart(cycle(int(r.focus), delta, int(requestParts)))) }),
		[]action{
			on("ctrl+o", "endpoints", "start from a known endpoint", do(r.pickStart)),
			on("x", "copy curl", "copy as curl, with $FHAUTH_TOKEN", func() tea.Cmd { return r.copyCurl(false) }),
			on("X", "", "copy as curl, with the live token", func() tea.Cmd { return r.copyCurl(true) }),
			on("H", "copy headers", "copy the header block, with the token", r.copyHeaders),
			on("m", "method", "change to the next method", do(func() { r.stepMethod(1) })),
			on("i", "", "edit the path", do(func() { r.focus = pathPart })),
			on("A", "", "start a new activity ID", r.newActivity),
		},
		r.responseActions(),
	)
}

// partActions are the keys of the part that has the focus.
func (r *request) partActions() []action {
	switch r.focus {
	case methodPart:
		return stepping(r.stepMethod)
	case headersPart:
		return r.headerActions()
	case historyPart:
		return r.historyActions()
	case responsePart:
		return append(r.responseActions(), moving(r.pager.Scroll, r.page)...)
	default:
		return nil
	}
}

func (r *request) stepMethod(delta int) {
	r.method.Set(flows.Methods[cycle(slices.Index(flows.Methods, strings.ToUpper(r.method.Value())), delta, len(flows.Methods))])
}

func (r *request) pickStart() {
	var choices []choice
	starts := r.starts()
	for _, s := range starts {
		choices = append(choices, choice{s.Method + " " + s.Path, s.about, do(func() {
			typed := r.editor().Value()
			if !slices.ContainsFunc(starts, func(other startingPoint) bool { return other.Body == typed }) {
				s.Body = typed
				r.say("The body that you typed is kept. ctrl+u in it clears it.")
			}
			r.load(s.Draft)
			r.focus = pathPart
		})})
	}
	r.pick("Known endpoints", choices)
}
