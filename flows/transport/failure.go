package transport

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strings"
	"time"

	"fhauth/session/redact"
	"fhauth/session/text"
)

// Cause is why a connection failed. Its value is the id of the finding.
type Cause string

// The causes.
const (
	DNS                 Cause = "dns"
	ConnectionRefused   Cause = "connection-refused"
	Timeout             Cause = "timeout"
	Proxy               Cause = "proxy"
	ServerCertUntrusted Cause = "server-cert-untrusted"
	ServerCertExpired   Cause = "server-cert-expired"
	ServerCertHostname  Cause = "server-cert-hostname"
	ClientCertMissing   Cause = "client-cert-missing"
	ClientCertRejected  Cause = "client-cert-rejected"
	ClientCertExpired   Cause = "client-cert-expired"
	ConnectionFailed    Cause = "connection-failed"
)

// The statuses with which nginx refuses a client certificate.
const (
	statusCertificateError    = 495
	statusCertificateRequired = 496
)

const (
	maxErrorPageBytes = 4096
	maxErrorLength    = 200
)

// stageActivities say what a request is doing at each stage.
var stageActivities = [...]string{
	Resolving:   "looking up its name",
	Connecting:  "connecting",
	Handshaking: "agreeing on TLS",
	Waiting:     "waiting for the answer",
}

// Failure is a connection that gave no answer from the service.
type Failure struct {
	Cause    Cause
	Message  string
	IsCutOff bool // the reply had begun

	OutcomeUnknown bool // it was a write, and may have arrived
	NotSent        bool // it was a write, and cannot have arrived
	cancellation   error
}

func (f *Failure) Error() string { return f.Message }

// Unwrap gives context.Canceled for a write that was cancelled, or else nil.
func (f *Failure) Unwrap() error { return f.cancellation }

func fail(cause Cause, format string, args ...any) *Failure {
	return &Failure{Cause: cause, Message: fmt.Sprintf(format, args...)}
}

// CutOff is the failure of a reply that ended in the middle of its body.
func CutOff(host string, err error) *Failure {
	failure := fail(ConnectionFailed, "the reply from %s was cut off in the middle of its body: %v", host, rootCause(err))
	failure.IsCutOff = true
	return failure
}

// route is what is known of a connection, for naming the cause of its failure.
type route struct {
	target, proxy *url.URL
	identity      *Identity
	timeout       time.Duration
	now           time.Time
	isWrite       bool
}

func (r route) classify(err error, t *trace, answered, mayHaveArrived bool) *Failure {
	host := r.target.Host
	if failure := r.proxyFailure(err, t.reached()); failure != nil {
		return failure
	}
	if verification, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return r.serverCertFailure(verification)
	}

	operation, _ := errors.AsType[*net.OpError](err)
	_, unresolved := errors.AsType[*net.DNSError](err)
	_, notTLS := errors.AsType[tls.RecordHeaderError](err)
	timedOut := errors.Is(err, context.DeadlineExceeded) || (operation != nil && operation.Timeout())
	switch {
	case unresolved:
		return fail(DNS, "the name %s was not found in DNS", r.target.Hostname())
	case timedOut && answered:
		return fail(Timeout, "%s began to answer, then timed out after %v", host, r.timeout)
	case timedOut:
		activity := stageActivities[t.reached()]
		return fail(Timeout, "the request to %s timed out after %v, while %s", host, r.timeout, activity)
	case operation != nil && operation.Op == "dial":
		return fail(ConnectionRefused, "cannot connect to %s: %v", host, rootCause(err))
	case notTLS:
		return fail(ConnectionFailed, "%s does not speak TLS on that port, so its URL may need http://", host)
	case answered:
		return CutOff(host, err)
	case t.certificateAsked.Load() && !mayHaveArrived:
		// Under TLS 1.3 the refusal comes after our side of the handshake is
		// over, and often as a plain reset. For a write, a reset proves too little.
		return r.clientCertFailure(rootCause(err).Error())
	}

	return fail(ConnectionFailed, "the connection to %s://%s broke before an answer came: %v",
		r.target.Scheme, host, rootCause(err))
}

func (r route) proxyFailure(err error, reached Stage) *Failure {
	if variable, ok := errors.AsType[proxyVariableError](err); ok {
		return fail(Proxy, "%v", variable)
	}
	if r.proxy == nil {
		return nil
	}
	if tunnel, ok := errors.AsType[tunnelError](err); ok {
		return r.proxyRefusal(tunnel.status)
	}

	operation, ok := errors.AsType[*net.OpError](err)
	connectFailed := ok && operation.Op == "proxyconnect"
	if connectFailed || reached < Handshaking {
		return fail(Proxy, "cannot get through the proxy %s: %v", r.proxy.Host, rootCause(err))
	}
	return nil
}

