package flows

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"net/http"
	"slices"
	"time"

	"fhauth/session"
	"fhauth/session/text"
)

// Usable returns a session that can be used now. Inside the window it refreshes
// first, and after expiry it signs in again if it has the password.
func (c *Client) Usable(ctx context.Context) (Outcome, error) {
	seen, err := c.Session()
	if err != nil || seen.Lifetime.State(c.now()) == session.Valid {
		return Outcome{Session: seen}, err
	}
	out, err := c.withSession(ctx, func(s session.Session) (out Outcome, err error) {
		out.Session = s
		if s.Lifetime.State(c.now()) == session.Refreshable && !c.justAsked(seen, s) {
			// A refresh that hangs must leave the token some life to be used in.
			bounded, cancel := context.WithTimeout(ctx, max(s.Lifetime.Deadline.Sub(c.now())/2, time.Second))
			defer cancel()
			out, err = c.refresh(bounded, s)
		}
		if out.Session.Lifetime.State(c.now()) == session.Expired {
			again, againErr := c.signInAgain(ctx, out.Session)
			if err != nil {
				again.Warnings = append(again.Warnings, text.Sentence(err.Error()))
			}
			return again, againErr
		}
		if err == nil && out.Session.Attempts > s.Attempts {
			out.Warnings = append(out.Warnings, out.Summary)
		} else if err == nil && out.Exchange == nil && s.Attempts > 0 && !s.Declined {
			err = errors.New("a refresh has just failed, and is not repeated yet")
		}
		return out, err
	})
	if out.Session.Token == "" && !errors.Is(err, ErrSignedOut) {
		out.Session = seen
	}
	if err == nil || ctx.Err() != nil || out.Session.Token == "" || out.Session.Lifetime.State(c.now()) == session.Expired {
		return out, err
	}
	left := text.Span(out.Session.Lifetime.Deadline.Sub(c.now()))
	out.Warnings = append(out.Warnings, text.Sentence(err.Error())+" The token is still good for "+left+".")
	return out, nil
}

// justAsked keeps a crowd of processes from each repeating a refresh that has
// just gained nothing.
func (c *Client) justAsked(seen, s session.Session) bool {
	return s.Attempts > seen.Attempts || c.now().Before(s.RetryAfter) || s.Declined && c.now().Sub(s.LastAttempt).Abs() < time.Second
}

// signInAgain replaces an expired session. The caller holds the lock.
func (c *Client) signInAgain(ctx context.Context, s session.Session) (Outcome, error) {
	p := c.profile
	p.Remember = s.Remembered
	p.Fill(c.store.Load().Secrets(s))
	if len(p.Missing()) > 0 {
		return Outcome{Session: s}, c.Expired(s)
	}
	mark := refusalMark(s, p.Secrets)
	if slices.Contains(s.Refused, mark) {
		return Outcome{Session: s}, signedOut("%v, and its password was refused, so it is not sent again", c.Expired(s))
	}
	out, err := c.signIn(ctx, p)
	if err == nil {
		c.create(ctx, &out, p)
		return out, nil
	}
	out.Session = s
	if refused, ok := errors.AsType[*Refusal](err); ok && refused.Problem.countsAgainstAccount() {
		out.Session.Refused = append(out.Session.Refused, mark)
		c.save(&out)
		err = signedOut("%v, and signing in again did not work: %w", c.Expired(s), refused)
	}
	return out, err
}

// countsAgainstAccount reports a refusal that may bring a lock-out nearer.
func (p Problem) countsAgainstAccount() bool {
	return p.Status < 500 && p.Status != http.StatusTooManyRequests
}

// refusalMark tells a refused password from a corrected one. At 16 bits it is
// far too short to find a password by.
func refusalMark(s session.Session, secrets session.Secrets) string {
	sum := sha256.Sum256([]byte(jsonObject(s.Token, secrets.Password, secrets.CustomerSecret, secrets.TenantSecret)))
	return hex.EncodeToString(sum[:2])
}
