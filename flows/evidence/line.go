package evidence

import (
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"fhauth/flows/evidence/crosscheck"
	"fhauth/flows/evidence/logline"
	"fhauth/flows/evidence/logrecord"
	"fhauth/flows/evidence/readers/logs"
	"fhauth/flows/finhub"
	"fhauth/session/text"
)

// lineKind is what a line is worth to the readers.
type lineKind uint8

const (
	plain   lineKind = iota // nothing by itself, but it may belong with a line near it
	idle                    // a log's line about something else
	record                  // a whole log record of a request or a token
	telling                 // it mentions the protocol or a failure, in a way that no record holds
)

// line is one line of a text, with its line feed, and what it says as a log record.
type line struct {
	logrecord.Record
	kind        lineKind
	signs       []crosscheck.Sign
	namesFinHub bool // known only of a line that is telling or has signs
	timeIsAbove bool // Time is that of a line above, as for headers under a log's line
	end         int  // in its block
	number      int  // in its text, once the stream has come to it
}

var (
	failureWords = []string{
		"error", "err_", "exception", "fail", "fatal", "refused", "denied", "unauthori", "forbidden", "locked",
		"invalid", "expired", "timeout", "timed out", "certificate", "ssl", "tls", "x509", "resolve", "not known",
		"no such host", "econn", "enotfound", "unreachable", "reset by", "proxy", "curl",
	}
	httpWords = []string{"http/1", "http/2", "http/3", "content-type", "authorization", "-----begin"}

	alarming = sync.OnceValue(func() *text.Keywords { return text.NewKeywords(failureWords...) })
	notable  = sync.OnceValue(func() *text.Keywords {
		return text.NewKeywords(slices.Concat(failureWords, httpWords, finhub.Words)...)
	})
)

func classifyLines(content string, now time.Time) []line {
	lines := make([]line, 0, strings.Count(content, "\n")+1)
	parser := logrecord.NewParser(now)

	end := 0
	for raw := range strings.Lines(content) {
		end += len(raw)
		lines = append(lines, line{Record: parser.Parse(raw), end: end})

		l := &lines[len(lines)-1]
		l.kind = l.classify(now)
		l.findSigns()
	}
	return lines
}

func (l *line) classify(now time.Time) lineKind {
	switch {
	case l.IsWhole() && l.saysMore():
		return telling
	case l.IsWhole() && logs.IsForeign(&l.Record):
		return idle
	case l.IsWhole():
		return record
	case !l.IsEmpty() || l.Mentions(notable()):
		return telling
	case !l.Time.IsZero() || logline.HasPrefix(l.Line, now):
		return idle
	}
	return plain
}

// findSigns leaves out the line's first token, which is most of it and may spell anything.
func (l *line) findSigns() {
	around := l.AroundToken()
	l.signs = crosscheck.Find(l.Line, len(around[0]), len(l.Line)-len(around[1]))
	l.namesFinHub = (l.kind == telling || len(l.signs) > 0) && finhub.Mentions(l.Line)
}

func (l *line) hasOwnTime() bool { return !l.Time.IsZero() && !l.timeIsAbove }

// saysMore reports a record whose dump or error needs the other readers too.
func (l *line) saysMore() bool {
	if l.Status != 0 && l.Status < http.StatusBadRequest {
		return l.Dump && finhub.IsAuthentication(l.URL)
	}
	return l.Dump || l.Mentions(alarming())
}

// wording is the same for lines that differ only in their tokens, times and IDs.
func (l *line) wording() uint64 {
	const compared, prime = 600, 1099511628211 // of FNV

	hash := uint64(l.Status) //nolint:gosec // a status is never negative
	for _, words := range l.AroundToken() {
		for _, c := range []byte(words[:min(len(words), compared)]) {
			if c > 'f' || (c > 'F' && c <= 'Z') { // no hexadecimal digit
				hash = (hash ^ uint64(c)) * prime
			}
		}
	}
	return hash
}
