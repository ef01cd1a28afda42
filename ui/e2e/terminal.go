//go:build unix

package e2e

import (
	"bytes"
	"encoding/base64"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"

	"fhauth/session/testkit"
)

// waitTimeout bounds a wait for something that should come. It is no measure of speed.
const waitTimeout = 30 * time.Second

// Keys, as a terminal sends them.
const (
	Enter = "\r"
	Tab   = "\t"
	CtrlC = "\x03"
	CtrlU = "\x15"
	Esc   = "\x1b[27u" // spelled out, so that the next key is not taken for alt+key
)

// osc52 matches a request to copy, and captures its text in base64.
const osc52 = "\x1b]52;[a-z]*;([^\a\x1b]*)[\a\x1b]"

// Terminal is a program on a pseudo-terminal, read through an emulator.
type Terminal struct {
	tb      testing.TB
	Cmd     *exec.Cmd
	Started time.Time
	pty     *os.File

	mu      sync.Mutex
	screen  *vt.Emulator
	written bytes.Buffer
	changed chan struct{}
	ended   chan struct{}
}

// Start runs a program at a size. If answers is false, the terminal ignores
// every query, as some do.
func Start(tb testing.TB, cmd *exec.Cmd, width, height uint16, answersQueries bool) *Terminal {
	tb.Helper()
	t := &Terminal{
		tb:      tb,
		Cmd:     cmd,
		screen:  vt.NewEmulator(int(width), int(height)),
		changed: make(chan struct{}, 1),
		ended:   make(chan struct{}),
	}

	var err error
	t.Started = time.Now()
	t.pty, err = pty.StartWithSize(cmd, &pty.Winsize{Cols: width, Rows: height})
	testkit.Must(tb, err)

	replies := io.Discard
	if answersQueries {
		replies = t.pty
	}

	go func() {
		_, _ = io.Copy(replies, t.screen)
		_, _ = io.Copy(io.Discard, t.screen) // the emulator blocks if its replies go unread
	}()
	go func() {
		_, _ = io.Copy(writerFunc(t.recordOutput), t.pty)
		_ = cmd.Wait()
		close(t.ended)
	}()
	tb.Cleanup(t.Close)
	return t
}

// Close ends the program if it is still running.
func (t *Terminal) Close() {
	_ = t.Cmd.Process.Kill()
	_ = t.pty.Close()
	<-t.ended
	if replies, ok := t.screen.InputPipe().(io.Closer); ok {
		_ = replies.Close()
	}
}

type writerFunc func([]byte)

func (f writerFunc) Write(p []byte) (int, error) {
	f(p)
	return len(p), nil
}

func (t *Terminal) recordOutput(output []byte) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.written.Write(output)
	_, _ = t.screen.Write(output)
	select {
	case t.changed <- struct{}{}:
	default:
	}
}

// Screen is the text that a person would see now.
func (t *Terminal) Screen() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.screen.String()
}

// Written is every byte that the program has sent.
func (t *Terminal) Written() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.written.String()
}

// Type sends keys.
func (t *Terminal) Type(keys ...string) {
	t.tb.Helper()
	_, err := t.pty.WriteString(strings.Join(keys, ""))
	testkit.Must(t.tb, err)
}

// Paste sends text as a terminal's paste does.
func (t *Terminal) Paste(text string) {
	t.tb.Helper()
	t.Type("\x1b[200~", text, "\x1b[201~")
}

// Resize changes the window.
func (t *Terminal) Resize(width, height uint16) {
	t.tb.Helper()
	t.mu.Lock()
	defer t.mu.Unlock()
	t.screen.Resize(int(width), int(height))
	testkit.Must(t.tb, pty.Setsize(t.pty, &pty.Winsize{Cols: width, Rows: height}))
}

// Until waits for a condition that the program's output will bring about.
func (t *Terminal) Until(what string, condition func() bool) {
	t.tb.Helper()
	deadline := time.After(waitTimeout)
	for !condition() {
		select {
		case <-t.changed:
		case <-deadline:
			t.tb.Fatalf("waited in vain for %s:\n%s", what, t.Screen())
		}
	}
}

// See waits until the screen matches a regular expression, and returns the match.
func (t *Terminal) See(pattern string) (match string) {
	t.tb.Helper()
	expression := regexp.MustCompile(pattern)
	t.Until(pattern, func() bool {
		match = expression.FindString(t.Screen())
		return match != ""
	})
	return match
}

// Copied presses keys, and returns the text that then goes out by OSC 52.
func (t *Terminal) Copied(keys ...string) string {
	t.tb.Helper()
	sequence := regexp.MustCompile(osc52)
	before := len(t.Written())
	t.Type(keys...)
	t.Until("OSC 52", func() bool { return sequence.MatchString(t.Written()[before:]) })

	encoded := sequence.FindStringSubmatch(t.Written()[before:])[1]
	text, err := base64.StdEncoding.DecodeString(encoded)
	testkit.Must(t.tb, err)
	return string(text)
}

// Exit waits for the program to end, and returns its exit code.
func (t *Terminal) Exit() int {
	t.tb.Helper()
	select {
	case <-t.ended:
	case <-time.After(waitTimeout):
		t.tb.Fatalf("the program did not end:\n%s", t.Screen())
	}
	return t.Cmd.ProcessState.ExitCode()
}
