// Package logline takes off what a logger or a container put around each line,
// and reads the times of logs.
package logline

import (
	"strings"
	"time"

	"github.com/tidwall/gjson"
)

// Line is one line of a text.
type Line struct {
	Text string // without its prefix and suffix; indentation is kept
	Raw  string // as it stood

	// Stamp is from the line's prefix or record, or else from the nearest line above that had one.
	Stamp

	// Origin is the prefix without its times and level: the container, thread and logger.
	Origin string
	// Prefixed says that something was taken off. A message's further lines have nothing.
	Prefixed bool
	// Suffixed says the same of its end.
	Suffixed bool
	// Heading says that the line only announces the message on the next, as java.util.logging's do.
	Heading bool
}

// Strip splits a text into lines, and takes their notation off. Now gives a year
// to times that have none.
func Strip(content string, now time.Time) []Line {
	lines := make([]Line, 0, strings.Count(content, "\n")+1)
	var above Stamp
	var pieces strings.Builder // of a long line that a container split

	for raw := range strings.SplitSeq(content, "\n") {
		p := prefix{now: now, rest: raw}
		p.unwrapDocker()
		p.strip()

		line := Line{Raw: raw, Origin: p.origin, Prefixed: len(p.rest) < len(raw), Heading: p.heading}
		line.Text = withoutFence(p.rest)
		switch {
		case p.partial:
			pieces.WriteString(line.Text)
			line.Text = ""
			line.Heading = true
		case pieces.Len() > 0:
			line.Text = pieces.String() + line.Text
			pieces.Reset()
		}

		if p.stamp == (Stamp{}) {
			p.stamp = recordStamp(line.Text, now)
		}
		if p.stamp != (Stamp{}) {
			above = p.stamp
		}
		line.Stamp = above
		lines = append(lines, line)
	}

	lines[len(lines)-1].Text += pieces.String()

	uncommentTestOutput(lines)
	unquoteMessages(lines)
	stripSuffixes(lines)
	stripNamespaces(lines)
	return lines
}

// HasPrefix reports a line that a logger or a container has put something before.
func HasPrefix(line string, now time.Time) bool {
	p := prefix{now: now, rest: line}
	return p.stripField()
}

// unwrapDocker takes a line out of the record that Docker's json-file driver keeps it in.
func (p *prefix) unwrapDocker() {
	if !strings.HasPrefix(p.rest, `{"log":"`) || !strings.Contains(p.rest, `"stream":"std`) {
		return
	}
	p.stamp = Find([]byte(gjson.Get(p.rest, "time").Str), p.now)

	const dockerBuffer = 16 << 10
	message, ended := strings.CutSuffix(gjson.Get(p.rest, "log").Str, "\n")
	p.partial = !ended && len(message) >= dockerBuffer
	p.rest = strings.ReplaceAll(strings.TrimSuffix(message, "\r"), "\n", " ")
}

// recordStamp reads the time of a line that has it in a field: JSON, logfmt or an
// access log. Any other time in a line may be of anything, such as an expiry.
func recordStamp(text string, now time.Time) Stamp {
	const head = 120
	line := []byte(text)
	switch {
	case strings.HasPrefix(text, "{"):
		return Find(timeField(line), now)
	case strings.HasPrefix(text, "time="), strings.HasPrefix(text, "ts="), strings.HasPrefix(text, "level="):
		return Find(line[:min(len(line), head)], now)
	}

	if i := strings.Index(text[:min(len(text), head)], " ["); i >= 0 {
		stamp, _ := leadingStamp(line[i+len(" ["):], now)
		return stamp
	}
	return Stamp{}
}
