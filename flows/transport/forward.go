package transport

import (
	"context"
	"io"
	"net/http"
	"strings"
	"time"
)

// RoundTrip passes on someone else's request, whose context must end once the response is
// read. The timeout bounds each silence until the response begins. An error is a *Failure,
// unless the request was cancelled and changed nothing.
func (c *Client) RoundTrip(request *http.Request) (*http.Response, error) {
	ctx, cancel := context.WithCancelCause(request.Context())
	timer := time.AfterFunc(c.options.Timeout, func() { cancel(context.DeadlineExceeded) })
	defer timer.Stop()

	tracer := &trace{start: time.Now()}
	request = request.WithContext(tracer.attach(ctx))
	if request.Body != nil {
		request.Body = upload{request.Body, timer, c.options.Timeout}
	}

	route := c.routeOf(request)
	route.keepSpelling(request)

	response, err := c.send(request, route)
	if err == nil {
		return response, nil
	}
	if failure := route.failure(whyEnded(ctx, err), tracer, false); failure != nil {
		return nil, failure
	}
	return nil, err
}

// keepSpelling sends a path as it was written. Where that has a character that Go would escape,
// Go would spell the whole path afresh, and turn %2F into a slash.
func (r route) keepSpelling(request *http.Request) {
	target := *request.URL
	if target.RawPath == "" || target.RawPath == target.EscapedPath() {
		return
	}

	target.Opaque = target.RawPath
	goesToProxy := target.Scheme == "http" && r.proxy != nil
	if goesToProxy || strings.HasPrefix(target.RawPath, "//") {
		target.Opaque = "//" + target.Host + target.RawPath // which is sent as a whole URL
	}
	request.URL = &target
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
