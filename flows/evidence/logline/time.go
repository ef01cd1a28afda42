package logline

import (
	"bytes"
	"time"
)

// Stamp is a time as a log gave it.
type Stamp struct {
	Time  time.Time // zero if there was none, or it could not be read
	Zoned bool      // the time named its zone; if not, it was taken as UTC

	// Unread says that there was a date, which is impossible or, like
	// 03/04/2026, has two meanings.
	Unread bool
}

// Time finds the first date and time in a line of a log, and says whether it
// named its zone. Now gives a year to a date that has none.
func Time(line []byte, now time.Time) (at time.Time, zoned bool) {
	stamp := Find(line, now)
	return stamp.Time, stamp.Zoned
}

// Find is Time for a caller that reports a time that could not be read. It is
// written out by hand, since it runs for every line and time.Parse would have to
// try each layout at each position.
func Find(line []byte, now time.Time) Stamp {
	if bytes.HasPrefix(line, []byte("{")) {
		if field := timeField(line); field != nil { // other fields, such as expiresAt, hold times too
			line = field
		}
	}
	if at, length := unixTime(line); length > 0 {
		return Stamp{Time: at, Zoned: true}
	}

	for from := 0; ; {
		i := bytes.IndexByte(line[from:], ':')
		if i < 0 {
			return Stamp{}
		}
		if stamp, _, _ := stampAround(line, from+i, now); stamp.Unread || !stamp.Time.IsZero() {
			return stamp
		}
		from += i + 1
	}
}

// leadingStamp reads the time that a line starts with, and gives its length or 0.
// A time of day with no date has a length and an empty stamp.
func leadingStamp(line []byte, now time.Time) (stamp Stamp, length int) {
	if at, length := unixTime(line); length > 0 {
		return Stamp{Time: at, Zoned: true}, length
	}

	const longestDate = len("Wednesday, September 30, 2026 at 12:")
	head := line[:min(len(line), longestDate)]
	for colon, c := range head {
		if c != ':' {
			continue
		}
		if stamp, start, end := stampAround(line, colon, now); end > 0 && isWeekdayOrEmpty(line[:start]) {
			return stamp, end
		}
	}
	return Stamp{}, 0
}

// stampAround reads the time whose hour ends at a colon. End is 0 if there is none.
func stampAround(line []byte, colon int, now time.Time) (stamp Stamp, start, end int) {
	if !fits(line[colon:], ":99:99") {
		return Stamp{}, 0, 0
	}
	hour, beforeHour, ok := numberBefore(line[:colon], 1, 2)
	if !ok || (fits(line[colon:], ":99:99:99") && !fits(line[colon:], ":99:99:999")) {
		return Stamp{}, 0, 0 // the colon after an access log's year, or an address
	}

	c := clock{hour: hour, minute: number(line[colon+1 : colon+3]), second: number(line[colon+4 : colon+6])}
	rest := c.readSuffixes(line[colon+len(":99:99"):])
	d, start := dateBefore(beforeHour)
	if start == len(beforeHour) {
		return Stamp{}, start, len(line) - len(rest)
	}

	if d.year == 0 {
		d.year, rest = yearAfter(rest, d.month, now)
	}
	end = len(line) - len(rest)
	if !d.settleOrder(c.twelveHour) || !d.exists() || !c.exists() {
		return Stamp{Unread: true}, start, end
	}
	at := time.Date(d.year, time.Month(d.month), d.day, c.hour, c.minute, c.second-c.offset, c.nanosecond, time.UTC)
	return Stamp{Time: at, Zoned: c.zoned}, start, end
}

// timeField gives a line of a JSON log from its time on, if that has a usual name.
func timeField(line []byte) []byte {
	const longestTime = 40
	for _, name := range [...]string{`"time":`, `imestamp":`, `"ts":`, `"@t":`, `"asctime":`, `"timeMillis":`} {
		if _, after, ok := bytes.Cut(line, []byte(name)); ok {
			after = bytes.TrimLeft(after, ` "`)
			return after[:min(len(after), longestTime)]
		}
	}
	return nil
}

// unixTime reads seconds, milli-, micro- or nanoseconds since 1970 at the start of a line.
func unixTime(line []byte) (at time.Time, length int) {
	const secondsLength = 10
	if !fits(line, "1999999999") {
		return time.Time{}, 0
	}

	rest := line[secondsLength:]
	hasPoint := fits(rest, ".9")
	if hasPoint {
		rest = rest[1:]
	}
	nanosecond, digits := fraction(rest)
	rest = rest[digits:]

	isOtherNumber := !hasPoint && (digits%3 != 0 || digits > 9)
	if isOtherNumber || (len(rest) > 0 && isLetter(rest[0])) {
		return time.Time{}, 0
	}
	return time.Unix(int64(number(line[:secondsLength])), int64(nanosecond)).UTC(), len(line) - len(rest)
}

// fraction reads the digits after a decimal point as nanoseconds.
func fraction(b []byte) (nanosecond, digits int) {
	for unit := int(time.Second) / 10; digits < len(b) && isDigit(b[digits]); unit /= 10 {
		nanosecond += unit * int(b[digits]-'0')
		digits++
	}
	return nanosecond, digits
}

// fits reports whether b starts with pattern, in which 9 is any digit.
func fits(b []byte, pattern string) bool {
	if len(b) < len(pattern) {
		return false
	}
	for i := range len(pattern) {
		if b[i] != pattern[i] && (pattern[i] != '9' || !isDigit(b[i])) {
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

func isDigit(c byte) bool  { return c >= '0' && c <= '9' }
func isLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }
