package logline

import (
	"bytes"
	"strings"
	"time"
)

// Time finds the first date and time in a line of a log, and says whether
// it named its zone. It is written out by hand, since it runs for every line and
// time.Parse would have to try each layout at each position.
func Time(line []byte, now time.Time) (at time.Time, zoned bool) {
	if bytes.HasPrefix(line, []byte("{")) {
		line = timeField(line) // other fields, such as expiresAt, hold times too
	}
	for from := 0; ; {
		i := bytes.IndexByte(line[from:], ':')
		if i < 0 {
			return epochIn(line), true
		}
		start := from + i - 2
		from += i + 1
		if start < 0 || !fits(line[start:], "99:99:99") {
			continue
		}
		year, month, day := dateBefore(line[:start], now)
		hour, minute, second := number(line[start:start+2]), number(line[start+3:start+5]), number(line[start+6:start+8])
		if month < 1 || month > 12 || day < 1 || day > 31 || hour > 23 {
			continue
		}
		offset, zoned := zoneAt(line[start+8:])
		return time.Date(year, time.Month(month), day, hour, minute, second-offset, 0, time.UTC), zoned
	}
}

// dateBefore reads the date that ends a prefix, or gives zeros.
func dateBefore(prefix []byte, now time.Time) (year, month, day int) {
	ends := func(pattern string) []byte {
		if tail := prefix[max(len(prefix)-len(pattern), 0):]; fits(tail, pattern) {
			return tail
		}
		return nil
	}
	if d := ends("9999?99?99?"); d != nil { // ISO 8601, and with slashes
		return number(d[:4]), number(d[5:7]), number(d[8:10])
	}
	if d := ends("99?Aaa?9999?"); d != nil { // web servers' access logs, and HTTP
		return number(d[7:11]), monthOf(d[3:6]), number(d[:2])
	}
	if d := ends("99.99.9999 "); d != nil {
		return number(d[6:10]), number(d[3:5]), number(d[:2])
	}
	if d := ends("Aaa ?9 "); d != nil { // syslog, which leaves out the year
		year, month = now.Year(), monthOf(d[:3])
		if month > int(now.Month()) {
			year--
		}
		return year, month, number(bytes.TrimSpace(d[4:6]))
	}
	return 0, 0, 0
}

// zoneAt reads what follows the seconds, and gives the zone's offset in seconds.
func zoneAt(rest []byte) (offset int, ok bool) {
	if fits(rest, ".9") || fits(rest, ",9") {
		rest = bytes.TrimLeft(rest[1:], "0123456789")
	}
	rest = bytes.TrimPrefix(rest, []byte(" "))
	switch {
	case len(rest) == 0 || rest[0] != '+' && rest[0] != '-':
		return namedZone(rest)
	case fits(rest, "?99:99"):
		offset = number(rest[1:3])*3600 + number(rest[4:6])*60
	case fits(rest, "?9999"):
		offset = number(rest[1:3])*3600 + number(rest[3:5])*60
	default:
		return 0, false
	}
	if rest[0] == '-' {
		offset = -offset
	}
	return offset, true
}

// namedZone knows the names that stand for one offset only.
func namedZone(rest []byte) (offset int, ok bool) {
	for _, zone := range []struct {
		name  string
		hours int
	}{
		{"Z", 0},
		{"UTC", 0},
		{"GMT", 0},
		{"WET", 0},
		{"WEST", 1},
		{"CET", 1},
		{"CEST", 2},
		{"EET", 2},
		{"EEST", 3},
		{"SGT", 8},
		{"JST", 9},
		{"EST", -5},
		{"EDT", -4},
		{"PST", -8},
		{"PDT", -7},
	} {
		if bytes.HasPrefix(rest, []byte(zone.name)) {
			return zone.hours * 3600, true
		}
	}
	return 0, false
}

// timeField gives a line of a JSON log from its time on, if that has a usual name.
func timeField(line []byte) []byte {
	for _, name := range []string{`"time":`, `timestamp":`, `"ts":`} {
		if _, after, ok := bytes.Cut(line, []byte(name)); ok {
			after = bytes.TrimLeft(after, ` "`)
			return after[:min(len(after), 40)]
		}
	}
	return line
}

// epochIn reads Unix time, in seconds or finer, at the start of a line.
func epochIn(line []byte) time.Time {
	const epoch = "1999999999"
	if fits(line, epoch) {
		return time.Unix(int64(number(line[:len(epoch)])), 0).UTC()
	}
	return time.Time{}
}

// fits reports whether b starts with pattern, in which 9 is any digit, A and a
// are letters in that case, and ? is anything.
func fits(b []byte, pattern string) bool {
	if len(b) < len(pattern) {
		return false
	}
	for i := range len(pattern) {
		low, high := pattern[i], pattern[i]
		switch low {
		case '9':
			low = '0'
		case 'A', 'a':
			high += 'z' - 'a'
		case '?':
			continue
		}
		if b[i] < low || b[i] > high {
			return false
		}
	}
	return true
}

func number(digits []byte) (n int) {
	for _, digit := range digits {
		n = n*10 + int(digit-'0')
	}
	return n
}

func monthOf(name []byte) int {
	return (strings.Index("JanFebMarAprMayJunJulAugSepOctNovDec", string(name)) + 3) / 3
}
