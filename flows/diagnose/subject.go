package diagnose

import (
	"cmp"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"fhauth/flows"
	"fhauth/flows/diagnose/evidence"
	"fhauth/session"
	"fhauth/session/text"
	"fhauth/session/token"
)

// subject is one item of evidence with all that the rules want to know of it.
type subject struct {
	evidence.Item
	options Options

	env     *flows.Environment // nil for a token on its own, unless it was named
	guessed bool               // from the request's shape, at a host that is not FinHub's
	url     *url.URL
	path    string
	route   *flows.Route // if this is a sign-in
	body    gjson.Result // of the request, if it is a JSON object

	tokens  []carried
	at      time.Time // the moment judged, on the server's clock if that is known
	dated   bool      // by the evidence itself
	problem flows.Problem
	failed  bool
	damage  string // to the evidence as a whole

	drafts []*draft
}

// carried is a token with where it stood.
type carried struct {
	token.Token
	place    string // a header or a field; empty for a token on its own
	returned bool   // by the server
	issue    *issue // if its sign-in was seen
}

// issue is what a sign-in showed of the token that it returned.
type issue struct {
	session.Lifetime
	env *flows.Environment // nil at a host that is not FinHub's
}

// name is how a message refers to the token.
func (c carried) name() string {
	if c.place == "" {
		return "Token " + token.Fingerprint(c.Raw)
	}
	return "The token in " + c.place
}

func newSubject(item evidence.Item, options Options) *subject {
	s := &subject{Item: item, options: options, env: options.Env, url: &url.URL{}}
	if s.requested() {
		s.readRequest()
	}
	s.readTokens()
	if !s.requested() {
		return s
	}
	likeliest := s.guessEnvironment()
	if s.env == nil {
		s.env = flows.EnvironmentAt(s.url)
	}
	if s.env == nil {
		s.env, s.guessed = likeliest, true
	}
	s.route = cmp.Or(s.routeIn(s.env), s.routeIn(likeliest))
	return s
}

// readAnswer reads the response, and settles the time to judge at.
func (s *subject) readAnswer() {
	if s.Response != nil {
		s.at = s.Response.Date()
		// A recording may have left out a body, or cut it short.
		if (s.route != nil || s.refreshing()) && s.options.Live {
			s.problem, s.failed = flows.ReplyProblem(s.Response, s.route != nil)
		} else {
			s.problem, s.failed = flows.ResponseProblem(s.Response)
		}
	}
	if s.at.IsZero() {
		s.at = s.Sent
	}
	// A mail's date stands in for now, unless it is older than the token in it.
	if s.at.IsZero() && s.options.At.IsZero() && len(s.tokens) > 0 {
		if issued := s.tokens[0].Claims.Time("iat"); !issued.IsZero() && s.Mailed.After(issued) {
			s.at = s.Mailed
		}
	}
	s.dated = !s.at.IsZero()
	if !s.dated {
		s.at = s.options.AsOf()
	}
}

func (s *subject) requested() bool  { return s.Request.Method != "" }
func (s *subject) refreshing() bool { return s.path == flows.RefreshPath }
func (s *subject) succeeded() bool  { return s.Response != nil && !s.failed }

func (s *subject) readRequest() {
	// A URL with a placeholder or a stray % does not parse, though its host may.
	address := s.Request.URL
	if scheme, rest, ok := strings.Cut(address, "://"); ok {
		host, _, _ := strings.Cut(rest, "/")
		if origin, err := url.Parse(scheme + "://" + host); err == nil {
			s.url = &url.URL{Scheme: origin.Scheme, Host: origin.Host}
		}
	}
	s.path = flows.APIPath(address)
	s.url.Path = s.path
	s.body = text.Object(s.Request.Body)
}

