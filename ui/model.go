package ui

import (
	"context"
	"slices"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"

	"fhauth/flows/workspace"
	"fhauth/theme"
	"fhauth/ui/screen"
	"fhauth/ui/screens/diagnosis"
	"fhauth/ui/screens/environments"
	"fhauth/ui/screens/request"
	"fhauth/ui/screens/signin"
	"fhauth/ui/screens/token"
	"fhauth/ui/widget"
)

// model is the root. It routes messages and composes the frame.
type model struct {
	ctx       context.Context //nolint:containedctx // Bubble Tea passes none to Update
	workspace *workspace.Workspace
	after     func(time.Duration, tea.Msg) tea.Cmd

	screens      [screen.Count]screen.Screen
	requests     *request.Screen // also among the screens
	current      screen.ID
	dialog       screen.Layer
	notice       notice
	userHasActed bool
	burst        burst
	lastView     tea.View

	width, height int
	colours       colours
	theme         *theme.Theme
	mouse         bool

	commands []tea.Cmd     // for Bubble Tea, gathered during one Update
	jobs     []*screen.Job // those that were busy when last looked at
	spinning bool

	changing     screen.Job
	startingDemo screen.Job
	copier       copier
	keyFile      keyFile
}

// spinMsg has the frame drawn again, for the spinner to turn.
type spinMsg struct{}

// New returns the explorer's root model. Its jobs end with ctx.
func New(ctx context.Context, options Options) tea.Model {
	w := options.Workspace
	requests := request.New(w)
	m := &model{
		requests:  requests,
		ctx:       ctx,
		workspace: w,
		after:     options.After,
		colours:   startingColours(options.Theme),
		mouse:     options.Mouse,
		screens: [screen.Count]screen.Screen{
			screen.Environment: environments.New(w),
			screen.SignIn:      signin.New(w),
			screen.Token:       token.New(w),
			screen.Request:     requests,
			screen.Diagnose:    diagnosis.New(options.Tenant, w.Now, w.WatchOptions),
		},
	}
	if m.after == nil {
		m.after = realTimer
	}
	if w.Chosen() != nil {
		m.current = screen.SignIn
	}
	m.restyle()
	return m
}

func (m *model) Init() tea.Cmd {
	m.run(warmRenderer)
	m.act(screen.Navigate{To: m.current})
	if warning := m.workspace.ConfigWarning(); warning != "" {
		m.act(screen.Warn(warning))
	}
	m.checkStore()
	m.scheduleTick()
	if m.colours.followsTerminal {
		m.run(tea.RequestBackgroundColor)
	}
	return m.takeCommands()
}

func (m *model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	m.act(m.route(msg))
	m.keepSpinning()
	return m, m.takeCommands()
}

func (m *model) route(msg tea.Msg) screen.Msg {
	switch msg := msg.(type) {
	case tea.KeyPressMsg:
		return m.gather(msg)
	case burstMsg:
		return m.checkBurst(msg)
	case tea.PasteMsg:
		m.endBurst()
		return m.paste(msg)
	case tea.MouseClickMsg:
		m.endBurst()
		return m.click(msg.Mouse())
	case tea.MouseWheelMsg:
		m.scroll(msg.Mouse())
	case tea.WindowSizeMsg:
		m.width = msg.Width
		m.height = msg.Height
	case tea.BackgroundColorMsg:
		if m.colours.followsTerminal {
			m.colours.light = !msg.IsDark()
			m.restyle()
		}
	case tea.ColorProfileMsg:
		m.colours.only16 = msg.Profile == colorprofile.ANSI
		m.restyle()
	case screen.Later: // the result of some work
		return msg
	case tickMsg:
		return m.tick()
	case spinMsg:
		m.spinning = false
	}
	return nil
}

func (m *model) front() screen.Screen { return m.screens[m.current] }

// top is the layer that input goes to.
func (m *model) top() screen.Layer {
	if m.dialog != nil {
		return m.dialog
	}
	return m.front()
}

// run hands Bubble Tea a command at the end of this Update.
func (m *model) run(cmd tea.Cmd) { m.commands = append(m.commands, cmd) }

func (m *model) takeCommands() tea.Cmd {
	commands := m.commands
	m.commands = nil
	return tea.Batch(commands...)
}

func (m *model) startWork(work screen.Work) {
	if !slices.Contains(m.jobs, work.Job) {
		m.jobs = append(m.jobs, work.Job)
	}
	m.run(func() tea.Msg { return work.Do(m.ctx) })
}

// keepSpinning asks for another frame as long as any job is busy.
func (m *model) keepSpinning() {
	m.jobs = slices.DeleteFunc(m.jobs, func(job *screen.Job) bool { return !job.Busy() })
	if len(m.jobs) > 0 && !m.spinning {
		m.spinning = true
		m.run(m.after(widget.SpinnerInterval, spinMsg{}))
	}
}
