// Package demo is a server that imitates FinHub on loopback. It states the contract by
// itself, without the table of environments: were it to read that table, a
// mistake there would pass every test.
package demo

import (
	"context"
	"crypto/rand"
	"crypto/tls"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"sync"
	"sync/atomic"
	"time"
)

// The one account that the demo server knows. None of it is real.
const (
	Tenant         = "1234567"
	Username       = "demo@example.com"
	Password       = "open-sesame"
	CustomerID     = "cust-456"
	CustomerSecret = "demo-client-secret" //nolint:gosec // published on purpose
	OrganizationID = "org-789"
	UserID         = "user-123"
	TenantKey      = "demo-tenant-key"
	TenantSecret   = "demo-tenant-secret" //nolint:gosec // published on purpose
)

// DefaultLifetime is short enough to watch a whole life cycle.
const DefaultLifetime = 2 * time.Minute

const (
	readHeaderTimeout = 10 * time.Second
	maxBodyBytes      = 8 << 20
)

const accountPath = "/api/v2.1/fintrans/{wallet}"

// Server is the demo server. It is an http.Handler.
type Server struct {
	// These are set before serving.
	Leeway                 time.Duration // for which a token is still accepted after its exp
	TakesClientCredentials bool          // in a v2 sign-in, as Production does

	lifetime time.Duration
	clock    func() time.Time
	skipped  atomic.Int64
	key      []byte
	routes   *http.ServeMux

	mu          sync.Mutex
	grants      map[string]grant // by the token's internalTokenKey or jti
	failures    int
	lockedUntil time.Time
	signIns     []time.Time
	customers   []string // the IDs of those who were registered
	wallets     []*wallet
	issued      map[string]int // how many IDs of each kind
}

// New returns a demo server whose tokens last for lifetime on clock.
func New(lifetime time.Duration, clock func() time.Time) *Server {
	s := &Server{
		lifetime: lifetime,
		clock:    clock,
		key:      []byte(rand.Text() + rand.Text()),
		routes:   http.NewServeMux(),
		grants:   map[string]grant{},
		issued:   map[string]int{},
	}
	s.wallets = s.newWallets()

	handlers := map[string]handler{
		"POST /api/v2/auth/token":         s.signInV2,
		"POST /api/v2/auth/sandbox/token": s.signInPlayground,
		"POST /api/v2/auth/token/refresh": s.requireSession(s.refresh),
		"POST /api/v2/auth/logout":        s.requireSession(s.signOut),

		"POST /api/auth/login":                    s.signInCards,
		"POST " + adminPath:                       s.signInV21(adminSessions),
		"POST " + individualPath:                  s.signInV21(individualSessions),
		"POST " + businessPath:                    s.signInV21(businessSessions),
		"DELETE " + adminPath + "/{session}":      s.requireSession(s.deleteSession),
		"DELETE " + individualPath + "/{session}": s.requireSession(s.deleteSession),
		"DELETE " + businessPath + "/{session}":   s.requireSession(s.deleteSession),

		"POST /api/v2.1/customer/individual/registration":          s.requireSession(s.register),
		"POST /api/v2.1/customer/individual/{customer}/activation": s.requireSession(s.activate),

		"GET /api/v2.1/wallets/customer/{customer}":                  s.requireSession(s.listWallets),
		"GET /api/v2.1/wallet-transfers/customer/{customer}/wallets": s.requireSession(s.listTransferWallets),

		"GET /api/v2.1/wallets/{wallet}/{part}":                       s.walletPart,
		"GET " + accountPath + "/balance":                             s.onWallet(accountBalance),
		"GET " + accountPath + "/beneficiaries":                       s.onWallet(listBeneficiaries),
		"POST " + accountPath + "/beneficiaries":                      s.onWallet(s.addBeneficiary),
		"POST " + accountPath + "/payment-consents/types/{operation}": s.onWallet(s.createConsent),
		"POST " + accountPath + "/types/{operation}/prepare":          s.onWallet(s.prepare),
		"POST " + accountPath + "/types/{operation}/execute":          s.onWallet(s.execute),
		"GET " + accountPath + "/orders/{order}":                      s.onWallet(showOrder),

		"GET /api/v2/demo/whoami":      s.requireSession(whoami),
		"/api/v2/demo/echo":            s.requireSession(echo),
		"/api/v2/demo/status/{status}": s.requireSession(anyStatus),
		"/":                            s.notFound,
	}
	for pattern, handler := range handlers {
		s.routes.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) { s.answer(w, r, handler) })
	}
	return s
}

