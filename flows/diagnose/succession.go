package diagnose

import (
	"time"

	"fhauth/flows/finhub"
	"fhauth/session/text"
	"fhauth/session/token"
)

// succession knows which tokens a refresh or a later sign-in has replaced.
type succession struct {
	replaced memory[grantedToken] // by the token that it replaced
	newest   memory[grantedToken] // by account, and by the holder that its claims name
}

// grantedToken is a token that the server gave out.
type grantedToken struct {
	digest  digest
	issued  time.Time
	expires time.Time
	by      *subject
}

// holderKey is the same for one user's tokens at one host. It is not known for a token that names nobody.
func holderKey(s *subject, t token.Token) (key digest, known bool) {
	user := t.Claims.Text("sub")
	return digestOf(s.url.Host, t.Tenant(), user), user != ""
}

func (c *succession) record(s *subject) {
	if !s.asksForToken() || !s.succeeded() || !text.IsJSON(s.Response.Text()) {
		return
	}
	_, t := finhub.GrantIn(&s.Exchange)
	if t.Raw == "" || s.isUnknown(t.Raw) {
		return
	}

	next := grantedToken{digestOf(t.Raw), t.Claims.Time("iat"), t.Claims.Time("exp"), s}
	if s.isRefresh() {
		for _, old := range s.tokens {
			c.replaced.put(digestOf(old.Raw), next)
		}
	} else if s.account() != "" {
		if old, ok := c.newest[s.accountKey()]; ok {
			c.replaced.put(old.digest, next)
		}
		c.newest.put(s.accountKey(), next)
	}

	delete(c.replaced, next.digest) // the server may return the token that it was given
	if key, known := holderKey(s, t); known {
		c.newest.put(key, next)
	}
}

// replacer gives the exchange that replaced a failed request's token with one that was still good, or nil.
func (c *succession) replacer(s *subject) *subject {
	if !s.failed || len(s.tokens) != 1 || s.tokens[0].returned {
		return nil
	}

	t := s.tokens[0]
	next, isReplaced := c.replaced[digestOf(t.Raw)]
	if key, known := holderKey(s, t.Token); known && !isReplaced {
		next = c.newest[key]
		issued := t.Claims.Time("iat")
		isReplaced = !issued.IsZero() && issued.Before(next.issued)
	}

	hasExpiredToo := s.dated && !next.expires.IsZero() && !s.at.Before(next.expires)
	if !isReplaced || hasExpiredToo || !s.follows(next.by) {
		return nil
	}
	return next.by
}
