package watch

import (
	"errors"
	"net/http"
	"net/http/httputil"
	"strings"
	"sync"

	"fhauth/flows/transport"
)

// forwardingHeaders are those that a ReverseProxy takes out. Here they are the client's own words.
var forwardingHeaders = []string{"Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Forwarded-Proto"}

func (w *Watcher) serve(out http.ResponseWriter, in *http.Request) {
	if why := w.whyRefused(in); why != "" {
		w.report(Observation{refusal: why})
		answer(out, http.StatusForbidden, why)
		return
	}

	w.serving.Add(1)
	defer w.serving.Done()
	recorder := w.record(in)
	defer recorder.finish() // also when the proxy gives up on a broken reply, which it does by a panic

	// A server may answer before it has read the whole request.
	_ = http.NewResponseController(out).EnableFullDuplex()

	proxy := httputil.ReverseProxy{
		Rewrite:       w.rewrite,
		Transport:     w.upstream,
		FlushInterval: -1,
		BufferPool:    buffers{},
		ErrorLog:      silentLog(),
		ModifyResponse: func(response *http.Response) error {
			out.Header()["Date"] = nil // or Go would add these where the server has not
			out.Header()["Content-Type"] = nil
			recorder.answered(response)
			return nil
		},
		ErrorHandler: func(out http.ResponseWriter, _ *http.Request, err error) {
			failure, _ := errors.AsType[*transport.Failure](err)
			recorder.failed(failure)
			answer(out, http.StatusBadGateway, err.Error())
		},
	}
	proxy.ServeHTTP(out, in)
}

func (w *Watcher) rewrite(r *httputil.ProxyRequest) {
	target := *w.base
	target.Path += r.In.URL.Path
	target.RawPath = w.base.EscapedPath() + r.In.URL.EscapedPath()
	target.RawQuery = r.In.URL.RawQuery
	target.ForceQuery = r.In.URL.ForceQuery
	r.Out.URL = &target
	r.Out.Host = ""

	hopByHop := strings.ToLower(strings.Join(r.In.Header["Connection"], ","))
	for _, name := range forwardingHeaders {
		if values, sent := r.In.Header[name]; sent && !strings.Contains(hopByHop, strings.ToLower(name)) {
			r.Out.Header[name] = values
		}
	}
}

const bufferSize = 32 << 10

var bufferPool = sync.Pool{New: func() any { return new([bufferSize]byte) }}

// buffers spares each request a new one.
type buffers struct{}

func (buffers) Get() []byte  { return bufferPool.Get().(*[bufferSize]byte)[:] } //nolint:forcetypeassert // see New
func (buffers) Put(b []byte) { bufferPool.Put((*[bufferSize]byte)(b)) }
