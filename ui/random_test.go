package ui_test

import (
	"strings"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"
	"pgregory.net/rapid"

	"fhauth/flows/finhub"
	"fhauth/session/testkit"
	"fhauth/ui"
	"fhauth/ui/uitest"
)

var randomKeys = strings.Fields("enter enter enter esc esc tab tab shift+tab up down left right pgup pgdown home end " +
	"backspace space : ctrl+p ctrl+o ctrl+u ctrl+s ctrl+w ctrl+_ ctrl+n ctrl+n z 1 2 3 3 4 4 5 ? / " +
	"a c d e g j k m n o r s v y G Y 山")

var randomPastes = []string{
	"Zoë 山田 👩‍💻 ❤️",
	"\x1b]0;x\a\u202e\r\n\t\xff",
	strings.Repeat("q", 8192) + "\n",
	"{\n\"a\": [1, 2]\n}",
	"X-A: b",
	"/api/v2/demo/echo",
	testkit.Token(`{"名前\n":"","exp":1,"exp":"x"}`),
	testkit.Token(`{"a":"` + strings.Repeat("山", 300) + `"}`)[:400],
	"curl -X 山 http://x/api/v2/y -H 'A: \x1b' -d '\u202e'\nHTTP/1.1 500\n\n{\"message\":\"\\u001b[2J\"}",
}

// staysOnLoopback reports that every form still points at this machine. Random
// keys can type any address, and then no command may run.
func staysOnLoopback(d *uitest.Driver) bool {
	for _, env := range d.Workspace.Environments() {
		base, err := env.Form.Base()
		isElsewhere := err == nil && !finhub.IsLoopback(base.Hostname())
		if isElsewhere || env.Form.Proxy != "" {
			return false
		}
	}
	return true
}

func doSomething(rt *rapid.T, d *uitest.Driver) {
	between := func(name string, low, high int) int { return rapid.IntRange(low, high).Draw(rt, name) }

	switch between("kind", 0, 13) {
	case 13, 12:
		runAnyCommand(rt, d)
	case 11:
		d.Resize(between("width", 1, 200), between("height", 1, 60))
	case 10:
		d.Resize(60+between("width", 0, 140), 20+between("height", 0, 40))
	case 9:
		d.Paste(rapid.SampledFrom(randomPastes).Draw(rt, "paste"))
	case 8:
		at := tea.Mouse{X: between("x", 0, d.Width), Y: between("y", 0, d.Height), Button: tea.MouseLeft}
		d.Send(tea.MouseClickMsg(at))
		at.Button = tea.MouseWheelDown
		d.Send(tea.MouseWheelMsg(at))
	case 7:
		d.Wait(time.Duration(between("seconds", 0, 3600)) * time.Second)
	default:
		d.Press(anyOf(rt, "key", randomKeys))
	}
}

func anyOf(rt *rapid.T, name string, choices []string) string {
	// The prime spreads rapid's preference for small numbers over all the choices.
	return choices[rapid.Uint().Draw(rt, name)*7919%uint(len(choices))]
}

// runAnyCommand runs one of the actions that only the palette has.
func runAnyCommand(rt *rapid.T, d *uitest.Driver) {
	var commands []string
	_, actions := ui.Front(d.Model)
	for _, action := range actions {
		if len(action.Keys) == 0 {
			commands = append(commands, action.About)
		}
	}

	if len(commands) > 0 {
		d.Press("ctrl+p")
		d.Paste(anyOf(rt, "command", commands))
		d.Press("enter")
	}
}

func TestRandomInputNeverBreaksTheFrame(t *testing.T) {
	t.Chdir(t.TempDir()) // for what is saved
	rapid.Check(t, func(rt *rapid.T) {
		env := rapid.SampledFrom([]string{"demo", "playground", "production", "sandbox"}).Draw(rt, "environment")
		d, _ := uitest.Connected(t, env)
		d.Press(rapid.SampledFrom([]string{"", "enter", "enter enter enter"}).Draw(rt, "start"))

		for range 25 {
			d.Hold = true
			doSomething(rt, d)
			d.CheckFrame(rt)

			if !staysOnLoopback(d) {
				d.Held = nil
			}
			d.Release()
			d.CheckFrame(rt)
			checkMeanings(rt, d)
		}
	})
}
