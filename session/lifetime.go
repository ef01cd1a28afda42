package session

import "time"

// Tolerance is how far two clocks or deadlines may differ and count as the same.
const Tolerance = 5 * time.Second

// windowDivisor makes the refresh window the last tenth of a lifetime.
const windowDivisor = 10

// State is where a session stands in its life. `status --json` prints it.
type State string

// The states of a session.
const (
	Valid       State = "valid"
	Refreshable State = "refreshable"
	Expired     State = "expired"
)

// Lifetime places a session in time, on the local clock. FinHub has two clocks:
// the reply's expires_in is the life of a token that it keeps on its side, and
// the JWT has an exp of its own. The earlier one ends the session.
type Lifetime struct {
	Start    time.Time `json:"start"`
	Deadline time.Time `json:"deadline,omitzero"` // zero when the server named no end

	ByReply time.Time     `json:"by_reply,omitzero"`
	ByToken time.Time     `json:"by_token,omitzero"`
	Offset  time.Duration `json:"offset_ns,omitempty"` // the server's clock minus ours

	Renewable bool `json:"renewable"`
}

// Grant is what a reply says about time. What it does not say is zero.
type Grant struct {
	Sent      time.Time
	ExpiresIn time.Duration
	Exp       time.Time // from the JWT, on the server's clock
	ExpiresAt time.Time // from the reply; unreliable, so the last resort
	Offset    time.Duration
}

// ClockOffset compares a Date header with the local time of its arrival. A
// difference within Tolerance is none.
func ClockOffset(date, received time.Time) time.Duration {
	// The header has whole seconds, so ours is cut to match.
	offset := date.Sub(wallClock(received).Truncate(time.Second))
	if date.IsZero() || offset.Abs() <= Tolerance {
		return 0
	}
	return offset
}

// NewLifetime works out the deadline of a grant.
func NewLifetime(g Grant, renewable bool) Lifetime {
	l := Lifetime{Start: wallClock(g.Sent), Offset: g.Offset, Renewable: renewable}
	if g.ExpiresIn > 0 {
		l.ByReply = l.Start.Add(g.ExpiresIn)
	}
	if !g.Exp.IsZero() {
		l.ByToken = g.Exp.Add(-g.Offset)
	}

	l.Deadline = l.ByReply
	tokenEndsFirst := l.ByReply.IsZero() || l.ByToken.Before(l.ByReply)
	if !l.ByToken.IsZero() && tokenEndsFirst {
		l.Deadline = l.ByToken
	}
	if l.Deadline.IsZero() && !g.ExpiresAt.IsZero() {
		l.Deadline = g.ExpiresAt.Add(-g.Offset)
	}
	return l
}

// RefreshAt is when the last tenth of the lifetime begins. It is zero where
// there is no refresh.
func (l Lifetime) RefreshAt() time.Time {
	if !l.Renewable || l.Deadline.IsZero() {
		return time.Time{}
	}

	length := max(l.Deadline.Sub(l.Start), 0)
	return l.Deadline.Add(-length / windowDivisor)
}

// State judges the session as of now.
func (l Lifetime) State(now time.Time) State {
	now = wallClock(now)
	switch {
	case l.Deadline.IsZero():
		return Valid
	case !now.Before(l.Deadline):
		return Expired
	case l.Renewable && !now.Before(l.RefreshAt()):
		return Refreshable
	}
	return Valid
}

// Extends reports whether l is a renewal of old. A server that declines a
// refresh reports the time that remains, which leads to the same deadline.
func (l Lifetime) Extends(old Lifetime) bool {
	return !l.Deadline.IsZero() && l.Deadline.After(old.Deadline.Add(Tolerance))
}

// ClocksDiffer reports whether the reply and the JWT name different ends.
func (l Lifetime) ClocksDiffer() bool {
	bothKnown := !l.ByReply.IsZero() && !l.ByToken.IsZero()
	return bothKnown && l.ByReply.Sub(l.ByToken).Abs() > Tolerance
}

// wallClock drops the monotonic reading, which stands still while a laptop sleeps.
func wallClock(t time.Time) time.Time { return t.Round(0).UTC() }
