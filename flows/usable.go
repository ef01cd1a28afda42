package flows

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"net/http"
	"slices"
	"time"

	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/store"
	"fhauth/session/text"
)

// defaultPause follows a 429 that names no wait.
const defaultPause = time.Minute

// Usable returns a session that can be used now. Inside the window it refreshes
// first, and after expiry it signs in again if it has the password.
func (c *Client) Usable(ctx context.Context) (Outcome, error) {
	seen, err := c.Session()
	if err != nil {
		return Outcome{}, err
	}
	return c.UsableFrom(ctx, seen)
}

// UsableFrom is Usable for a caller that has just loaded the session. A valid
// one is not read again.
func (c *Client) UsableFrom(ctx context.Context, seen session.Session) (Outcome, error) {
	if seen.Lifetime.State(c.now()) == session.Valid {
		return Outcome{Session: seen}, nil
	}

	out, err := c.withSession(ctx, func(current session.Session) (Outcome, error) {
		return c.refreshOrSignIn(ctx, seen, current)
	})
	if out.Session.Token == "" && !errors.Is(err, ErrSignedOut) {
		out.Session = seen
	}
	if err == nil || ctx.Err() != nil {
		return out, err
	}

	// While the token lasts, a failure to renew it is only a warning.
	life := out.Session.Lifetime
	if out.Session.Token == "" {
		return out, err
	}
	if life.State(c.now()) == session.Expired {
		if errors.Is(err, store.ErrCannotWrite) {
			err = signedOut("%v, and no password was sent, since a refusal could not be recorded: %w",
				c.Expired(out.Session), err)
		}
		return out, err
	}
	left := text.Span(life.Deadline.Sub(c.now()))
	out.Warnings = append(out.Warnings, text.Sentence(err.Error())+" The token is still good for "+left+".")
	return out, nil
}

// refreshOrSignIn does what the current session needs. The caller holds the
// lock, and seen is the session as it was before the wait for that.
func (c *Client) refreshOrSignIn(ctx context.Context, seen, current session.Session) (Outcome, error) {
	out := Outcome{Session: current}
	var refreshErr error

	inWindow := current.Lifetime.State(c.now()) == session.Refreshable
	if inWindow && !c.refreshJustTried(seen, current) {
		// A refresh that hangs must leave the token some life to be used in.
		left := current.Lifetime.Deadline.Sub(c.now())
		bounded, cancel := context.WithTimeout(ctx, max(left/2, time.Second))
		defer cancel()
		out, refreshErr = c.refresh(bounded, current)
	}

	if out.Session.Lifetime.State(c.now()) == session.Expired {
		signedIn, err := c.signInAgain(ctx, out.Session)
		if refreshErr != nil {
			signedIn.Warnings = append(signedIn.Warnings, text.Sentence(refreshErr.Error()))
		}
		return signedIn, err
	}
	if refreshErr != nil {
		return out, refreshErr
	}

	gainedNothing := out.Session.Attempts > current.Attempts
	lastAttemptFailed := current.Attempts > 0 && !current.Declined
	switch {
	case gainedNothing:
		out.Warnings = append(out.Warnings, out.Summary)
	case out.Exchange == nil && lastAttemptFailed:
		return out, errors.New("a refresh has just failed, and is not repeated yet")
	}
	return out, nil
}

// refreshJustTried keeps a crowd of processes from each repeating a refresh that has
// just gained nothing.
func (c *Client) refreshJustTried(seen, current session.Session) bool {
	now := c.now()
	triedMeanwhile := current.Attempts > seen.Attempts
	toldToWait := now.Before(current.RetryAfter)
	justDeclined := current.Declined && now.Sub(current.LastAttempt).Abs() < time.Second
	return triedMeanwhile || toldToWait || justDeclined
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
		err := signedOut("%v, and signing in with this password has failed once, so it is not sent again", c.Expired(s))
		return Outcome{Session: s}, err
	}

	if c.now().Before(s.RetryAfter) {
		err := signedOut("%v, and the server asked for a pause, which ends %s; try again then",
			c.Expired(s), text.Relative(s.RetryAfter, c.now()))
		return Outcome{Session: s}, err
	}

	// The attempt counts as refused until it is known not to be. So neither a full disk
	// nor a kill can have a wrong password sent again and again.
	marked := s
	marked.Refused = append(slices.Clone(s.Refused), mark)
	if err := c.store.Load().Update(marked); err != nil {
		return Outcome{Session: s}, err
	}

	out, err := c.signIn(ctx, p)
	if err == nil {
		c.create(ctx, &out, p)
		return out, nil
	}

	if countsAgainstAccount(out.Exchange, err) {
		out.Session = marked
		return out, signedOut("%v, and signing in again did not work: %w", c.Expired(s), err)
	}

	out.Session = s
	if out.Exchange != nil && out.Exchange.Response != nil {
		if out.Exchange.Response.Status == http.StatusTooManyRequests {
			out.Session.RetryAfter = c.now().UTC().Add(defaultPause)
		}
		notePause(&out.Session, out.Exchange.Response, c.now())
	}
	c.save(&out)
	return out, err
}

// countsAgainstAccount reports a failed sign-in that may bring a lock-out nearer.
func countsAgainstAccount(exchange *transport.Exchange, err error) bool {
	var status int
	if refusal, ok := errors.AsType[*Refusal](err); ok {
		status = refusal.Problem.Meaning()
	} else if exchange != nil && exchange.Response != nil && exchange.Response.Status == http.StatusUnauthorized {
		status = exchange.Response.Status // though its body never came
	}
	return status != 0 && status < http.StatusInternalServerError && status != http.StatusTooManyRequests
}

// refusalMark tells a refused password from a corrected one. At 16 bits it is
// far too short to find a password by.
func refusalMark(s session.Session, secrets session.Secrets) string {
	attempt := jsonObject(s.Token, secrets.Password, secrets.CustomerSecret, secrets.TenantSecret)
	sum := sha256.Sum256([]byte(attempt))
	return hex.EncodeToString(sum[:2])
}
