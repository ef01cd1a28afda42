package diagnose

import (
	"cmp"
	"crypto/sha256"
	"net/http"
	"strconv"
	"strings"
	"time"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/finhub"
	"fhauth/session"
	"fhauth/session/text"
	"fhauth/session/token"
)

const (
	maxRemembered = 10_000 // of each kind
	lockoutTime   = 30 * time.Minute
	maxRetryAfter = 24 * time.Hour
)

// history is what later exchanges are judged by. It holds no secret, and does not
// grow with the evidence.
type history struct {
	refusals memory[refusedSignIn] // by all that was sent
	pauses   memory[pause]         // by host and tenant
	signIns  memory[signInRun]     // by account
}

// past is what the history holds about one subject. A part that does not apply is zero.
type past struct {
	refusal refusedSignIn
	pause   pause
	signIns signInRun
}

// refusedSignIn is a set of credentials that the server has turned down.
type refusedSignIn struct {
	count        int
	last         time.Time
	attemptsLeft string
}

// pause is the wait that a 429 asked for, on the clock of moment.
type pause struct {
	from   time.Time
	length time.Duration
}

// signInRun counts an account's sign-ins, each made while the token before it was good.
type signInRun struct {
	count     int
	first     time.Time
	goodUntil time.Time // the start of the last token's refresh window
}

type digest [sha256.Size]byte

func digestOf(parts ...string) digest { return sha256.Sum256([]byte(strings.Join(parts, "\x00"))) }

// memory is a map that starts afresh when it is full.
type memory[T any] map[digest]T

func (m *memory[T]) put(key digest, value T) {
	if *m == nil || len(*m) >= maxRemembered {
		*m = memory[T]{}
	}
	(*m)[key] = value
}

// before looks a subject up. It must come before record.
func (h *history) before(s *subject) (p past) {
	if !s.wasSent() {
		return p
	}
	if len(h.pauses) > 0 {
		p.pause = h.pauses[s.clientKey()]
	}
	if s.route != nil {
		p.refusal = h.refusals[s.attemptKey()]
		p.signIns = h.signIns[s.accountKey()]
	}
	return p
}

func (h *history) record(s *subject) {
	if !s.wasSent() || s.Response == nil {
		return
	}

	if wait := s.retryAfter(); wait > 0 && !s.moment().IsZero() {
		h.pauses.put(s.clientKey(), pause{from: cmp.Or(s.Received, s.moment()), length: wait})
	}

	switch {
	case s.route != nil && s.succeeded():
		delete(h.refusals, s.attemptKey())
		h.signIns.put(s.accountKey(), s.signInRun())
	case s.credentialsRefused():
		refusal := refusedSignIn{s.past.refusal.count + 1 + s.Repeats, s.moment(), s.problem.AttemptsLeft}
		h.refusals.put(s.attemptKey(), refusal)
	case s.kind() == SignOutExchange, s.problem.Meaning() == http.StatusUnauthorized:
		// A token is no longer good, and a request does not say whose it was.
		clear(h.signIns)
	}
}

// wasSent tells a request that was made from one that was only written down.
func (s *subject) wasSent() bool { return s.hasRequest() && (!s.Written || s.HasAnswer()) }

// moment is when a request was made: on the client's clock, which is the finer, if that is known.
func (s *subject) moment() time.Time {
	if !s.Sent.IsZero() || s.Response == nil {
		return s.Sent
	}
	return s.Response.Date()
}

func (s *subject) clientKey() digest {
	return digestOf(s.url.Host, s.Request.Headers.Get(finhub.TenantHeader))
}

func (s *subject) attemptKey() digest {
	headers := s.Request.Headers
	return digestOf(s.url.Host, s.path, headers.Get(finhub.TenantHeader), headers.Get(finhub.AuthorizationHeader),
		s.Request.Body, strconv.FormatBool(s.Written)) // code and its own trace are one attempt
}

func (s *subject) accountKey() digest {
	return digestOf(s.url.Host, s.path, s.Request.Headers.Get(finhub.TenantHeader), s.account())
}

// account is who signs in, or "" if the evidence does not show it.
func (s *subject) account() string {
	name := cmp.Or(s.body.Get("username").Str, s.body.Get("email").Str, s.body.Get("client_id").Str)
	if s.isUnknown(name) {
		return ""
	}
	return name
}

// credentialsRefused reports a sign-in that counts towards a lock, and whose body is there to compare.
func (s *subject) credentialsRefused() bool {
	isFailedSignIn := s.route != nil && s.failed
	if !isFailedSignIn || s.bodyUnseen() || s.Request.Body == "" {
		return false
	}
	id := s.classifyRefusal().id
	return (id == "bad-credentials" || id == "account-locked") && !strings.Contains(s.Request.Body, capture.Unknown)
}

// retryAfter is how long a 429 asks the client to wait, or 0.
func (s *subject) retryAfter() time.Duration {
	if !s.failed || s.problem.Meaning() != http.StatusTooManyRequests {
		return 0
	}

	value := strings.TrimSpace(s.Response.Headers.Get("Retry-After"))
	if seconds, err := strconv.ParseInt(value, 10, 32); err == nil {
		return min(time.Duration(seconds)*time.Second, maxRetryAfter)
	}
	if until, err := http.ParseTime(value); err == nil && s.dated {
		return min(until.Sub(s.at), maxRetryAfter)
	}
	return 0
}

// signInRun is the account's run, with this successful sign-in at its end.
func (s *subject) signInRun() signInRun {
	if !s.dated || s.account() == "" {
		return signInRun{}
	}

	run := s.past.signIns
	if !s.at.Before(run.goodUntil) || s.at.Before(run.first) {
		run = signInRun{first: s.at}
	}
	run.count += 1 + s.Repeats

	// Where the reply was not recorded, the shortest documented lifetime stands in.
	life := session.Lifetime{Start: s.at, Deadline: s.at.Add(s.env.Lifetimes[0]), Renewable: true}
	if text.IsJSON(s.Response.Text()) {
		grant, _ := s.grant()
		if granted := session.NewLifetime(grant, true); !granted.Deadline.IsZero() {
			life = granted
		}
	}
	run.goodUntil = life.RefreshAt()
	return run
}

// grant is what a reply says about its token's life, with all times on the server's clock.
func (s *subject) grant() (session.Grant, token.Token) {
	grant, t := finhub.GrantIn(&s.Exchange)
	grant.Sent = s.at
	grant.Offset = 0
	grant.ExpiresAt = time.Time{}
	return grant, t
}
