package diagnose

import (
	"slices"
	"strings"

	"fhauth/flows/finhub"
	"fhauth/session/text"
)

func wrongEnvironment(s *subject) {
	if s.env == nil || s.env.IsDemo || s.guessed {
		return
	}

	fix := "Sign in to " + s.env.Title + " and use that token. Tokens and credentials belong to one environment."
	if s.route != nil && s.env.RouteAt(s.path) == nil && finhub.SharedRouteAt(s.path) == nil {
		signInPath := s.env.Routes[len(s.env.Routes)-1].Path
		s.raise(Warning, "%s is %s's sign-in path, but this request went to %s.",
			quotedText(s.path), s.guessEnvironment().Title, s.env.Title).
			corrects(s.replacePath(signInPath)).
			explains(400, 401, 403, 404).
			fix("In " + s.env.Title + ", sign in at " + signInPath + ".")
	}

	for _, t := range s.tokens {
		hasKnownOrigin := t.issuance != nil || t.returned
		switch {
		case t.issuance != nil && t.issuance.env != nil && t.issuance.env != s.env:
			s.raise(Error, "%s was issued by %s, and sent to %s.", t.name(), t.issuance.env.Title, s.env.Title).
				corrects(s.replaceToken(t, "<a token from "+s.env.Title+">")...).
				fix(fix)
		case hasKnownOrigin || s.succeeded() || s.liveIssuer() != nil:
		case s.isV21Call() && slices.Contains(finhub.V21Issuers, t.Claims.Text("iss")): // v2.1 is served at any host
		default:
			if origin, clue := originOf(t, s.env); origin != "" {
				s.raise(Warning, "%s looks like %s's, not %s's: %s.", t.name(), origin, s.env.Title, clue).
					explains(401, 403).
					fix(fix)
			}
		}
	}
}

// issuerOf finds the row that a token's iss names, or gives nil.
func issuerOf(t foundToken) *finhub.Environment {
	iss := t.Claims.Text("iss")
	if iss == "" {
		return nil
	}
	for _, env := range finhub.Environments {
		if slices.Contains(env.Issuers, iss) || (!env.IsDemo && strings.HasPrefix(iss, env.BaseURL)) {
			return env
		}
	}
	return nil
}

// originOf guesses where a token is from, if that is not env.
func originOf(t foundToken, env *finhub.Environment) (origin, clue string) {
	issuer := issuerOf(t)
	if issuer == env {
		return "", ""
	}

	if issuer != nil {
		return issuer.Title, "its iss says so"
	}

	if len(env.Issuers) > 0 && t.RefreshKey() != "" {
		return "a v2 environment", "it has an internalTokenKey"
	}

	lifetime := t.Claims.Time("exp").Sub(t.Claims.Time("iat"))
	for _, other := range finhub.Environments {
		// The two clocks may differ, so only a lifetime that is too long is a clue.
		if slices.Contains(other.Lifetimes, lifetime) && lifetime > slices.Max(env.Lifetimes) {
			return other.Title, "it lasts " + text.Span(lifetime)
		}
	}
	return "", ""
}

// replacePath corrects the URL's path.
func (s *subject) replacePath(path string) Correction {
	if s.url.Scheme != "" && s.url.Host != "" {
		path = s.url.Scheme + "://" + s.url.Host + path
	}
	return Correction{Place: InURL, Action: Change, Should: path}
}
