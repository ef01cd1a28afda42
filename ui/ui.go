// Package ui is the explorer: a root model that routes and composes, and five
// screens. It leaves the protocol to flows, and does no I/O in Update or View.
package ui

import (
	"context"
	"errors"
	"os"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"

	"fhauth/flows"
	"fhauth/flows/config"
	"fhauth/session/store"
)

// Options are what the explorer starts with.
type Options struct {
	Profiles   []flows.Profile // the built-in and the saved environments
	ConfigPath string
	ConfigErr  error  // why the saved ones are missing
	Env        string // the one to open on, if any
	Overrides  config.Overrides
	Store      *store.Store
	Recent     store.Recent

	Theme        string // "light" or "dark"; anything else follows the terminal
	Mouse        bool
	DemoLifetime time.Duration
	Now          func() time.Time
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
	_, err := tea.NewProgram(newModel(ctx, options), tea.WithFPS(frameRate), tea.WithColorProfile(ColorProfile())).Run()
	if errors.Is(err, tea.ErrInterrupted) {
		return nil
	}
	return err
}

// ColorProfile tells the terminal's colours from variables alone. Bubble Tea's
// own detection would first run tmux.
func ColorProfile() colorprofile.Profile {
	if os.Getenv("NO_COLOR") != "" {
		return colorprofile.ASCII
	}
	// Even a terminal that is not recognised needs reverse video for the cursor.
	return max(colorprofile.Env(os.Environ()), colorprofile.ASCII)
}

// startsLight is the best guess at the background without asking the terminal.
func startsLight(chosen string) bool {
	colours := os.Getenv("COLORFGBG")
	return chosen == "light" || chosen != "dark" && (strings.HasSuffix(colours, ";15") || strings.HasSuffix(colours, ";7"))
}
