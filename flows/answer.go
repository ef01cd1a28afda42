package flows

import (
	"context"
	"net/http"
	"time"

	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session"
)

// noteWait bounds how long an answer is held up by another process's refresh.
const noteWait = time.Second

// NoteAnswer records that the server refused a session's token before its time, or has
// taken it again. It gives the session if that is news. A failure to store it is passed over.
func (c *Client) NoteAnswer(
	ctx context.Context, s session.Session, exchange *transport.Exchange,
) (noted session.Session, isNews bool) {
	kind, isNews := c.newsIn(s, exchange)
	if !isNews {
		return s, false
	}
	s.Record(kind, exchange.Received)

	ctx, cancel := context.WithTimeout(ctx, noteWait)
	defer cancel()
	_, _ = c.withSession(ctx, func(current session.Session) (Outcome, error) {
		if current.Token != s.Token {
			return Outcome{}, nil
		}
		current.Record(kind, exchange.Received)
		s = current
		return Outcome{}, c.store.Load().Update(current)
	})
	return s, true
}

func (c *Client) newsIn(s session.Session, exchange *transport.Exchange) (kind session.EventKind, isNews bool) {
	if exchange.Response == nil || s.Lifetime.State(exchange.Received) == session.Expired {
		return "", false
	}

	wasRefused := !s.RefusedAt().IsZero()
	problem, failed := finhub.ResponseProblem(exchange.Response)
	switch {
	case wasRefused && !failed:
		kind = session.Accepted
	case !wasRefused && failed && problem.Meaning() == http.StatusUnauthorized:
		kind = session.Refused
	default:
		return "", false
	}
	return kind, c.testsToken(s, exchange.Request)
}

// testsToken reports a request whose answer says something of the token: one that needs
// it, and has it as the session would send it.
func (c *Client) testsToken(s session.Session, request transport.Request) bool {
	if finhub.IsAuthentication(request.URL) || finhub.IsOpenPath(finhub.APIPath(request.URL)) {
		return false
	}

	for _, rule := range c.profile.Env.HeadersOf(s) {
		identifies := rule.Source == finhub.FromToken || rule.Source == finhub.FromBearerToken || rule.Source == finhub.FromTenant
		if identifies && request.Headers.Get(rule.Name) != headerValueFor(rule, s) {
			return false
		}
	}
	return true
}