func (r route) proxyRefusal(status int) *Failure {
	if status == http.StatusProxyAuthRequired || status == http.StatusUnauthorized {
		if _, hasPassword := r.proxy.User.Password(); r.proxy.User != nil && !hasPassword {
			return fail(Proxy, "the proxy %s wants its password, which is stored only where there is a keyring (%v)",
				r.proxy.Host, tunnelError{status})
		}
		return fail(Proxy, "the proxy %s wants a valid username and password (%v)", r.proxy.Host, tunnelError{status})
	}
	return fail(Proxy, "the proxy %s would not connect to %s (%v)", r.proxy.Host, r.target.Host, tunnelError{status})
}

func (r route) serverCertFailure(err *tls.CertificateVerificationError) *Failure {
	leaf := err.UnverifiedCertificates[0]
	if _, ok := errors.AsType[x509.HostnameError](err); ok {
		names := leaf.DNSNames
		for _, address := range leaf.IPAddresses {
			names = append(names, address.String())
		}
		if len(names) == 0 {
			names = []string{"no host name"}
		}
		return fail(ServerCertHostname, "the server's certificate is for %s, and does not match the host name %s",
			strings.Join(names, ", "), r.target.Hostname())
	}
	if invalid, ok := errors.AsType[x509.CertificateInvalidError](err); ok && invalid.Reason == x509.Expired {
		return fail(ServerCertExpired, "the server's certificate %s", Validity(invalid.Cert, r.now))
	}

	reason := "an unknown authority"
	if _, unknown := errors.AsType[x509.UnknownAuthorityError](err); !unknown {
		reason = "but " + strings.TrimPrefix(err.Err.Error(), "x509: ")
	}

	return fail(ServerCertUntrusted, "the server's certificate is not trusted: it was issued by %s, %s",
		Name(leaf.Issuer), reason)
}

func (r route) clientCertFailure(evidence string) *Failure {
	switch {
	case r.identity == nil:
		return fail(ClientCertMissing, "the server requires a client certificate, and none was given (%s)", evidence)
	case !InDate(r.identity.Leaf(), r.now):
		return fail(ClientCertExpired, "the server rejected the client certificate, which %s (%s)",
			Validity(r.identity.Leaf(), r.now), evidence)
	}
	return fail(ClientCertRejected, "the server rejected the client certificate of %s, issued by %s (%s)",
		Name(r.identity.Leaf().Subject), Name(r.identity.Leaf().Issuer), evidence)
}

// gatewayRefusal recognises an answer that came from the way there, not from the service.
func (r route) gatewayRefusal(response *Response) *Failure {
	if r.proxy != nil && response.Status == http.StatusProxyAuthRequired {
		return r.proxyRefusal(response.Status)
	}
	if wantsHTTPS(response) {
		return fail(ConnectionFailed, "%s speaks TLS on that port, so its URL needs https://", r.target.Host)
	}
	if _, ok := CertificateRefusal(response); ok {
		return r.clientCertFailure("HTTP " + response.StatusLine())
	}
	return nil
}

// CertificateRefusal recognises the error pages with which gateways such as
// nginx refuse a client certificate after the handshake.
func CertificateRefusal(response *Response) (Cause, bool) {
	switch response.Status {
	case statusCertificateRequired:
		return ClientCertMissing, true
	case statusCertificateError:
		return ClientCertRejected, true
	}

	if response.Status < http.StatusBadRequest || response.Status > http.StatusForbidden {
		return "", false
	}

	page := strings.ToLower(errorPage(response))
	has := func(phrase string) bool { return strings.Contains(page, phrase) }
	switch {
	case !has("ssl certificate") && !has("client certificate"):
		return "", false
	case has("required") || has("missing") || has("no client"):
		return ClientCertMissing, true
	}
	return ClientCertRejected, true
}

// wantsHTTPS recognises what Go and nginx say to plain HTTP on a TLS port.
func wantsHTTPS(response *Response) bool {
	if response.Status != http.StatusBadRequest {
		return false
	}
	page := errorPage(response)
	return strings.Contains(page, "HTTP request to an HTTPS server") ||
		strings.Contains(page, "HTTP request was sent to HTTPS port")
}

func errorPage(response *Response) string {
	return string(response.Body[:min(len(response.Body), maxErrorPageBytes)])
}

func rootCause(err error) error {
	if errors.Is(err, context.DeadlineExceeded) {
		return errors.New("it timed out")
	}
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	return errors.New(text.Shorten(new(redact.Redactor).Redact(err.Error()), maxErrorLength))
}
