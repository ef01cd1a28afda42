// Package ui is the explorer's root. It routes messages, draws the frame and owns
// the help and the palette. Each screen is a package under ui/screens.
package ui

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"fhauth/flows/workspace"
	"fhauth/session/text"
)

// Options are what the explorer starts with.
type Options struct {
	Workspace *workspace.Workspace
	Tenant    string // the one to expect in evidence, if any
	Theme     string // "light" or "dark"; anything else follows the terminal
	Mouse     bool

	// After delivers a message later. Nil stands for a real timer.
	After func(time.Duration, tea.Msg) tea.Cmd
}

// frameRate is a compromise. The renderer keeps ticking for half a second after
// each change, which is most of the idle cost, and the first frame waits one tick.
const frameRate = 54

// warmRenderer spends that tick on the table of character widths, which the
// renderer would otherwise build afterwards, when it meets its first border.
func warmRenderer() tea.Msg {
	ansi.StringWidthWc("─")
	return nil
}

// Run shows the explorer until the user quits.
func Run(ctx context.Context, options Options) error {
	ctx, stop := context.WithCancel(ctx) // ends the jobs and the demo server
	defer stop()

	program := tea.NewProgram(New(ctx, options), tea.WithFPS(frameRate), tea.WithColorProfile(ColorProfile()))

	// Bubble Tea restores the terminal on SIGINT and SIGTERM only.
	hungUp, stopListening := signal.NotifyContext(ctx, syscall.SIGHUP, syscall.SIGQUIT)
	defer stopListening()
	defer context.AfterFunc(hungUp, program.Quit)()

	last, err := program.Run()
	if m, ok := last.(*model); ok {
		if unanswered := m.requests.UnansweredWrite(); unanswered != "" {
			fmt.Fprintln(os.Stderr, text.Visible(unanswered))
		}
	}
	if errors.Is(err, tea.ErrInterrupted) {
		return nil
	}
	return err
}

func realTimer(wait time.Duration, msg tea.Msg) tea.Cmd {
	return tea.Tick(wait, func(time.Time) tea.Msg { return msg })
}
