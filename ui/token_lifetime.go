package ui

import (
	"strings"
	"time"

	"fhauth/session"
	"fhauth/session/text"
	"fhauth/theme"
	"fhauth/ui/widget"
)

func (t *tokenView) lifetime(width int) widget.Pane {
	th := t.th
	if t.inspected != nil {
		return widget.Pane{Title: "From the evidence", Lines: widget.Wrap(th.Muted,
			"This is not your session, and it is never sent. Times are as of "+text.UTC(t.inspected.At)+". Press esc to go back.", width)}
	}
	l, now := t.link(), t.now()
	life := l.session.Lifetime
	state := life.State(now)
	style := map[session.State]theme.Style{session.Valid: th.Good, session.Refreshable: th.Warn, session.Expired: th.Bad}[state]
	pane := widget.Pane{Title: "Lifetime", Badge: style.Render(string(state))}
	if life.Deadline.IsZero() {
		pane.Badge = th.Muted.Render("expiry unknown")
		pane.Lines = widget.Wrap(th.Muted, "Neither the reply nor the token says when this session ends.", width)
	} else {
		pane.Lines = []string{t.bar(life, now, style, width), t.milestones(life, now, width)}
	}
	switch {
	case t.renewal.busy():
		pane.Foot = th.Accent.Render(t.spinner() + " asking the server")
	case life.Renewable && t.automatic:
		pane.Foot = th.Muted.Render("auto-refresh on")
	case life.Renewable:
		pane.Foot = th.Warn.Render("auto-refresh off")
	}
	if state == session.Expired {
		pane.Lines = append(pane.Lines, widget.Wrap(th.Text, "The session has expired. Press s to sign in again.", width)...)
	}
	for _, warning := range l.warns {
		pane.Lines = append(pane.Lines, widget.Caution(th, warning, width)...)
	}
	for _, note := range t.notes(l, state, now) {
		pane.Lines = append(pane.Lines, widget.Wrap(th.Muted, note, width)...)
	}
	return pane
}

func (t *tokenView) notes(l *link, state session.State, now time.Time) (notes []string) {
	life := l.session.Lifetime
	if state == session.Expired {
		return nil
	}
	if why := t.place.form.Env.WhyNoRefresh(l.session); why != "" {
		notes = append(notes, text.Sentence(why)+" Press s to sign in again.")
	}
	if life.ClocksDiffer() {
		notes = append(notes, "Two clocks: expires_in ends at "+text.Local(life.ByReply, now)+" and the JWT's exp at "+
			text.Local(life.ByToken, now)+". The earlier one counts.")
	}
	if life.Offset != 0 {
		notes = append(notes, "The server's clock is "+text.Lead(life.Offset)+" this machine's. Claims are in its time; the countdown allows for the offset.")
	}
	return append(notes, l.news...)
}

// bar draws the lifetime from left to right, with the refresh window marked.
func (t *tokenView) bar(life session.Lifetime, now time.Time, style theme.Style, width int) string {
	total := max(life.Deadline.Sub(life.Start), 1)
	cell := func(at time.Time) int {
		return min(max(int(float64(width)*float64(at.Sub(life.Start))/float64(total)), 0), width)
	}
	spent, window := cell(now), width
	if life.Renewable {
		window = min(cell(life.RefreshAt()), width-1)
	}
	if life.State(now) == session.Expired {
		spent = width
	}
	bar := style.Render(strings.Repeat("█", min(spent, window))) + t.th.Line.Render(strings.Repeat("─", max(window-spent, 0)))
	if window == width {
		return bar
	}
	inWindow := max(spent-window-1, 0)
	return bar + t.th.Warn.Render("┃") + style.Render(strings.Repeat("█", inWindow)) + t.th.Warn.Render(strings.Repeat("░", width-window-1-inWindow))
}

func (t *tokenView) milestones(life session.Lifetime, now time.Time, width int) string {
	th := t.th
	issued := th.Faint.Render("issued ") + life.Start.In(now.Location()).Format(time.TimeOnly)
	window := th.Faint.Render("refresh window in ") + th.Strong.Render(text.Countdown(life.RefreshAt().Sub(now)))
	end := th.Faint.Render("expires in ") + th.Strong.Render(text.Countdown(life.Deadline.Sub(now)))
	switch state := life.State(now); {
	case state == session.Expired:
		window, end = "", th.Bad.Render("expired "+text.Relative(life.Deadline, now))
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
