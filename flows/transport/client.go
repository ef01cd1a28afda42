package transport

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"
)

// DefaultTimeout is how long a request may take unless the user says otherwise.
const DefaultTimeout = 30 * time.Second

const (
	idleTimeout       = 30 * time.Second
	maxHeaderBytes    = 1 << 20
	streamBufferBytes = 64 << 10
)

// Options say how to connect.
type Options struct {
	CACert   string // a file of CAs to trust beside the system's
	Identity *Identity
	Proxy    string // overrides the proxy variables
	Insecure bool
	Timeout  time.Duration
	Now      func() time.Time
	// IsWrite tells the requests that may change state. By default the method decides.
	IsWrite func(method, address string) bool
}

// Client sends requests exactly as given, follows no redirect, and sends a write only once.
type Client struct {
	transport *http.Transport
	once      *http.Transport // for what must not be repeated
	options   Options
}

// New prepares a client. It opens no connection.
func New(options Options) (*Client, error) {
	options.Timeout = cmp.Or(options.Timeout, DefaultTimeout)
	if options.Now == nil {
		options.Now = time.Now
	}
	if options.IsWrite == nil {
		options.IsWrite = func(method, _ string) bool { return !onlyReads(method) }
	}

	proxy, err := proxyFunc(options.Proxy)
	if err != nil {
		return nil, err
	}

	c := &Client{options: options}
	config := &tls.Config{
		MinVersion:         tls.VersionTLS12,
		InsecureSkipVerify: options.Insecure, //nolint:gosec // asked for, and only where the environment allows it
		// Unlike Certificates, this offers ours even if the server names other CAs.
		GetClientCertificate: c.offerCertificate,
		Renegotiation:        tls.RenegotiateOnceAsClient, // how some gateways ask for it
	}
	if options.CACert != "" {
		if config.RootCAs, err = loadAuthorities(options.CACert); err != nil {
			return nil, err
		}
	}

	// With a TLS config of its own the transport speaks HTTP/1.1, which keeps
	// the spelling of header names. HTTP/2 would also bring retries of its own.
	c.transport = &http.Transport{
		Proxy:                  proxy,
		OnProxyConnectResponse: checkTunnel,
		TLSClientConfig:        config,
		DisableCompression:     true,
		IdleConnTimeout:        idleTimeout,
		MaxResponseHeaderBytes: maxHeaderBytes,
	}
	c.once = withoutReuse(c.transport)
	return c, nil
}

// Close drops the connections that are being kept for reuse.
func (c *Client) Close() { c.transport.CloseIdleConnections() }

func (c *Client) offerCertificate(request *tls.CertificateRequestInfo) (*tls.Certificate, error) {
	if t, ok := request.Context().Value(traceKey{}).(*trace); ok {
		t.certificateAsked.Store(true)
	}
	if c.options.Identity == nil {
		return &tls.Certificate{}, nil
	}
	return &c.options.Identity.pair, nil
}

// Receiver says what to do with a response.
type Receiver struct {
	// Keep is how many bytes of the body the exchange holds, inflated. Unless there is a
	// Stream, reading stops there.
	Keep int
	// Stream, if set, is called once the headers are in, and the body as it came goes
	// to the writer that it returns. The timeout then bounds each silence.
	Stream func(*Response) io.Writer
	// Progress, if set, hears of each phase of the connection as it ends.
	Progress func(Phase)
}

// Do sends a request. The exchange is filled as far as it got, also on an error,
// which is a *Failure unless the request could not be built, or was cancelled and changed nothing.
func (c *Client) Do(ctx context.Context, request Request, receiver Receiver) (Exchange, error) {
	exchange := Exchange{Request: request, Sent: c.options.Now()}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)

	timer := time.AfterFunc(c.options.Timeout, func() { cancel(context.DeadlineExceeded) })
	defer timer.Stop()

	tracer := &trace{start: time.Now(), progress: receiver.Progress}
	outgoing, err := newHTTPRequest(tracer.attach(ctx), request)
	if err != nil {
		return exchange, err
	}

	route := c.routeOf(outgoing)

	incoming, err := c.send(outgoing, route)
	if err == nil {
		defer incoming.Body.Close()
		exchange.Received = c.options.Now()
		exchange.Response = &Response{Status: incoming.StatusCode, Headers: SortedHeaders(incoming.Header)}
		err = receiver.read(exchange.Response, incoming.Body, func(waiting bool) {
			timer.Stop()
			if waiting {
				timer.Reset(c.options.Timeout)
			}
		})
		exchange.Response.Inflate(receiver.Keep)
	}

	exchange.Timings = tracer.finish()

	_, outputFailed := errors.AsType[outputError](err)
	switch {
	case err == nil:
		exchange.Failure = route.gatewayRefusal(exchange.Response)
	case outputFailed:
		return exchange, err
	default:
		err = whyEnded(ctx, err)
		exchange.Failure = route.failure(err, tracer, exchange.Response != nil)
	}

	if exchange.Failure != nil {
		return exchange, exchange.Failure
	}
	return exchange, err
}

