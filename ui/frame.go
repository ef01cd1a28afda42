package ui

import (
	"fmt"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"fhauth/session"
	"fhauth/session/text"
	"fhauth/ui/widget"
)

const (
	minWidth, minHeight = 60, 20
	wide                = 110 // from here on, screens put panes side by side
)

func (m *model) tooSmall() bool { return m.width < minWidth || m.height < minHeight }

// body is the room between the two lines on top and the two at the bottom.
func (m *model) body() widget.Rect { return widget.Rect{Y: 2, W: m.width, H: m.height - 4} }

func (m *model) View() tea.View {
	view := tea.NewView(strings.Join(m.compose(), "\n"))
	view.AltScreen = true
	if m.Mouse {
		view.MouseMode = tea.MouseModeCellMotion
	}
	return view
}

func (m *model) compose() []string {
	if m.tooSmall() {
		lines := []string{"too small", fmt.Sprintf("fhauth needs %dx%d", minWidth, minHeight), "ctrl+c quits"}
		for i := range lines {
			lines[i] = widget.Clip(lines[i], m.width)
		}
		return lines[:min(len(lines), max(m.height, 0))]
	}
	canvas := make([]string, m.height)
	canvas[0], canvas[1], canvas[m.height-1] = m.topLine(), m.tabs(), m.footer()
	panels := m.front().panels(m.body())
	slices.SortStableFunc(panels, func(a, b panel) int { return a.X - b.X })
	for _, p := range panels {
		p.Focused = p.Focused && m.dialog == nil
		for i, line := range p.Render(m.th, p.W, p.H) {
			canvas[p.Y+i] += line
		}
	}
	if m.dialog != nil {
		for y := range m.body().H { // the screen steps back
			canvas[m.body().Y+y] = m.th.Line.Render(ansi.Strip(canvas[m.body().Y+y]))
		}
		for _, p := range m.dialog.panels(m.body()) {
			widget.Overlay(canvas, p.Render(m.th, p.W, p.H), p.X, p.Y)
		}
	}
	// A long notice covers the bottom of the screen, and moves nothing.
	lines := m.noticeLines(m.width)
	copy(canvas[m.height-1-len(lines):], lines)
	return canvas
}

func (m *model) topLine() string {
	th := m.th
	left := " " + th.Title.Render("fhauth") + " "
	if m.place == nil {
		return widget.Spread(left+th.Faint.Render(" an unofficial explorer for FinHub's authentication"), "", m.width)
	}
	profile := &m.place.form
	badge, name := th.Badge, strings.ToUpper(profile.Env.Title)
	if profile.Env.IsProduction {
		badge, name = th.Alarm, "!! "+name+" !!"
	}
	var facts []string
	if profile.Name != profile.Env.Kind {
		facts = append(facts, profile.Name)
	}
	if profile.Env.IsDemo {
		facts = append(facts, "demo server")
	}
	if l := m.link(); l != nil {
		if tenant := l.session.Settings.Tenant; tenant != "" {
			facts = append(facts, "tenant "+tenant)
		}
		facts = append(facts, l.session.Settings.Username)
	}
	left += badge.Render(" "+name+" ") + " " + th.Muted.Render(text.Visible(text.Shorten(strings.Join(facts, " · "), 200)))
	return widget.Spread(left, m.countdown()+" ", m.width)
}

// countdown is the nearer of the two, which every screen shows.
func (m *model) countdown() string {
	l := m.link()
	if l == nil {
		return m.th.Faint.Render("not signed in")
	}
	life, now := l.session.Lifetime, m.now()
	switch state := life.State(now); {
	case state == session.Expired:
		return m.th.Bad.Bold().Render("expired")
	case life.Deadline.IsZero():
		return m.th.Muted.Render("expiry unknown")
	case state == session.Refreshable:
		return m.th.Warn.Render("expires in " + text.Countdown(life.Deadline.Sub(now)))
	case life.Renewable:
		return m.th.Good.Render("refresh in " + text.Countdown(life.RefreshAt().Sub(now)))
	}
	return m.th.Good.Render("expires in " + text.Countdown(life.Deadline.Sub(now)))
}

func (m *model) tabs() string {
	tabs := make([]string, len(screenTitles))
	for id, title := range screenTitles {
		tabs[id] = m.th.Faint.Render(fmt.Sprintf(" %d ", id+1)) + m.th.Muted.Render(title) + " "
		if screenID(id) == m.current {
			tabs[id] = m.th.Title.Render(fmt.Sprintf("[%d %s]", id+1, title))
		}
	}
	line := strings.Join(tabs, "")
	if m.place != nil && m.place.form.Env.IsProduction {
		line += m.th.Bad.Render(" " + strings.Repeat("/", max(m.width-widget.Width(line)-1, 0)))
	}
	return widget.Clip(line, m.width)
}

func (m *model) tabAt(x, y int) (screenID, bool) {
	for id, title := range screenTitles {
		x -= len("[1 ]" + title)
		if y == 1 && x < 0 {
			return screenID(id), true
		}
	}
	return 0, false
}

// footer shows as many of the keys that work now as fit.
func (m *model) footer() string {
	typing := m.top().typing()
	hint := func(key, label string) string {
		return " " + m.th.Accent.Render(key) + " " + m.th.Muted.Render(label) + " "
	}
	right := hint("?", "help") + hint("q", "quit")
	if m.dialog != nil {
		right = ""
	} else if typing {
		right = hint("ctrl+p", "commands")
	}
	var left string
	for _, a := range m.reachable() {
		if key := a.key(typing); a.label != "" && key != "" && widget.Width(left+hint(key, a.label)+right) < m.width {
			left += hint(key, a.label)
		}
	}
	return widget.Spread(left, right, m.width)
}
