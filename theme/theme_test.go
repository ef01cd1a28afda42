package theme

import (
	"image/color"
	"math"
	"testing"

	"github.com/charmbracelet/colorprofile"
)

// luminance and contrast are as WCAG 2 defines them.
func luminance(c color.Color) float64 {
	linear := func(channel uint32) float64 {
		v := float64(channel) / 0xffff
		if v <= 0.04045 {
			return v / 12.92
		}
		return math.Pow((v+0.055)/1.055, 2.4)
	}
	r, g, b, _ := c.RGBA()
	return 0.2126*linear(r) + 0.7152*linear(g) + 0.0722*linear(b)
}

func contrast(a, b color.Color) float64 {
	x, y := luminance(a)+0.05, luminance(b)+0.05
	return max(x, y) / min(x, y)
}

func TestContrastOfBlackOnWhite(t *testing.T) {
	if got := contrast(color.Black, color.White); math.Abs(got-21) > 0.001 {
		t.Errorf("got %v, want 21", got)
	}
}

// Badges are these same colours in reverse, so they have the same contrast.
func TestTextIsReadableOnCommonBackgrounds(t *testing.T) {
	for p, backgrounds := range map[*Palette][]uint32{
		&Dark:  {0x000000, 0x1e1e1e, 0x282c34, 0x002b36, 0x300a24},
		&Light: {0xffffff, 0xfdf6e3, 0xf5f5f5},
	} {
		for role, c := range map[string]color.Color{"accent": p.Accent, "muted": p.Muted, "faint": p.Faint, "good": p.Good, "warn": p.Warn, "bad": p.Bad} {
			for _, profile := range []colorprofile.Profile{colorprofile.TrueColor, colorprofile.ANSI256} {
				for _, background := range backgrounds {
					if got := contrast(profile.Convert(c), rgb(background)); got < 4.5 {
						t.Errorf("%s on #%06x in %v has a contrast of %.2f", role, background, profile, got)
					}
				}
			}
		}
	}
}
