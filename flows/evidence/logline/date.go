package logline

import (
	"bytes"
	"strings"
	"time"
)

type date struct {
	year, month, day int

	eitherOrder bool // month and day may be the other way round
}

// dateLayouts are matched backwards from the time of day. Y is a year, y one of two
// digits, M a month, N its name, D a day, ? a month that may be the day, K klog's
// level, month and day, _ a hyphen, and - any one separator.
var dateLayouts = [...]string{
	"Y-M-D",
	"D-N-Y", // access logs and HTTP
	"D.M.Y",
	"?-D-Y",
	"N D, Y", // java.util.logging
	"N D Y",
	"N  D", // syslog, and Apache's error log, whose year follows the time
	"N D",
	"K",
	"D.M.y",
	"?/D/y",
	"M_D", // logcat
}

// dateBefore reads the date that ends b, and says where it starts: at len(b) if there is none.
func dateBefore(b []byte) (d date, start int) {
	end := len(b)
	for end > 0 && len(b)-end < len(" @ ") && strings.IndexByte("T :,_@-", b[end-1]) >= 0 {
		end--
	}
	if end == len(b) || end == 0 || !isDigit(b[end-1]) {
		return date{}, len(b)
	}

	for i := range dateLayouts {
		d = date{}
		if before, ok := d.match(b[:end], dateLayouts[i]); ok {
			return d, len(before)
		}
	}
	return date{}, len(b)
}

func (d *date) match(b []byte, layout string) (before []byte, ok bool) {
	for i := len(layout) - 1; i >= 0; i-- {
		switch part := layout[i]; part {
		case 'Y':
			d.year, b, ok = numberBefore(b, 4, 4)
		case 'y':
			d.year, b, ok = numberBefore(b, 2, 2)
			d.year += 2000
		case 'M', '?':
			d.month, b, ok = numberBefore(b, 1, 2)
			d.eitherOrder = part == '?'
		case 'D':
			d.day, b, ok = numberBefore(b, 1, 2)
		case 'N':
			d.month, b, ok = monthBefore(b)
		case 'K':
			d.day, b, ok = numberBefore(b, 4, 4)
			d.month = d.day / 100
			d.day %= 100
			if ok {
				b, ok = cutOneOf(b, "IWEF")
			}
		case '-':
			b, ok = cutOneOf(b, "-/. ")
		case '_':
			b, ok = cutOneOf(b, "-")
		default:
			b, ok = cutOneOf(b, layout[i:i+1])
		}
		if !ok {
			return nil, false
		}
	}

	hasYear := d.year != 0
	return b, hasYear || d.exists() // two numbers alone may be anything
}

// settleOrder tells 20/12 from 12/20, and reports false for 03/04. With AM or PM, the date is American.
func (d *date) settleOrder(twelveHour bool) bool {
	if !d.eitherOrder {
		return true
	}
	if d.month > 12 {
		d.month, d.day = d.day, d.month
	}
	return d.day > 12 || d.day == d.month || twelveHour
}

func (d *date) exists() bool {
	if d.month < 1 || d.month > 12 || d.day < 1 {
		return false
	}
	return d.day <= 28 || time.Date(d.year, time.Month(d.month), d.day, 0, 0, 0, 0, time.UTC).Day() == d.day
}

// yearAfter reads a year that follows the time of day, or else gives the latest that is not ahead of now.
func yearAfter(rest []byte, month int, now time.Time) (year int, after []byte) {
	const written = " 2099"
	isWritten := fits(rest, written) && !fits(rest, written+"9")
	isProcessID := isWritten && fits(bytes.TrimLeft(rest[len(written):], " "), "9")
	switch {
	case isWritten && !isProcessID:
		return number(rest[1:len(written)]), rest[len(written):]
	case month > int(now.Month()):
		return now.Year() - 1, rest
	}
	return now.Year(), rest
}

// numberBefore reads the whole number that ends b, if it has an allowed number of digits.
func numberBefore(b []byte, fewest, most int) (n int, before []byte, ok bool) {
	start := len(b)
	for start > 0 && len(b)-start <= most && isDigit(b[start-1]) {
		start--
	}
	digits := len(b) - start
	return number(b[start:]), b[:start], digits >= fewest && digits <= most
}

func monthBefore(b []byte) (month int, before []byte, ok bool) {
	start := len(b)
	for start > 0 && len(b)-start < len("September") && isLetter(b[start-1]) {
		start--
	}
	for m := time.January; m <= time.December; m++ {
		if abbreviates(b[start:], m.String()) {
			return int(m), b[:start], true
		}
	}
	return 0, b, false
}

func isWeekdayOrEmpty(b []byte) bool {
	for day := time.Sunday; day <= time.Saturday && len(b) > 0; day++ {
		if abbreviates(bytes.TrimRight(b, ", "), day.String()) {
			return true
		}
	}
	return len(b) == 0
}

func abbreviates(word []byte, name string) bool {
	if len(word) < 3 || len(word) > len(name) {
		return false
	}
	for i, c := range word {
		if c|0x20 != name[i]|0x20 {
			return false
		}
	}
	return true
}

func cutOneOf(b []byte, set string) (before []byte, ok bool) {
	if len(b) == 0 || strings.IndexByte(set, b[len(b)-1]) < 0 {
		return b, false
	}
	return b[:len(b)-1], true
}
