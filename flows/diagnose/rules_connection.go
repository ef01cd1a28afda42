package diagnose

import (
	"net/http"
	"strings"

	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

// lookUpFirst is the next step after a write whose outcome is unknown.
const lookUpFirst = "Look up whether it took effect before you send it again."

// connectionCause is why the request never reached the service, or "".
func (s *subject) connectionCause() transport.Cause {
	switch {
	case s.Failure != nil:
		return s.Failure.Cause
	case s.Response == nil:
		return ""
	case s.Response.Status == http.StatusProxyAuthRequired:
		return transport.Proxy
	}
	cause, _ := transport.CertificateRefusal(s.Response)
	return cause
}

// raiseConnection reports whether the connection failed for this cause.
func (s *subject) raiseConnection(cause transport.Cause, fix string) bool {
	switch {
	case s.connectionCause() != cause:
		return false
	case s.Failure != nil:
		if s.Failure.OutcomeUnknown {
			fix = lookUpFirst
		}
		s.raise(Error, "%s", plainText(text.Sentence(s.Failure.Message))).fix(fix)
	default:
		what := "the client certificate"
		if cause == transport.Proxy {
			what = "the proxy's credentials"
		}
		s.raise(Error, "The request was stopped on the way, over %s (%s): %s.",
			what, s.answerName(), s.serverWords()).
			fix(fix)
	}
	return true
}

func connectionRule(cause transport.Cause, fix string) rule {
	return answerRule(string(cause), func(s *subject) { s.raiseConnection(cause, fix) })
}

func connectionFailed(s *subject) {
	fix := "Check the scheme and port in the URL, and any proxy or firewall on the way."
	if s.Failure != nil && s.Failure.IsCutOff {
		fix = "The server has had the request, so check whether it took effect before you send it again. " +
			"If this recurs, look for a limit on size or time in a proxy or gateway."
	}
	s.raiseConnection(transport.ConnectionFailed, fix)
}

func clientCertMissing(s *subject) {
	const fix = "Give the client certificate from onboarding (--cert, and --cert-key if the key has its own file)."
	if s.raiseConnection(transport.ClientCertMissing, fix) {
		return
	}

	required := s.env != nil && s.env.ClientCert == finhub.Required
	if !required || !s.NoCertificate {
		return
	}

	if s.options.Live {
		s.raise(Error, "%s requires a client certificate, and none was given.", s.env.Title).fix(fix)
	} else if !s.succeeded() {
		s.raise(Warning, "%s requires a client certificate, and the command names none.", s.env.Title).
			explains(400, 403).
			about(ofAddress).
			fix(fix)
	}
}

func clientCertExpired(s *subject) {
	const fix = "Get a new client certificate, and register it with FinHub."
	if s.raiseConnection(transport.ClientCertExpired, fix) {
		return
	}
	if s.Certificate != nil && !transport.InDate(s.Certificate, s.at) {
		s.raise(Error, "The client certificate %s.", transport.Validity(s.Certificate, s.at)).fix(fix)
	}
}

func clientCertRejected(s *subject) {
	s.raiseConnection(transport.ClientCertRejected,
		"Use the client certificate that is registered for this environment, "+
			"with its intermediate CAs in the same file.")
}

func clientCertUnfit(s *subject) {
	if s.Certificate == nil || (s.env != nil && !s.env.IsProduction) {
		return
	}
	if faults := finhub.CertificateFaults(s.Certificate); len(faults) > 0 {
		s.raise(Warning, "The client certificate misses Production's requirements: %s.", strings.Join(faults, "; ")).
			fix("Get an X.509 v3 certificate for client authentication: RSA 2048 or stronger, SHA-256, " +
				"a year at most, with your organisation.")
	}
}
