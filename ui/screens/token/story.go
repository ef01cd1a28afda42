package token

import (
	"slices"
	"time"

	"fhauth/session"
	"fhauth/session/text"
	"fhauth/theme"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

// storyPanel lists what is still to come above what has happened, the latest first.
func (s *Screen) storyPanel(th *theme.Theme, box widget.Rect) screen.Panel {
	active := s.workspace.Active()
	life := active.Session.Lifetime
	now := active.Now()

	var lines []string
	add := func(at time.Time, style theme.Style, words string) {
		left := th.Faint.Render(at.In(now.Location()).Format(time.TimeOnly)) + " " + style.Render(words)
		when := th.Faint.Render(text.Relative(at, now))
		if widget.Width(left+when) < box.Inside().W {
			left = widget.Spread(left, when, box.Inside().W)
		}
		lines = append(lines, left)
	}

	switch state := life.State(now); {
	case state == session.Expired:
		add(life.Deadline, th.Bad, "× Expired")
	case !life.Deadline.IsZero():
		add(life.Deadline, th.Faint, "○ Expires")
		if state == session.Valid && life.Renewable {
			add(life.RefreshAt(), th.Faint, "○ Window opens")
		}
	}

	for _, event := range slices.Backward(active.Session.Events) {
		style, words := describeEvent(th, event.Kind)
		add(event.At, style, words)
	}
	if len(active.Session.Events) == 0 { // the first release kept no story
		add(life.Start, th.Good, "● Token issued")
	}

	panel := screen.PartPanel(&s.focus, storyPart, "This session", box)
	panel.Lines, panel.Footer = s.story.View(th, lines, box.Inside())
	panel.Wheel = s.story.Scroll
	return panel
}

func describeEvent(th *theme.Theme, kind session.EventKind) (theme.Style, string) {
	switch kind {
	case session.SignedIn:
		return th.Good, "● Signed in"
	case session.Renewed:
		return th.Good, "● Renewed"
	case session.Accepted:
		return th.Good, "● Accepted again"
	case session.RefreshDeclined:
		return th.Warn, "! Refresh declined"
	case session.RefreshFailed:
		return th.Bad, "× Refresh failed"
	case session.Refused:
		return th.Bad, "× Refused with 401"
	}
	return th.Muted, "· " + text.Visible(string(kind))
}
