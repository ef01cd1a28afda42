package ui

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"fhauth/flows"
	"fhauth/flows/config"
	"fhauth/flows/demo"
	"fhauth/session/store"
	"fhauth/session/testkit"
)

func TestMain(m *testing.M) {
	testkit.Seed()
	// Copies go out as OSC 52, and never to the clipboard of whoever runs the tests.
	_, _, _ = os.Setenv("SSH_TTY", "test"), os.Unsetenv("TMUX"), os.Unsetenv("COLORFGBG")
	os.Exit(m.Run())
}

// driver is the model with a stopped clock, and with its commands run in place.
type driver struct {
	*model
	tb     testing.TB
	clock  *testkit.Clock
	held   []tea.Cmd // commands that wait for release
	hold   bool
	copies []string // as OSC 52
}

func newDriver(tb testing.TB, options Options) *driver {
	tb.Helper()
	d := &driver{tb: tb, clock: new(testkit.Clock)}
	if options.ConfigPath == "" {
		options.ConfigPath = filepath.Join(tb.TempDir(), "config.toml")
	}
	options.Profiles, options.ConfigErr = config.Load(options.ConfigPath)
	options.Store, options.Now, options.DemoLifetime = store.New("", store.Memory, nil), d.clock.Now, demo.DefaultLifetime
	options.Recent.DeviceID = "5d0c9f1e-7b2a-4c3d-9e8f-1a2b3c4d5e6f"
	d.model = newModel(tb.Context(), options)
	d.after = func(time.Duration, tea.Msg) tea.Cmd { return nil }
	d.run(d.Init())
	d.send(tea.WindowSizeMsg{Width: 80, Height: 24})
	return d
}

// recorder is the demo server, with a list of what it was sent.
type recorder struct {
	mu     sync.Mutex
	next   http.Handler
	seen   []string
	header http.Header // of the last request
}

func (r *recorder) ServeHTTP(w http.ResponseWriter, request *http.Request) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.seen, r.header = append(r.seen, request.Method+" "+request.URL.Path), request.Header
	r.next.ServeHTTP(w, request)
}

// connected opens the explorer with every form filled in for a server on loopback.
func connected(tb testing.TB, env string) (*driver, *recorder) {
	tb.Helper()
	server := &recorder{}
	d := newDriver(tb, Options{Overrides: config.Overrides{Values: map[*flows.Field]string{
		flows.BaseURL: testkit.Serve(tb, server), flows.Tenant: demo.Tenant, flows.Username: demo.Username, flows.Password: demo.Password,
	}}})
	server.next = demo.New(time.Hour, d.clock.Now)
	d.choose(d.placeNamed(env))
	d.run(d.show(signInScreen))
	return d, server
}

func (d *driver) run(cmd tea.Cmd) {
	if cmd == nil {
		return
	} else if d.hold {
		d.held = append(d.held, cmd)
		return
	}
	switch msg := cmd().(type) {
	case nil:
	case tea.BatchMsg:
		for _, each := range msg {
			d.run(each)
		}
	case tea.RawMsg:
		sequence, _ := msg.Msg.(string)
		d.copies = append(d.copies, sequence)
	default:
		d.send(msg)
	}
}

func (d *driver) release() {
	held := d.held
	d.held, d.hold = nil, false
	d.run(tea.Batch(held...))
}

func (d *driver) send(msg tea.Msg) {
	_, cmd := d.Update(msg)
	d.View()
	d.run(cmd)
}

var namedKeys = map[string]tea.KeyPressMsg{
	"enter": {Code: tea.KeyEnter}, "esc": {Code: tea.KeyEscape}, "tab": {Code: tea.KeyTab}, "shift+tab": {Code: tea.KeyTab, Mod: tea.ModShift},
	"up": {Code: tea.KeyUp}, "down": {Code: tea.KeyDown}, "left": {Code: tea.KeyLeft}, "right": {Code: tea.KeyRight},
	"pgup": {Code: tea.KeyPgUp}, "pgdown": {Code: tea.KeyPgDown}, "home": {Code: tea.KeyHome}, "end": {Code: tea.KeyEnd},
	"backspace": {Code: tea.KeyBackspace}, "space": {Code: ' ', Text: " "}, "f1": {Code: tea.KeyF1},
}

// press takes key names with spaces between.
func (d *driver) press(keys string) {
	for name := range strings.FieldsSeq(keys) {
		key, named := namedKeys[name]
		if letter, ctrl := strings.CutPrefix(name, "ctrl+"); ctrl {
			key = tea.KeyPressMsg{Code: rune(letter[0]), Mod: tea.ModCtrl}
		} else if !named {
			key = tea.KeyPressMsg{Code: []rune(name)[0], Text: name}
		}
		d.send(key)
	}
}

func (d *driver) paste(text string) { d.send(tea.PasteMsg{Content: text}) }

func (d *driver) wait(by time.Duration) {
	d.clock.Advance(by)
	d.send(tickMsg{})
}

func (d *driver) screen() string { return ansi.Strip(d.View().Content) }

func (d *driver) shows(parts ...string) {
	d.tb.Helper()
	testkit.Contains(d.tb, d.screen(), parts...)
}

// click presses the mouse on the first place where some text stands.
func (d *driver) click(text string) {
	d.tb.Helper()
	for y, line := range strings.Split(d.screen(), "\n") {
		if before, _, ok := strings.Cut(line, text); ok {
			d.send(tea.MouseClickMsg{X: ansi.StringWidth(before), Y: y, Button: tea.MouseLeft})
			return
		}
	}
	d.tb.Fatalf("%q is not on the screen:\n%s", text, d.screen())
}

// lastCopy is the text that was copied last.
func (d *driver) lastCopy() string {
	d.tb.Helper()
	testkit.Equal(d.tb, "the sequence", d.copies[len(d.copies)-1], ansi.SetSystemClipboard(d.copied.text))
	return d.copied.text
}