func (s *subject) readTokens() {
	add := func(c carried, value string) {
		t, err := token.Decode(value)
		if s.requested() {
			// A header may have quotes or other things around its token.
			if found, findErr := token.Find(value); findErr == nil && found.Kind != token.Opaque {
				t, err = found, nil
			}
		}
		known := slices.ContainsFunc(s.tokens, func(other carried) bool { return other.Raw == t.Raw })
		c.Token = t
		if err == nil && value != "" && !known && (t.Kind != token.Opaque || !s.unfilled(value) && s.Uses == 0) {
			s.tokens = append(s.tokens, c)
		}
	}
	if s.Token != "" {
		add(carried{}, s.Token)
		return
	}
	for _, name := range []string{flows.TokenHeader, flows.AuthorizationHeader} {
		add(carried{place: name}, credential(s.Request.Headers.Get(name)))
	}
	add(carried{place: "the body"}, s.body.Get("userSessionToken").Str)
	if s.Response != nil && len(s.tokens) == 0 && len(s.Response.Body) <= token.MaxSize && (!s.Incidental || flows.IsAuthentication(s.path)) {
		if body := text.Decode(s.Response.Body); text.IsJSON(body) {
			add(carried{place: "the reply", returned: true}, token.InReply(body))
		}
	}
}

// credential is the token in a header's value, without any Bearer before it.
func credential(value string) string {
	words := strings.Fields(value)
	for len(words) > 0 && strings.EqualFold(words[0], "Bearer") {
		words = words[1:]
	}
	if len(words) > 0 && strings.EqualFold(words[0], "Basic") {
		return ""
	}
	return strings.Join(words, " ")
}

func (s *subject) routeIn(env *flows.Environment) *flows.Route {
	if i := slices.IndexFunc(env.Routes, func(r flows.Route) bool { return r.Matches(s.path) }); i >= 0 {
		return &env.Routes[i]
	}
	return nil
}

// guessEnvironment picks the row whose requests look most like this one.
// Production is never guessed.
func (s *subject) guessEnvironment() *flows.Environment {
	var best *flows.Environment
	var bestScore int
	for _, env := range flows.Environments {
		if score := s.likeness(env); !env.IsDemo && !env.IsProduction && (best == nil || score > bestScore) {
			best, bestScore = env, score
		}
	}
	return best
}

func (s *subject) likeness(env *flows.Environment) (score int) {
	if env.Refresh.Supported() {
		score++ // all else being equal, the row with the primary guide
	}
	if route := s.routeIn(env); route != nil {
		score += 100
		for _, param := range route.Body {
			if s.body.Get(param.WireName()).Exists() {
				score += 10
			} else if s.body.Exists() {
				score -= 2
			}
		}
	}
	_, v2Header := s.Request.Headers.Lookup(flows.TokenHeader)
	v2Token := slices.ContainsFunc(s.tokens, func(c carried) bool { return c.RefreshKey() != "" })
	if env.Issuer != "" && strings.HasPrefix(s.path, flows.V21) && !v2Header && !v2Token {
		score += 2
	}
	return score
}

// concernsFinHub tells FinHub's calls from the rest of a browser's traffic.
func (s *subject) concernsFinHub() bool {
	has := func(name string) bool { _, ok := s.Request.Headers.Lookup(name); return ok }
	api := strings.HasPrefix(s.path, "/api/v2")
	preflight := s.Request.Method == "OPTIONS" && has("Access-Control-Request-Method")
	return !preflight && (s.route != nil || s.refreshing() || s.path == flows.SignOutPath || has(flows.TokenHeader) ||
		api && (flows.EnvironmentAt(s.url) != nil || has(flows.TenantHeader) || has(flows.ActivityHeader)))
}

// moment names the time that the subject is judged at, to follow "before".
func (s *subject) moment() string {
	switch {
	case s.dated && s.Uses > 0:
		return "its last use"
	case s.dated && s.at.Equal(s.Mailed):
		return "the mail was sent"
	case s.dated:
		return "this request"
	case !s.options.At.IsZero():
		return text.UTC(s.at)
	}
	return "now"
}

func (s *subject) raise(severity Severity, format string, args ...any) *draft {
	d := &draft{Finding: Finding{Severity: severity}, format: format, args: args}
	s.drafts = append(s.drafts, d)
	return d
}
