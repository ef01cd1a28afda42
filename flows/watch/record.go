package watch

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net/http"
	"strings"
	"sync"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
)

// How much of each body is kept to be judged. The rest is only passed on.
const (
	keptRequest  = 16 << 10
	keptResponse = 64 << 10
)

// recorder copies one exchange as it streams by.
type recorder struct {
	watcher  *Watcher
	exchange transport.Exchange
	request  *tap
	response *tap
	reported sync.Once
}

func (w *Watcher) record(in *http.Request) *recorder {
	target := in.RequestURI // as the client spelt it
	if !strings.HasPrefix(target, "/") {
		target = in.URL.RequestURI()
	}

	r := &recorder{watcher: w, request: &tap{ReadCloser: in.Body, limit: keptRequest, ended: in.ContentLength == 0}}
	r.exchange.Sent = w.now()
	r.exchange.Request = transport.Request{
		Method:  in.Method,
		URL:     w.Upstream + target,
		Headers: transport.SortedHeaders(in.Header),
	}
	in.Body = r.request
	return r
}

// answered reports the exchange just before the client has all of the reply, so that its
// next request cannot be judged first.
func (r *recorder) answered(response *http.Response) {
	r.exchange.Received = r.watcher.now()
	r.exchange.Response = &transport.Response{
		Status:  response.StatusCode,
		Headers: transport.SortedHeaders(response.Header),
	}

	r.response = &tap{ReadCloser: response.Body, limit: keptResponse, atEnd: r.finish}
	if response.Body == http.NoBody || response.StatusCode == http.StatusSwitchingProtocols {
		r.response.ended = true
		r.finish()
		return
	}
	response.Body = r.response
}

// failed takes the cause, or nil if it was the client that gave up on what changes nothing.
func (r *recorder) failed(failure *transport.Failure) {
	r.exchange.Failure = failure
	r.finish()
}

func (r *recorder) finish() {
	r.reported.Do(func() {
		item := capture.Item{Exchange: r.exchange, Seen: capture.Whole}
		item.Timings.Total = r.watcher.now().Sub(item.Sent)

		body, isWhole, _ := r.request.kept()
		if isWhole {
			item.Request.Body = string(body)
		} else {
			item.Seen.Body = capture.None
		}

		if r.response != nil {
			r.addResponseBody(&item)
		}
		r.watcher.report(Observation{item: item})
	})
}

func (r *recorder) addResponseBody(item *capture.Item) {
	body, isWhole, err := r.response.kept()
	item.Response.Body = body
	item.Response.Truncated = !isWhole
	if err != nil && !errors.Is(err, context.Canceled) {
		item.Failure = transport.CutOff(r.watcher.base.Host, err)
		if finhub.IsWrite(item.Request.Method, item.Request.URL) {
			item.Failure.MarkOutcomeUnknown()
		}
	}
}

// tap keeps the start of a body that is being read.
type tap struct {
	io.ReadCloser
	limit int
	atEnd func()

	mu    sync.Mutex // a request's body is read on the transport's goroutine
	start []byte
	size  int64
	ended bool
	err   error
}

func (t *tap) Read(p []byte) (int, error) {
	n, err := t.ReadCloser.Read(p)

	t.mu.Lock()
	t.start = append(t.start, p[:min(n, t.limit-len(t.start))]...)
	t.size += int64(n)
	if errors.Is(err, io.EOF) {
		t.ended = true
	} else {
		t.err = cmp.Or(t.err, err)
	}
	t.mu.Unlock()

	if err != nil && t.atEnd != nil {
		t.atEnd()
	}
	return n, err
}

func (t *tap) kept() (start []byte, isWhole bool, err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.start, t.ended && t.size == int64(len(t.start)), t.err
}
