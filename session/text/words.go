package text

import (
	"fmt"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

const (
	secondsPerMinute = 60
	minutesPerHour   = 60
	secondsPerDay    = 24 * minutesPerHour * secondsPerMinute
	daysPerYear      = 365
)

// Countdown gives d as mm:ss, with hours when needed. It rounds up, so that
// 00:00 is shown only once the time has come.
func Countdown(d time.Duration) string {
	total := int64(max(d, 0) / time.Second)
	if d > 0 && d%time.Second != 0 {
		total++
	}

	seconds := total % secondsPerMinute
	minutes := total / secondsPerMinute % minutesPerHour
	hours := total / secondsPerMinute / minutesPerHour
	if hours > 0 {
		return fmt.Sprintf("%d:%02d:%02d", hours, minutes, seconds)
	}
	return fmt.Sprintf("%02d:%02d", minutes, seconds)
}

// Span gives the length of d as a person would say it: "90 s", "14 min", "3 h".
func Span(d time.Duration) string {
	seconds := int64(d.Abs().Round(time.Second) / time.Second)
	minutes := (seconds + secondsPerMinute/2) / secondsPerMinute // to the nearest
	hours := minutes / minutesPerHour
	days := seconds / secondsPerDay
	years := days / daysPerYear

	switch {
	case seconds < 2*secondsPerMinute:
		return fmt.Sprintf("%d s", seconds)
	case hours == 0:
		return fmt.Sprintf("%d min", minutes)
	case years >= 2:
		return fmt.Sprintf("%d years", years)
	case days >= 2:
		return fmt.Sprintf("%d days", days)
	case minutes%minutesPerHour == 0:
		return fmt.Sprintf("%d h", hours)
	}
	return fmt.Sprintf("%d h %d min", hours, minutes%minutesPerHour)
}

// Relative places t against now: "in 47 min", "2 h ago".
func Relative(t, now time.Time) string {
	if t.After(now) {
		return "in " + Span(t.Sub(now))
	}
	return Span(now.Sub(t)) + " ago"
}

// ClockSkew says how another clock stands to ours: "90 s ahead of", "3 h behind".
func ClockSkew(offset time.Duration) string {
	if offset < 0 {
		return Span(offset) + " behind"
	}
	return Span(offset) + " ahead of"
}

// UTC gives t in the form that reports use.
func UTC(t time.Time) string { return t.UTC().Format("2006-01-02 15:04:05 UTC") }

// Local gives t on the reader's clock, with the date unless it is today.
func Local(t, now time.Time) string {
	t = t.In(now.Location())
	if t.Format(time.DateOnly) == now.Format(time.DateOnly) {
		return t.Format("15:04:05 MST")
	}
	return t.Format("2006-01-02 15:04:05 MST")
}

// Elapsed gives the time that a step took.
func Elapsed(d time.Duration) string {
	switch {
	case d < 10*time.Millisecond:
		return fmt.Sprintf("%.1f ms", d.Seconds()*1000)
	case d < time.Second:
		return fmt.Sprintf("%d ms", d.Milliseconds())
	}
	return fmt.Sprintf("%.1f s", d.Seconds())
}

// Size gives a count of bytes in binary units.
func Size(n int64) string {
	const step = 1024
	units := []string{"B", "KiB", "MiB", "GiB"}

	value := float64(n)
	unit := 0
	for value >= step && unit < len(units)-1 {
		value /= step
		unit++
	}

	number := strings.TrimSuffix(fmt.Sprintf("%.1f", value), ".0")
	return number + " " + units[unit]
}

// Count gives n with its noun, which takes a plain "s" in the plural.
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Sentence turns an error's text into a sentence.
func Sentence(s string) string {
	if s == "" {
		return ""
	}

	firstWord, _, _ := strings.Cut(s, " ")
	isPathOrHost := strings.ContainsAny(firstWord, `./\:_`)
	if !isPathOrHost {
		first, size := utf8.DecodeRuneInString(s)
		s = string(unicode.ToUpper(first)) + s[size:]
	}
	return strings.TrimSuffix(s, ".") + "."
}
