package diagnose

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/redact"
	"fhauth/session/text"
	"fhauth/session/token"
)

// subject is one item of evidence with all that the rules want to know of it.
type subject struct {
	capture.Item
	options Options
	number  int // its place in the evidence

	env     *finhub.Environment // nil for a token on its own, unless it was named
	guessed bool                // from the request's shape, at a host that is not FinHub's
	url     *url.URL
	path    string
	doubled string        // what the URL has of the path's start once more, before it
	route   *finhub.Route // if this is a sign-in
	body    gjson.Result  // of the request, if it is a JSON object

	tokens  []foundToken
	at      time.Time // the moment judged, on the server's clock if that is known
	dated   bool      // by the evidence itself
	problem finhub.Problem
	failed  bool
	past    past

	bodyUnread   bool // it was a reply's
	statusUnread bool
	tokenErr     error  // the limit that a token is past
	damage       string // to the evidence as a whole

	drafts []*draft
}

// The statuses that HTTP has.
const (
	minStatus = 100
	maxStatus = 599
)

// foundToken is a token with where it stood.
type foundToken struct {
	token.Token
	place    string    // a header or a field; empty for a token on its own
	returned bool      // by the server
	issuance *issuance // if its sign-in was seen
	written  string    // the value that it stood in, if that is a request's
}

// issuance is what a sign-in showed of the token that it returned.
type issuance struct {
	session.Lifetime
	env   *finhub.Environment // nil at a host that is not FinHub's
	host  string
	route *finhub.Route // nil if only a refresh was seen
	by    *subject      // nil for the session that fhauth holds
}

// masked reports a token that was shortened or blacked out, so that its form says nothing.
func (t foundToken) masked() bool { return redact.IsBlackedOut(t.written) }

// name is how a message refers to the token.
func (t foundToken) name() string {
	if t.place == "" {
		return "Token " + token.Fingerprint(t.Raw)
	}
	return "The token in " + t.place
}

func newSubject(item capture.Item, options Options) *subject {
	s := &subject{Item: item, options: options, env: options.Env, url: &url.URL{}}
	if s.Response != nil && hasUnreadableStatus(s.Response) {
		s.Response = nil
		s.statusUnread = true
	}

	if finhub.ReadBody(s.Request.Body).IsReplyShaped && s.mayBeMisread() {
		s.Request.Body, s.Seen.Body = "", capture.None
		s.bodyUnread = true
	}

	if s.hasRequest() {
		s.readRequest()
	}

	s.readTokens()
	if s.hasRequest() {
		s.chooseEnvironment()
	}
	return s
}

func hasUnreadableStatus(response *transport.Response) bool {
	if !response.HasStatus() {
		return len(response.Body) == 0
	}
	return response.Status < minStatus || response.Status > maxStatus
}

