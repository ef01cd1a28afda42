package token

import (
	"strings"

	"fhauth/flows/workspace"
	"fhauth/session"
	"fhauth/session/text"
	"fhauth/theme"
	"fhauth/ui/widget"
)

func (s *Screen) lifetimePane(th *theme.Theme, width int) widget.Pane {
	if s.evidence != nil {
		note := "This is not your session, and it is never sent. Times are as of " + text.UTC(s.evidence.At) +
			". Press esc to go back."
		return widget.Pane{Title: "From the evidence", Lines: widget.Wrap(th.Muted, note, width)}
	}

	active := s.workspace.Active()
	life := active.Session.Lifetime
	now := active.Now()
	state := life.State(now)

	pane := widget.Pane{Title: "Lifetime", Footer: s.refreshStatus(th, life)}
	if canSkip(active) {
		hint := th.Accent.Render(":skip") + th.Faint.Render(" jumps to "+skipTarget(active))
		pane.Footer = strings.TrimSpace(hint + "  " + pane.Footer)
	}
	if life.Deadline.IsZero() {
		pane.Badge = th.Muted.Render("expiry unknown")
		pane.Lines = widget.Wrap(th.Muted, "Neither the reply nor the token says when this session ends.", width)
	} else {
		pane.Badge = stateStyle(th, state).Render(string(state))
		pane.Lines = countdown(th, life, now, width)
	}

	if refused := active.Session.RefusedAt(); !refused.IsZero() && state != session.Expired {
		pane.Badge = th.Bad.Bold().Render("refused by the server")
		note := "The server refused this token at " + text.Local(refused, now) +
			", before its time. Press enter to sign in again."
		pane.Lines = append(pane.Lines, widget.Wrap(th.Bad, note, width)...)
	}

	if state == session.Expired {
		const note = "The session has expired. Press enter to sign in again."
		pane.Lines = append(pane.Lines, widget.Wrap(th.Text, note, width)...)
	}
	for _, warning := range active.Warnings {
		pane.Lines = append(pane.Lines, widget.Caution(th, warning, width)...)
	}
	if state != session.Expired {
		for _, note := range s.notes(active) {
			pane.Lines = append(pane.Lines, widget.Wrap(th.Muted, text.WithoutFlagHints(note), width)...)
		}
	}
	return pane
}

func stateStyle(th *theme.Theme, state session.State) theme.Style {
	switch state {
	case session.Expired:
		return th.Bad
	case session.Refreshable:
		return th.Warn
	default:
		return th.Good
	}
}

func (s *Screen) refreshStatus(th *theme.Theme, life session.Lifetime) string {
	switch {
	case s.workspace.Changing():
		return th.Accent.Render(widget.Spinner(s.workspace.Now()) + " asking the server")
	case !life.Renewable:
		return ""
	case s.workspace.AutoRefresh:
		return th.Muted.Render("auto-refresh on")
	}
	return th.Warn.Render("auto-refresh off")
}

func (s *Screen) notes(active *workspace.ActiveSession) (notes []string) {
	life := active.Session.Lifetime
	now := active.Now()

	if why := s.workspace.Chosen().Form.Env.WhyNoRefresh(active.Session); why != "" {
		notes = append(notes, text.Sentence(why)+" To sign in again, type :again.")
	}
	if life.ClocksDiffer() {
		notes = append(notes, "Two clocks: expires_in ends at "+text.Local(life.ByReply, now)+
			" and the JWT's exp at "+text.Local(life.ByToken, now)+". The earlier one counts.")
	}
	if life.Offset != 0 {
		notes = append(notes, "The server's clock is "+text.ClockSkew(life.Offset)+
			" this machine's. Claims are in its time; the countdown allows for the offset.")
	}
	return append(notes, active.News...)
}
