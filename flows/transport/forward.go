package transport

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net/http"
	"time"
)

// RoundTrip passes on someone else's request, whose context must end once the response is
// read. The timeout bounds each silence until the response begins. An error is a *Failure,
// unless the request was cancelled.
func (c *Client) RoundTrip(request *http.Request) (*http.Response, error) {
	ctx, cancel := context.WithCancelCause(request.Context())
	timer := time.AfterFunc(c.options.Timeout, func() { cancel(context.DeadlineExceeded) })
	defer timer.Stop()

	tracer := &trace{start: time.Now()}
	request = request.WithContext(tracer.attach(ctx))
	if request.Body != nil {
		request.Body = upload{request.Body, timer, c.options.Timeout}
	}

	response, err := c.transport.RoundTrip(request)
	if cause := context.Cause(ctx); err != nil && !errors.Is(cause, context.Canceled) {
		return nil, c.routeOf(request).classify(cmp.Or(cause, err), tracer, false)
	}
	return response, err
}

// upload puts a timer off for as long as a body keeps coming.
type upload struct {
	io.ReadCloser
	timer   *time.Timer
	timeout time.Duration
}

func (u upload) Read(p []byte) (int, error) {
	if u.timer.Stop() {
		u.timer.Reset(u.timeout)
	}
	return u.ReadCloser.Read(p)
}
