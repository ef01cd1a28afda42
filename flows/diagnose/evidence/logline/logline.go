// Package logline takes off what a logger or a container put before each line,
// and reads the times of logs.
package logline

import (
	"strings"
	"time"
)

// Line is one line of a text.
type Line struct {
	Text string // without its prefix; indentation is kept
	Raw  string // as it stood

	// Time is from the line's prefix, or else from the nearest line above that had one.
	Time  time.Time
	Zoned bool // the time named its zone; if not, it was taken as UTC
}

// Strip splits a text into lines, and takes their prefixes off. Now gives a year
// to times that have none.
func Strip(content string, now time.Time) []Line {
	var lines []Line
	var last Line
	for raw := range strings.SplitSeq(content, "\n") {
		last.Text = raw
		last.Raw = raw
		if at, zoned := Time([]byte(raw), now); !at.IsZero() {
			last.Time = at
			last.Zoned = zoned
		}
		lines = append(lines, last)
	}
	return lines
}
