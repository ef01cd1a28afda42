package demo

import (
	"cmp"
	"net/http"
	"slices"
	"strings"
	"time"
)

const (
	maxAttempts      = 5
	lockout          = 30 * time.Minute
	signInsPerMinute = 30
)

// signInV2 is Integration's sign-in, or, given only a username and a password,
// Playground's.
func (s *Server) signInV2(c *call) (any, *refusal) {
	if !c.has("accountType") && !c.has("grantType") {
		return s.signInPasswordOnly(c)
	}

	refused := cmp.Or(
		c.checkClient(),
		c.checkTenant(),
		c.requireFields("username", "password", "accountType", "grantType"),
	)
	sentClientCredentials := c.has("customerId") || c.has("customerSecret")
	if refused == nil && sentClientCredentials && !s.TakesClientCredentials {
		refused = badField("customerSecret", "Client credentials are held by the server and must not be sent")
	}
	if refused != nil {
		return nil, refused
	}
	if refused := s.authenticate(c, c.field("username"), true); refused != nil {
		return nil, refused
	}
	return s.newFlatReply(s.issue(c.now, grant{refreshable: true})), nil
}

func (s *Server) signInPasswordOnly(c *call) (any, *refusal) {
	refused := cmp.Or(c.checkClient(), c.requireFields("username", "password"))
	if refused == nil && c.Header.Get("X-Tenant-ID") != "" {
		refused = c.checkTenant()
	}
	if refused != nil {
		return nil, refused
	}
	if refused := s.authenticate(c, c.field("username"), true); refused != nil {
		return nil, refused
	}

	return success(playgroundReply{
		Token:     s.issue(c.now, grant{}),
		ExpiresIn: wholeSeconds(s.lifetime),
		TokenType: "Bearer",
		account:   demoAccount,
	}), nil
}

func (s *Server) signInPlayground(c *call) (any, *refusal) {
	refused := cmp.Or(
		c.checkClient(),
		c.checkTenant(),
		c.requireFields("username", "password", "accountType", "customerId", "customerKey", "customerSecret"),
	)
	if refused != nil {
		return nil, refused
	}

	knownClient := c.field("customerId") == CustomerID && c.field("customerKey") == CustomerID
	known := knownClient && c.field("customerSecret") == CustomerSecret
	if refused := s.authenticate(c, c.field("username"), known); refused != nil {
		return nil, refused
	}
	return s.newFlatReply(s.issue(c.now, grant{})), nil
}

type oauthReply struct {
	Token     string `json:"access_token"`
	TokenType string `json:"token_type"`
	ExpiresIn int    `json:"expires_in"`
}

// AcceptSignIn answers a sign-in that the Demo lacks, and checks no credentials. The reply is
// OAuth's, or else that of API v2.1.
func (s *Server) AcceptSignIn(w http.ResponseWriter, r *http.Request) {
	s.answer(w, r, func(c *call) (any, *refusal) {
		if !strings.Contains(c.URL.Path, "/oauth") {
			return s.newV21Reply(c, "ADMIN"), nil
		}
		token := s.issue(c.now, grant{userType: "CUSTOMER", isOAuth: true})
		return oauthReply{Token: token, TokenType: "Bearer", ExpiresIn: wholeSeconds(s.lifetime)}, nil
	})
}

// authenticate applies the rate limit and the lock-out, and checks the password. Known
// says whether the route's other credentials were right.
func (s *Server) authenticate(c *call, username string, known bool) *refusal {
	s.signIns = slices.DeleteFunc(s.signIns, func(at time.Time) bool { return c.now.Sub(at) >= time.Minute })
	if len(s.signIns) >= signInsPerMinute {
		wait := max(s.signIns[0].Add(time.Minute).Sub(c.now), time.Second)
		return &refusal{status: http.StatusTooManyRequests, message: "Too many sign-in requests", retryAfter: wait}
	}

	s.signIns = append(s.signIns, c.now)

	wrong := &refusal{status: http.StatusUnauthorized, message: "Invalid credentials", ErrorType: "INVALID_CREDENTIALS"}
	switch {
	case username != Username:
		return wrong
	case c.now.Before(s.lockedUntil): // still locked, whatever the password
	case known && c.field("password") == Password:
		s.failures = 0
		return nil
	case s.failures+1 < maxAttempts:
		s.failures++
		wrong.Attempts = s.failures
		wrong.MaxAttempts = maxAttempts
		return wrong
	default:
		s.failures = 0
		s.lockedUntil = c.now.Add(lockout)
	}

	return &refusal{
		status:          http.StatusUnauthorized,
		message:         "Account locked after too many failed sign-ins",
		ErrorType:       "ACCOUNT_LOCKED",
		Attempts:        maxAttempts,
		MaxAttempts:     maxAttempts,
		LockoutDuration: "30 minutes",
	}
}

type account struct {
	UserID     string `json:"userId"`
	CustomerID string `json:"customerId"`
	TenantID   string `json:"tenantId"`
}

var demoAccount = account{UserID: UserID, CustomerID: CustomerID, TenantID: Tenant}

type playgroundReply struct {
	Token     string `json:"userSessionToken"`
	ExpiresIn int    `json:"expiresIn"`
	TokenType string `json:"tokenType"`
	account
}

type flatReply struct {
	ExpiresIn int    `json:"expires_in"`
	TokenType string `json:"token_type"`
	Scope     string `json:"scope"`
	account
	Token string `json:"userSessionToken"`
}

func (s *Server) newFlatReply(token string) flatReply {
	return flatReply{
		ExpiresIn: wholeSeconds(s.lifetime),
		TokenType: "Bearer",
		Scope:     "wallets:read",
		account:   demoAccount,
		Token:     token,
	}
}
