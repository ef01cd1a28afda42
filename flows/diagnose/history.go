package diagnose

import (
	"cmp"
	"crypto/sha256"
	"net/http"
	"slices"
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
	maxTrail      = 5 // of the exchanges that led to a finding
)

// history is what later exchanges are judged by. It does not grow with the evidence.
type history struct {
	refusals memory[refusedSignIn] // by all that was sent
	pauses   memory[pause]         // by host and tenant
	signIns  memory[signInRun]     // by account
	writes   memory[*subject]      // those whose outcome is unknown, by all that was sent
	tokens   succession
}

// past is what the history holds about one subject. A part that does not apply is zero.
type past struct {
	refusal    refusedSignIn
	pause      pause
	signIns    signInRun
	replacedBy *subject // the refresh or the sign-in that replaced its token
	openWrite  *subject // the same write, whose outcome is unknown
}

// refusedSignIn is a set of credentials that the server has turned down.
type refusedSignIn struct {
	count        int
	last         time.Time
	attemptsLeft string
	trail        []*subject
}

// pause is the wait that a 429 asked for, on the clock of moment.
type pause struct {
	from    time.Time
	length  time.Duration
	askedBy *subject
}

// signInRun counts an account's sign-ins, each made while the token before it was good.
type signInRun struct {
	count     int
	first     time.Time
	goodUntil time.Time // the start of the last token's refresh window
	trail     []*subject
}

// extend adds to a trail, which keeps its first and its latest.
func extend(trail []*subject, s *subject) []*subject {
	if len(trail) == maxTrail {
		return slices.Concat(trail[:1], trail[2:], []*subject{s})
	}
	return append(slices.Clip(trail), s)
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
	if len(h.writes) > 0 && s.isComparableWrite() {
		p.openWrite = h.writes[s.writeKey()]
	}
	p.replacedBy = h.tokens.replacer(s)
	if s.route != nil {
		p.refusal = h.refusals[s.attemptKey()]
		p.signIns = h.signIns[s.accountKey()]
	}
	return p
}

func (h *history) record(s *subject) {
	h.recordWrite(s)
	if !s.wasSent() || s.Response == nil {
		return
	}

	if wait := s.retryAfter(); wait > 0 && !s.moment().IsZero() {
		h.pauses.put(s.clientKey(), pause{from: cmp.Or(s.Received, s.moment()), length: wait, askedBy: s})
	}
	h.tokens.record(s)

	switch {
	case s.route != nil && s.succeeded():
		delete(h.refusals, s.attemptKey())
		h.signIns.put(s.accountKey(), s.signInRun())
	case s.credentialsRefused():
		h.refusals.put(s.attemptKey(), refusedSignIn{
			count:        s.past.refusal.count + 1 + s.Repeats,
			last:         s.moment(),
			attemptsLeft: s.problem.AttemptsLeft,
			trail:        extend(s.past.refusal.trail, s),
		})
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

// accountKey is the same for one account's sign-ins, or for one client's where no account is shown.
func (s *subject) accountKey() digest {
	headers := s.Request.Headers
	who := cmp.Or(s.account(), headers.Get("User-Agent")+"\x00"+headers.Get("X-Forwarded-For"))
	return digestOf(s.url.Host, s.path, headers.Get(finhub.TenantHeader), who)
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
	if !s.dated {
		return signInRun{}
	}

	run := s.past.signIns
	if !s.at.Before(run.goodUntil) || s.at.Before(run.first) {
		run = signInRun{first: s.at}
	}
	run.count += 1 + s.Repeats
	run.trail = extend(run.trail, s)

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
