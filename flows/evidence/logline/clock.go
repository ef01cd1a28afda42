package logline

import "bytes"

// clock is a time of day.
type clock struct {
	hour, minute, second, nanosecond int

	twelveHour bool
	zoned      bool
	offset     int // in seconds
}

// zones are the names that stand for one offset only, in hours.
var zones = [...]struct {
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
}

func (c *clock) exists() bool { return c.hour < 24 && c.minute < 60 && c.second <= 60 }

// readSuffixes reads what may follow the seconds, and returns the rest.
func (c *clock) readSuffixes(rest []byte) []byte {
	if fits(rest, ".9") || fits(rest, ",9") || fits(rest, ":999") {
		nanosecond, digits := fraction(rest[1:])
		c.nanosecond = nanosecond
		rest = rest[1+digits:]
	}

	word, after := nextLetters(rest)
	isAMOrPM := len(word) == 2 && word[1]|0x20 == 'm' && (word[0]|0x20 == 'a' || word[0]|0x20 == 'p')
	if isAMOrPM {
		c.twelveHour = true
		c.hour %= 12
		if word[0]|0x20 == 'p' {
			c.hour += 12
		}
		rest = after
	}

	// JavaScript writes GMT+0100, and Go +0100 CET.
	rest = c.readZoneName(rest)
	if after := c.readOffset(rest); len(after) < len(rest) {
		return new(clock).readZoneName(after)
	}
	return rest
}

func (c *clock) readZoneName(rest []byte) []byte {
	word, after := nextLetters(rest)
	for i := range zones {
		if string(word) == zones[i].name {
			c.zoned = true
			c.offset = zones[i].hours * 3600
			return after
		}
	}
	return rest
}

func (c *clock) readOffset(rest []byte) []byte {
	signed := skipSpace(rest)
	if !fits(signed, "+99") && !fits(signed, "-99") {
		return rest
	}

	offset := number(signed[1:3]) * 3600
	after := signed[3:]
	if minutes := bytes.TrimPrefix(after, []byte(":")); fits(minutes, "99") {
		offset += number(minutes[:2]) * 60
		after = minutes[2:]
	}
	if fits(after, "9") || offset > 14*3600 {
		return rest
	}

	if signed[0] == '-' {
		offset = -offset
	}
	c.zoned = true
	c.offset = offset
	return after
}

// nextLetters gives the word that follows, with or without a space.
func nextLetters(b []byte) (word, rest []byte) {
	b = skipSpace(b)
	end := 0
	for end < len(b) && isLetter(b[end]) {
		end++
	}
	return b[:end], b[end:]
}

func skipSpace(b []byte) []byte {
	const narrow = "\u202f" // which Java and .NET put before AM and PM
	switch {
	case fits(b, " "):
		return b[1:]
	case fits(b, narrow):
		return b[len(narrow):]
	}
	return b
}
