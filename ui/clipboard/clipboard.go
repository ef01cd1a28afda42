// Package clipboard copies text to the person's clipboard, wherever they sit:
// through the system's where it is theirs, and else through their terminal.
package clipboard

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/charmbracelet/x/ansi"
)

const (
	// A helper may hang, as xclip does on a dead display.
	helperTimeout = 2 * time.Second
	// Windows may have to start PowerShell, or wait for the program that owns the clipboard.
	windowsTimeout = 10 * time.Second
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

var (
	errTooLong = errors.New("there is no clipboard here, and this is too long for OSC 52; " +
		"redirect a command's output to a file")
	errUnreadable = errors.New("the clipboard is empty or cannot be read from here; paste with the terminal instead")
)

// Copy puts text on the clipboard.
func Copy(ctx context.Context, text string) (Result, error) {
	if isLocal() {
		err := writeSystem(ctx, text)
		if err == nil || errors.Is(err, errNotText) {
			return Result{}, err
		}
	}

	if len(text) > maxSequence {
		return Result{}, errTooLong
	}
	if anySet("TMUX") {
		loadTmuxBuffer(ctx, text)
	}
	return Result{Sequence: ansi.SetSystemClipboard(text)}, nil
}

// loadTmuxBuffer is needed because tmux, by default, ignores OSC 52 from
// programs, but sends its own for a buffer.
func loadTmuxBuffer(ctx context.Context, text string) {
	ctx, cancel := context.WithTimeout(ctx, helperTimeout)
	defer cancel()

	load := exec.CommandContext(ctx, "tmux", "load-buffer", "-w", "-")
	load.Stdin = strings.NewReader(text)
	_ = load.Run() // our own sequence may still get through
}

// Read returns what is on the system's clipboard.
func Read() (string, error) {
	if !isLocal() {
		return "", errUnreadable
	}

	text, err := readSystem()
	if err != nil && !errors.Is(err, errCutShort) {
		return "", errUnreadable
	}
	return text, err
}

// isLocal reports whether this machine's clipboard is the one in front of the user.
func isLocal() bool { return !anySet("SSH_TTY", "SSH_CONNECTION", "SSH_CLIENT") }

func anySet(variables ...string) bool {
	return slices.ContainsFunc(variables, func(name string) bool { return os.Getenv(name) != "" })
}
