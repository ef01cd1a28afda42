// Package theme names colours by their role, for light and dark terminals, and
// builds the styles from them.
package theme

import (
	"image/color"
	"strings"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/x/ansi"
)

// Palette is one accent, two tiers of text below the terminal's own, and three
// status colours. The background is always the terminal's.
type Palette struct {
	Accent          color.Color
	Muted, Faint    color.Color
	Good, Warn, Bad color.Color
	Line            color.Color // borders, which are not text
}

func rgb(hex uint32) color.Color {
	return color.RGBA{
		R: byte((hex >> 16) & 0xff),
		G: byte((hex >> 8) & 0xff),
		B: byte(hex & 0xff),
		A: 0xff,
	}
}

// The palettes. Dark and Light keep to the 256 colours of xterm, so that they
// look the same through tmux and SSH, which often hide true colour.
var (
	Dark = Palette{
		Accent: rgb(0x87afff),
		Muted:  rgb(0xc6c6c6),
		Faint:  rgb(0x9e9e9e),
		Good:   rgb(0x87d7af),
		Warn:   rgb(0xffd787),
		Bad:    rgb(0xff8787),
		Line:   rgb(0x626262),
	}
	Light = Palette{
		Accent: rgb(0x005faf),
		Muted:  rgb(0x444444),
		Faint:  rgb(0x626262),
		Good:   rgb(0x005f00),
		Warn:   rgb(0x875f00),
		Bad:    rgb(0xaf0000),
		Line:   rgb(0xa8a8a8),
	}
	// The basic palettes take the terminal's own 16 colours, and leave small text
	// in the default one, since its grey may be unreadable. Basic itself is for
	// commands, which do not know the background.
	Basic = Palette{
		Accent: lipgloss.Cyan,
		Muted:  lipgloss.NoColor{},
		Faint:  lipgloss.NoColor{},
		Good:   lipgloss.Green,
		Warn:   lipgloss.Yellow,
		Bad:    lipgloss.Red,
		Line:   lipgloss.NoColor{},
	}
	BasicDark = Palette{
		Accent: lipgloss.BrightCyan,
		Muted:  lipgloss.NoColor{},
		Faint:  lipgloss.NoColor{},
		Good:   lipgloss.BrightGreen,
		Warn:   lipgloss.BrightYellow,
		Bad:    lipgloss.BrightRed,
		Line:   lipgloss.NoColor{},
	}
	BasicLight = Palette{ // without green and yellow, which are too pale on white
		Accent: lipgloss.Blue,
		Muted:  lipgloss.NoColor{},
		Faint:  lipgloss.NoColor{},
		Good:   lipgloss.NoColor{},
		Warn:   lipgloss.Magenta,
		Bad:    lipgloss.Red,
		Line:   lipgloss.NoColor{},
	}
)

// Style is a Lip Gloss style reduced to its escape sequence. A frame has
// hundreds of spans, and Lip Gloss would work out borders, padding and margins
// for each: half of a frame's cost.
type Style struct{ sequence string }

func compile(style lipgloss.Style) Style {
	const sample = "x"
	sequence, _, _ := strings.Cut(style.Render(sample), sample)
	return Style{sequence: sequence}
}

// Render styles one line of text.
func (s Style) Render(text string) string {
	if s.sequence == "" || text == "" {
		return text
	}
	return s.sequence + text + ansi.ResetStyle
}

// Bold returns the style in bold.
func (s Style) Bold() Style {
	bold := ansi.Style{}.Bold().String()
	return Style{sequence: s.sequence + bold}
}

// Theme is the styles. Its zero value styles nothing, which suits a pipe.
type Theme struct {
	Text, Strong, Muted, Faint Style
	Accent, Title, Line        Style
	Good, Warn, Bad            Style

	Badge, Alarm  Style // an environment's name; Production's
	Cursor, Match Style

	Name, String, Number Style // in JSON

	HidesFlags bool // in messages, where the user has a form instead
}

// New builds the styles of a palette. Badges are in reverse video, so they also
// stand out where there is no colour.
func New(p Palette) *Theme {
	return &Theme{
		Strong: Style{}.Bold(),
		Muted:  foreground(p.Muted),
		Faint:  foreground(p.Faint),

		Accent: foreground(p.Accent),
		Title:  foreground(p.Accent).Bold(),
		Line:   foreground(p.Line),

		Good: foreground(p.Good),
		Warn: foreground(p.Warn),
		Bad:  foreground(p.Bad),

		Badge:  reversed(p.Accent).Bold(),
		Alarm:  reversed(p.Bad).Bold(),
		Cursor: reversed(lipgloss.NoColor{}),
		Match:  reversed(p.Warn),

		Name:   foreground(p.Accent),
		String: foreground(p.Good),
		Number: foreground(p.Warn),
	}
}

func foreground(c color.Color) Style {
	return compile(lipgloss.NewStyle().Foreground(c))
}

func reversed(c color.Color) Style {
	return compile(lipgloss.NewStyle().Foreground(c).Reverse(true))
}
