package transport

import (
	"context"
	"errors"
	"net"
	"net/http"
	"strings"
)

// MayHaveBeenCarriedOut reports the error of a write that left and got no whole reply, also
// if it was cancelled.
func MayHaveBeenCarriedOut(err error) bool {
	failure, _ := errors.AsType[*Failure](err)
	return failure != nil && failure.OutcomeUnknown
}

// MarkOutcomeUnknown makes it the failure of a write that may have arrived.
func (f *Failure) MarkOutcomeUnknown() {
	f.OutcomeUnknown = true
	f.Message += ". It may have been carried out"
}

// withoutReuse gives each request a connection of its own. When a used connection closes, net/http
// repeats a GET, or any request with an Idempotency-Key; on a new one it repeats nothing.
func withoutReuse(shared *http.Transport) *http.Transport {
	single := shared.Clone()
	single.MaxIdleConnsPerHost = -1 // unlike DisableKeepAlives, this adds no header
	return single
}

// send lets only a request that changes nothing be repeated.
func (c *Client) send(request *http.Request, r route) (*http.Response, error) {
	if onlyReads(request.Method) && !r.isWrite {
		return c.transport.RoundTrip(request)
	}
	return c.once.RoundTrip(request)
}

func onlyReads(method string) bool {
	return method == http.MethodGet || method == http.MethodHead || method == http.MethodOptions
}

// failure names the cause of an error, and says what became of a write. It is nil for a request
// that was cancelled and can have changed nothing.
func (r route) failure(err error, t *trace, answered bool) *Failure {
	mayHaveArrived := r.isWrite && t.reached() == Waiting && (answered || !isCertificateAlert(err))
	isCancelled := errors.Is(err, context.Canceled)

	var failure *Failure
	switch {
	case isCancelled && !mayHaveArrived:
		return nil
	case isCancelled:
		failure = fail(ConnectionFailed, "the request to %s was cancelled while it was under way", r.target.Host)
		failure.cancellation = err
	default:
		failure = r.classify(err, t, answered, mayHaveArrived)
	}

	switch {
	case mayHaveArrived:
		failure.MarkOutcomeUnknown()
	case r.isWrite:
		failure.NotSent = true
		failure.Message += ". The request was not sent"
	}
	return failure
}

// isCertificateAlert reports a refused handshake, of which TLS 1.3 tells only after our side is over.
func isCertificateAlert(err error) bool {
	operation, ok := errors.AsType[*net.OpError](err)
	return ok && operation.Op == "remote error" && strings.Contains(operation.Err.Error(), "certificate")
}

// whyEnded prefers the reason for which ctx ended to the error that this caused.
func whyEnded(ctx context.Context, err error) error {
	switch cause := context.Cause(ctx); {
	case cause == nil:
		return err
	case errors.Is(cause, context.DeadlineExceeded):
		return cause
	}
	return context.Canceled
}
