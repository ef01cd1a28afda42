package text

import (
	"fmt"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// Countdown gives d as mm:ss, with hours when needed. It rounds up, so that
// 00:00 is shown only once the time has come.
func Countdown(d time.Duration) string {
	s := int64(max(d, 0) / time.Second)
	if d > 0 && d%time.Second != 0 {
		s++
	}
	if s >= 3600 {
		return fmt.Sprintf("%d:%02d:%02d", s/3600, s/60%60, s%60)
	}
	return fmt.Sprintf("%02d:%02d", s/60, s%60)
}

// Span gives the length of d as a person would say it: "90 s", "14 min", "3 h".
func Span(d time.Duration) string {
	s := int64(d.Abs().Round(time.Second) / time.Second)
	minutes, days := (s+30)/60, s/86400
	switch {
	case s < 120:
		return fmt.Sprintf("%d s", s)
	case minutes < 60:
		return fmt.Sprintf("%d min", minutes)
	case days >= 730:
		return fmt.Sprintf("%d years", days/365)
	case days >= 2:
		return fmt.Sprintf("%d days", days)
	case minutes%60 == 0:
		return fmt.Sprintf("%d h", minutes/60)
	}
	return fmt.Sprintf("%d h %d min", minutes/60, minutes%60)
}

// Relative places t against now: "in 47 min", "2 h ago".
func Relative(t, now time.Time) string {
	if t.After(now) {
		return "in " + Span(t.Sub(now))
	}
	return Span(now.Sub(t)) + " ago"
}

// Lead says how another clock stands to ours: "90 s ahead of", "3 h behind".
func Lead(offset time.Duration) string {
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
	value, units := float64(n), []string{"B", "KiB", "MiB", "GiB"}
	for value >= 1024 && len(units) > 1 {
		value, units = value/1024, units[1:]
	}
	return strings.TrimSuffix(fmt.Sprintf("%.1f", value), ".0") + " " + units[0]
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
	first, size := utf8.DecodeRuneInString(s)
	if word, _, _ := strings.Cut(s, " "); strings.ContainsAny(word, `./\:_`) {
		return strings.TrimSuffix(s, ".") + "." // it starts with a path or a host
	}
	return string(unicode.ToUpper(first)) + strings.TrimSuffix(s[size:], ".") + "."
}
