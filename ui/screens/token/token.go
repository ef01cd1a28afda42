// Package token is screen 3: the session's token with its countdown, or a token
// opened from the evidence.
package token

import (
	"slices"
	"time"

	"fhauth/flows/diagnose"
	"fhauth/flows/workspace"
	"fhauth/session"
	"fhauth/session/text"
	"fhauth/session/token"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

type part int

// The parts of the screen, in the order that tab visits them.
const (
	claimsPart part = iota
	encodedPart
	rawPart
	storyPart
	findingsPart
)

func (p part) String() string { return [...]string{"claims", "token", "JSON", "story", "findings"}[p] }

// Screen is the Token screen.
type Screen struct {
	screen.NoTextField
	workspace *workspace.Workspace
	evidence  *diagnose.Case // shown in place of the session's token, if set
	keys      token.Keys

	decoded  decodedToken
	findings []diagnose.Finding
	judgedAt time.Time

	focus         part
	claims        widget.List
	raw           widget.Pager
	encoded       widget.Pager
	story         widget.Pager
	unmasked      bool // the token that is shown now
	findingsPager widget.Pager
	pageHeight    int
}

// New returns the screen for a workspace's session.
func New(w *workspace.Workspace) *Screen { return &Screen{workspace: w} }

// Open masks the token again. It is looked up as it is drawn.
func (s *Screen) Open() screen.Msg {
	s.unmasked = false
	return nil
}

// Update takes a token or keys from elsewhere, and returns to the session's
// token when the user has turned to a session.
func (s *Screen) Update(msg screen.Msg) screen.Msg {
	switch msg := msg.(type) {
	case screen.OpenToken:
		s.evidence = msg.Case
		return screen.Navigate{To: screen.Token}
	case screen.KeysLoaded:
		s.keys = msg.Keys
		s.decoded = decodedToken{}
	case screen.WorkspaceEvent:
		switch msg.Event.(type) {
		case workspace.Chosen, workspace.SignedIn:
			s.evidence = nil
		}
	}
	return nil
}

// now is the time on the session's clock, if there is a session.
func (s *Screen) now() time.Time {
	if active := s.workspace.Active(); active != nil {
		return active.Now()
	}
	return s.workspace.Now()
}

// follow brings what is shown up to date, and reports whether there is a token.
func (s *Screen) follow() bool {
	var raw string
	var reply []session.Detail
	if s.evidence != nil {
		raw = s.evidence.Token.Raw
	} else if active := s.workspace.Active(); active != nil {
		raw = active.Session.Token
		reply = active.Session.Reply
	}

	if raw != s.decoded.token.Raw || !slices.Equal(reply, s.decoded.reply) {
		s.decoded = decode(raw, reply, s.keys)
		s.raw.Show(s.decoded.document())
		s.unmasked = false
		s.findings = nil
		s.judgedAt = time.Time{}
	}
	if raw != "" {
		s.judge()
	}
	if !slices.Contains(s.parts(), s.focus) {
		s.focus = claimsPart
	}
	return raw != ""
}

// judge works the findings out, once a second at most.
func (s *Screen) judge() {
	second := s.now().Truncate(time.Second)
	if second.Equal(s.judgedAt) {
		return
	}
	s.judgedAt = second

	if s.evidence != nil {
		s.findings = diagnose.Token(s.decoded.token, diagnose.Options{Keys: s.keys, At: s.evidence.At})
	} else {
		s.findings = diagnose.Session(s.workspace.Active().Session, s.keys, s.now())
	}
}

// Actions lists the keys for the token that is shown.
func (s *Screen) Actions() []screen.Action {
	switch {
	case !s.follow():
		return screen.SignedOutKeys()
	case s.evidence != nil:
		return s.evidenceActions()
	}
	return s.sessionActions()
}

func (s *Screen) evidenceActions() []screen.Action {
	back := func() screen.Msg {
		s.evidence = nil
		return screen.Navigate{To: screen.Diagnose}
	}
	copyToken := screen.Copy{What: "the token", Text: s.decoded.token.Raw}

	return slices.Concat(
		screen.When(s.focus == claimsPart, screen.On("esc", "back", "back to the diagnosis", back)),
		[]screen.Action{screen.On("c", "copy token", "copy this token", screen.Send(copyToken))},
		s.viewActions(),
	)
}

func (s *Screen) sessionActions() []screen.Action {
	active := s.workspace.Active()
	expired := active.State() == session.Expired
	renewable := active.Session.Lifetime.Renewable
	isOver := expired || !active.Session.RefusedAt().IsZero()

	signInAgain := screen.Send(screen.SignInAgain{})
	refresh := screen.Send(screen.AskToRefresh{})
	autoRefresh := "turn auto-refresh on"
	if s.workspace.AutoRefresh {
		autoRefresh = "turn auto-refresh off"
	}
	switchAutoRefresh := screen.Do(func() { s.workspace.AutoRefresh = !s.workspace.AutoRefresh })

	return slices.Concat(
		screen.When(isOver, screen.On("enter", "sign in again", "sign in again", signInAgain)),
		screen.When(!isOver, screen.On("enter", "request", "go on to a test request", screen.GoTo(screen.Request))),
		[]screen.Action{screen.On("c", "copy token", "copy the token", screen.Send(screen.CopyToken{}))},
		screen.When(!expired && renewable, screen.On("r", "refresh", "refresh the token now", refresh)),
		s.viewActions(),
		screen.When(canSkip(active), screen.Command("skip the demo's clock to "+skipTarget(active), s.skipAhead)),
		screen.When(renewable, screen.Command(autoRefresh, switchAutoRefresh)),
		[]screen.Action{
			screen.Command("sign out, or log out", s.askToSignOut),
			screen.On("esc", "", "back to the environments", screen.GoTo(screen.Environment)),
		},
	)
}

func (s *Screen) askToSignOut() screen.Msg {
	question := "Sign out of " + text.Visible(s.workspace.Chosen().Form.Title()) + "? The token will stop working."
	return screen.Confirm("Sign out", question, screen.Send(screen.ChangeSession{Kind: workspace.SignOut}))
}

// viewActions are the keys that work on any token, the session's or not.
func (s *Screen) viewActions() []screen.Action {
	onRaw := s.focus == rawPart
	otherView := "raw JSON"
	if onRaw {
		otherView = "claims"
	}
	mask := "show token"
	if s.unmasked {
		mask = "mask"
	}
	askForKey := screen.Send(screen.AskForKeyFile{})
	copyJSON := screen.Send(screen.Copy{What: "the claims", Text: s.decoded.token.Payload})

	backToClaims := func() {
		s.focus = claimsPart
		s.unmasked = false
	}

	return slices.Concat(
		screen.When(s.focus != claimsPart, screen.Motion("esc", "back", "back to the claims", backToClaims)),
		screen.TabKeys("next: "+s.partAfter(1).String(), func(delta int) { s.focus = s.partAfter(delta) }),
		screen.When(!onRaw && len(s.decoded.rows) > 0, screen.On("y", "copy value", "copy the selected value", s.copyValue)),
		screen.When(onRaw, screen.On("y", "copy JSON", "copy the claims as JSON", copyJSON)),
		[]screen.Action{
			screen.On("v", otherView, "switch the view: claims or raw JSON", screen.Do(s.switchView)),
			screen.On("m", mask, "show or mask the token itself", screen.Do(s.switchMask)),
			screen.Command("verify the signature with a key file", askForKey),
		},
		screen.When(len(s.findings) > 0, screen.Command("read the findings in full", s.goTo(findingsPart))),
		screen.When(s.evidence == nil, screen.Command("read this session's story, its history", s.goTo(storyPart))),
		screen.MoveKeys(s.move, s.pageHeight),
	)
}

// parts lists those that the token has something for.
func (s *Screen) parts() []part {
	parts := []part{claimsPart, encodedPart, rawPart}
	if s.evidence == nil {
		parts = append(parts, storyPart)
	}
	if len(s.findings) > 0 {
		parts = append(parts, findingsPart)
	}
	return parts
}

func (s *Screen) partAfter(delta int) part {
	parts := s.parts()
	return parts[screen.Cycle(slices.Index(parts, s.focus), delta, len(parts))]
}

func (s *Screen) switchMask() {
	s.unmasked = !s.unmasked
	s.focus = claimsPart
	if s.unmasked {
		s.focus = encodedPart
	}
}

func (s *Screen) switchView() {
	if s.focus == rawPart {
		s.focus = claimsPart
	} else {
		s.focus = rawPart
	}
}

func (s *Screen) goTo(target part) func() screen.Msg { return screen.Do(func() { s.focus = target }) }

func (s *Screen) move(delta int) {
	switch s.focus {
	case rawPart:
		s.raw.Scroll(delta)
	case encodedPart:
		s.encoded.Scroll(delta)
	case storyPart:
		s.story.Scroll(delta)
	case findingsPart:
		s.findingsPager.Scroll(delta)
	default:
		s.claims.Move(delta, len(s.decoded.rows))
	}
}

func (s *Screen) copyValue() screen.Msg {
	s.claims.Move(0, len(s.decoded.rows)) // a new token may have fewer rows
	row := s.decoded.rows[s.claims.Index]
	return screen.Copy{What: text.Shorten(row.Name, 24), Text: row.wholeValue}
}

func canSkip(active *workspace.ActiveSession) bool {
	return active.OnDemoServer && active.State() != session.Expired
}

func skipTarget(active *workspace.ActiveSession) string {
	if active.SkipsToWindow() {
		return "the window"
	}
	return "expiry"
}

func (s *Screen) skipAhead() screen.Msg {
	s.workspace.SkipAhead()
	if s.workspace.Active().State() == session.Expired {
		return screen.Say("The demo's clock jumped past the expiry.")
	}
	return screen.Say("The demo's clock jumped to just before the refresh window.")
}
