package diagnose

import (
	"slices"

	"fhauth/flows/transport"
)

// rule raises the findings of one id. It looks at nothing but its subject.
type rule struct {
	id     string
	check  func(*subject)
	topics topics // where its fault lies; none if it tells of the answer, or of no request
	traits traits
}

// traits say how a rule's findings are weighed.
type traits uint8

const (
	asWritten traits = 1 << iota // it judges how the request is written, which a logger may have changed
	harmful                      // it is a fault whatever the server answers
)

// answerRule is a rule that tells what the server or the network did.
func answerRule(id string, check func(*subject)) rule { return rule{id: id, check: check} }

// rules is the table, with causes above what they cause. Among findings of one
// severity, this is the order.
var rules = []rule{
	{"placeholder-left", onRequest(placeholderLeft), ofAnything, 0},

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
	answerRule("client-cert-missing", clientCertMissing),
	answerRule("client-cert-expired", clientCertExpired),
	answerRule("client-cert-rejected", clientCertRejected),
	answerRule(string(transport.ConnectionFailed), connectionFailed),
	{"client-cert-unfit", clientCertUnfit, ofAddress, 0},
	{"plain-http", onRequest(plainHTTP), ofAddress, harmful},

	{"token-truncated", onTokens(tokenTruncated), ofToken, asWritten},
	{"token-malformed", onTokens(tokenMalformed), ofToken, asWritten},
	{"token-unsigned", onTokens(tokenUnsigned), ofToken, harmful},
	{"signature-invalid", onTokens(signatureInvalid), ofToken, asWritten | harmful},
	{"token-mismatch", onRequest(tokenMismatch), ofToken, asWritten},
	{"refresh-unsupported", onRefresh(refreshUnsupported), ofAnything, 0},
	{"wrong-environment", wrongEnvironment, ofToken | ofTenant | ofAddress, 0},
	{"clock-skew", clockSkew, ofToken, harmful},
	{"token-replaced", tokenReplaced, ofToken | ofSession, 0},
	{"token-expired", onTokens(tokenExpired), ofToken | ofSession, 0},
	{"token-not-yet-valid", onTokens(tokenNotYetValid), ofToken, 0},
	{"tenant-mismatch", tenantMismatch, ofTenant | ofToken, asWritten},
	{"header-missing", headerMissing, ofHeaders, asWritten},
	{"header-invalid", onRequest(headerInvalid), ofHeaders, asWritten},
	{"refresh-key-missing", onTokens(refreshKeyMissing), ofToken | ofBody, 0},
	{"field-missing", onRequest(fieldMissing), ofBody, asWritten},
	{"field-invalid", onRequest(fieldInvalid), ofBody, asWritten},
	{"secret-in-body", onRequest(secretInBody), ofBody, asWritten | harmful},
	{"refresh-key-mismatch", onRefresh(refreshKeyMismatch), ofBody | ofToken, asWritten},
	{"refresh-too-early", onRefresh(refreshTooEarly), ofAnything, 0},
	{"token-encrypted", onTokens(tokenEncrypted), ofToken, 0},
	{"token-opaque", onTokens(tokenOpaque), ofToken, asWritten},
	{"time-in-milliseconds", onTokens(timeInMilliseconds), ofToken, 0},
	{"claim-duplicate", onTokens(claimDuplicate), ofToken, 0},
	{"claim-type", onTokens(claimType), ofToken, 0},
	{"no-expiry", onTokens(noExpiry), ofToken, 0},

	answerRule("password-expired", passwordExpired),
	answerRule("evidence-damaged", evidenceDamaged),

	responseRule("account-locked"),
	answerRule("two-factor", twoFactor),
	responseRule("bad-credentials"),
	{"password-retried", passwordRetried, ofBody, harmful},
	{"sign-in-repeated", signInRepeated, ofAnything, 0},
	responseRule("rate-limited"),
	{"retry-after-ignored", retryAfterIgnored, ofAnything, harmful},
	{"write-repeated", writeRepeated, ofAnything, harmful},
	responseRule("server-error"),
	responseRule("unauthorized"),
	responseRule("forbidden"),
	responseRule("bad-request"),
	responseRule("unexpected-response"),
}

// FindingIDs lists every id that a finding can have.
func FindingIDs() []string {
	ids := make([]string, len(rules))
	for i, r := range rules {
		ids[i] = r.id
	}
	return ids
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

// judge runs every rule, and leaves the findings in order.
func (s *subject) judge() {
	for rank, r := range rules {
		before := len(s.drafts)
		r.check(s)
		kept := slices.DeleteFunc(s.drafts[before:], func(d *draft) bool { return !s.weigh(d, r) })
		for _, d := range kept {
			d.ID = r.id
			d.rank = rank
		}
		s.drafts = s.drafts[:before+len(kept)]
	}

	slices.SortStableFunc(s.drafts, compareDrafts)
	s.dropUnproven()
	s.foldSymptom()
}
