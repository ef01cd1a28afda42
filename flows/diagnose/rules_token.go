package diagnose

import (
	"slices"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"fhauth/flows"
	"fhauth/session"
	"fhauth/session/text"
	"fhauth/session/token"
)

// Bounds on what is said of a token that repeats its claims.
const (
	maxDuplicateValues = 5
	maxDrafts          = 20
)

func tokenTruncated(s *subject, t foundToken) {
	if t.Cut == "" || t.Verify(s.options.Keys).Signature == token.Valid {
		return
	}
	shortenedByLog := s.Uses > 0 && strings.HasSuffix(t.Raw, "...")
	s.raise(Error, "%s is cut off in its %s, after %d characters.", t.name(), t.Cut, len(t.Raw)).
		guessIf(shortenedByLog).
		fix("Copy the whole token: three parts with dots between. " +
			"Look for a field, a column or a log that limits its length.")
}

func tokenMalformed(s *subject, t foundToken) {
	if t.Defect != "" {
		s.raise(Error, "%s is not a well-formed JWT: %s.", t.name(), t.Defect).
			fix("Use userSessionToken from the sign-in reply exactly as it came.")
	}
}

func tokenUnsigned(s *subject, t foundToken) {
	if t.Kind == token.Unsigned {
		s.raise(Error, "%s is unsigned (alg is none), so anyone could have written it.", t.name()).
			fix("Sign in for a real token. FinHub signs its own with HS256.")
	}
}

func signatureInvalid(s *subject, t foundToken) {
	if verdict := t.Verify(s.options.Keys); verdict.Signature == token.Invalid {
		s.raise(Error, "%s has an invalid signature: %s.", t.name(), verdict.Reason).
			fix("Check that this is the issuer's key. If it is, the token was changed after it was signed.")
	}
}

func tokenEncrypted(s *subject, t foundToken) {
	if t.Kind == token.Encrypted {
		s.raise(Warning, "%s is encrypted (a JWE), so its claims and its expiry are unknown.", t.name()).
			explains(401).
			fix("FinHub's session tokens are signed, not encrypted. Check that this one came from FinHub's sign-in.")
	}
}

func tokenOpaque(s *subject, t foundToken) {
	switch {
	case t.Kind != token.Opaque:
	case t.returned || t.issuance != nil || s.succeeded():
		s.raise(Info, "%s is opaque, not a JWT, so it has no claims to show.", t.name()).
			fix("Send it as it is. Its lifetime is known only from the sign-in reply.")
	default:
		s.raise(Warning, "%s is opaque, not a JWT, so its claims and its expiry are unknown.", t.name()).
			explains(401).
			fix("Check that it is userSessionToken from the sign-in reply, and not refreshToken or a client secret.")
	}
}

// deadline is the end of a token on the server's clock: its exp, or the end of
// the hidden token if its sign-in was seen and that comes first.
func (t foundToken) deadline() (end time.Time, hidden bool) {
	end = t.Claims.Time("exp")
	if t.issuance == nil || t.issuance.Deadline.IsZero() {
		return end, false
	}
	issued := t.issuance.Deadline.Add(t.issuance.Offset)
	if end.IsZero() || issued.Before(end.Add(-session.Tolerance)) {
		return issued, true
	}
	return end, false
}

func tokenExpired(s *subject, t foundToken) {
	end, hidden := t.deadline()
	if end.IsZero() || s.at.Before(end) {
		return
	}

	when := text.Span(s.at.Sub(end)) + " before " + s.timeLabel()
	if s.timeLabel() == "now" {
		when = text.Span(s.at.Sub(end)) + " ago"
	}

	by := "its exp"
	if hidden {
		by = "the lifetime in its sign-in reply"
	}

	s.raise(Error, "%s expired %s: by %s, at %s.", t.name(), when, by, text.UTC(end)).
		fix("Sign in again. Where there is refresh, use it in the last 10% of the lifetime; " +
			"it does not work after expiry.")
}

func tokenNotYetValid(s *subject, t foundToken) {
	at := s.at
	if !s.FirstUse.IsZero() {
		at = s.FirstUse
	}

	const fix = "Set the clock of the machine that uses the token (NTP), or wait until then."
	notBefore := t.Claims.Time("nbf")
	issued := t.Claims.Time("iat")
	switch {
	case notBefore.Sub(at) > session.Tolerance:
		s.raise(Error, "%s is not valid until %s (nbf), which is %s after %s.",
			t.name(), text.UTC(notBefore), text.Span(notBefore.Sub(at)), text.UTC(at)).
			fix(fix)
	case issued.Sub(at) > time.Minute:
		s.raise(Warning, "%s was issued at %s (iat), which is %s after %s.",
			t.name(), text.UTC(issued), text.Span(issued.Sub(at)), text.UTC(at)).
			explains(401).
			fix(fix)
	}
}

func timeInMilliseconds(s *subject, t foundToken) {
	for _, claim := range t.Claims {
		if !claim.IsTime() {
			continue
		}
		if at, _ := claim.Instant(); at.Milliseconds {
			s.raise(Warning, "%s is %s, which is in milliseconds. It was read as %s.",
				claim.Name, quotedText(claim.Text()), text.UTC(at.Time)).
				fix("JWT times are in seconds. Whatever made this token should divide by 1000.")
		}
	}
}

