package evidence

import (
	"io"
	"net/http"
	"slices"
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/logrecord"
	"fhauth/session/token"
)

// maxLogWaiting bounds the requests that wait for a status under their ID.
const maxLogWaiting = 1000

// logExchange is what one or more records say of an exchange.
type logExchange struct {
	logrecord.Record
	lines      []int // in a document; a stream's are not kept
	overlapped bool  // another request was open, so the next status may be that one's
}

func (e *logExchange) merge(later *logExchange) {
	e.Merge(&later.Record)
	e.lines = append(e.lines, later.lines...)
}

// logReader puts a log's records together into exchanges, and groups those.
type logReader struct {
	*scanner
	groups logGroups
	// accepts, if set, may leave an exchange to other readers.
	accepts func(*logExchange) bool

	last     logExchange // the latest, which the next line may add to
	hasLast  bool
	waiting  map[string]*logExchange // by ID
	order    []string                // of waiting
	dumps    int                     // that went to the last reader
	oversize bool
}

func (s *scanner) newLogReader(emit func(line int, item capture.Item)) *logReader {
	return &logReader{scanner: s, groups: newLogGroups(emit), waiting: map[string]*logExchange{}}
}

func knowsLargeText(head []byte) bool { return len(head) > maxText }

// readLargeLog streams a log of any size and form.
func (s *scanner) readLargeLog(r io.Reader, _ int64) error {
	l := s.newLogReader(func(_ int, item capture.Item) { s.emit(item) })
	if err := l.stream(r); err != nil {
		return err
	}

	s.unread("The log is too large to read as a whole. Its requests, statuses and tokens were read; " +
		"tracebacks and wire logs only around the first failures.")
	return nil
}

func (l *logReader) stream(r io.Reader) error {
	var clock logrecord.Clock
	excerpts := logExcerpts{logReader: l, seen: map[uint64]bool{}}
	err := logrecord.Stream(r, l.now, func(block *logrecord.Block) {
		for i := range block.Records {
			clock.Stamp(&block.Records[i])
			l.add(&logExchange{Record: block.Records[i]})
		}
		excerpts.keep(block)
	})
	if err != nil {
		return err
	}

	l.closeAll()
	excerpts.read()
	return l.finish()
}

// add takes the next record.
func (l *logReader) add(e *logExchange) {
	l.oversize = l.oversize || e.Oversize
	if l.hasLast && l.continuesLast(e) {
		l.last.merge(e)
		return
	}

	if earlier := l.waiting[e.ID]; earlier != nil && isSameRequest(earlier, e) {
		delete(l.waiting, e.ID)
		l.setAsideLast()
		l.last = *earlier
		l.last.merge(e)
		l.hasLast = true
		return
	}

	wasOpen := l.hasLast && l.last.URL != "" && l.last.Status == 0
	e.overlapped = wasOpen && l.last.Time.Equal(e.Time) && logrecord.Shape(l.last.URL) != logrecord.Shape(e.URL)
	l.setAsideLast()
	l.last = *e
	l.hasLast = true
}

// continuesLast reports a record that plainly says more of the exchange before it.
func (l *logReader) continuesLast(e *logExchange) bool {
	const maxMerged = 64 << 10
	last := &l.last
	hasIDs := last.ID != "" && e.ID != ""
	if (hasIDs && last.ID != e.ID) || len(last.Line) > maxMerged {
		return false
	}

	if last.Status != 0 {
		isOnlyReply := e.Reply != "" && e.URL == "" && (e.Status == 0 || e.Status == last.Status)
		return isOnlyReply && last.Reply == "" && last.Status >= http.StatusBadRequest
	}

	isOtherToken := e.HasToken() && last.HasToken() && !slices.Equal(e.AllTokens(), last.AllTokens())
	if last.URL == "" || isOtherToken || !isSameRequest(last, e) {
		return false
	}
	if hasIDs || e.URL != "" {
		return true
	}
	return !last.overlapped && e.Time.Sub(last.Time) <= maxLogAnswerDelay
}

// isSameRequest reports that a later record names no request, or answers this one.
func isSameRequest(earlier, later *logExchange) bool {
	return later.URL == "" || (later.Status != 0 && strings.HasSuffix(earlier.URL, later.URL))
}

// setAsideLast closes the latest exchange, unless its status may yet come under its ID.
func (l *logReader) setAsideLast() {
	if !l.hasLast {
		return
	}
	l.hasLast = false
	if l.last.Status != 0 || l.last.ID == "" || l.last.URL == "" {
		l.close(&l.last)
		return
	}

	l.closeWaiting(l.last.ID)
	if len(l.order) == maxLogWaiting {
		l.closeWaiting(l.order[0])
		l.order = l.order[1:]
	}

	kept := l.last
	kept.Detach()
	l.waiting[kept.ID] = &kept
	l.order = append(l.order, kept.ID)
}

func (l *logReader) closeWaiting(id string) {
	if e := l.waiting[id]; e != nil {
		delete(l.waiting, id)
		l.close(e)
	}
}

func (l *logReader) closeAll() {
	l.setAsideLast()
	for _, id := range l.order {
		l.closeWaiting(id)
	}
	l.order = nil
}

// finish hands over what is left, and says what the log was.
func (l *logReader) finish() error {
	l.closeAll()
	l.groups.flush()

	switch {
	case l.oversize && l.groups.emitted == 0:
		return token.ErrTooLarge
	case l.oversize:
		l.note("A token larger than the limit of 1 MiB was passed over.")
	}

	if l.groups.emitted > 0 {
		l.form("log")
	}
	if l.groups.unzoned {
		l.note("Times in the log name no known zone, and were taken as UTC.")
	}
	if l.groups.overflowed {
		l.note("The log holds too many tokens to keep at once. Each was judged, but one may be counted twice.")
	}
	return nil
}