func (c *Client) routeOf(request *http.Request) route {
	timeout := c.options.Timeout
	if deadline, ok := request.Context().Deadline(); ok {
		timeout = min(timeout, time.Until(deadline).Round(100*time.Millisecond))
	}
	proxy, _ := c.transport.Proxy(request) // RoundTrip reports the same error
	return route{
		target:   request.URL,
		proxy:    proxy,
		identity: c.options.Identity,
		timeout:  timeout,
		isWrite:  c.options.IsWrite(request.Method, request.URL.String()),
		now:      c.options.Now(),
	}
}

// Check refuses a request that could not be sent as it is.
func (r Request) Check() error {
	if !IsHeaderName(r.Method) {
		return fmt.Errorf("%q is no HTTP method; use one such as GET or POST", r.Method)
	}
	for _, header := range r.Headers {
		if err := header.Check(); err != nil {
			return err
		}
	}
	return nil
}

func newHTTPRequest(ctx context.Context, request Request) (*http.Request, error) {
	if err := request.Check(); err != nil {
		return nil, err
	}

	outgoing, err := http.NewRequestWithContext(ctx, request.Method, request.URL, strings.NewReader(request.Body))
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		return nil, fmt.Errorf("the URL cannot be sent: %w; correct the path", wrapped.Err)
	}
	if err != nil {
		return nil, err
	}

	outgoing.Header["User-Agent"] = nil // or Go would send its own
	for _, header := range request.Headers {
		// Go writes these itself, and knows them by its own spelling.
		switch canonical := http.CanonicalHeaderKey(header.Name); canonical {
		case "Host":
			outgoing.Host = header.Value
		case "User-Agent", "Content-Length", "Transfer-Encoding":
			outgoing.Header.Add(canonical, header.Value)
		default:
			outgoing.Header[header.Name] = append(outgoing.Header[header.Name], header.Value)
		}
	}
	return outgoing, nil
}

// SortedHeaders lists a map of headers by name.
func SortedHeaders(header http.Header) (headers Headers) {
	for _, name := range slices.Sorted(maps.Keys(header)) {
		for _, value := range header[name] {
			headers = append(headers, Header{Name: name, Value: value})
		}
	}
	return headers
}

// outputError is a failure to write a streamed body, which is not the network's.
type outputError struct{ error }

// read takes in the body. While it streams, it tells setWaiting whether it is waiting
// for the server, so that a slow reader of the output causes no timeout.
func (r Receiver) read(response *Response, body io.Reader, setWaiting func(bool)) error {
	if r.Stream == nil {
		data, err := io.ReadAll(io.LimitReader(body, int64(r.Keep)+1))
		response.Body = bytes.Clone(data[:min(len(data), r.Keep)])
		response.Truncated = len(data) > r.Keep
		return err
	}

	out := r.Stream(response)
	buffer := make([]byte, streamBufferBytes)
	for {
		setWaiting(true)
		n, readErr := body.Read(buffer)
		setWaiting(false)

		room := r.Keep - len(response.Body)
		response.Body = append(response.Body, buffer[:min(n, room)]...)
		if n > room {
			response.Truncated = true
		}

		if _, err := out.Write(buffer[:n]); err != nil {
			return outputError{fmt.Errorf("cannot write the response: %w", err)}
		}
		if errors.Is(readErr, io.EOF) {
			return nil
		}
		if readErr != nil {
			return readErr
		}
	}
}
