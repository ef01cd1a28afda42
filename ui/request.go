package ui

import (
	"context"
	"net/http"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows"
	"fhauth/flows/diagnose"
	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/ui/widget"
)

// maxShown is how much of a response the explorer takes in.
const maxShown = 16 << 20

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
	edits        []flows.Edit
	editedFor    [2]string // the tenant and the user
	begun        bool      // a starting point has been put in

	focus  requestPart
	middle requestPart // which of headers, body and history a narrow window shows
	lines  widget.List
	past   widget.List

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
	r.edits, r.editedFor, r.shown = nil, [2]string{}, nil
	r.pager.Show(nil)
}

// follow drops the edited headers when another tenant or user signs in.
func (r *request) follow(s session.Session) {
	who := [2]string{s.Settings.Tenant, s.Settings.Username}
	if r.editedFor != who && r.editedFor != [2]string{} {
		r.reset()
	}
	r.editedFor = who
}

func (r *request) editor() *widget.Editor {
	if r.body == nil {
		r.body = widget.NewEditor()
	}
	return r.body
}

func (r *request) open() tea.Cmd {
	if r.focus = pathPart; r.link() != nil && !r.begun {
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
	if r.focus = part; part == headersPart || part == bodyPart || part == historyPart {
		r.middle = part
	}
}

func (r *request) typing() bool {
	return r.link() != nil && (r.focus == methodPart || r.focus == pathPart || r.focus == bodyPart)
}

func (r *request) typed(msg tea.Msg) tea.Cmd {
	switch r.begun = r.begun || r.typing(); {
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

func (r *request) send() tea.Cmd {
	l, draft := r.link(), r.draft()
	if l.session.Lifetime.State(r.now()) == session.Expired {
		r.warn("The session has expired. Leave the field with esc, and press s to sign in again.")
	}
	prepared, err := l.client.Prepare(l.session, draft)
	if err != nil {
		r.complain(err)
		return nil
	}
	p, client, current := r.place, l.client, l.session
	env := p.form.Env
	send := func() tea.Cmd {
		type answer struct {
			entry *entry
			doc   *widget.Document
		}
		return start(r.app, &r.job, func(ctx context.Context) (answer, error) {
			exchange, err := client.Send(ctx, prepared, transport.Receiver{Keep: maxShown})
			if exchange == nil {
				return answer{}, err
			}
			e := newEntry(exchange, &draft, current.Token, diagnose.Answer(exchange, env, current))
			return answer{e, document(e.Response)}, nil
		}, func(a answer, err error) tea.Cmd {
			if err != nil {
				r.fail(err)
				return nil
			}
			p.history.add(a.entry)
			r.stop(&r.opening)
			r.shown, r.past.Index = a.entry, 0
			r.pager.Show(a.doc)
			return nil
		})
	}
	if env.Live && draft.Writes() {
		r.confirm("Send to PRODUCTION?", prepared.Method+" "+prepared.URL+" may change real data.", send)
		return nil
	}
	return send()
}

func (r *request) actions() []action {
	if r.link() == nil {
		return []action{on("enter s", "sign in", "go to Sign in", r.going(signInScreen)), on("esc", "back", "back", r.going(environmentScreen))}
	}
	leave := on("esc", "", "back to the token", r.going(tokenScreen))
	if r.job.busy() {
		leave = on("esc", "cancel", "cancel the request", do(func() {
			r.stop(&r.job)
			r.warn("The request was cancelled. The server may still have received it.")
		}))
	} else if r.typing() {
		leave = motion("esc", "leave field", "leave the field", func() { r.focus = responsePart })
	}
	sendKeys := "ctrl+s"
	if r.focus == methodPart || r.focus == pathPart || r.focus == responsePart {
		sendKeys = "enter ctrl+s"
	}
	return slices.Concat(
		r.partActions(),
		when(r.shown != nil && r.shown.Response != nil && r.shown.Response.Status == http.StatusUnauthorized,
			on("s", "sign in again", "sign in again", r.signIn.again)),
		when(!r.job.busy(), on(sendKeys, "send", "send the request", r.send)),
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
	for _, s := range r.starts() {
		choices = append(choices, choice{s.Method + " " + s.Path, s.about, do(func() {
			if s.Body == "" && s.Writes() {
				s.Body = r.editor().Value()
			}
			r.load(s.Draft)
			r.focus = pathPart
		})})
	}
	r.pick("Known endpoints", choices)
}

func (r *request) copyCurl(live bool) tea.Cmd {
	l := r.link()
	prepared, err := l.client.Prepare(l.session, r.draft())
	if err != nil {
		r.complain(err)
		return nil
	}
	what, hide, client := "curl with $FHAUTH_TOKEN", l.session.Token, l.client
	if live {
		what, hide = "curl with the live token", ""
	}
	return r.copyLater(clip{what: what}, func() string { return client.Curl(prepared, hide) })
}
