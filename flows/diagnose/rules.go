package diagnose

import (
	"net/http"
	"slices"

	"fhauth/flows/transport"
)

// rule raises the findings of one id. It looks at nothing but its subject.
type rule struct {
	id    string
	check func(*subject)
}

// rules is the table, with causes above what they cause. Among findings of one
// severity, this is the order.
var rules = []rule{
	{"placeholder-left", onRequest(placeholderLeft)},

	connectionRule(transport.Proxy,
		"Check the proxy's address and credentials (--proxy, HTTPS_PROXY), or exempt the host from it (NO_PROXY)."),
	connectionRule(transport.DNS, "Check the spelling of the host, the VPN, and whether this network needs a proxy."),
	connectionRule(transport.ConnectionRefused,
		"Check the host and port, and that the server is running and no firewall is in the way."),
	connectionRule(transport.Timeout,
		"Check the firewall, the proxy and FinHub's IP allow-list. "+
			"For a server that is only slow, allow more time (--timeout)."),
	connectionRule(transport.ServerCertExpired,
		"Check this machine's clock. If it is right, the server's certificate needs renewing."),
	connectionRule(transport.ServerCertHostname, "Use a host name that the certificate is for."),
	connectionRule(transport.ServerCertUntrusted,
		"Give the file of the CA that issued it (--cacert). A proxy that inspects TLS has a CA of its own."),
	{"client-cert-missing", clientCertMissing},
	{"client-cert-expired", clientCertExpired},
	{"client-cert-rejected", clientCertRejected},
	{string(transport.ConnectionFailed), connectionFailed},
	{"client-cert-unfit", clientCertUnfit},
	{"plain-http", onRequest(plainHTTP)},

	{"token-truncated", onTokens(tokenTruncated)},
	{"token-malformed", onTokens(tokenMalformed)},
	{"token-unsigned", onTokens(tokenUnsigned)},
	{"signature-invalid", onTokens(signatureInvalid)},
	{"token-mismatch", onRequest(tokenMismatch)},
	{"refresh-unsupported", onRefresh(refreshUnsupported)},
	{"wrong-environment", wrongEnvironment},
	{"clock-skew", clockSkew},
	{"token-expired", onTokens(tokenExpired)},
	{"token-not-yet-valid", onTokens(tokenNotYetValid)},
	{"tenant-mismatch", tenantMismatch},
	{"header-missing", headerMissing},
	{"header-invalid", onRequest(headerInvalid)},
	{"refresh-key-missing", onTokens(refreshKeyMissing)},
	{"field-missing", onRequest(fieldMissing)},
	{"field-invalid", onRequest(fieldInvalid)},
	{"secret-in-body", onRequest(secretInBody)},
	{"refresh-key-mismatch", onRefresh(refreshKeyMismatch)},
	{"refresh-too-early", onRefresh(refreshTooEarly)},
	{"token-encrypted", onTokens(tokenEncrypted)},
	{"token-opaque", onTokens(tokenOpaque)},
	{"time-in-milliseconds", onTokens(timeInMilliseconds)},
	{"claim-duplicate", onTokens(claimDuplicate)},
	{"claim-type", onTokens(claimType)},
	{"no-expiry", onTokens(noExpiry)},

	{"password-expired", passwordExpired},
	{"evidence-damaged", evidenceDamaged},

	responseRule("account-locked"),
	{"two-factor", twoFactor},
	responseRule("bad-credentials"),
	{"password-retried", passwordRetried},
	responseRule("rate-limited"),
	{"retry-after-ignored", retryAfterIgnored},
	{"sign-in-repeated", signInRepeated},
	responseRule("server-error"),
	responseRule("unauthorized"),
	responseRule("forbidden"),
	responseRule("bad-request"),
	responseRule("unexpected-response"),
}

func onTokens(check func(*subject, foundToken)) func(*subject) {
	return func(s *subject) {
		for _, t := range s.tokens {
			check(s, t)
		}
	}
}

func onRequest(check func(*subject)) func(*subject) {
	return func(s *subject) {
		if s.hasRequest() {
			check(s)
		}
	}
}

func onRefresh(check func(*subject)) func(*subject) {
	return func(s *subject) {
		if s.isRefresh() {
			check(s)
		}
	}
}

// standBesideSuccess are the rules that the server's consent does not disprove.
var standBesideSuccess = []string{
	"plain-http", "secret-in-body", "signature-invalid", "token-unsigned", "tenant-mismatch", "clock-skew",
	"client-cert-expired", "two-factor", "retry-after-ignored",
}

// faultStatuses are what an error in a request accounts for, unless it names others.
var faultStatuses = []int{
	http.StatusBadRequest, http.StatusUnauthorized, http.StatusForbidden, http.StatusUnsupportedMediaType,
}

// judge runs every rule, and leaves the findings in order.
func (s *subject) judge() {
	accepted := s.hasRequest() && s.succeeded() && s.Failure == nil
	for rank, r := range rules {
		before := len(s.drafts)
		r.check(s)
		for _, d := range s.drafts[before:] {
			d.ID = r.id
			d.rank = rank
			d.guessIf(accepted && !slices.Contains(standBesideSuccess, r.id))
			if d.Severity == Error && d.statuses == nil {
				d.statuses = faultStatuses
			}
			d.promoted = s.failed && !d.symptom && slices.Contains(d.statuses, s.problem.Meaning())
		}
	}

	slices.SortStableFunc(s.drafts, compareDrafts)
	s.foldSymptom()
}

// foldSymptom makes a status that a cause accounts for a part of that cause's finding.
func (s *subject) foldSymptom() {
	cause := slices.IndexFunc(s.drafts, func(d *draft) bool { return d.Severity == Error && d.promoted })
	symptom := slices.IndexFunc(s.drafts, func(d *draft) bool { return d.symptom })
	if cause < 0 || symptom < 0 {
		return
	}

	format := "The server answered %s: %s."
	if !s.Response.HasStatus() {
		format = "The server answered with %s: %s."
	}
	s.drafts[cause].answer = &draft{format: format, args: []any{s.answerName(), s.serverWords()}}
	s.drafts = slices.Delete(s.drafts, symptom, symptom+1)
}
