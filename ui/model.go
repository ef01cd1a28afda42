package ui

import (
	"context"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"

	"fhauth/ui/widget"
)

// layer is the contract of a screen or a dialog. Each owns its state.
type layer interface {
	// actions lists the keys that work now. The footer, the help and the palette
	// are all derived from it.
	actions() []action
	// typing reports whether a text field has the focus.
	typing() bool
	// typed takes a key that no action took while typing, and every paste.
	typed(tea.Msg) tea.Cmd
	// panels tiles the area.
	panels(area widget.Rect) []panel
}

type screen interface {
	layer
	// open is called each time the screen comes to the front.
	open() tea.Cmd
}

// model is the root. It routes messages and composes the frame, nothing more.
type model struct {
	*app
	width, height int
	spinning      bool
}

type (
	tickMsg struct{}
	spinMsg struct{}
)

func newModel(ctx context.Context, options Options) *model {
	return &model{app: newApp(ctx, options)}
}

func (m *model) Init() tea.Cmd {
	start := []tea.Cmd{warmRenderer, m.front().open(), m.syncSessions(), m.tick()}
	if m.followsTerminal() {
		start = append(start, tea.RequestBackgroundColor)
	}
	return tea.Batch(start...)
}

func (m *model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	cmd := m.route(msg)
	if l := m.link(); l != nil {
		m.request.follow(l.session)
	}
	if m.running > 0 && !m.spinning {
		m.spinning = true
		cmd = tea.Batch(cmd, m.after(spinInterval, spinMsg{}))
	}
	return m, cmd
}

func (m *model) route(msg tea.Msg) tea.Cmd {
	switch msg := msg.(type) {
	case tea.KeyPressMsg:
		return m.press(msg)
	case tea.PasteMsg:
		m.engaged = true
		return m.top().typed(msg)
	case tea.MouseClickMsg:
		return m.click(msg.Mouse())
	case tea.MouseWheelMsg:
		m.scroll(msg.Mouse())
	case tea.WindowSizeMsg:
		m.width, m.height = msg.Width, msg.Height
	case tea.BackgroundColorMsg:
		if m.followsTerminal() {
			m.restyle(!msg.IsDark(), m.basic)
		}
	case tea.ColorProfileMsg:
		m.restyle(m.light, msg.Profile == colorprofile.ANSI)
	case finishedMsg:
		return m.finish(msg)
	case storedMsg:
		return m.takeStored(msg)
	case tickMsg:
		return tea.Batch(m.tick(), m.syncSessions(), m.autoRefresh())
	case spinMsg:
		m.spinning, m.frame = false, m.frame+1
	}
	return nil
}

// press gives a key to the first that wants it: ctrl+c, a dialog, a text field,
// the screen, the global keys.
func (m *model) press(key tea.KeyPressMsg) tea.Cmd {
	if key.String() == "ctrl+c" {
		return tea.Quit
	}
	if m.tooSmall() && (key.String() != "q" || m.top().typing()) {
		return nil // nothing is done that cannot be seen
	}
	m.engaged, m.notice = true, notice{}
	top := m.top()
	if !top.typing() || key.Text == "" {
		for _, a := range m.available() {
			if a.matches(key) {
				return a.run()
			}
		}
	}
	if top.typing() {
		return top.typed(key)
	}
	return nil
}

func (m *model) panelAt(at tea.Mouse) (panel, bool) {
	if !m.tooSmall() {
		for _, p := range m.top().panels(m.body()) {
			if p.Holds(at.X, at.Y) {
				return p, true
			}
		}
	}
	return panel{}, false
}

func (m *model) click(at tea.Mouse) tea.Cmd {
	if at.Button != tea.MouseLeft {
		return nil
	}
	m.engaged = true
	if id, ok := m.tabAt(at.X, at.Y); ok && m.dialog == nil {
		return m.show(id)
	}
	if p, ok := m.panelAt(at); ok && p.click != nil {
		return p.click(at.X-p.Inside().X, at.Y-p.Inside().Y)
	}
	return nil
}

func (m *model) scroll(at tea.Mouse) {
	p, _ := m.panelAt(at)
	switch {
	case p.wheel == nil:
	case at.Button == tea.MouseWheelUp:
		p.wheel(-1)
	case at.Button == tea.MouseWheelDown:
		p.wheel(1)
	}
}

// tick wakes the model as the countdown's second turns. Nothing is counted down:
// each view works the time out afresh, so it is right after a sleep too.
func (m *model) tick() tea.Cmd {
	wait := time.Second
	if l := m.link(); l != nil && l.session.Lifetime.Deadline.After(m.now()) {
		life := l.session.Lifetime
		left := life.Deadline.Sub(m.now())
		wait = left%time.Second + time.Millisecond
		// The window of a very short token could fall between two seconds.
		if window := life.Deadline.Sub(life.RefreshAt()); life.Renewable && left < window+time.Second {
			wait = min(wait, max(window/8, 20*time.Millisecond))
		}
	}
	return m.after(wait, tickMsg{})
}
