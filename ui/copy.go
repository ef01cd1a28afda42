package ui

import (
	"context"
	"errors"
	"io"
	"os"
	"strings"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/term"

	"fhauth/session/text"
	"fhauth/session/token"
	"fhauth/ui/clipboard"
)

// clip is something to copy.
type clip struct {
	what, text string
	isToken    bool // the session's, which a refresh may replace
}

func (a *app) copyToken() tea.Cmd {
	return a.copyLater(clip{what: "the token", text: a.link().session.Token, isToken: true}, nil)
}

func (a *app) copy(what, text string) tea.Cmd { return a.copyLater(clip{what: what, text: text}, nil) }

// copyLater copies c, whose text comes from produce if that needs I/O.
func (a *app) copyLater(c clip, produce func() string) tea.Cmd {
	return start(a, &a.copying, func(ctx context.Context) (clipboard.Result, error) {
		if produce != nil {
			c.text = produce()
		}
		return clipboard.Copy(ctx, c.text)
	}, func(result clipboard.Result, err error) tea.Cmd {
		a.copied = c
		switch {
		case err != nil:
			a.complain(err)
		case result.Sequence == "":
			a.say(result.Notice(c.what))
		default:
			a.say(result.Notice(c.what) + " p shows it.")
			return tea.Raw(result.Sequence)
		}
		return nil
	})
}

// showPlain shows what was last copied, or else the token.
func (a *app) showPlain() tea.Cmd {
	c := a.copied
	if l := a.link(); l != nil && (c.text == "" || c.isToken) {
		c = clip{what: "the token", text: l.session.Token}
	}
	if len(c.text) > token.MaxSize {
		a.warn("That is too long to copy by hand. Redirect fhauth request to a file instead.")
		return nil
	}
	return tea.Exec(&plainView{clip: c}, func(err error) tea.Msg {
		if errors.Is(err, tea.ErrInterrupted) {
			return tea.Quit()
		}
		return nil
	})
}

// plainView hands the terminal the bare text. The terminal then wraps it itself,
// so a selection holds no borders and no line breaks of ours.
type plainView struct {
	clip
	in  io.Reader
	out io.Writer
}

func (v *plainView) SetStdin(in io.Reader)   { v.in = in }
func (v *plainView) SetStdout(out io.Writer) { v.out = out }
func (v *plainView) SetStderr(io.Writer)     {}

func (v *plainView) Run() error {
	page := "Plain view of " + v.what + ". Select it to copy; any key goes back.\n\n" + text.VisibleLines(v.text) + "\n"
	// The alternate screen keeps it out of the scrollback, but cannot scroll.
	width, height, _ := term.GetSize(os.Stdout.Fd())
	if strings.Count(ansi.Hardwrap(page, width, true), "\n") < height {
		page = ansi.SetModeAltScreenSaveCursor + ansi.EraseEntireScreen + ansi.CursorHomePosition + page
		defer func() { _, _ = io.WriteString(v.out, ansi.ResetModeAltScreenSaveCursor) }()
	}
	if state, err := term.MakeRaw(os.Stdin.Fd()); err == nil {
		defer func() { _ = term.Restore(os.Stdin.Fd(), state) }()
	}
	if _, err := io.WriteString(v.out, strings.ReplaceAll(page, "\n", "\r\n")); err != nil {
		return err
	}
	key := make([]byte, 4096) // all of an escape sequence, so that none is left over
	if _, err := v.in.Read(key); err != nil || key[0] == ansi.ETX {
		return tea.ErrInterrupted
	}
	return nil
}
