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
	const flare = 0.05
	x := luminance(a) + flare
	y := luminance(b) + flare
	return max(x, y) / min(x, y)
}

func TestContrastOfBlackOnWhite(t *testing.T) {
	if got := contrast(color.Black, color.White); math.Abs(got-21) > 0.001 {
		t.Errorf("got %v, want 21", got)
	}
}

// Badges are these same colours in reverse, so they have the same contrast.
func TestTextIsReadableOnCommonBackgrounds(t *testing.T) {
	checkReadable(t, Dark, 0x000000, 0x1e1e1e, 0x282c34, 0x002b36, 0x300a24)
	checkReadable(t, Light, 0xffffff, 0xfdf6e3, 0xf5f5f5)
}

func checkReadable(t *testing.T, p Palette, backgrounds ...uint32) {
	t.Helper()
	const minContrast = 4.5 // level AA
	profiles := []colorprofile.Profile{colorprofile.TrueColor, colorprofile.ANSI256}
	roles := map[string]color.Color{
		"accent": p.Accent,
		"muted":  p.Muted,
		"faint":  p.Faint,
		"good":   p.Good,
		"warn":   p.Warn,
		"bad":    p.Bad,
	}

	for role, c := range roles {
		for _, profile := range profiles {
			for _, background := range backgrounds {
				got := contrast(profile.Convert(c), rgb(background))
				if got < minContrast {
					t.Errorf("%s on #%06x in %v has a contrast of %.2f", role, background, profile, got)
				}
			}
		}
	}
}
