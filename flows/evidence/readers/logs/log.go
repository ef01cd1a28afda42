// Package logs reads the records of a log: it puts those of one request together, and
// groups the exchanges that say the same, so that memory does not grow with the log.
package logs

import (
	"net/http"
	"slices"
	"strings"
	"time"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/logrecord"
	"fhauth/flows/evidence/readers"
	"fhauth/session/token"
)

const (
	// maxWaiting bounds the requests that wait for a status under their ID.
	maxWaiting     = 1000
	maxAnswerDelay = 2 * time.Minute
)

// Log takes records one at a time.
type Log struct {
	remarks *readers.Remarks
	groups  groups
	pass    *readers.Pass // if the records are an excerpt's, which other readers read too

	last    exchange // the latest, which the next line may add to
	hasLast bool
	waiting map[string]*exchange // by ID
	order   []string             // of waiting
}

// NewLog starts a log whose records come as a text streams by.
func NewLog(remarks *readers.Remarks, keep func(capture.Item)) *Log {
	return newLog(remarks, func(_ int, item capture.Item) { keep(item) })
}

func newLog(remarks *readers.Remarks, keep func(line int, item capture.Item)) *Log {
	return &Log{remarks: remarks, groups: newGroups(remarks, keep), waiting: map[string]*exchange{}}
}

// Add takes the next record.
func (l *Log) Add(record *logrecord.Record) { l.add(&exchange{Record: *record}) }

// Flush hands over all that has been read.
func (l *Log) Flush() {
	l.setAsideLast()
	for _, id := range l.order {
		l.closeWaiting(id)
	}
	l.order = nil
	l.groups.flush()
}

func (l *Log) add(e *exchange) {
	if e.Oversize {
		l.remarks.Fail(token.ErrTooLarge)
	}
	if l.hasLast && l.continuesLast(e) {
		l.last.merge(e)
		return
	}
	if l.hasLast && e.isAnsweredBy(&l.last) {
		e.merge(&l.last)
		slices.Sort(e.lines)
		l.last = *e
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
func (l *Log) continuesLast(e *exchange) bool {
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
		return e.URL == "" || last.connectionFailure() == nil // or this is the next attempt
	}
	isOlder := !e.Time.IsZero() && e.Time.Before(last.Time)
	return !last.overlapped && !isOlder && e.Time.Sub(last.Time) <= maxAnswerDelay
}

// isAnsweredBy reports a request whose answer stands above it, in a log that has the newest first.
func (e *exchange) isAnsweredBy(above *exchange) bool {
	isPair := e.URL != "" && e.Status == 0 && above.Status != 0 && above.Method == "" && isSameRequest(e, above)
	isOtherID := e.ID != "" && above.ID != "" && e.ID != above.ID
	delay := above.Time.Sub(e.Time)
	return isPair && !isOtherID && delay > 0 && delay <= maxAnswerDelay
}

// isSameRequest reports that a later record names no request, or answers this one.
func isSameRequest(earlier, later *exchange) bool {
	return later.URL == "" || (later.Status != 0 && strings.HasSuffix(earlier.URL, later.URL))
}

// setAsideLast closes the latest exchange, unless its status may yet come under its ID.
func (l *Log) setAsideLast() {
	if !l.hasLast {
		return
	}
	l.hasLast = false
	if l.last.Status != 0 || l.last.ID == "" || l.last.URL == "" {
		l.close(&l.last)
		return
	}

	l.closeWaiting(l.last.ID)
	if len(l.order) == maxWaiting {
		l.closeWaiting(l.order[0])
		l.order = l.order[1:]
	}
	kept := l.last
	kept.Detach()
	l.waiting[kept.ID] = &kept
	l.order = append(l.order, kept.ID)
}

func (l *Log) closeWaiting(id string) {
	if e := l.waiting[id]; e != nil {
		delete(l.waiting, id)
		l.close(e)
	}
}

// close turns an exchange to which nothing more will be added into items.
func (l *Log) close(e *exchange) {
	isExchange := e.URL != "" || e.Status != 0
	claim := ownLines
	if isExchange && l.pass != nil {
		claim = claimLines(l.pass, e)
	}
	if claim == othersLines {
		return
	}
	if e.TimeUnread && (isExchange || e.HasToken()) {
		l.remarks.NoteUnread("The time of some records in the log could not be read.")
	}
	if !isExchange || !IsJudged(&e.Record) {
		l.closeOther(e)
		return
	}
	if e.Status == 0 && e.StatusUnread {
		l.remarks.NoteUnread("The status of some records in the log could not be read.")
	}

	e.settle()
	if claim == sharedLines {
		l.groups.addAlone(e) // so that it can be joined with the dump
		l.groups.pinned = true
		return
	}
	if l.pass != nil && e.hasTellingDump() {
		l.groups.addWithDump(e)
		return
	}

	l.groups.addExchange(e)
	if len(e.Tokens) > 1 {
		l.groups.addTokens(e, e.Tokens[1:])
	}
}

// closeOther takes what is no call to FinHub. Its tokens may still be FinHub's, unless they went to another host.
func (l *Log) closeOther(e *exchange) {
	if e.URL != "" {
		l.remarks.Skipped++
	}
	if !strings.Contains(e.URL, "://") {
		l.groups.addTokens(e, e.AllTokens())
	}
}
