// Package watch stands between a user's client and an environment. It passes each
// exchange on as it is, and has it judged. It writes nothing to disk.
package watch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"sync"
	"time"

	"fhauth/flows"
	"fhauth/flows/demo"
	"fhauth/flows/diagnose"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/timeout"
)

// UsualPort is where a watch that a person points a client at listens, if it is free.
const UsualPort = 8788

const (
	readHeaderTimeout = 30 * time.Second
	closingGrace      = time.Second

	// backlog is how many exchanges may wait to be judged before the client has to wait too.
	backlog = 256
)

// ErrProduction refuses to lend Production's certificate to another program.
var ErrProduction = errors.New("watch does not stand in front of Production; try the client against Integration")

// Options say what to watch.
type Options struct {
	// Profile is the environment to pass requests on to. Nil starts a demo server.
	Profile      *flows.Profile
	DemoLifetime time.Duration

	Ports  []uint16 // the first that is free is used, and 0 is any
	Tenant string   // the one to expect, or "" for any
	Now    func() time.Time
}

// Watcher is a running watch. Next and Close may be called from any goroutine; Judge and
// Diagnosis belong to one.
type Watcher struct {
	URL      string // for the client to use as its base URL
	Upstream string // where its requests go
	OwnDemo  bool

	base     *url.URL
	upstream *transport.Client
	server   *http.Server
	now      func() time.Time
	stopDemo context.CancelFunc

	seen    chan Observation
	closed  chan struct{}
	serving sync.WaitGroup
	closing sync.Once
	run     *diagnose.Run
}

// Start listens on loopback. It opens no connection until a request comes.
func Start(ctx context.Context, options Options) (w *Watcher, err error) {
	demoCtx, stopDemo := context.WithCancel(context.WithoutCancel(ctx))
	defer func() {
		if err != nil {
			stopDemo()
		}
	}()

	w = &Watcher{
		OwnDemo:  options.Profile == nil,
		now:      options.Now,
		stopDemo: stopDemo,
		seen:     make(chan Observation, backlog),
		closed:   make(chan struct{}),
	}
	if w.OwnDemo {
		profile := flows.NewProfile("demo", finhub.EnvironmentOfKind("demo"))
		profile.BaseURL, err = demo.New(options.DemoLifetime, options.Now).Listen(demoCtx, "127.0.0.1:0", nil)
		if err != nil {
			return nil, err
		}
		options.Profile = &profile
		options.Tenant = demo.Tenant
	}
	if err := w.connect(options.Profile); err != nil {
		return nil, err
	}

	listener, err := listen(ctx, options.Ports)
	if err != nil {
		return nil, err
	}
	w.URL = "http://" + listener.Addr().String()
	if w.isOwnAddress(w.base) {
		_ = listener.Close()
		return nil, fmt.Errorf("the environment's base URL is the watch's own address, %s; give the real one", w.URL)
	}

	w.run = diagnose.NewRun(diagnose.Options{Env: options.Profile.Env, Tenant: options.Tenant, Now: options.Now()})
	w.server = &http.Server{
		Handler:                      http.HandlerFunc(w.serve),
		ReadHeaderTimeout:            readHeaderTimeout,
		DisableGeneralOptionsHandler: true,
		ErrorLog:                     silentLog(),
	}
	go func() { _ = w.server.Serve(listener) }()

	// A client may resolve localhost to either address, though not every machine has the second.
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	if second, err := new(net.ListenConfig).Listen(ctx, "tcp", net.JoinHostPort("::1", port)); err == nil {
		go func() { _ = w.server.Serve(second) }()
	}
	return w, nil
}

func silentLog() *log.Logger { return log.New(io.Discard, "", 0) }

func (w *Watcher) connect(p *flows.Profile) (err error) {
	if p.Env.IsProduction {
		return ErrProduction
	}
	w.base, err = p.Base()
	if err != nil {
		return err
	}
	w.Upstream = w.base.String()

	identity, err := p.Identity()
	if err != nil {
		return err
	}
	w.upstream, err = p.Connect(identity, w.now)
	return err
}

func listen(ctx context.Context, ports []uint16) (listener net.Listener, err error) {
	for _, port := range ports {
		listener, err = new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:"+strconv.Itoa(int(port)))
		if err == nil {
			return listener, nil
		}
	}
	return nil, fmt.Errorf("the watch cannot start: %w; choose another port", err)
}

// Next waits for exchanges, and gives all that have come. It gives none once ctx has ended,
// or the watch is closed and has no more.
func (w *Watcher) Next(ctx context.Context) (batch []Observation) {
	select {
	case first := <-w.seen:
		batch = append(batch, first)
	case <-w.closed:
	case <-ctx.Done():
		return nil
	}
	return append(batch, w.Waiting()...)
}

// Waiting gives the exchanges that have come, without waiting for any.
func (w *Watcher) Waiting() (batch []Observation) {
	for range backlog {
		select {
		case next := <-w.seen:
			batch = append(batch, next)
		default:
			return batch
		}
	}
	return batch
}

func (w *Watcher) report(observation Observation) {
	select {
	case w.seen <- observation:
	case <-w.closed:
	}
}

// NoteFailure keeps the diagnosis from passing for that of a client that ran to its end.
func (w *Watcher) NoteFailure(err error) {
	w.run.NoteUnread("The command failed (" + err.Error() + "), so it may not have made all its requests. " +
		"Look for the reason in its own output.")
}

// Diagnosis sums up what has been judged so far.
func (w *Watcher) Diagnosis() *diagnose.Diagnosis { return w.run.Diagnosis() }

// Close gives the requests under way a moment to end, and stops listening.
func (w *Watcher) Close() { w.closing.Do(w.close) }

func (w *Watcher) close() {
	ctx, cancel := context.WithTimeout(context.Background(), closingGrace)
	defer cancel()
	if w.server.Shutdown(ctx) != nil {
		_ = w.server.Close()
		_, _ = timeout.Call(closingGrace, func() (struct{}, error) { // for those that were cut short to be reported
			w.serving.Wait()
			return struct{}{}, nil
		})
	}

	w.upstream.Close()
	w.stopDemo()
	close(w.closed)
}
