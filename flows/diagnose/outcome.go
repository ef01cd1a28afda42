package diagnose

import (
	"cmp"
	"net/http"
	"slices"

	"fhauth/flows/finhub"
)

// outcomes knows what went well after the first failure, to tell which failures the client got over.
type outcomes struct {
	successes memory[*subject] // the latest, by what was asked
	lastGrant *subject         // a sign-in or a refresh
	lastCall  *subject
}

func (o *outcomes) recordSuccess(s *subject) {
	o.successes.put(s.requestKey(), s)
	switch {
	case s.asksForToken():
		o.lastGrant = s
	case s.kind() == RequestExchange && !finhub.IsOpenPath(s.path):
		o.lastCall = s
	}
}

func (s *subject) requestKey() digest {
	return digestOf(s.url.Host, s.requestLine(), s.Request.Headers.Get(finhub.TenantHeader), s.account())
}

func (s *subject) asksForToken() bool { return s.route != nil || s.isRefresh() }
func (s *subject) wentWrong() bool    { return s.failed || s.Failure != nil }

// follows reports that a subject, which may be nil, ended after another. A log's item stands for many lines.
func (s *subject) follows(other *subject) bool {
	if s == nil {
		return false
	}

	end, otherEnd := cmp.Or(s.LastSent, s.at), cmp.Or(other.LastSent, other.at)
	if s.dated && other.dated && !end.Equal(otherEnd) {
		return end.After(otherEnd)
	}
	return s.number > other.number
}

// recovered reports a failure after which the same thing worked, or a new token did.
func (o *outcomes) recovered(s *subject) bool {
	switch {
	case !s.wentWrong() || !s.pathKnown():
		return false
	case o.successes[s.requestKey()].follows(s):
		return true
	case s.isRefresh():
		return o.lastGrant.follows(s)
	}

	tokenRefused := s.route == nil && s.problem.Meaning() == http.StatusUnauthorized
	return tokenRefused && o.renewedAfter(s)
}

// renewedAfter reports that a token was granted after a subject, and a call then succeeded.
func (o *outcomes) renewedAfter(s *subject) bool {
	return o.lastGrant.follows(s) && o.lastCall.follows(o.lastGrant)
}

// endedSessionID is the finding of a token that was refused for no reason that the request shows.
const endedSessionID = "unauthorized"

// excuseEndedSessions lowers a watched client's 401 that no mistake accounts for, if the client
// signed in again and went on: a server may end a session at any time. A later 401 undoes that.
func (j *judge) excuseEndedSessions() {
	if !j.options.watched {
		return
	}

	for _, f := range j.findings {
		if f.ID != endedSessionID {
			continue
		}
		f.Severity = Error
		if j.unkept(endedSessionID) == 0 && j.outcomes.renewedAfter(f.latest) {
			f.Severity = Info
		}
	}
}

// standing is how much a finding has to do with how the evidence ends. The lowest comes first.
type standing int

const (
	leftWithoutToken standing = iota // a failed sign-in or refresh, from which the last failure follows
	behindLastFailure
	unresolved
	gotOver
	noFailure
)

// orderFindings puts first the fault behind the last failure that the client did not get over.
func (j *judge) orderFindings() {
	var last *subject
	for _, f := range j.findings {
		f.recovered = f.tier() <= tierAside && j.outcomes.recovered(f.latest)
		isOpen := f.latest.wentWrong() && f.fits && !f.recovered
		if isOpen && (last == nil || f.latest.follows(last)) {
			last = f.latest
		}
	}

	slices.SortStableFunc(j.findings, func(a, b *raisedFinding) int {
		return cmp.Or(cmp.Compare(a.standing(last), b.standing(last)), compareDrafts(a.draft, b.draft))
	})
}

// standing takes the last failure that is unresolved, or nil.
func (f *raisedFinding) standing(last *subject) standing {
	switch {
	case f.tier() > tierAside:
		return noFailure
	case f.recovered:
		return gotOver
	case last == nil || f.aside:
		return unresolved
	case f.latest.asksForToken() && f.latest.wentWrong() && last.followsFailedGrant(f.latest):
		return leftWithoutToken
	case f.latest == last, last.wouldFollowFrom(f.draft), f.latest.Certificate != nil:
		return behindLastFailure
	}
	return unresolved
}

// followsFailedGrant reports a refusal that comes of having no good token, or of asking for one again and again.
func (s *subject) followsFailedGrant(grant *subject) bool {
	status := s.problem.Meaning()
	if status == http.StatusTooManyRequests {
		return s.asksForToken() && grant.problem.Meaning() == http.StatusUnauthorized
	}
	return !s.asksForToken() && s.failed && slices.Contains(faultStatuses, status)
}
