package evidence

import (
	"bytes"
	"errors"
	"io"
	"time"

	"fhauth/flows/diagnose/evidence/logline"
	"fhauth/session/token"
)

const (
	logBuffer = 2*token.MaxSize + 1<<16
	// The table of tokens is handed over and emptied at either bound, so that
	// memory stays flat however many a log holds.
	maxTableTokens = 30_000
	maxTableBytes  = 10 << 20
)

var tokenStart = []byte("eyJ")

// usage is what a log shows of one token.
type usage struct {
	raw, tenant string
	count       int
	first, last time.Time
	line        int // where it was last seen, since a line may name it twice
}

// logReader groups a log's lines by the tokens in them.
type logReader struct {
	*scanner
	skip     func(raw string) bool
	table    map[string]*usage
	order    []*usage
	size     int
	line     int       // counts only the lines that hold tokens
	at       time.Time // of the last line that had a time
	uses     int
	oversize bool
}

// readLog streams r, of which no more than size bytes are held at once. Skip,
// if set, names the tokens that are dealt with elsewhere.
func (s *scanner) readLog(r io.Reader, size int, skip func(string) bool) error {
	l := &logReader{scanner: s, skip: skip, table: map[string]*usage{}}
	buffer, held := make([]byte, size), 0
	for done := false; !done; {
		n, err := io.ReadFull(r, buffer[held:])
		done = errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
		if err != nil && !done {
			return err
		}
		chunk := buffer[:held+n]
		end := len(chunk)
		if !done {
			end = safeEnd(chunk)
		}
		l.scan(chunk[:end])
		held = copy(buffer, chunk[end:])
	}
	switch {
	case l.oversize && l.uses == 0:
		return token.ErrTooLarge
	case l.oversize:
		s.note("A token larger than the limit of 1 MiB was passed over.")
	}
	if l.uses == 1 && l.at.IsZero() {
		l.order[0].count, l.order[0].tenant = 0, tenantIn(buffer)
		s.form("token")
	} else if l.uses > 0 {
		s.form("log")
		s.note("In a log, only the tokens are judged, with their times and tenants. Its statuses are not read.")
	}
	l.flush()
	return nil
}

// safeEnd is where a chunk can be cut without cutting a token: after its last
// line, or in a line of megabytes after its last word.
func safeEnd(chunk []byte) int {
	if i := bytes.LastIndexByte(chunk, '\n'); i >= 0 {
		return i + 1
	}
	if i := bytes.LastIndexAny(chunk, ` ",`); i >= 0 {
		return i + 1
	}
	return len(chunk)
}

func (l *logReader) scan(chunk []byte) {
	var line []byte
	for at, lineEnd := 0, 0; ; {
		i := bytes.Index(chunk[at:], tokenStart)
		if i < 0 {
			return
		}
		start := at + i
		at = start + token.RunLength(chunk[start:])
		if start >= lineEnd {
			lines := chunk[lineEnd:]
			if end := bytes.IndexByte(chunk[at:], '\n'); end >= 0 {
				lines = chunk[lineEnd : at+end]
			}
			line, lineEnd = lines[bytes.LastIndexByte(lines, '\n')+1:], lineEnd+len(lines)
			l.line++
			l.readTime(lines)
		}
		if start > 0 && chunk[start-1] == '.' { // perhaps a token that lost its first letters
			start = bytes.LastIndexAny(chunk[max(start-2000, 0):start], " \t\n\"'=:") + 1 + max(start-2000, 0)
		}
		if u := l.find(chunk[start:at]); u != nil && u.line != l.line {
			l.count(u)
			if u.count == 1 && len(line) < 1<<16 {
				u.tenant = tenantIn(line)
			}
		}
	}
}

// readTime takes the time of the last line, or of the nearest line above it
// that has one, as when headers are dumped under a timed line.
func (l *logReader) readTime(lines []byte) {
	const reach = 40
	for range reach {
		start := bytes.LastIndexByte(lines, '\n')
		if at, zoned := logline.Time(lines[start+1:], l.now); !at.IsZero() {
			l.at = at
			if !zoned {
				l.note("Times in the log name no known zone, and were taken as UTC.")
			}
			return
		}
		if start < 0 {
			return
		}
		lines = lines[:start]
	}
}

// find gives the entry for a run of token characters, or nil if it is no token.
func (l *logReader) find(run []byte) *usage {
	if u, ok := l.table[string(run)]; ok {
		return u
	}
	if len(run) > token.MaxSize {
		l.oversize = true
		return nil
	}
	raw := string(run)
	start, end := token.Locate(raw)
	if start < 0 || !bytes.Contains(run, []byte(".")) && !bytes.HasPrefix(run, []byte("eyJhbGci")) {
		return nil
	}
	raw = token.Trim(raw[start:end])
	u, ok := l.table[raw]
	if ok || l.skip != nil && l.skip(raw) {
		return u
	}
	if len(l.order) >= maxTableTokens || l.size >= maxTableBytes {
		l.note("The log holds too many tokens to keep at once. Each was judged, but one may be counted twice.")
		l.flush()
	}
	u = &usage{raw: raw}
	l.table[raw], l.order, l.size = u, append(l.order, u), l.size+len(raw)
	return u
}

func (l *logReader) count(u *usage) {
	l.uses++
	u.count, u.line = u.count+1, l.line
	if u.first.IsZero() || l.at.Before(u.first) {
		u.first = l.at
	}
	if l.at.After(u.last) {
		u.last = l.at
	}
}

func (l *logReader) flush() {
	for _, u := range l.order {
		item := Item{Token: u.raw, Tenant: u.tenant, Uses: u.count, FirstUse: u.first}
		item.Sent = u.last
		l.emit(item)
	}
	clear(l.table)
	clear(l.order)
	l.order, l.size = l.order[:0], 0
}
