package transport_test

import (
	"context"
	"crypto/tls"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/testkit"
)

func connect(t *testing.T, options transport.Options) *transport.Client {
	t.Helper()
	options.IsWrite = finhub.IsWrite
	client, err := transport.New(options)
	testkit.Must(t, err)
	t.Cleanup(client.Close)
	return client
}

func TestAWriteIsSentOnce(t *testing.T) {
	tests := []struct {
		method, path, header, body string
		arrivals                   int32
	}{
		{"POST", "/pay", "Idempotency-Key", "{}", 1},
		{"DELETE", "/pay", "X-Idempotency-Key", "", 1},
		{"GET", "/api/v2.1/consent/verification/verify/abc", "Accept", "", 1},
		{"GET", "/balance", "Accept", "", 2},
	}

	for _, test := range tests {
		var arrivals atomic.Int32
		server := httptest.NewUnstartedServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
			if r.ProtoMajor != 1 || r.Close {
				t.Errorf("the request came by %s, with the headers %v", r.Proto, r.Header)
			}
			if r.URL.Path == test.path {
				arrivals.Add(1)
				panic(http.ErrAbortHandler)
			}
		}))
		server.TLS = &tls.Config{NextProtos: []string{"h2", "http/1.1"}, ClientAuth: tls.RequestClientCert}
		server.EnableHTTP2 = true
		server.StartTLS()
		t.Cleanup(server.Close)

		client := connect(t, transport.Options{Insecure: true})
		for _, method := range []string{"GET", "POST"} {
			_, err := client.Do(t.Context(), transport.Request{Method: method, URL: server.URL}, transport.Receiver{})
			testkit.Must(t, err)
		}
		_, err := client.Do(t.Context(), transport.Request{
			Method: test.method, URL: server.URL + test.path, Body: test.body,
			Headers: transport.Headers{{Name: test.header, Value: "1"}},
		}, transport.Receiver{})

		testkit.Equal(t, test.method+" "+test.path, arrivals.Load(), test.arrivals)
		testkit.Equal(t, "its outcome is unknown", transport.MayHaveBeenCarriedOut(err), test.arrivals == 1)
		if test.arrivals == 1 {
			testkit.Lacks(t, err.Error(), "certificate")
		}
	}
}

func TestAFailedWriteSaysWhetherItLeft(t *testing.T) {
	const unknown, notSent = "It may have been carried out", "The request was not sent"
	silent := testkit.Serve(t, http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }))
	cutOff := testkit.Serve(t, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Length", "1000")
		_, _ = io.WriteString(w, "start")
	}))
	untrusted := testkit.NewCA(t, "Foreign CA").Issue(t, "server").ServeTLS(t, hello, nil).URL

	for url, want := range map[string]string{
		silent: unknown, cutOff: unknown, untrusted: notSent, "http://" + testkit.ClosedPort(): notSent,
	} {
		client := connect(t, transport.Options{Timeout: time.Second})
		_, err := client.Do(t.Context(), transport.Request{Method: "POST", URL: url}, transport.Receiver{Keep: 100})
		testkit.Fails(t, err, want)
		testkit.Equal(t, err.Error(), transport.MayHaveBeenCarriedOut(err), want == unknown)
	}
}

func TestACancelledWriteMayHaveBeenCarriedOutOnceItLeft(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	url := testkit.Serve(t, http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		cancel()
		<-r.Context().Done()
	}))
	client := connect(t, transport.Options{})

	for _, left := range []bool{true, false} {
		_, err := client.Do(ctx, transport.Request{Method: "POST", URL: url}, transport.Receiver{})
		testkit.Equal(t, "it was cancelled", errors.Is(err, context.Canceled), true)
		testkit.Equal(t, "its outcome is unknown", transport.MayHaveBeenCarriedOut(err), left)
		testkit.Equal(t, "it says so", strings.Contains(err.Error(), "carried out"), left)
	}
}
