package diagnose

import (
	"net/http"
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

// beforeSending are the words of a failure that came before the request could leave.
var beforeSending = text.Pattern(`(?i)connecting|connect[ _]?time|looking up|handshake|\bTLS\b|\bdial\b`)

func writeRepeated(s *subject) {
	earlier := s.past.openWrite
	if earlier == nil {
		return
	}

	// A log or a mail thread may tell of one attempt twice.
	toldTwice := !s.options.watched && s.moment().Equal(earlier.moment()) && (s.outcomeUnknown() || !s.HasAnswer())
	if toldTwice {
		return
	}

	s.raise(Warning, "The same write was sent again after one whose outcome was unknown, "+
		"so it may have been carried out twice.").
		after(earlier).
		fix("Check whether it took effect twice. After a lost reply or a 5xx, look the result up before you send " +
			"a write again.")
}

func (h *history) recordWrite(s *subject) {
	mayMatter := s.past.openWrite != nil || s.outcomeUnknown()
	if !mayMatter || !s.isComparableWrite() {
		return
	}

	switch {
	case s.outcomeUnknown():
		h.writes.put(s.writeKey(), s)
	case s.succeeded():
		delete(h.writes, s.writeKey())
	}
}

// isComparableWrite reports a write of which enough is shown to tell it from another.
func (s *subject) isComparableWrite() bool {
	r := s.Request
	if !s.wasSent() || r.Method == "" || !s.pathKnown() || s.bodyUnseen() {
		return false
	}
	return finhub.IsWrite(r.Method, r.URL) && !strings.Contains(r.URL+r.Body, capture.Unknown)
}

func (s *subject) writeKey() digest {
	r := s.Request
	return digestOf(s.url.Host, r.Method, r.URL, r.Headers.Get(finhub.TenantHeader), r.Body)
}

// outcomeUnknown reports a request that may have arrived, and whose answer does not say what came of it.
func (s *subject) outcomeUnknown() bool {
	switch {
	case s.Failure != nil && (s.Failure.OutcomeUnknown || s.Failure.NotSent):
		return s.Failure.OutcomeUnknown
	case s.Failure != nil:
		isLoss := s.Failure.Cause == transport.Timeout || s.Failure.Cause == transport.ConnectionFailed
		return s.Failure.IsCutOff || (isLoss && !beforeSending().MatchString(s.Failure.Message))
	case s.Response == nil:
		return s.options.watched // the client gave up; elsewhere the answer was only not recorded
	}
	return s.failed && s.problem.Meaning() >= http.StatusInternalServerError && len(s.problem.MissingHeaders) == 0
}