// readAnswer reads the response, and settles the time to judge at.
func (s *subject) readAnswer() {
	if s.Response != nil {
		s.at = s.Response.Date()
		// A recording may have left out a body, or cut it short.
		if (s.route != nil || s.isRefresh()) && s.options.Live {
			s.problem, s.failed = finhub.ReplyProblem(s.Response, s.route != nil)
		} else {
			s.problem, s.failed = finhub.ResponseProblem(s.Response)
		}

		isRedirect := s.Response.Headers.Get("Location") != ""
		lacksBody := len(s.Response.Body) == 0 && s.Seen.ResponseBody != capture.All
		if s.failed && lacksBody && !isRedirect {
			s.problem.Message = answerUnseen
		}

		// With no status, a body that does not say how the request went is not taken for a success.
		if !s.failed && !s.Response.HasStatus() && finhub.ReadBody(s.Response.Text()).Kind == finhub.OtherBody {
			s.Response = nil
		}
	}

	// A Date has whole seconds, which is too coarse for a short token's window.
	clocksAgree := s.options.watched && s.Received.Truncate(time.Second).Sub(s.at).Abs() <= time.Second
	if s.at.IsZero() || (clocksAgree && s.Sent.After(s.at)) {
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

func (s *subject) hasRequest() bool { return s.HasRequest() }
func (s *subject) isRefresh() bool  { return s.path == finhub.RefreshPath }
func (s *subject) succeeded() bool  { return s.Response != nil && !s.failed }

// answerName is what the report calls the answer. Only a status that was shown is called HTTP's.
func (s *subject) answerName() string {
	switch {
	case s.Response.HasStatus():
		return "HTTP " + s.Response.StatusLine()
	case s.problem.BodyCode != 0:
		return "a body with code " + strconv.Itoa(s.problem.BodyCode)
	case s.failed:
		return "a body that reports an error"
	}
	return "a body that reports no error"
}

// pathKnown reports that the evidence shows what was called.
func (s *subject) pathKnown() bool {
	return s.path != "" && (strings.HasPrefix(s.path, "/api/v2") || !strings.Contains(s.path, capture.Unknown))
}

// requestLine is the method and the path, as far as they are known.
func (s *subject) requestLine() string {
	return strings.TrimSpace(s.Request.Method + " " + s.sentPath())
}

func (s *subject) sentPath() string { return s.doubled + s.path }

func (s *subject) readRequest() {
	// A URL with a placeholder or a stray % does not parse, though its host may.
	address := strings.TrimSuffix(s.Request.URL, "#"+s.Request.Method) // a fragment is never sent
	if scheme, rest, ok := strings.Cut(address, "://"); ok {
		host, _, _ := strings.Cut(rest, "/")
		if origin, err := url.Parse(scheme + "://" + host); err == nil && !strings.Contains(host, capture.Unknown) {
			s.url = &url.URL{Scheme: origin.Scheme, Host: origin.Host}
		}
	}
	if host := s.Request.Headers.Get("Host"); !strings.Contains(address, "://") {
		if origin, err := url.Parse("//" + host); err == nil && !s.isUnknown(host) {
			s.url.Host = origin.Host
		}
	}
	s.path = finhub.APIPath(address)
	s.doubled = finhub.DoubledPrefix(address)
	s.url.Path = s.path
	s.body = text.Object(s.Request.Body)
}

func (s *subject) readTokens() {
	if s.Token != "" {
		s.addToken(foundToken{}, s.Token)
		return
	}

	for _, name := range []string{finhub.TokenHeader, finhub.AuthorizationHeader} {
		s.addToken(foundToken{place: name}, credential(s.Request.Headers.Get(name)))
	}
	s.addToken(foundToken{place: "the body"}, s.body.Get("userSessionToken").Str)
	if s.Response == nil || len(s.tokens) > 0 {
		return
	}

	mayReturnToken := !s.Incidental || finhub.IsAuthentication(s.path)
	if !mayReturnToken || len(s.Response.Body) > token.MaxSize {
		return
	}
	if body := s.Response.Text(); text.IsJSON(body) {
		s.addToken(foundToken{place: "the reply", returned: true}, token.InReply(body))
	}
}

// addToken adds the token in a value, unless there is none or it is known already.
func (s *subject) addToken(found foundToken, value string) {
	if value == "" || s.hasToken(value) {
		return
	}

	t, err := token.Decode(value)
	if s.hasRequest() && !t.IsWellFormed() {
		// A header may have quotes or other things around its token.
		if inner, findErr := token.Find(value); findErr == nil && inner.Kind != token.Opaque {
			t = inner
			err = nil
		}
	}
	if err != nil || s.hasToken(t.Raw) {
		s.tokenErr = cmp.Or(s.tokenErr, err)
		return
	}
	if t.Kind == token.Opaque && (s.isUnknown(value) || s.Uses != 0) {
		return
	}

	found.Token = t
	if s.hasRequest() {
		found.written = value
	}
	s.tokens = append(s.tokens, found)
}

func (s *subject) hasToken(raw string) bool {
	return slices.ContainsFunc(s.tokens, func(t foundToken) bool { return t.Raw == raw })
}

// credential is the token in a header's value, without any Bearer before it.
func credential(value string) string {
	scheme, rest := cutWord(value)
	for strings.EqualFold(scheme, "Bearer") {
		value = rest
		scheme, rest = cutWord(value)
	}
	if strings.EqualFold(scheme, "Basic") {
		return ""
	}
	return strings.TrimSpace(value)
}

// cutWord takes the first word off a header's value.
func cutWord(value string) (word, rest string) {
	word, rest, _ = strings.Cut(strings.TrimSpace(strings.ReplaceAll(value, "\t", " ")), " ")
	return word, rest
}

func (s *subject) hasHeader(name string) bool {
	_, ok := s.Request.Headers.Lookup(name)
	return ok
}

// timeLabel names the time that the subject is judged at, to follow "before".
func (s *subject) timeLabel() string {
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

func (s *subject) headersUnseen() bool { return s.hasRequest() && s.Seen.Headers != capture.All }

func (s *subject) bodyUnseen() bool {
	unreadable := !s.body.Exists() && strings.Contains(s.Request.Body, capture.Unknown)
	takesBody := s.Request.Method != http.MethodGet && s.Request.Method != http.MethodHead
	return s.hasRequest() && takesBody && (s.Seen.Body != capture.All || unreadable)
}
