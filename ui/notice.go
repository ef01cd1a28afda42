package ui

import (
	"time"

	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

const (
	successShownFor = 6 * time.Second
	maxNoticeLines  = 5
)

// notice is the line above the footer. Success fades, an error stays, and the
// next key clears either.
type notice struct {
	screen.Notice
	shownAt time.Time
}

func (m *model) noticeLines() (lines []string) {
	th := m.theme
	hasFaded := m.workspace.Now().Sub(m.notice.shownAt) >= successShownFor

	switch {
	case m.notice.IsError:
		lines = widget.Hang(th.Bad.Render(" × "), th.Bad, m.notice.Text, m.width-1)
	case m.notice.Text != "" && !hasFaded:
		lines = widget.Hang(th.Good.Render(" ✓ "), th.Text, m.notice.Text, m.width-1)
	}
	return lines[:min(len(lines), maxNoticeLines)]
}
