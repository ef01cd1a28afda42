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
	ca, foreign := testkit.NewCA(t, "Good CA"), testkit.NewCA(t, "Foreign CA")
	caFile := testkit.File(t, "ca.der", string(ca.Cert.Raw))
	server := ca.Issue(t, "server")
	mutual := server.ServeTLS(t, hello, ca).URL
	misnamed := func(c *x509.Certificate) { c.IPAddresses, c.DNSNames = nil, []string{"other.example"} }
	silent := testkit.Serve(t, http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }))
	const nginx = "<html><head><title>400 %s</title></head></html>"

	for _, c := range []struct {
		url     string
		options transport.Options
		want    transport.Cause
		says    string
	}{
		{"http://" + testkit.ClosedPort(), transport.Options{}, transport.ConnectionRefused, "refused"},
		{silent, transport.Options{Timeout: 50 * time.Millisecond}, transport.Timeout, "timed out after 50ms"},
		{strings.Replace(silent, "http", "https", 1), transport.Options{}, transport.ConnectionFailed, "does not speak TLS"},
		{foreign.Issue(t, "server").ServeTLS(t, hello, nil).URL, transport.Options{}, transport.ServerCertUntrusted, "Foreign CA"},
		{ca.Issue(t, "server", testkit.Expired).ServeTLS(t, hello, nil).URL, transport.Options{}, transport.ServerCertExpired, "expired on"},
		{ca.Issue(t, "server", misnamed).ServeTLS(t, hello, nil).URL, transport.Options{}, transport.ServerCertHostname, "other.example"},
		{mutual, transport.Options{}, transport.ClientCertMissing, "client certificate"},
		{mutual, transport.Options{Identity: identity(t, foreign.Issue(t, "ada"))}, transport.ClientCertRejected, "issued by Foreign CA"},
		{mutual, transport.Options{Identity: identity(t, ca.Issue(t, "ada", testkit.Expired))}, transport.ClientCertExpired, "expired on"},
		{
			server.ServeTLS(t, answering(400, strings.Replace(nginx, "%s", "No required SSL certificate was sent", 1)), nil).URL,
			transport.Options{},
			transport.ClientCertMissing, "HTTP 400",
		},
		{
			server.ServeTLS(t, answering(400, strings.Replace(nginx, "%s", "The SSL certificate error", 1)), nil).URL,
			transport.Options{Identity: identity(t, foreign.Issue(t, "ada"))},
			transport.ClientCertRejected, "HTTP 400",
		},
		{mutual, transport.Options{Proxy: "ada:hunter2@" + testkit.ClosedPort()}, transport.Proxy, "cannot get through"},
		{mutual, transport.Options{Proxy: testkit.Serve(t, answering(407, ""))}, transport.Proxy, "username and password"},
		{silent, transport.Options{Proxy: testkit.Serve(t, answering(407, ""))}, transport.Proxy, "username and password"},
	} {
		c.options.CACert = caFile
		exchange, err := get(t, c.options, c.url, transport.Receiver{Keep: 1 << 10})
		testkit.Fails(t, err, c.says)
		testkit.Lacks(t, err.Error(), "hunter2")
		testkit.Equal(t, c.says, exchange.Failure.Cause, c.want)
	}
}

func TestMutualTLSWithTimings(t *testing.T) {
	ca := testkit.NewCA(t, "CA")
	options := transport.Options{CACert: testkit.File(t, "ca.pem", ca.CertPEM()), Identity: identity(t, ca.Issue(t, "ada"))}
	exchange, err := get(t, options, ca.Issue(t, "server").ServeTLS(t, hello, ca).URL, transport.Receiver{Keep: 5})
	testkit.Must(t, err)
	testkit.Equal(t, "body", []any{string(exchange.Response.Body), exchange.Response.Clipped}, []any{"hello", true})
	testkit.Contains(t, exchange.Timings.String(), "connect", "TLS", "wait", "total")
}

func TestAStreamIsWholeThoughLittleIsKept(t *testing.T) {
	var out bytes.Buffer
	receiver := transport.Receiver{Keep: 5, Stream: func(*transport.Response) io.Writer { return &out }}
	exchange, err := get(t, transport.Options{}, testkit.Serve(t, hello), receiver)
	testkit.Must(t, err)
	testkit.Equal(t, "bodies", []string{out.String(), string(exchange.Response.Body)}, []string{"hello, world", "hello"})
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
	for _, address := range []string{"http://ada:hun/ter2@proxy:1", "http://ada:hunter2@proxy:port", "ftp://ada:hunter2@proxy"} {
		_, err := transport.ParseProxy(address)
		testkit.Fails(t, err, "proxy")
		testkit.Lacks(t, err.Error(), "ter2")
	}
}
