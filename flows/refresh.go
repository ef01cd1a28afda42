package flows

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/text"
	"fhauth/session/token"
)

// ErrNoRefresh marks a session that cannot be refreshed.
var ErrNoRefresh = errors.New("sign in again for a new token")

// Refresh asks the server now. A refresh that it declines is no error.
func (c *Client) Refresh(ctx context.Context) (Outcome, error) {
	return c.withSession(ctx, func(s session.Session) (Outcome, error) { return c.refresh(ctx, s) })
}

// AutoRefresh asks the server if that is still due once the lock is held:
// another process may have been quicker.
func (c *Client) AutoRefresh(ctx context.Context) (Outcome, error) {
	return c.withSession(ctx, func(s session.Session) (Outcome, error) {
		if !s.AutoRefreshDue(c.now()) {
			return Outcome{Session: s}, nil
		}
		return c.refresh(ctx, s)
	})
}

// refresh sends the request and saves the result. The caller holds the lock.
func (c *Client) refresh(ctx context.Context, s session.Session) (Outcome, error) {
	out := Outcome{Session: s}
	if s.Lifetime.State(c.now()) == session.Expired {
		return out, c.Expired(s)
	}
	if why := c.profile.Env.WhyNoRefresh(s); why != "" {
		return out, fmt.Errorf("%s; %w", why, ErrNoRefresh)
	}

	current, _ := token.Decode(s.Token) // it was read once at sign-in
	body := jsonObject("userSessionToken", s.Token, "internalTokenKey", current.RefreshKey())
	request, err := c.Prepare(s, Draft{Method: "POST", Path: finhub.RefreshPath, Body: body})
	if err != nil {
		return out, err
	}

	if err := c.store.Load().CheckUpdate(s); err != nil {
		return out, fmt.Errorf("no refresh was asked for, since a new token could not be stored: %w", err)
	}

	inWindow := s.Lifetime.State(c.now()) == session.Refreshable
	var r reply
	out.Exchange, r, err = c.call(ctx, "refresh", request, false)
	if err == nil {
		out.applyRefresh(r, c.now())
	}
	if out.Exchange == nil {
		return out, err
	}

	if inWindow && !out.Renewed {
		recordAttempt(&out.Session, out.Exchange.Response, err, c.now())
	}
	out.Session.Record(refreshEvent(out, err), c.now())
	c.save(&out)
	return out, err
}

func refreshEvent(out Outcome, err error) session.EventKind {
	refusal, refused := errors.AsType[*Refusal](err)
	switch {
	case out.Renewed:
		return session.Renewed
	case err == nil:
		return session.RefreshDeclined
	case refused && refusal.Problem.Meaning() == http.StatusUnauthorized:
		return session.Refused
	}
	return session.RefreshFailed
}

// recordAttempt notes a refresh that gained nothing. Response is nil if none came.
func recordAttempt(s *session.Session, response *transport.Response, err error, now time.Time) {
	s.Attempts++
	s.LastAttempt = now.UTC()
	s.Declined = err == nil
	notePause(s, response, now)
}

// notePause keeps the wait that a response asks for, if there is one.
func notePause(s *session.Session, response *transport.Response, now time.Time) {
	if response != nil && response.RetryAfter() > 0 {
		s.RetryAfter = now.UTC().Add(response.RetryAfter())
	}
}

// applyRefresh takes a refresh reply into the session.
func (out *Outcome) applyRefresh(r reply, now time.Time) {
	s := &out.Session
	old := out.Session.Lifetime
	sameToken := r.token.Raw == "" || r.token.Raw == s.Token
	renewable := sameToken || r.token.RefreshKey() != ""
	if sameToken {
		// Its exp has not moved, whatever the clocks read now.
		r.grant.Exp = time.Time{}
		r.grant.ExpiresAt = time.Time{}
		if !old.ByToken.IsZero() {
			r.grant.Exp = old.ByToken.Add(r.grant.Offset)
		}
	} else {
		s.Token = r.token.Raw
		s.Lifetime.Renewable = renewable
	}

	next := session.NewLifetime(r.grant, renewable)
	grantsTime := !sameToken || r.grant.ExpiresIn > 0
	out.Renewed = grantsTime && next.Extends(old)
	if !out.Renewed {
		out.Summary = declinedSummary(old, next, sameToken, now)
		return
	}

	s.Lifetime = next
	s.Attempts = 0
	s.Declined = false
	s.LastAttempt = time.Time{}
	s.RetryAfter = time.Time{}
	s.Reply = mergeDetails(s.Reply, r.details)
	out.Summary = "Renewed: the session now expires " + text.Relative(next.Deadline, now) + "."
}

func declinedSummary(old, next session.Lifetime, sameToken bool, now time.Time) string {
	switch {
	case old.Deadline.IsZero():
		return "Declined: the server named no new deadline."
	case old.State(now) == session.Valid:
		return "Declined: more than 10% of the lifetime is left. " +
			"The refresh window opens at " + text.Local(old.RefreshAt(), now) + "."
	case sameToken && next.ByReply.After(old.Deadline.Add(session.Tolerance)):
		return "Declined: the server kept the same token, whose own exp still ends the session. Sign in again."
	default:
		return "Declined: the server did not move the deadline. Its window may open a moment after ours."
	}
}

// mergeDetails keeps what the sign-in said and the refresh did not repeat.
func mergeDetails(old, fresh []session.Detail) []session.Detail {
	refreshed := session.Session{Reply: fresh}
	merged := make([]session.Detail, len(old))
	for i, detail := range old {
		if value := refreshed.Detail(detail.Name); value != "" {
			detail.Value = value
		}
		merged[i] = detail
	}
	return merged
}

// Expired is the error for a session that has run out.
func (c *Client) Expired(s session.Session) error {
	return signedOut("the %s session expired %s", c.profile.Name, text.Relative(s.Lifetime.Deadline, c.now()))
}
