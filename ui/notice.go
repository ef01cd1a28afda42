package ui

import (
	"time"

	"fhauth/session/text"
	"fhauth/ui/widget"
)

// notice is the line above the footer. Success fades, an error stays, and the
// next key clears either.
type notice struct {
	text   string
	failed bool
	until  time.Time
}

func (a *app) say(message string) {
	a.notice = notice{text: message, until: a.Now().Add(6 * time.Second)}
}

func (a *app) warn(message string) { a.notice = notice{text: message, failed: true} }

func (a *app) complain(err error) { a.warn(text.Sentence(err.Error())) }

func (a *app) noticeLines(width int) []string {
	var lines []string
	switch {
	case a.notice.failed:
		lines = widget.Hang(a.th.Bad.Render(" × "), a.th.Bad, a.notice.text, width-1)
	case a.notice.text != "" && a.Now().Before(a.notice.until):
		lines = widget.Hang(a.th.Good.Render(" ✓ "), a.th.Text, a.notice.text, width-1)
	}
	return lines[:min(len(lines), 5)]
}
