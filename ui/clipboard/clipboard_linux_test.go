package clipboard_test

import (
	"context"
	"encoding/base64"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"fhauth/session/testkit"
	"fhauth/ui/clipboard"
)

// The library picks its helper program at start-up, so each case runs this
// binary again, with a PATH and variables of its own.
func TestMain(m *testing.M) {
	switch os.Getenv("CLIPBOARD_ACTION") {
	case "copy":
		text, _ := io.ReadAll(os.Stdin)
		result, err := clipboard.Copy(context.Background(), string(text))
		printResult(result.Notice("it")+result.Sequence, err)
	case "read":
		printResult(clipboard.Read())
	default:
		m.Run()
	}
}

func printResult(text string, err error) {
	if err != nil {
		text = "error: " + err.Error()
	}
	fmt.Print(text)
}

// What a fake helper does.
const (
	records = `/bin/cat > "$0.input"; echo "$@" > "$0.args"`
	prints  = `printf 'Zoë'`
	fails   = `exit 1`
	hangs   = `while [ -e "$0" ]; do /bin/sleep 0.1; done` // until the test's folder is removed
)

const (
	copied     = "Copied it to the system clipboard."
	unreadable = "error: the clipboard is empty or cannot be read from here; paste with the terminal instead"
	display    = "DISPLAY=fake"
)

func sent(text string) string {
	return "Sent it by OSC 52, unconfirmed.\x1b]52;c;" + base64.StdEncoding.EncodeToString([]byte(text)) + "\a"
}

// machine has only the helpers and variables that a test gives it.
type machine struct {
	t   *testing.T
	bin string
	env []string
}

func newMachine(t *testing.T, env ...string) machine {
	return machine{t: t, bin: t.TempDir(), env: env}
}

// install must not run in parallel: a file cannot be run while a forked child holds it open for writing.
func (m machine) install(helper, script string) {
	program := []byte("#!/bin/sh\n" + script + "\n")
	err := os.WriteFile(filepath.Join(m.bin, helper), program, 0o700) //nolint:gosec // it has to be executable
	testkit.Must(m.t, err)
}

func (m machine) run(action, input string) string {
	self, err := os.Executable()
	testkit.Must(m.t, err)

	cmd := exec.CommandContext(m.t.Context(), self)
	cmd.Env = append([]string{"CLIPBOARD_ACTION=" + action, "PATH=" + m.bin, "GORACE=atexit_sleep_ms=0"}, m.env...)
	cmd.Stdin = strings.NewReader(input)
	out, err := cmd.Output()
	testkit.Must(m.t, err)
	return string(out)
}

// recorded is what a helper wrote down, or "" if it never ran.
func (m machine) recorded(name string) string {
	data, _ := os.ReadFile(filepath.Join(m.bin, name))
	return string(data)
}

func TestTheSystemClipboardIsUsedWhereThereIsOne(t *testing.T) {
	for _, desktop := range []struct{ variable, copier, reader string }{
		{display, "xclip", "xclip"},
		{display, "xsel", "xsel"},
		{"WAYLAND_DISPLAY=fake", "wl-copy", "wl-paste"},
		{"TERMUX_VERSION=1", "termux-clipboard-set", "termux-clipboard-get"},
	} {
		t.Run(desktop.copier, func(t *testing.T) {
			m := newMachine(t, desktop.variable)
			m.install(desktop.reader, prints)
			m.install(desktop.copier, records)
			testkit.Equal(t, "notice", m.run("copy", "a secret\n"), copied)
			testkit.Equal(t, "input", m.recorded(desktop.copier+".input"), "a secret\n")
			testkit.Lacks(t, m.recorded(desktop.copier+".args"), "secret")

			m.install(desktop.reader, prints)
			testkit.Equal(t, "read", m.run("read", ""), "Zoë")
		})
	}
}

