package logline

import (
	"strings"
	"time"
)

// prefix takes fields off the start of a line. It knows no logger's layout, only
// the kinds of field that layouts are made of, so prefixes may be stacked. Only a
// time, a level or a container's name can start one. A plain word may be the
// message's first, so it goes only with a field after it that settles the matter.
type prefix struct {
	now  time.Time
	rest string

	stamp   Stamp
	origin  string
	heading bool
	partial bool // the next line goes on with this one

	started  bool
	levelled bool // a level has been read since the last time

	// After these a name with a colon is a program's, and elsewhere it may be a header's.
	afterSyslogTime bool
	afterShortLevel bool
	inRubyLine      bool
}

// maxFields keeps the work on a line in bounds.
const maxFields = 24

func (p *prefix) strip() {
	for range maxFields {
		if !p.stripField() {
			break
		}
	}

	if p.started && isHeading(p.rest, p.levelled) {
		p.origin += " " + p.rest
		p.rest = ""
		p.heading = true
	}
}

// stripField takes off the next field, with the words that it shows to be of the prefix.
func (p *prefix) stripField() bool {
	const maxDoubtful = 4
	s := p.rest
	if p.started && !hasRubyLevel(s) {
		s = strings.TrimLeft(s, " \t")
	} else {
		s = beforeFirstField(s)
	}
	p.inRubyLine = p.inRubyLine || hasRubyLevel(p.rest)

	from := s
	for doubtful := 0; doubtful <= maxDoubtful && s != ""; doubtful++ {
		f := p.fieldAt(s)
		if f.kind != word && p.accepts(f, from[:len(from)-len(s)], doubtful) {
			p.keep(f, from[:len(from)-len(s)], s)
			return f.kind != lastSeparator
		}
		isProcessID := doubtful == 0 && strings.HasPrefix(s[f.length:], " --- ") // which may look like a status
		if !p.started || (!mayBeName(s[:f.length]) && !isProcessID) {
			return false
		}
		s = strings.TrimLeft(s[f.length:], " \t")
	}
	return false
}

// accepts decides on a field that follows some doubtful words.
func (p *prefix) accepts(f field, words string, count int) bool {
	switch f.kind {
	case timeOfLine:
		// After a container's own time may come the name of a stream, and the program's time.
		return count == 0 || (count == 1 && !p.levelled && strings.ContainsAny(words, "/-0123456789"))
	case level:
		return count == 0 || (!p.levelled && (count <= 2 || hasDigit(words)))
	case container:
		return count == 0
	default:
		return p.started && p.acceptsLater(f, words, count)
	}
}

// acceptsLater decides on a field of a kind that cannot start a prefix.
func (p *prefix) acceptsLater(f field, words string, count int) bool {
	switch f.kind {
	case shortLevel:
		return !p.levelled && hasDigit(words)
	case process:
		return count == 0 || (count == 1 && !p.levelled)
	case separator, lastSeparator:
		return count <= 1
	case bracketed, logger:
		return count == 0 || (count == 1 && strings.Trim(words, "0123456789 ") == "")
	default:
		return false
	}
}

func (p *prefix) keep(f field, words, s string) {
	p.started = true
	p.origin += words
	p.afterSyslogTime = f.kind == timeOfLine && isLetter(s[0]) && !isDigit(s[1])
	p.afterShortLevel = f.kind == shortLevel && strings.Trim(words, "0123456789- \t") == "" // or the tag came first

	switch f.kind {
	case timeOfLine:
		p.levelled = false
		if p.stamp.Time.IsZero() || (f.stamp.Zoned && !p.stamp.Zoned) {
			p.stamp = f.stamp
		}
	case level, shortLevel:
		p.levelled = true
	default:
		p.origin += s[:f.length]
		p.partial = p.partial || (f.kind == container && strings.HasSuffix(s[:f.length], " P"))
	}

	p.rest = s[f.length:]
	hasNoGap := f.kind == level && strings.Count(s[:f.length], ":") == 2 // Python's INFO:name:
	startsWithSpace := p.rest != "" && (p.rest[0] == ' ' || p.rest[0] == '\t')
	if !hasNoGap && startsWithSpace {
		p.rest = p.rest[1:]
	}
}

// beforeFirstField skips what stands before a prefix and is none by itself: a mail's
// quote marks, syslog's priority, the letter of Ruby's level, and the job and step of GitHub Actions.
func beforeFirstField(s string) string {
	if strings.HasPrefix(s, ">") {
		return strings.TrimLeft(s, "> ")
	}
	if hasRubyLevel(s) {
		return s[len("I, "):]
	}
	if end := strings.IndexByte(s[:min(len(s), len("<191>"))], '>'); end > 1 && s[0] == '<' && isDigit(s[1]) {
		return strings.TrimPrefix(s[end+1:], "1 ")
	}
	if job, rest, ok := strings.Cut(s, "\t"); ok && job != "" {
		if _, rest, _ = strings.Cut(rest, "\t"); fits([]byte(rest), "9999-99-99T") {
			return rest
		}
	}
	return s
}

func hasRubyLevel(s string) bool { return s != "" && fits([]byte(s[1:min(len(s), 16)]), ", [9999-") }

// isHeading reports what is left of the first line of a two-line record: the class and
// method of java.util.logging, or the category and event of .NET's console logger.
func isHeading(rest string, levelled bool) bool {
	if levelled {
		category, event, ok := strings.Cut(rest, "[")
		return ok && isQualified(category) && strings.Trim(event, "0123456789") == "]"
	}
	class, method, _ := strings.Cut(rest, " ")
	return isQualified(class) && !strings.ContainsAny(method, " :=/")
}
