// Package flows talks to FinHub: it signs in, refreshes, sends and signs out, for the
// screens and the commands alike.
package flows

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/store"
)

// ErrSignedOut marks every error that signing in would fix.
var ErrSignedOut = errors.New("not signed in")

type signedOutError struct{ error }

func (signedOutError) Is(target error) bool { return target == ErrSignedOut }

func (e signedOutError) Unwrap() error { return e.error }

func signedOut(format string, args ...any) error {
	return signedOutError{fmt.Errorf(format, args...)}
}

// Client runs the flows for one profile. It may be used from several goroutines.
type Client struct {
	// AskPassphrase, if set, is called when the certificate needs one.
	AskPassphrase func() (string, error)

	profile Profile
	now     func() time.Time
	shared  *store.Store
	store   atomic.Pointer[store.Store] // shared, until that cannot be written

	mu         sync.Mutex
	transport  *transport.Client
	passphrase string // the one that opened the certificate
}

// NewClient returns a client that keeps its session in sessions.
func NewClient(profile Profile, sessions *store.Store, now func() time.Time) *Client {
	c := &Client{profile: profile, now: now, shared: sessions}
	c.store.Store(sessions)
	return c
}

// Profile is what the client was made for.
func (c *Client) Profile() Profile { return c.profile }

// Now is the time on the client's clock.
func (c *Client) Now() time.Time { return c.now() }

// Outcome is what a flow did. It is filled as far as the flow got, also on an error.
type Outcome struct {
	Session  session.Session
	Exchange *transport.Exchange // nil if nothing was sent
	Summary  string              // a sentence on what happened
	Warnings []string
	Renewed  bool  // a refresh moved the deadline
	Unsaved  error // why the session now lives in memory only
}

// Session loads the profile's stored session, expired or not.
func (c *Client) Session() (session.Session, error) {
	s, err := c.store.Load().Load(c.profile.Name)
	switch {
	case errors.Is(err, store.ErrNoSession):
		err = signedOut("%w to %s", err, c.profile.Name)
	case errors.Is(err, store.ErrUnreadable):
		err = signedOutError{err}
	case err == nil:
		err = c.profile.CheckOwns(s)
	}
	if err != nil {
		return session.Session{}, err
	}
	return s, nil
}

// connect builds the transport on first use, so that a flow which stays offline
// needs no certificate and no passphrase.
func (c *Client) connect() (*transport.Client, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.transport != nil {
		return c.transport, nil
	}

	p := c.profile
	identity, err := p.Unlock(c.findPassphrase)
	if err != nil {
		return nil, err
	}
	c.passphrase = p.CertPassword

	c.transport, err = p.Connect(identity, c.now)
	return c.transport, err
}

func (c *Client) findPassphrase() (string, error) {
	if remembered := c.rememberedPassphrase(); remembered != "" {
		return remembered, nil
	}
	if c.AskPassphrase == nil {
		return "", nil
	}
	return c.AskPassphrase()
}

// rememberedPassphrase is the one kept with the session, if that used the same certificate.
func (c *Client) rememberedPassphrase() string {
	s, err := c.Session()
	if err != nil || s.Settings.Cert != ExpandPath(c.profile.Cert) {
		return ""
	}
	return c.store.Load().Secrets(s).CertPassword
}

// Close drops the client's idle connections.
func (c *Client) Close() {
	// A flow that holds the lock may be waiting for the keyring.
	if !c.mu.TryLock() {
		return
	}
	defer c.mu.Unlock()

	if c.transport != nil {
		c.transport.Close()
	}
}

// Send sends a prepared request. The exchange is nil if it never left.
func (c *Client) Send(
	ctx context.Context, request transport.Request, receiver transport.Receiver,
) (*transport.Exchange, error) {
	client, err := c.connect()
	if err != nil {
		return nil, err
	}

	exchange, err := client.Do(ctx, request, receiver)
	neverLeft := exchange.Failure == nil && exchange.Response == nil
	if err != nil && neverLeft {
		return nil, err
	}
	return &exchange, err
}

// lock waits for the session for as long as another process could need it.
func (c *Client) lock(ctx context.Context) (unlock func(), err error) {
	longestRequest := max(c.profile.Timeout, transport.DefaultTimeout)
	ctx, cancel := context.WithTimeout(ctx, longestRequest+10*time.Second)
	defer cancel()

	return c.store.Load().Lock(ctx, c.profile.Name)
}

// withSession is the one path by which a session changes: lock, read it again,
// act. The action saves what it changes.
func (c *Client) withSession(ctx context.Context, act func(session.Session) (Outcome, error)) (Outcome, error) {
	unlock, err := c.lock(ctx)
	if err != nil {
		return Outcome{}, err
	}
	defer unlock()

	s, err := c.Session()
	if err != nil {
		return Outcome{}, err
	}
	return act(s)
}

// save stores a changed session. A token that the server has issued is not lost
// to a full disk: it is then kept in memory.
func (c *Client) save(out *Outcome) {
	if err := c.store.Load().Update(out.Session); err != nil {
		c.keepInMemory(out, err)
	}
}

func (c *Client) keepInMemory(out *Outcome, why error) {
	memory := store.New("", store.Memory, nil)
	_ = memory.Update(out.Session) // cannot fail
	c.store.Store(memory)
	out.Unsaved = why
}
