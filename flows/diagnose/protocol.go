package diagnose

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"fhauth/flows/finhub"
)

// chooseEnvironment settles where a request went, and whether it is a sign-in.
func (s *subject) chooseEnvironment() {
	likeliest := s.guessEnvironment()
	if s.env == nil {
		s.env = finhub.EnvironmentAt(s.url)
	}
	if s.env == nil && s.url.Host == "" {
		s.env = finhub.EnvironmentAt(&url.URL{Scheme: "https", Host: s.Request.Headers.Get("Host"), Path: s.path})
	}

	if s.env == nil {
		s.env = likeliest
		s.guessed = true
	}

	s.route = cmp.Or(s.env.RouteAt(s.path), finhub.SharedRouteAt(s.path), likeliest.RouteAt(s.path))
	if s.signsInAsAtPlayground() {
		s.route = cmp.Or(finhub.EnvironmentOfKind("playground").RouteAt(s.path), s.route)
	}
}

// signsInAsAtPlayground reports the shorter sign-in, which the demo server takes at Integration's path too.
func (s *subject) signsInAsAtPlayground() bool {
	if !s.env.IsDemo || s.route == nil || !s.body.Exists() {
		return false
	}
	return !s.body.Get(finhub.AccountType.WireName).Exists() && !s.body.Get(finhub.GrantType.WireName).Exists()
}

// followIssuance keeps a request in the environment that signed it in, where two share a host.
func (s *subject) followIssuance() {
	if len(s.tokens) == 0 || s.tokens[0].issuance == nil || s.options.Env != nil {
		return
	}
	if issued := s.tokens[0].issuance; issued.env != nil && issued.host == s.url.Host {
		s.env = issued.env
	}
}

// headerRules are those of the route that signs in, or that issued the token.
func (s *subject) headerRules() []finhub.HeaderRule {
	route := cmp.Or(s.route, s.liveIssuer())
	if route == nil && len(s.tokens) > 0 && s.tokens[0].issuance != nil {
		route = s.tokens[0].issuance.route
	}

	switch {
	case route != nil && route.Headers != nil:
		return route.Headers()
	case route == nil && !s.options.Live && s.isV21Call():
		return finhub.V21Headers()
	}
	return s.env.Headers()
}

// liveIssuer is the v2.1 route that issued the session which fhauth itself used, or nil.
func (s *subject) liveIssuer() *finhub.Route {
	if s.options.Session == nil || s.env == nil {
		return nil
	}
	return s.env.IssuerOf(*s.options.Session)
}

// isV21Call reports a request to API v2.1 that shows no sign of a v2 session.
func (s *subject) isV21Call() bool {
	if route := finhub.SharedRouteAt(s.path); route != nil {
		return !route.IsOAuth
	}

	hasV2Token := slices.ContainsFunc(s.tokens, func(t foundToken) bool { return t.RefreshKey() != "" })
	if hasV2Token || !strings.HasPrefix(s.path, finhub.V21Prefix) {
		return false
	}

	// Where the token cannot be read, its headers tell.
	hasV21Token := slices.ContainsFunc(s.tokens, foundToken.readable) && s.hasHeader(finhub.AuthorizationHeader)
	return hasV21Token || (!s.hasHeader(finhub.TokenHeader) && !s.hasHeader("X-Session-Active"))
}

// guessEnvironment picks the row whose requests look most like this one.
// Production is never guessed.
func (s *subject) guessEnvironment() *finhub.Environment {
	var best *finhub.Environment
	var bestScore int
	for _, env := range finhub.Environments {
		if env.IsDemo || env.IsProduction {
			continue
		}
		if score := s.matchScore(env); best == nil || score > bestScore {
			best = env
			bestScore = score
		}
	}
	return best
}

// What each clue adds to an environment's score.
const (
	scoreRoute        = 100
	scoreFieldPresent = 10
	scoreFieldAbsent  = -2
	scoreV21Call      = 2
	scorePrimaryGuide = 1 // decides when all else is equal
)

func (s *subject) matchScore(env *finhub.Environment) (score int) {
	if env.Refresh.Supported() {
		score += scorePrimaryGuide
	}

	if route := env.RouteAt(s.path); route != nil {
		score += scoreRoute
		for _, param := range route.Body {
			if s.body.Get(param.WireName()).Exists() {
				score += scoreFieldPresent
			} else if s.body.Exists() {
				score += scoreFieldAbsent
			}
		}
	}

	if len(env.Issuers) > 0 && s.isV21Call() {
		score += scoreV21Call
	}
	return score
}
