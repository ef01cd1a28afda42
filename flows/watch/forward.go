package watch

import (
	"cmp"
	"errors"
	"net/http"
	"net/http/httputil"
	"net/url"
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
			w.stayInFront(response, in.Host)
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
	target.RawPath = w.base.EscapedPath() + cmp.Or(r.In.URL.RawPath, r.In.URL.EscapedPath())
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

// stayInFront points a Location under the upstream's base URL at the watch, or the client would go around it.
func (w *Watcher) stayInFront(response *http.Response, ownHost string) {
	location, err := url.Parse(response.Header.Get("Location"))
	if err != nil {
		return
	}
	if location.Host != "" && originOf(w.base.ResolveReference(location)) != originOf(w.base) {
		return
	}
	path := cmp.Or(location.RawPath, location.EscapedPath())
	rest, isUnderBase := strings.CutPrefix(path, w.base.EscapedPath()+"/")
	if !isUnderBase {
		return
	}

	tail := url.URL{RawQuery: location.RawQuery, Fragment: location.Fragment}
	response.Header.Set("Location", "http://"+ownHost+"/"+rest+tail.String())
}

// originOf is the same however a URL spells its host and its port.
func originOf(u *url.URL) string {
	usualPort := "80"
	if u.Scheme == "https" {
		usualPort = "443"
	}
	return u.Scheme + " " + strings.ToLower(u.Hostname()) + " " + cmp.Or(u.Port(), usualPort)
}

const bufferSize = 32 << 10

var bufferPool = sync.Pool{New: func() any { return new([bufferSize]byte) }}

// buffers spares each request a new one.
type buffers struct{}

func (buffers) Get() []byte  { return bufferPool.Get().(*[bufferSize]byte)[:] } //nolint:forcetypeassert // see New
func (buffers) Put(b []byte) { bufferPool.Put((*[bufferSize]byte)(b)) }