func claimDuplicate(s *subject, t foundToken) {
	for _, object := range []token.Object{t.Header, t.Claims} {
		for _, name := range object.Duplicates() {
			var values []string
			for _, member := range object {
				if member.Name == name && len(values) < maxDuplicateValues && !token.IsSecretName(name) {
					values = append(values, member.Text())
				}
			}
			s.raise(Warning, "%s names %s more than once (%s). Most libraries take the last; some take the first.",
				t.name(), quotedText(name), quotedText(strings.Join(values, ", "))).
				fix("Get a new token, and tell its issuer about the duplicate.")
			if len(s.drafts) > maxDrafts {
				return
			}
		}
	}
}

func claimType(s *subject, t foundToken) {
	for _, claim := range t.Claims {
		if !claim.IsTime() {
			continue
		}
		const fix = "A time claim is a number of seconds. Strict libraries refuse anything else."
		if at, ok := claim.Instant(); !ok {
			s.raise(Warning, "%s is %s, which is no time.", claim.Name, quotedText(claim.Value.Raw)).fix(fix)
		} else if at.Quoted {
			s.raise(Warning, "%s is the string %s, not a number. It was read as %s.",
				claim.Name, quotedText(claim.Value.Raw), text.UTC(at.Time)).
				fix(fix)
		}
	}

	for _, name := range []string{"iss", "sub", "internalTokenKey"} {
		if claim, ok := t.Claims.Get(name); ok && claim.Value.Type != gjson.String {
			s.raise(Warning, "%s is not a string.", name).
				fix("Strict libraries refuse such a token. Tell its issuer.")
		}
	}
}

// readable reports a JWT whose claims are all there.
func (t foundToken) readable() bool { return t.Claims != nil && t.Defect == "" && t.Cut != "payload" }

func noExpiry(s *subject, t foundToken) {
	if _, ok := t.Claims.Get("exp"); !ok && t.readable() {
		s.raise(Warning, "%s has no exp claim, so its expiry is unknown from the token alone.", t.name()).
			fix("Go by expires_in in the sign-in reply. The token is not valid for ever.")
	}
}

func refreshKeyMissing(s *subject, t foundToken) {
	neverRefreshes := s.env != nil && !s.env.Refresh.Supported()
	if !t.readable() || t.RefreshKey() != "" || neverRefreshes {
		return
	}

	var severity Severity
	switch {
	case s.isRefresh():
		severity = Error
	case s.env != nil && (!s.hasRequest() || t.returned):
		severity = Warning
	case s.env == nil && t.Tenant() != "" && issuerOf(t) == nil: // it may be a v2 token
		severity = Info
	default:
		return
	}

	s.raise(severity, "%s has no internalTokenKey claim, so FinHub cannot refresh it.", t.name()).
		guessIf(s.refreshAssumed()).
		explains(400, 401).
		fix("Sign in again when it expires. For refresh, use userSessionToken from a v2 sign-in.")
}

func (s *subject) refreshAssumed() bool { return s.isRefresh() && s.env.Refresh != flows.Documented }

func wrongEnvironment(s *subject) {
	if s.env == nil || s.env.IsDemo || s.guessed {
		return
	}

	fix := "Sign in to " + s.env.Title + " and use that token. Tokens and credentials belong to one environment."
	if s.route != nil && s.routeIn(s.env) == nil {
		signInPath := s.env.Routes[len(s.env.Routes)-1].Path
		s.raise(Warning, "%s is %s's sign-in path, but this request went to %s.",
			quotedText(s.path), s.guessEnvironment().Title, s.env.Title).
			explains(400, 401, 403, 404).
			fix("In " + s.env.Title + ", sign in at " + signInPath + ".")
	}

	for _, t := range s.tokens {
		switch {
		case t.issuance != nil && t.issuance.env != nil && t.issuance.env != s.env:
			s.raise(Error, "%s was issued by %s, and sent to %s.", t.name(), t.issuance.env.Title, s.env.Title).
				fix(fix)
		case t.issuance != nil || t.returned || s.succeeded():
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
func issuerOf(t foundToken) *flows.Environment {
	iss := t.Claims.Text("iss")
	if iss == "" {
		return nil
	}
	for _, env := range flows.Environments {
		if env.Issuer == iss || (!env.IsDemo && strings.HasPrefix(iss, env.BaseURL)) {
			return env
		}
	}
	return nil
}

// originOf guesses where a token is from, if that is not env.
func originOf(t foundToken, env *flows.Environment) (origin, clue string) {
	issuer := issuerOf(t)
	if issuer == env {
		return "", ""
	}

	if issuer != nil {
		return issuer.Title, "its iss says so"
	}

	if env.Issuer != "" && t.RefreshKey() != "" {
		return "a v2 environment", "it has an internalTokenKey"
	}

	lifetime := t.Claims.Time("exp").Sub(t.Claims.Time("iat"))
	for _, other := range flows.Environments {
		// The two clocks may differ, so only a lifetime that is too long is a clue.
		if slices.Contains(other.Lifetimes, lifetime) && lifetime > slices.Max(env.Lifetimes) {
			return other.Title, "it lasts " + text.Span(lifetime)
		}
	}
	return "", ""
}
