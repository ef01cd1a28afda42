// Package uitest drives the explorer in tests: with a stopped clock, and with its
// commands run in place. The program does not import it.
package uitest

import (
	"encoding/base64"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"fhauth/flows"
	"fhauth/flows/config"
	"fhauth/flows/demo"
	"fhauth/flows/finhub"
	"fhauth/flows/workspace"
	"fhauth/session/store"
	"fhauth/session/testkit"
	"fhauth/ui"
)

// Main is the TestMain of a package that uses a Driver.
func Main(m *testing.M) {
	testkit.Seed()
	// Copies go out as OSC 52, and never to the clipboard of whoever runs the tests.
	_ = os.Setenv("SSH_TTY", "test")
	_ = os.Unsetenv("TMUX")
	_ = os.Unsetenv("COLORFGBG")
	os.Exit(m.Run())
}

// Options are how the explorer is started.
type Options struct {
	Env        string
	ConfigPath string
	Values     map[*finhub.Field]string // as from flags
	Theme      string
	Mouse      bool
}

// Driver is an explorer in a window of 80x24.
type Driver struct {
	Model     tea.Model
	Workspace *workspace.Workspace
	Store     *store.Store
	Clock     *testkit.Clock

	Width, Height int
	Copies        []string

	// While Hold is set, commands wait in Held.
	Hold bool
	Held []tea.Cmd

	tb     testing.TB
	timers []tea.Msg
	pause  tea.Msg // the timer that waits for a pause in the keys
}

// New starts an explorer.
func New(tb testing.TB, options Options) *Driver {
	tb.Helper()
	d := &Driver{tb: tb, Clock: new(testkit.Clock), Store: store.New("", store.Memory, nil)}

	settings := workspace.Settings{
		Env:        options.Env,
		ConfigPath: options.ConfigPath,
		Overrides:  config.Overrides{Values: options.Values},
		Store:      d.Store,
		Recent:     store.Recent{DeviceID: "5d0c9f1e-7b2a-4c3d-9e8f-1a2b3c4d5e6f"},
	}
	if settings.ConfigPath == "" {
		settings.ConfigPath = filepath.Join(tb.TempDir(), "config.toml")
	}
	d.Workspace = workspace.New(settings.WithConfig(), demo.DefaultLifetime, d.Clock.Now)

	d.Model = ui.New(tb.Context(), ui.Options{
		Workspace: d.Workspace,
		Tenant:    options.Values[finhub.Tenant],
		Theme:     options.Theme,
		Mouse:     options.Mouse,
		After:     d.keepTimer,
	})
	d.Run(d.Model.Init())
	d.Resize(80, 24)
	return d
}

func (d *Driver) keepTimer(wait time.Duration, msg tea.Msg) tea.Cmd {
	if wait == ui.KeyGap || wait == ui.PasteGap {
		d.pause = msg
	} else {
		d.timers = append(d.timers, msg)
	}
	return nil
}

// Run runs a command, and all that follow from it.
func (d *Driver) Run(cmd tea.Cmd) {
	if cmd == nil {
		return
	}
	if d.Hold {
		d.Held = append(d.Held, cmd)
		return
	}
	d.RunOne(cmd)
}

// RunOne runs a command even while others are held.
func (d *Driver) RunOne(cmd tea.Cmd) {
	switch msg := cmd().(type) {
	case nil:
	case tea.BatchMsg:
		for _, each := range msg {
			d.Run(each)
		}
	case tea.RawMsg:
		d.keepCopy(msg)
	default:
		d.Send(msg)
	}
}

func (d *Driver) keepCopy(msg tea.RawMsg) {
	sequence, _ := msg.Msg.(string)
	encoded := strings.TrimSuffix(sequence[strings.LastIndexByte(sequence, ';')+1:], "\a")
	copied, err := base64.StdEncoding.DecodeString(encoded)
	testkit.Must(d.tb, err)

	testkit.Equal(d.tb, "the sequence", sequence, ansi.SetSystemClipboard(string(copied)))
	d.Copies = append(d.Copies, string(copied))
}

// Release runs the commands that were held.
func (d *Driver) Release() {
	held := d.Held
	d.Held = nil
	d.Hold = false
	d.Run(tea.Batch(held...))
}

// Send gives the model a message, and has it drawn as Bubble Tea would.
func (d *Driver) Send(msg tea.Msg) {
	_, cmd := d.Model.Update(msg)
	d.Model.View()
	d.Run(cmd)
}

// Resize changes the window.
func (d *Driver) Resize(width, height int) {
	d.Width = width
	d.Height = height
	d.Send(tea.WindowSizeMsg{Width: width, Height: height})
}

// Wait moves the clock, and fires every timer once.
func (d *Driver) Wait(by time.Duration) {
	d.Clock.Advance(by)
	timers := d.timers
	d.timers = nil
	for _, msg := range timers {
		d.Send(msg)
	}
}

// Form is the chosen environment's profile, as typed.
func (d *Driver) Form() *flows.Profile { return &d.Workspace.Chosen().Form }

// Token is the chosen session's.
func (d *Driver) Token() string { return d.Workspace.Active().Session.Token }

// LastCopy is the text that was copied last.
func (d *Driver) LastCopy() string { return d.Copies[len(d.Copies)-1] }

// SignOutElsewhere removes the chosen session as another process would.
func (d *Driver) SignOutElsewhere() {
	env := d.Workspace.Chosen()
	_, err := d.Store.Delete(env.Configured.Name)
	testkit.Must(d.tb, err)
	env.ReadStoreAgain() // a store in memory has no revisions
	d.Wait(0)
}
