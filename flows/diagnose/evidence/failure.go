package evidence

import (
	"cmp"
	"strings"

	"fhauth/flows/diagnose/evidence/logline"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

// symptoms are the words in which curl, browsers and common HTTP libraries
// report a failed connection, in lower case. The first match counts.
var symptoms = []struct {
	cause   transport.Cause
	phrases []string
}{
	{transport.Proxy, []string{
		"curl: (5)", "could not resolve proxy", "connect tunnel failed", "from proxy after connect", "proxyconnect",
		"err_proxy", "err_tunnel", "proxyerror", "unable to tunnel",
	}},
	{transport.DNS, []string{
		"could not resolve host", "err_name_not_resolved", "enotfound", "no such host", "unknownhostexception",
		"name or service not known", "unknown_host",
	}},
	{transport.ClientCertMissing, []string{"certificate required", "certificate_required", "err_ssl_client_auth_cert_needed", "curl: (58)"}},
	{transport.ClientCertExpired, []string{"alert certificate expired", "alert_certificate_expired", "tls: expired certificate"}},
	{transport.ClientCertRejected, []string{
		"alert unknown ca", "alert_unknown_ca", "bad certificate", "bad_certificate", "alert certificate unknown",
		"alert certificate revoked", "err_bad_ssl_client_auth_cert", "tls: unknown certificate",
	}},
	{transport.ServerCertExpired, []string{"certificate has expired", "err_cert_date_invalid", "cert_has_expired", "sec_e_cert_expired"}},
	{transport.ServerCertHostname, []string{
		"no alternative certificate subject name", "does not match target host", "err_cert_common_name_invalid",
		"err_tls_cert_altname_invalid", "hostname mismatch", "certificate is valid for", "sec_e_wrong_principal",
	}},
	{transport.ServerCertUntrusted, []string{
		"ssl certificate problem", "curl: (60)", "err_cert_authority_invalid", "unknown authority", "pkix path building failed",
		"unable to get local issuer", "certificate_verify_failed", "self_signed_cert", "sec_e_untrusted_root",
		"untrustedroot", "unable_to_verify_leaf",
	}},
	{transport.Timeout, []string{
		"curl: (28)", "connection timed out", "operation timed out", "timed_out", "etimedout", "i/o timeout", "read timed out",
		"timeout of ",
	}},
	{transport.ConnectionRefused, []string{"curl: (7)", "connection refused", "connection_refused", "econnrefused", "failed to connect to", "actively refused"}},
	{transport.ConnectionFailed, []string{"curl: (", "wrong version number", "net::err_", "econnreset"}},
}

// programOutput tells an error that a program printed from a person's words about one.
var programOutput = text.Pattern(`^curl: \(|^\* |Error|Exception|ERR_|error:|x509:|tls:|dial tcp|\bE[A-Z]{6,}`)

// connectionFailure recognises a client's error message, or gives nil. Only
// curl's own lines are quoted whole: any other may have anything in it.
func connectionFailure(line string) *transport.Failure {
	lower := strings.ToLower(line[:min(len(line), 2000)])
	for _, symptom := range symptoms {
		for _, phrase := range symptom.phrases {
			if !strings.Contains(lower, phrase) {
				continue
			}
			if strings.HasPrefix(line, "curl: (") || strings.HasPrefix(line, "* ") || !strings.Contains(line, " ") {
				phrase = strings.TrimLeft(line, "* ")
			}
			return &transport.Failure{Cause: symptom.cause, Message: "the client reported “" + strings.TrimSpace(phrase) + "”"}
		}
	}
	return nil
}

// noteFailure ties a client's error to the request that still has no answer.
func (t *transcript) noteFailure(line string) {
	failure := connectionFailure(line)
	if failure == nil || len(t.items) > 1000 {
		return
	}
	fromCurl := strings.HasPrefix(line, "curl: (") || strings.HasPrefix(line, "* ")
	at, _ := logline.Time([]byte(line), t.now)
	someoneElses := !at.IsZero() && !strings.Contains(strings.ToLower(line), "finhub") // a log's line about a database, say
	answered := len(t.items) > 0 && t.items[len(t.items)-1].Response != nil
	switch {
	case someoneElses:
	case !fromCurl && (answered || !programOutput().MatchString(line)):
		t.hearsay = cmp.Or(t.hearsay, failure)
	default:
		// One failure is often reported on several lines, the first the most exactly.
		if item := t.open(); item.Failure == nil || item.Failure.Cause == transport.ConnectionFailed {
			item.Failure = failure
		}
		if len(t.Forms) == 0 {
			t.form("connection error")
		}
	}
}
