package ui

import (
	"context"
	"slices"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows"
	"fhauth/flows/diagnose"
	"fhauth/session"
	"fhauth/session/text"
	"fhauth/session/token"
	"fhauth/ui/widget"
)

// tokenView is screen 3: the session's token, or one opened from the evidence.
type tokenView struct {
	*app
	noText
	inspected *diagnose.Case

	keys    token.Keys
	keyFile string
	loading job

	read     reading
	focus    tokenPart
	list     widget.List
	raw      widget.Pager
	findings widget.Pager
	page     int
}

type tokenPart int

const (
	claimsPart tokenPart = iota
	rawPart
	tokenFindingsPart
)

// reading is a token made ready to draw, which is too much to do in every frame.
type reading struct {
	token   token.Token
	reply   []session.Detail
	verdict token.Verdict
	rows    []tokenRow

	judged   time.Time
	findings []diagnose.Finding
}

type tokenRow struct {
	widget.Row
	section string
	whole   string // the value, of which Row holds what could be shown
}

// maxRows bounds the list. The raw view has the rest.
const maxRows = 500

func (t *tokenView) open() tea.Cmd { return nil }

// shown brings the reading up to date, and reports whether there is a token.
func (t *tokenView) shown() bool {
	var raw string
	var reply []session.Detail
	if t.inspected != nil {
		raw = t.inspected.Token.Raw
	} else if l := t.link(); l != nil {
		raw, reply = l.session.Token, l.session.Reply
	}
	if raw != t.read.token.Raw || !slices.Equal(reply, t.read.reply) {
		t.prepare(raw, reply)
	}
	if now := t.now().Truncate(time.Second); raw != "" && !now.Equal(t.read.judged) {
		t.read.judged = now
		if t.inspected != nil {
			t.read.findings = diagnose.Token(t.read.token, diagnose.Options{Keys: t.keys, At: t.inspected.At})
		} else {
			t.read.findings = diagnose.Session(t.link().session, t.keys, t.now())
		}
	}
	if t.focus == tokenFindingsPart && len(t.read.findings) == 0 {
		t.focus = claimsPart
	}
	return raw != ""
}

func (t *tokenView) prepare(raw string, reply []session.Detail) {
	decoded, _ := token.Decode(raw) // it was read once before it got here
	t.read = reading{token: decoded, reply: reply, verdict: decoded.Verify(t.keys)}
	add := func(section string, rows []widget.Row) {
		for _, row := range rows[:min(len(rows), maxRows)] {
			whole := row.Value
			row.Name, row.Value = text.Shorten(row.Name, 100), text.Shorten(row.Value, 600)
			t.read.rows = append(t.read.rows, tokenRow{row, section, whole})
		}
	}
	add("Claims", widget.Rows(decoded.Claims))
	if decoded.Claims == nil && decoded.Payload != "" {
		add("Payload", []widget.Row{{Name: "text", Value: decoded.Payload}})
	}
	add("Header", widget.Rows(decoded.Header))
	for _, detail := range reply {
		add("Reply", []widget.Row{{Name: detail.Name, Value: detail.Value, Meaning: token.Meaning(detail.Name)}})
	}

	var source []byte
	if decoded.Header != nil {
		header, _ := decoded.Header.MarshalJSON() // cannot fail
		header, _ = text.Indent(header)
		payload, _ := text.Indent([]byte(decoded.Payload))
		source = slices.Concat(header, []byte("\n"), payload)
	}
	t.raw.Show(widget.NewDocument(source, true))
}

func (t *tokenView) move(delta int) {
	switch t.focus {
	case claimsPart:
		t.list.Move(delta, len(t.read.rows))
	case rawPart:
		t.raw.Scroll(delta)
	case tokenFindingsPart:
		t.findings.Scroll(delta)
	}
}

// toggling makes the effect of a key that goes to a part, and from there back.
func (t *tokenView) toggling(part tokenPart) func() tea.Cmd {
	return do(func() {
		if t.focus == part {
			t.focus = claimsPart
		} else {
			t.focus = part
		}
	})
}

// viewActions are the keys that work on any token, the session's or not.
func (t *tokenView) viewActions() []action {
	view, parts := "raw JSON", 2+min(len(t.read.findings), 1)
	if t.focus == rawPart {
		view = "claims"
	}
	return slices.Concat(
		when(t.focus != rawPart && len(t.read.rows) > 0, on("y", "copy value", "copy the selected value", t.copyValue)),
		when(t.focus == rawPart, on("y", "copy JSON", "copy the claims as JSON", func() tea.Cmd { return t.copy("the claims", t.read.token.Payload) })),
		[]action{on("v", view, "switch between claims and raw JSON", t.toggling(rawPart))},
		when(len(t.read.findings) > 0, on("f", "findings", "read the findings in full", t.toggling(tokenFindingsPart))),
		[]action{on("K", "verify", "check the signature with a key file", do(t.askKey))},
		tabbing("", func(delta int) { t.focus = tokenPart(cycle(int(t.focus), delta, parts)) }),
		moving(t.move, t.page))
}

func (t *tokenView) actions() []action {
	if !t.shown() {
		return t.signedOutActions()
	}
	if t.inspected != nil {
		return append([]action{
			on("esc", "back", "back to the diagnosis", func() tea.Cmd {
				t.inspected = nil
				return t.show(diagnoseScreen)
			}),
			on("c", "copy token", "copy this token", func() tea.Cmd { return t.copy("the token", t.read.token.Raw) }),
		}, t.viewActions()...)
	}
	l := t.link()
	state := l.session.Lifetime.State(t.now())
	expired, renewable := state == session.Expired, l.session.Lifetime.Renewable
	skip := "skip to window"
	if state == session.Refreshable {
		skip = "skip to expiry"
	}
	return slices.Concat(
		when(expired, on("s enter", "sign in again", "sign in again", t.signIn.again)),
		when(!expired, on("enter", "request", "go on to a test request", t.going(requestScreen))),
		[]action{on("c", "copy token", "copy the token", t.copyToken)},
		when(!expired && renewable, on("r", "refresh", "refresh the token now", t.refresh)),
		when(!renewable, on("s", "sign in again", "sign in again", t.signIn.again)),
		when(!expired && l.standIn, on("w", skip, "move the demo's clock: "+skip, do(t.skipAhead))),
		t.viewActions(),
		when(renewable, on("a", "auto-refresh", "switch automatic refresh on or off", do(func() { t.automatic = !t.automatic }))),
		[]action{on("o", "sign out", "sign out", t.signOut), on("esc", "", "back to the environments", t.going(environmentScreen))},
	)
}

func (t *tokenView) copyValue() tea.Cmd {
	t.list.Move(0, len(t.read.rows))
	row := t.read.rows[t.list.Index]
	return t.copy(text.Shorten(row.Name, 24), row.whole)
}

// askKey asks for the key that this screen and the diagnosis check signatures with.
func (t *tokenView) askKey() {
	t.ask("Key file", "A secret, PEM key or certificate, JWK or JWKS. Leave it empty to check nothing.", t.keyFile, func(typed string) (tea.Cmd, error) {
		typed = strings.TrimSpace(typed)
		t.keyFile = typed
		return start(t.app, &t.loading, func(context.Context) (token.Keys, error) {
			if typed == "" {
				return nil, nil
			}
			return diagnose.LoadKeys(typed, flows.ExpandPath(typed))
		}, func(keys token.Keys, err error) tea.Cmd {
			if err != nil {
				t.complain(err)
				return nil
			}
			t.keys, t.read = keys, reading{}
			return t.diagnosis.again()
		}), nil
	})
}
