// Package clipboard copies text to the person's clipboard, wherever they sit:
// through the system's where it is theirs, and else through their terminal.
package clipboard

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"time"

	"github.com/atotto/clipboard"
	"github.com/charmbracelet/x/ansi"
)

const (
	timeout = 2 * time.Second
	// Terminals drop longer sequences without a word, most of them far sooner.
	maxSequence = 1 << 20
)

// Result is how a copy went out.
type Result struct {
	// Sequence is OSC 52 for the caller to write to the terminal. It is empty if
	// the system's clipboard took the text.
	Sequence string
}

// Notice tells the user which way was used. A terminal never says whether it
// obeyed OSC 52, so that is reported as sent, not as copied.
func (r Result) Notice(what string) string {
	if r.Sequence == "" {
		return "Copied " + what + " to the system clipboard."
	}
	return "Sent " + what + " by OSC 52, unconfirmed."
}

// Copy puts text on the clipboard.
func Copy(ctx context.Context, text string) (Result, error) {
	if local() {
		if _, err := within(func() (string, error) { return "", clipboard.WriteAll(text) }); err == nil {
			return Result{}, nil
		}
	}
	if len(text) > maxSequence {
		return Result{}, errors.New("there is no clipboard here, and this is too long for OSC 52; redirect a command's output to a file")
	}
	if os.Getenv("TMUX") != "" {
		// By default tmux ignores OSC 52 from programs, but sends its own for a buffer.
		ctx, cancel := context.WithTimeout(ctx, timeout)
		defer cancel()
		load := exec.CommandContext(ctx, "tmux", "load-buffer", "-w", "-")
		load.Stdin = strings.NewReader(text)
		_ = load.Run() // the sequence below may still get through
	}
	return Result{Sequence: ansi.SetSystemClipboard(text)}, nil
}

// Read returns what is on the system's clipboard.
func Read() (string, error) {
	if local() {
		if text, err := within(clipboard.ReadAll); err == nil {
			return text, nil
		}
	}
	return "", errors.New("the clipboard is empty or cannot be read from here; paste with the terminal instead")
}

// local reports whether this machine's clipboard is the one in front of the user.
func local() bool {
	set := func(name string) bool { return os.Getenv(name) != "" }
	switch {
	case set("SSH_TTY"), set("SSH_CONNECTION"), set("SSH_CLIENT"), clipboard.Unsupported:
		return false
	case runtime.GOOS == "darwin", runtime.GOOS == "windows":
		return true
	}
	return set("DISPLAY") || set("WAYLAND_DISPLAY") || set("WSL_DISTRO_NAME") || set("TERMUX_VERSION")
}

// within gives up on a helper that hangs, as xclip does on a dead display.
func within(action func() (string, error)) (string, error) {
	var text string
	done := make(chan error, 1)
	go func() {
		var err error
		text, err = action()
		done <- err
	}()
	select {
	case err := <-done:
		return text, err
	case <-time.After(timeout):
		return "", context.DeadlineExceeded
	}
}
