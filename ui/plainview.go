package ui

import (
	"io"
	"os"
	"strings"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/term"

	"fhauth/session/text"
	"fhauth/session/timeout"
)

// plainView hands the terminal the bare text. The terminal then wraps it itself,
// so a selection holds no borders and no line breaks of ours.
type plainView struct {
	what, text string
	in         io.Reader
	out        io.Writer
}

func (v *plainView) SetStdin(in io.Reader)   { v.in = in }
func (v *plainView) SetStdout(out io.Writer) { v.out = out }
func (v *plainView) SetStderr(io.Writer)     {}

func (v *plainView) Run() error {
	page := "Plain view of " + v.what + ". Select it to copy; any key goes back.\n\n"
	page += text.VisibleLines(v.text) + "\n"

	// The alternate screen keeps it out of the scrollback, but cannot scroll.
	width, height, _ := term.GetSize(os.Stdout.Fd())
	if strings.Count(ansi.Hardwrap(page, width, true), "\n") < height {
		page = ansi.SetModeAltScreenSaveCursor + ansi.EraseEntireScreen + ansi.CursorHomePosition + page
		defer func() { _, _ = io.WriteString(v.out, ansi.ResetModeAltScreenSaveCursor) }()
	}

	if state, err := term.MakeRaw(os.Stdin.Fd()); err == nil {
		defer func() { _ = term.Restore(os.Stdin.Fd(), state) }()
	}

	key := make([]byte, 4096) // all of an escape sequence, so that none is left over
	_, err := timeout.UntilSignal(func() (int, error) {
		if _, err := io.WriteString(v.out, strings.ReplaceAll(page, "\n", "\r\n")); err != nil {
			return 0, err
		}
		return v.in.Read(key)
	})
	if err != nil || key[0] == ansi.ETX {
		return tea.ErrInterrupted
	}
	return nil
}