// Now is the time on the demo server's clock.
func (s *Server) Now() time.Time { return s.clock().Add(time.Duration(s.skipped.Load())) }

// AdvanceClock moves the demo server's clock forward.
func (s *Server) AdvanceClock(d time.Duration) { s.skipped.Add(int64(max(d, 0))) }

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.routes.ServeHTTP(w, r) }

// Listen serves on a loopback address until ctx ends, over TLS if config is not
// nil, and returns the base URL.
func (s *Server) Listen(ctx context.Context, address string, config *tls.Config) (string, error) {
	return Serve(ctx, s, address, config)
}

// Serve is Listen for a handler that stands in front of a demo server.
func Serve(ctx context.Context, front http.Handler, address string, config *tls.Config) (string, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return "", fmt.Errorf("the demo server cannot start: %w; choose another port", err)
	}

	url := "http://" + listener.Addr().String()
	if config != nil {
		url = "https://" + listener.Addr().String()
		listener = tls.NewListener(listener, config)
	}

	server := &http.Server{Handler: front, ReadHeaderTimeout: readHeaderTimeout, ErrorLog: log.New(io.Discard, "", 0)}
	go func() { _ = server.Serve(listener) }()
	context.AfterFunc(ctx, func() { _ = server.Close() })
	return url, nil
}

// call is one request, with its body read and the time fixed.
type call struct {
	*http.Request
	body  []byte
	now   time.Time
	token string // once it has been accepted
	grant grant
}

// handler returns the JSON of a success, or a refusal.
type handler func(*call) (any, *refusal)

type envelope struct {
	Code    int    `json:"code"`
	Message string `json:"message"`
	Data    any    `json:"data,omitempty"`
}

func success(data any) envelope {
	return envelope{Code: http.StatusOK, Message: "Success", Data: data}
}

type refusal struct {
	status     int
	message    string
	retryAfter time.Duration

	Field           string `json:"field,omitempty"`
	ErrorType       string `json:"errorType,omitempty"`
	Attempts        int    `json:"attempts,omitempty"`
	MaxAttempts     int    `json:"maxAttempts,omitempty"`
	LockoutDuration string `json:"lockoutDuration,omitempty"`
}

func refuse(status int, message string) *refusal { return &refusal{status: status, message: message} }

func (s *Server) answer(w http.ResponseWriter, r *http.Request, handle handler) {
	body, _ := io.ReadAll(io.LimitReader(r.Body, maxBodyBytes)) // a broken body is refused as bad JSON
	c := &call{Request: r, body: body, now: s.Now()}
	s.mu.Lock()
	result, refused := handle(c)
	s.mu.Unlock()

	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Date", c.now.UTC().Format(http.TimeFormat))
	w.Header().Set("Server", "fhauth demo (not FinHub)")
	if refused != nil {
		if refused.retryAfter > 0 {
			w.Header().Set("Retry-After", fmt.Sprint(wholeSeconds(refused.retryAfter)))
		}
		w.WriteHeader(refused.status)
		result = envelope{Code: refused.status, Message: refused.message, Data: refused}
	}

	_ = json.NewEncoder(w).Encode(result) // the client has gone
}

func wholeSeconds(d time.Duration) int { return int(d.Round(time.Second) / time.Second) }
