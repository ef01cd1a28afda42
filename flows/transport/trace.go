package transport

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"net/http/httptrace"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

// Stage is one step on the way to a response.
type Stage int

// The stages, in order.
const (
	Resolving Stage = iota
	Connecting
	Handshaking
	Waiting
)

// Phase is a stage that ended well.
type Phase struct {
	Stage  Stage
	Took   time.Duration
	Detail string // the addresses found or reached, or the TLS version

	Chain            []*x509.Certificate // the server's, after Handshaking
	CertificateAsked bool                // whether the server asked for ours
}

type traceKey struct{}

// trace times one request. Its hooks run on the transport's goroutines, and may
// do so after the request was given up.
type trace struct {
	start            time.Time
	certificateAsked atomic.Bool

	mu       sync.Mutex
	progress func(Phase)
	began    [Waiting + 1]time.Time
	took     [Waiting + 1]time.Duration
	stage    Stage
}

func (t *trace) attach(ctx context.Context) context.Context {
	ctx = context.WithValue(ctx, traceKey{}, t)
	return httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{
		DNSStart: func(httptrace.DNSStartInfo) { t.begin(Resolving) },
		DNSDone: func(info httptrace.DNSDoneInfo) {
			addresses := make([]string, len(info.Addrs))
			for i, address := range info.Addrs {
				addresses[i] = address.String()
			}
			t.end(Phase{Stage: Resolving, Detail: strings.Join(addresses, ", ")}, info.Err)
		},
		ConnectStart:      func(_, _ string) { t.begin(Connecting) },
		ConnectDone:       func(_, address string, err error) { t.end(Phase{Stage: Connecting, Detail: address}, err) },
		TLSHandshakeStart: func() { t.begin(Handshaking) },
		TLSHandshakeDone: func(state tls.ConnectionState, err error) {
			phase := Phase{Stage: Handshaking, Detail: tls.VersionName(state.Version), Chain: state.PeerCertificates}
			t.end(phase, err)
		},
		GotConn:              func(httptrace.GotConnInfo) { t.begin(Waiting) },
		GotFirstResponseByte: func() { t.end(Phase{Stage: Waiting}, nil) },
	})
}

func (t *trace) begin(stage Stage) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.began[stage] = time.Now()
	t.stage = stage
}

func (t *trace) end(phase Phase, err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	phase.Took = time.Since(t.began[phase.Stage])
	phase.CertificateAsked = t.certificateAsked.Load()
	t.took[phase.Stage] = phase.Took
	if err == nil && t.progress != nil {
		t.progress(phase)
	}
}

func (t *trace) reached() Stage {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.stage
}

func (t *trace) finish() Timings {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.progress = nil
	return Timings{
		DNS:     t.took[Resolving],
		Connect: t.took[Connecting],
		TLS:     t.took[Handshaking],
		Wait:    t.took[Waiting],
		Total:   time.Since(t.start),
	}
}
