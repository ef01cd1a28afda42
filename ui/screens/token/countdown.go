package token

import (
	"math"
	"strings"
	"time"

	"fhauth/session"
	"fhauth/session/text"
	"fhauth/theme"
	"fhauth/ui/widget"
)

// minGaugeWidth is what must be left beside the large digits.
const minGaugeWidth = 44

// nextMoment is what the countdown runs to: the refresh window, or else expiry.
func nextMoment(life session.Lifetime, now time.Time) (at time.Time, label string) {
	if life.Renewable && life.State(now) == session.Valid {
		return life.RefreshAt(), "refresh window in "
	}
	return life.Deadline, "expires in "
}

// countdown draws the time to the next moment: in large digits where they fit, in words, and as a bar.
func countdown(th *theme.Theme, life session.Lifetime, now time.Time, width int) []string {
	const gap = 3

	// The digits' room is that of the whole lifetime, so that the bar never moves.
	next, _ := nextMoment(life, now)
	left := text.Countdown(next.Sub(now))
	whole := text.Countdown(life.Deadline.Sub(life.Start))
	room := max(widget.Width(widget.Digits(whole)[0]), widget.Width(widget.Digits(left)[0])) + gap
	if width-room < minGaugeWidth {
		return gauge(th, life, now, width)
	}

	lines := gauge(th, life, now, width-room)
	for i, row := range widget.Digits(left) {
		lines[i] = widget.Pad(stateStyle(th, life.State(now)).Render(row), room) + lines[i]
	}
	return lines
}

// gauge starts with the label of the large digits, which stand to its left.
func gauge(th *theme.Theme, life session.Lifetime, now time.Time, width int) []string {
	next, label := nextMoment(life, now)
	headline := th.Strong.Render(label + text.Countdown(next.Sub(now)))
	aside := th.Faint.Render("expires in " + text.Countdown(life.Deadline.Sub(now)))
	switch state := life.State(now); {
	case state == session.Expired:
		headline = th.Bad.Render("expired " + text.Relative(life.Deadline, now))
		aside = ""
	case state == session.Refreshable:
		aside = th.Warn.Render("refresh window open")
	case !life.Renewable:
		aside = th.Faint.Render("no refresh")
	}

	var legend string
	if cells := windowCells(life, width); cells > 0 {
		legend = th.Warn.Render(strings.Repeat("▔", cells)) + th.Faint.Render(" the last 10%")
	}
	issued := th.Faint.Render("issued " + life.Start.In(now.Location()).Format(time.TimeOnly))
	return []string{widget.Spread(headline, aside, width), bar(th, life, now, width), widget.Spread(legend, issued, width)}
}

// cellsUntil is how much of a bar stands for the time from a moment to the deadline.
func cellsUntil(life session.Lifetime, from time.Time, width int) int {
	share := float64(life.Deadline.Sub(from)) / float64(max(life.Deadline.Sub(life.Start), 1))
	return int(math.Ceil(min(max(share, 0), 1) * float64(width)))
}

func windowCells(life session.Lifetime, width int) int {
	if !life.Renewable {
		return 0
	}
	return cellsUntil(life, life.RefreshAt(), width)
}

// bar starts full, and drains to the left into the refresh window.
func bar(th *theme.Theme, life session.Lifetime, now time.Time, width int) string {
	left := cellsUntil(life, now, width)
	inWindow := min(left, windowCells(life, width))
	return th.Warn.Render(strings.Repeat("█", inWindow)) +
		th.Good.Render(strings.Repeat("█", left-inWindow)) +
		th.Line.Render(strings.Repeat("░", width-left))
}
