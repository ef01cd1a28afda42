package transport_test

import (
	"bytes"
	"context"
	"crypto/x509"
	"errors"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"fhauth/flows/transport"
	"fhauth/session/testkit"
)

var hello = http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "hello, world") })

func get(t *testing.T, options transport.Options, url string, receiver transport.Receiver) (transport.Exchange, error) {
	t.Helper()
	client, err := transport.New(options)
	testkit.Must(t, err)
	defer client.Close()
	return client.Do(t.Context(), transport.Request{Method: "GET", URL: url}, receiver)
}

func identity(t *testing.T, party *testkit.Party) *transport.Identity {
	t.Helper()
	id, err := transport.LoadIdentity(testkit.File(t, "client.pem", party.CertPEM()+party.KeyPEM()), "", "")
	testkit.Must(t, err)
	return id
}

func answering(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { http.Error(w, body, status) }
}

func TestEachFailureHasItsCause(t *testing.T) {
	ca := testkit.NewCA(t, "Good CA")
	foreign := testkit.NewCA(t, "Foreign CA")
	caFile := testkit.File(t, "ca.der", string(ca.Cert.Raw))
	server := ca.Issue(t, "server")
	mutual := server.ServeTLS(t, hello, ca).URL
	misnamed := func(c *x509.Certificate) {
		c.IPAddresses = nil
		c.DNSNames = []string{"other.example"}
	}
	silent := testkit.Serve(t, http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }))
	nginx := func(title string) string {
		page := "<html><head><title>400 " + title + "</title></head></html>"
		return server.ServeTLS(t, answering(http.StatusBadRequest, page), nil).URL
	}

	tests := []struct {
		url     string
		options transport.Options
		want    transport.Cause
		says    string
	}{
		{
			url:  "http://" + testkit.ClosedPort(),
			want: transport.ConnectionRefused,
			says: "refused",
		},
		{
			url:     silent,
			options: transport.Options{Timeout: 50 * time.Millisecond},
			want:    transport.Timeout,
			says:    "timed out after 50ms",
		},
		{
			url:  strings.Replace(silent, "http", "https", 1),
			want: transport.ConnectionFailed,
			says: "does not speak TLS",
		},
		{
			url:  foreign.Issue(t, "server").ServeTLS(t, hello, nil).URL,
			want: transport.ServerCertUntrusted,
			says: "Foreign CA",
		},
		{
			url:  ca.Issue(t, "server", testkit.Expired).ServeTLS(t, hello, nil).URL,
			want: transport.ServerCertExpired,
			says: "expired on",
		},
		{
			url:  ca.Issue(t, "server", misnamed).ServeTLS(t, hello, nil).URL,
			want: transport.ServerCertHostname,
			says: "other.example",
		},
		{
			url:  mutual,
			want: transport.ClientCertMissing,
			says: "client certificate",
		},
		{
			url:     mutual,
			options: transport.Options{Identity: identity(t, foreign.Issue(t, "ada"))},
			want:    transport.ClientCertRejected,
			says:    "issued by Foreign CA",
		},
		{
			url:     mutual,
			options: transport.Options{Identity: identity(t, ca.Issue(t, "ada", testkit.Expired))},
			want:    transport.ClientCertExpired,
			says:    "expired on",
		},
		{
			url:  nginx("No required SSL certificate was sent"),
			want: transport.ClientCertMissing,
			says: "HTTP 400",
		},
		{
			url:     nginx("The SSL certificate error"),
			options: transport.Options{Identity: identity(t, foreign.Issue(t, "ada"))},
			want:    transport.ClientCertRejected,
			says:    "HTTP 400",
		},
		{
			url:     mutual,
			options: transport.Options{Proxy: "ada:hunter2@" + testkit.ClosedPort()},
			want:    transport.Proxy,
			says:    "cannot get through",
		},
		{
			url:     mutual,
			options: transport.Options{Proxy: testkit.Serve(t, answering(http.StatusProxyAuthRequired, ""))},
			want:    transport.Proxy,
			says:    "username and password",
		},
		{
			url:     silent,
			options: transport.Options{Proxy: testkit.Serve(t, answering(http.StatusProxyAuthRequired, ""))},
			want:    transport.Proxy,
			says:    "username and password",
		},
	}
	for _, test := range tests {
		test.options.CACert = caFile
		exchange, err := get(t, test.options, test.url, transport.Receiver{Keep: 1 << 10})
		testkit.Fails(t, err, test.says)
		testkit.Lacks(t, err.Error(), "hunter2")
		testkit.Equal(t, test.says, exchange.Failure.Cause, test.want)
	}
}

func TestMutualTLSWithTimings(t *testing.T) {
	ca := testkit.NewCA(t, "CA")
	options := transport.Options{
		CACert:   testkit.File(t, "ca.pem", ca.CertPEM()),
		Identity: identity(t, ca.Issue(t, "ada")),
	}
	exchange, err := get(t, options, ca.Issue(t, "server").ServeTLS(t, hello, ca).URL, transport.Receiver{Keep: 5})
	testkit.Must(t, err)
	testkit.Equal(t, "body", string(exchange.Response.Body), "hello")
	testkit.Equal(t, "clipped", exchange.Response.Truncated, true)
	testkit.Contains(t, exchange.Timings.String(), "connect", "TLS", "wait", "total")
}

func TestAStreamIsWholeThoughLittleIsKept(t *testing.T) {
	var out bytes.Buffer
	receiver := transport.Receiver{Keep: 5, Stream: func(*transport.Response) io.Writer { return &out }}
	exchange, err := get(t, transport.Options{}, testkit.Serve(t, hello), receiver)
	testkit.Must(t, err)
	testkit.Equal(t, "streamed", out.String(), "hello, world")
	testkit.Equal(t, "kept", string(exchange.Response.Body), "hello")
}

func TestCancellingIsNoFailure(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	url := testkit.Serve(t, http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		cancel()
		<-r.Context().Done()
	}))
	client, _ := transport.New(transport.Options{})
	exchange, err := client.Do(ctx, transport.Request{Method: "GET", URL: url}, transport.Receiver{})
	if !errors.Is(err, context.Canceled) || exchange.Failure != nil {
		t.Errorf("got %v and %v", err, exchange.Failure)
	}
}

func TestABadProxyAddressIsNotRepeated(t *testing.T) {
	addresses := []string{"http://ada:hun/ter2@proxy:1", "http://ada:hunter2@proxy:port", "ftp://ada:hunter2@proxy"}
	for _, address := range addresses {
		_, err := transport.ParseProxy(address)
		testkit.Fails(t, err, "proxy")
		testkit.Lacks(t, err.Error(), "ter2")
	}
}
