package uitest

import (
	"regexp"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"fhauth/session/testkit"
	"fhauth/session/text"
	"fhauth/ui/screen"
)

// Screen is the frame without its styles.
func (d *Driver) Screen() string { return ansi.Strip(d.Model.View().Content) }

// Shows fails the test unless each part is on the screen.
func (d *Driver) Shows(parts ...string) {
	d.tb.Helper()
	testkit.Contains(d.tb, d.Screen(), parts...)
}

// Find gives the first text on the screen that matches a pattern.
func (d *Driver) Find(pattern string) string {
	return regexp.MustCompile(pattern).FindString(d.Screen())
}

var styling = regexp.MustCompile("\x1b\\[[0-9;:]*m")

// CheckFrame holds of every frame: it fills the window and no more, its borders
// are straight, and it holds no control but styles.
func (d *Driver) CheckFrame(t interface{ Fatalf(string, ...any) }) {
	content := styling.ReplaceAllString(d.Model.View().Content, "")
	lines := strings.Split(content, "\n")
	isDrawn := d.Width >= screen.MinWidth && d.Height >= screen.MinHeight
	if len(lines) > d.Height || (isDrawn && len(lines) != d.Height) {
		t.Fatalf("%d lines in a height of %d:\n%s", len(lines), d.Height, content)
	}

	bodyEnd := d.Height - 2
	for y, line := range lines {
		if startsNotice := strings.HasPrefix(line, " × ") || strings.HasPrefix(line, " ✓ "); startsNotice {
			bodyEnd = min(bodyEnd, y)
		}
		inBody := isDrawn && y >= 2 && y < bodyEnd
		if width := ansi.StringWidth(line); width > d.Width || (inBody && width != d.Width) {
			t.Fatalf("line %d is %d wide in a width of %d:\n%s", y, width, d.Width, content)
		}
		if text.Visible(line) != line {
			t.Fatalf("line %d holds a control character: %q", y, line)
		}
	}
}
