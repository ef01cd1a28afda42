package evidence

import (
	"strings"

	"fhauth/flows/transport"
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
	{transport.ClientCertMissing, []string{"certificate required", "certificate_required", "err_ssl_client_auth_cert_needed"}},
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
	}},
	{transport.Timeout, []string{
		"curl: (28)", "connection timed out", "operation timed out", "timed_out", "etimedout", "i/o timeout", "read timed out",
	}},
	{transport.ConnectionRefused, []string{"curl: (7)", "connection refused", "connection_refused", "econnrefused", "failed to connect to"}},
	{transport.ConnectionFailed, []string{"curl: (35)", "curl: (52)", "curl: (55)", "curl: (56)", "net::err_", "econnreset"}},
}

// connectionFailure recognises a client's error message, or gives nil.
func connectionFailure(line string) *transport.Failure {
	if len(line) > 2000 {
		return nil
	}
	lower := strings.ToLower(line)
	for _, symptom := range symptoms {
		for _, phrase := range symptom.phrases {
			if strings.Contains(lower, phrase) {
				return &transport.Failure{Cause: symptom.cause, Message: "the client reported “" + strings.TrimLeft(line, "* ") + "”"}
			}
		}
	}
	return nil
}
