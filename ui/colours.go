package ui

import (
	"os"
	"strings"

	"github.com/charmbracelet/colorprofile"

	"fhauth/theme"
)

// ColorProfile tells the terminal's colours from variables alone. Bubble Tea's
// own detection would first run tmux.
func ColorProfile() colorprofile.Profile {
	if os.Getenv("NO_COLOR") != "" {
		return colorprofile.ASCII
	}
	// Even a terminal that is not recognised needs reverse video for the cursor.
	return max(colorprofile.Env(os.Environ()), colorprofile.ASCII)
}

// colours is what decides the theme.
type colours struct {
	followsTerminal bool // the user has chosen neither light nor dark
	light           bool
	only16          bool
}

// startingColours makes the best guess at the background without asking the terminal.
func startingColours(chosen string) colours {
	if chosen == "light" || chosen == "dark" {
		return colours{light: chosen == "light"}
	}
	hint := os.Getenv("COLORFGBG")
	return colours{followsTerminal: true, light: strings.HasSuffix(hint, ";15") || strings.HasSuffix(hint, ";7")}
}

func (c colours) palette() theme.Palette {
	switch {
	case c.only16 && c.light:
		return theme.BasicLight
	case c.only16:
		return theme.BasicDark
	case c.light:
		return theme.Light
	}
	return theme.Dark
}

func (m *model) restyle() {
	m.theme = theme.New(m.colours.palette())
	m.theme.HidesFlags = true
}

func (m *model) switchLightAndDark() {
	m.colours.light = !m.colours.light
	m.restyle()
}
