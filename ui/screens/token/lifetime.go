package token

import (
	"strings"
	"time"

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
	if life.Deadline.IsZero() {
		pane.Badge = th.Muted.Render("expiry unknown")
		pane.Lines = widget.Wrap(th.Muted, "Neither the reply nor the token says when this session ends.", width)
	} else {
		pane.Badge = stateStyle(th, state).Render(string(state))
		pane.Lines = []string{bar(th, life, now, width), milestones(th, life, now, width)}
	}

	if state == session.Expired {
		pane.Lines = append(pane.Lines, widget.Wrap(th.Text, "The session has expired. Press s to sign in again.", width)...)
	}
	for _, warning := range active.Warnings {
		pane.Lines = append(pane.Lines, widget.Caution(th, warning, width)...)
	}
	if state != session.Expired {
		for _, note := range s.notes(active) {
			pane.Lines = append(pane.Lines, widget.Wrap(th.Muted, note, width)...)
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
		notes = append(notes, text.Sentence(why)+" Press s to sign in again.")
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

// bar draws the lifetime from left to right, with the refresh window marked.
func bar(th *theme.Theme, life session.Lifetime, now time.Time, width int) string {
	total := max(life.Deadline.Sub(life.Start), 1)
	cellAt := func(at time.Time) int {
		cell := int(float64(width) * float64(at.Sub(life.Start)) / float64(total))
		return min(max(cell, 0), width)
	}

	spent := cellAt(now)
	if life.State(now) == session.Expired {
		spent = width
	}
	window := width
	if life.Renewable {
		window = min(cellAt(life.RefreshAt()), width-1)
	}

	style := stateStyle(th, life.State(now))
	line := style.Render(strings.Repeat("█", min(spent, window)))
	line += th.Line.Render(strings.Repeat("─", max(window-spent, 0)))
	if window == width {
		return line
	}

	spentInWindow := max(spent-window-1, 0)
	line += th.Warn.Render("┃")
	line += style.Render(strings.Repeat("█", spentInWindow))
	return line + th.Warn.Render(strings.Repeat("░", width-window-1-spentInWindow))
}

func milestones(th *theme.Theme, life session.Lifetime, now time.Time, width int) string {
	issued := th.Faint.Render("issued ") + life.Start.In(now.Location()).Format(time.TimeOnly)
	window := th.Faint.Render("refresh window in ") + th.Strong.Render(text.Countdown(life.RefreshAt().Sub(now)))
	end := th.Faint.Render("expires in ") + th.Strong.Render(text.Countdown(life.Deadline.Sub(now)))

	switch state := life.State(now); {
	case state == session.Expired:
		window = ""
		end = th.Bad.Render("expired " + text.Relative(life.Deadline, now))
	case state == session.Refreshable:
		window = th.Warn.Render("refresh window open")
	case !life.Renewable:
		window = th.Faint.Render("no refresh")
	}

	gap := width - widget.Width(issued+window+end)
	if gap < 4 {
		return widget.Spread(window, end, width)
	}
	return widget.Spread(issued+widget.Pad("", gap/2)+window, end, width)
}