func TestWSLUsesTheClipboardOfWindows(t *testing.T) {
	m := newMachine(t, "WSL_DISTRO_NAME=Debian", display)
	m.install("xclip", fails)
	m.install("clip.exe", records)
	m.install("powershell.exe", `echo "$@" > "$0.args"; printf 'Žilina\r\n'`)

	for _, notText := range []string{"a\x00b", "a\xffb"} {
		testkit.Contains(t, m.run("copy", notText), "error: ", "NUL byte or is not UTF-8")
	}
	testkit.Equal(t, "what was refused", m.recorded("clip.exe.input"), "")

	testkit.Equal(t, "notice", m.run("copy", "Ži😀"), copied)
	testkit.Equal(t, "UTF-16LE, unmarked", m.recorded("clip.exe.input"), "\x7d\x01i\x00\x3d\xd8\x00\xde")
	testkit.Equal(t, "read", m.run("read", ""), "Žilina\r\n")
	testkit.Contains(t, m.recorded("powershell.exe.args"), "-NoProfile", "UTF8.GetBytes", "Get-Clipboard -Raw")
}

// Under sudo WSL's variables are gone. The library would then choose clip.exe, and garble the text.
func TestWSLIsKnownWithoutItsVariables(t *testing.T) {
	m := newMachine(t, display)
	m.install("clip.exe", records)
	m.install("powershell.exe", prints)

	testkit.Equal(t, "notice", m.run("copy", "Ž"), copied)
	testkit.Equal(t, "UTF-16LE", m.recorded("clip.exe.input"), "\x7d\x01")
	testkit.Equal(t, "read", m.run("read", ""), "Zoë")
}

func TestOnlyWindowsRefusesANULByte(t *testing.T) {
	m := newMachine(t, display)
	m.install("xclip", records)
	testkit.Equal(t, "notice", m.run("copy", "a\x00b"), copied)
	testkit.Equal(t, "input", m.recorded("xclip.input"), "a\x00b")
}

func TestAClipboardThatIsNotTheUsersIsLeftAlone(t *testing.T) {
	for name, env := range map[string][]string{
		"SSH_TTY":        {display, "SSH_TTY=x"},
		"SSH_CONNECTION": {display, "SSH_CONNECTION=x"},
		"SSH_CLIENT":     {display, "SSH_CLIENT=x"},
		"no display":     nil,
	} {
		t.Run(name, func(t *testing.T) {
			m := newMachine(t, env...)
			m.install("xclip", records)
			testkit.Equal(t, "copy", m.run("copy", "Zoë\a"), sent("Zoë\a"))
			testkit.Equal(t, "read", m.run("read", ""), unreadable)
			testkit.Equal(t, "xclip's arguments", m.recorded("xclip.args"), "")
		})
	}
}

func TestABrokenHelperGivesWayToTheTerminal(t *testing.T) {
	for name, script := range map[string]string{"missing": "", "fails": fails, "hangs": hangs} {
		t.Run(name, func(t *testing.T) {
			m := newMachine(t, display)
			if script != "" {
				m.install("xclip", script)
			}
			testkit.Equal(t, "copy", m.run("copy", "text"), sent("text"))
			testkit.Equal(t, "read", m.run("read", ""), unreadable)
		})
	}
}

func TestTmuxGetsABufferToo(t *testing.T) {
	m := newMachine(t, "TMUX=fake")
	m.install("tmux", records)
	testkit.Equal(t, "copy", m.run("copy", "text"), sent("text"))
	testkit.Equal(t, "arguments", m.recorded("tmux.args"), "load-buffer -w -\n")
	testkit.Equal(t, "input", m.recorded("tmux.input"), "text")

	for _, script := range []string{fails, hangs} {
		m.install("tmux", script)
		testkit.Equal(t, script, m.run("copy", "text"), sent("text"))
	}
}

func TestOnlyTheTerminalHasASizeLimit(t *testing.T) {
	largest := strings.Repeat("x", 1<<20)

	remote := newMachine(t)
	testkit.Equal(t, "sent at the limit", remote.run("copy", largest) == sent(largest), true)
	testkit.Equal(t, "refused over it", strings.Contains(remote.run("copy", largest+"x"), "too long for OSC 52"), true)

	desktop := newMachine(t, display)
	desktop.install("xclip", records)
	testkit.Equal(t, "notice", desktop.run("copy", largest+"x"), copied)
	testkit.Equal(t, "bytes copied", len(desktop.recorded("xclip.input")), len(largest)+1)
}
