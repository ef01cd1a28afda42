package ui

import (
	"fmt"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"fhauth/session"
	"fhauth/session/text"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

const (
	tabsRow       = 1
	maxFactsShown = 200
)

func (m *model) tooSmall() bool { return m.width < screen.MinWidth || m.height < screen.MinHeight }

// body is the room between the two lines on top and the two at the bottom.
func (m *model) body() widget.Rect { return widget.Rect{Y: 2, W: m.width, H: m.height - 4} }

func (m *model) View() tea.View {
	if len(m.burst.keys) > 0 {
		return m.lastView // a long paste is drawn once, not for each character
	}

	view := tea.NewView(strings.Join(m.compose(), "\n"))
	view.AltScreen = true
	if m.mouse {
		view.MouseMode = tea.MouseModeCellMotion
	}
	m.lastView = view
	return view
}

func (m *model) compose() []string {
	if m.tooSmall() {
		return m.tooSmallLines()
	}
	footerRow := m.height - 1

	canvas := make([]string, m.height)
	canvas[0] = m.topLine()
	canvas[tabsRow] = m.tabs()
	canvas[footerRow] = m.footer()
	m.drawScreen(canvas)
	if m.dialog != nil {
		m.drawDialog(canvas)
	}

	// A long notice covers the bottom of the screen, and moves nothing.
	notice := m.noticeLines()
	copy(canvas[footerRow-len(notice):], notice)
	return canvas
}

func (m *model) tooSmallLines() []string {
	lines := []string{"too small", fmt.Sprintf("fhauth needs %dx%d", screen.MinWidth, screen.MinHeight), "ctrl+c quits"}
	for i := range lines {
		lines[i] = widget.Clip(lines[i], m.width)
	}
	return lines[:min(len(lines), max(m.height, 0))]
}

func (m *model) drawScreen(canvas []string) {
	panels := m.front().Panels(m.theme, m.body())
	slices.SortStableFunc(panels, func(a, b screen.Panel) int { return a.X - b.X })

	for _, panel := range panels {
		panel.Focused = panel.Focused && m.dialog == nil
		for i, line := range panel.Render(m.theme, panel.W, panel.H) {
			canvas[panel.Y+i] += line
		}
	}
}

// drawDialog dims the screen, and lays the dialog over it.
func (m *model) drawDialog(canvas []string) {
	body := m.body()
	for y := body.Y; y < body.Y+body.H; y++ {
		canvas[y] = m.theme.Line.Render(ansi.Strip(canvas[y]))
	}
	for _, panel := range m.dialog.Panels(m.theme, body) {
		widget.Overlay(canvas, panel.Render(m.theme, panel.W, panel.H), panel.X, panel.Y)
	}
}

func (m *model) topLine() string {
	th := m.theme
	left := " " + th.Title.Render("fhauth") + " "
	env := m.workspace.Chosen()
	if env == nil {
		return widget.Spread(left+th.Faint.Render(" an unofficial explorer for FinHub's authentication"), "", m.width)
	}

	name := strings.ToUpper(env.Form.Env.Title)
	if env.Form.Env.IsProduction {
		left += th.Alarm.Render(" !! " + name + " !! ")
	} else {
		left += th.Badge.Render(" " + name + " ")
	}
	left += " " + th.Muted.Render(text.Visible(text.Shorten(m.whereAndWho(), maxFactsShown)))
	return widget.Spread(left, m.countdown()+" ", m.width)
}

func (m *model) whereAndWho() string {
	profile := &m.workspace.Chosen().Form
	var facts []string
	if profile.Name != profile.Env.Kind {
		facts = append(facts, profile.Name)
	}
	if profile.Env.IsDemo {
		facts = append(facts, "demo server")
	}

	if active := m.workspace.Active(); active != nil {
		if tenant := active.Session.Settings.Tenant; tenant != "" {
			facts = append(facts, "tenant "+tenant)
		}
		facts = append(facts, active.Session.Settings.Username)
	}
	return strings.Join(facts, " · ")
}

// countdown is the nearer of the two, which every screen shows.
func (m *model) countdown() string {
	th := m.theme
	active := m.workspace.Active()
	if active == nil {
		return th.Faint.Render("not signed in")
	}

	life := active.Session.Lifetime
	now := active.Now()
	switch state := life.State(now); {
	case state == session.Expired:
		return th.Bad.Bold().Render("expired")
	case !active.Session.RefusedAt().IsZero():
		return th.Bad.Bold().Render("refused")
	case life.Deadline.IsZero():
		return th.Muted.Render("expiry unknown")
	case state == session.Refreshable:
		return th.Warn.Render("expires in " + text.Countdown(life.Deadline.Sub(now)))
	case life.Renewable:
		return th.Good.Render("refresh in " + text.Countdown(life.RefreshAt().Sub(now)))
	}
	return th.Good.Render("expires in " + text.Countdown(life.Deadline.Sub(now)))
}

func (m *model) tabs() string {
	th := m.theme
	var tabs strings.Builder
	for id := range screen.Count {
		if id == m.current {
			tabs.WriteString(th.Title.Render(fmt.Sprintf("[%d %s]", id+1, id.Title())))
		} else {
			tabs.WriteString(th.Faint.Render(fmt.Sprintf(" %d ", id+1)) + th.Muted.Render(id.Title()) + " ")
		}
	}

	line := tabs.String()
	if env := m.workspace.Chosen(); env != nil && env.Form.Env.IsProduction {
		line += th.Bad.Render(" " + strings.Repeat("/", max(m.width-widget.Width(line)-1, 0)))
	}
	return widget.Clip(line, m.width)
}

func tabAt(x, y int) (screen.ID, bool) {
	if y != tabsRow {
		return 0, false
	}
	for id := range screen.Count {
		x -= len("[1 ]" + id.Title())
		if x < 0 {
			return id, true
		}
	}
	return 0, false
}

// footer shows as many of the keys that work now as fit.
func (m *model) footer() string {
	typing := m.top().Typing()
	hint := func(key, label string) string {
		return " " + m.theme.Accent.Render(key) + " " + m.theme.Muted.Render(label) + " "
	}

	var left, right string
	switch {
	case m.dialog != nil:
	case typing:
		right = hint("ctrl+p", "commands")
	default:
		right = hint(":", "commands") + hint("?", "help")
	}

	for _, action := range m.workingActions() {
		key := action.ShownKey(typing)
		if action.Label == "" || key == "" {
			continue
		}
		if longer := left + hint(key, action.Label); widget.Width(longer+right) < m.width {
			left = longer
		}
	}
	return widget.Spread(left, right, m.width)
}
