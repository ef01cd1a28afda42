package diagnose

import (
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"fhauth/flows/finhub"
	"fhauth/session"
	"fhauth/session/redact"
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

	isShortened := t.masked() || (s.Uses > 0 && redact.IsBlackedOut(t.Raw))
	switch {
	case s.hasRequest() && s.succeeded():
		s.raise(Info, "%s is not whole in the evidence, so not all of it was judged.", t.name()).
			fix("Nothing needs changing: the server accepted the request.")
	case strings.HasSuffix(t.Raw, ".REDACTED") && strings.Count(t.Raw, ".") == 2: // as our reply advises
		s.raise(Info, "%s has its signature blacked out, so only its claims were judged.", t.name()).
			fix("Nothing needs changing: that keeps the token safe in a ticket.")
	case isShortened:
		s.raise(Warning, "%s was shortened or blacked out, so not all of it was judged.", t.name()).
			fix("If that was done only for the ticket or by a log, it is no fault. Otherwise send the whole token.")
	default:
		s.raise(Error, "%s is cut off in its %s, after %d characters.", t.name(), t.Cut, len(t.Raw)).
			corrects(s.replaceToken(t, "<the whole token>")...).
			fix("Copy the whole token: three parts with dots between. " +
				"Look for a field, a column or a log that limits its length.")
	}
}

// legibility is never sure of a token, since a logger may have cut or wrapped it.
func (t foundToken) legibility() legibility {
	if legibilityOf(t.written) == blurred {
		return blurred
	}
	return unsure
}

// replaceToken corrects each line of the request that holds a token.
func (s *subject) replaceToken(t foundToken, should string) (corrections []Correction) {
	if strings.Contains(s.Request.Headers.Get(finhub.TokenHeader), t.Raw) {
		corrections = append(corrections, Correction{InHeader, finhub.TokenHeader, Change, should})
	}
	if strings.Contains(s.Request.Headers.Get(finhub.AuthorizationHeader), t.Raw) {
		corrections = append(corrections, Correction{InHeader, finhub.AuthorizationHeader, Change, "Bearer " + should})
	}
	if strings.Contains(s.body.Get("userSessionToken").Str, t.Raw) {
		corrections = append(corrections, Correction{InBody, "userSessionToken", Change, should})
	}
	return corrections
}

func tokenMalformed(s *subject, t foundToken) {
	if t.Defect != "" && !t.masked() {
		s.raise(Error, "%s is not a well-formed JWT: %s.", t.name(), t.Defect).
			reads(t.legibility()).
			corrects(s.replaceToken(t, "<the token from the sign-in reply>")...).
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
	verdict := t.Verify(s.options.Keys)
	switch {
	case verdict.Signature != token.Invalid || t.masked():
	case verdict.Critical:
		s.raise(Error, "%s matches this key, but is not valid: %s.", t.name(), verdict.Reason).
			fix("A verifier must refuse a crit that it does not understand. Ask the issuer for a token without it.")
	default:
		s.raise(Error, "%s has an invalid signature: %s.", t.name(), verdict.Reason).
			fix("Check that this is the issuer's key. If it is, the token was changed after it was signed.")
	}
}

func tokenEncrypted(s *subject, t foundToken) {
	if t.HasEncryptedClaims() {
		s.raise(Warning, "%s is encrypted (a JWE), so its claims and its expiry are unknown.", t.name()).
			explains(401).
			fix("FinHub's session tokens are signed, not encrypted. Check that this one came from FinHub's sign-in.")
	}
}

func tokenOpaque(s *subject, t foundToken) {
	switch {
	case t.Kind != token.Opaque:
	case t.returned || t.issuance != nil || s.succeeded() || s.past.replacedBy != nil:
		s.raise(Info, "%s is opaque, not a JWT, so it has no claims to show.", t.name()).
			fix("Send it as it is. Its lifetime is known only from the sign-in reply.")
	default:
		s.raise(Warning, "%s is opaque, not a JWT, so its claims and its expiry are unknown.", t.name()).
			reads(t.legibility()).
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
	acceptedEarlier := s.hasRequest() && s.succeeded() && !s.dated
	if end.IsZero() || s.at.Before(end) || acceptedEarlier || s.usesReplacedToken() {
		return
	}

	when := text.Span(s.at.Sub(end)) + " before " + s.timeLabel()
	if s.timeLabel() == "now" {
		when = text.Span(s.at.Sub(end)) + " ago"
	}

	by := ""
	if hidden {
		by = ", going by the lifetime in its sign-in reply"
	}

	s.raise(Error, "%s expired %s (at %s)%s.", t.name(), when, text.UTC(end), by).
		corrects(s.replaceToken(t, "<a new token>")...).
		after(t.origin()...).
		explains(400, 401, 403).
		fix("Sign in again: an expired token cannot be refreshed. " +
			"Renew each token in the last 10% of its lifetime.")
}

func tokenNotYetValid(s *subject, t foundToken) {
	if t.returned && s.Seen.Inferred {
		return // it has just been issued, so the time is more likely another exchange's
	}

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
				if member.Name == name && len(values) < maxDuplicateValues && !redact.IsSecretName(name) {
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
	fromOtherRoute := (s.route != nil && s.route.Headers != nil) || s.liveIssuer() != nil
	lacksKey := t.readable() && t.RefreshKey() == ""
	if !lacksKey || neverRefreshes || fromOtherRoute {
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

func (s *subject) refreshAssumed() bool { return s.isRefresh() && s.env.Refresh != finhub.Documented }
