package demo

import (
	"cmp"
	"net/http"
	"slices"
	"time"

	"github.com/google/uuid"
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
		return s.signInBare(c)
	}
	refused := cmp.Or(c.checkClient(), c.checkTenant(), c.needFields("username", "password", "accountType", "grantType"))
	if refused == nil && (c.has("customerId") || c.has("customerSecret")) {
		refused = badField("customerSecret", "Client credentials are held by the server and must not be sent")
	}
	if refused != nil {
		return nil, refused
	}
	if refused := s.admit(c, true); refused != nil {
		return nil, refused
	}
	return s.flatReply(s.issue(c.now, grant{refreshable: true})), nil
}

func (s *Server) signInBare(c *call) (any, *refusal) {
	refused := cmp.Or(c.checkClient(), c.needFields("username", "password"))
	if refused == nil && c.Header.Get("X-Tenant-ID") != "" {
		refused = c.checkTenant()
	}
	if refused != nil {
		return nil, refused
	}
	if refused := s.admit(c, true); refused != nil {
		return nil, refused
	}
	return success(struct {
		Token     string `json:"userSessionToken"`
		ExpiresIn int    `json:"expiresIn"`
		TokenType string `json:"tokenType"`
		account
	}{s.issue(c.now, grant{}), wholeSeconds(s.lifetime), "Bearer", theAccount}), nil
}

func (s *Server) signInPlayground(c *call) (any, *refusal) {
	if refused := cmp.Or(c.checkClient(), c.checkTenant(),
		c.needFields("username", "password", "accountType", "customerId", "customerKey", "customerSecret")); refused != nil {
		return nil, refused
	}
	known := c.field("customerId") == CustomerID && c.field("customerKey") == CustomerID && c.field("customerSecret") == CustomerSecret
	if refused := s.admit(c, known); refused != nil {
		return nil, refused
	}
	return s.flatReply(s.issue(c.now, grant{})), nil
}

func (s *Server) signInV21(c *call) (any, *refusal) {
	if refused := cmp.Or(c.checkClient(), c.checkTenant(), c.needFields("username", "password", "tenantKey", "tenantSecret")); refused != nil {
		return nil, refused
	}
	admin := c.PathValue("organization") == OrganizationID
	known := (admin || c.PathValue("customer") == CustomerID) && c.PathValue("user") == UserID &&
		c.field("tenantKey") == TenantKey && c.field("tenantSecret") == TenantSecret
	if refused := s.admit(c, known); refused != nil {
		return nil, refused
	}
	g := grant{userType: "CUSTOMER"}
	if admin {
		g.userType = "ADMIN"
	}
	return success(struct {
		SessionID string `json:"sessionId"`
		UserID    string `json:"userId"`
		Token     string `json:"token"`
		ExpiresAt string `json:"expiresAt"`
	}{uuid.NewString(), UserID, s.issue(c.now, g), c.now.Add(s.lifetime).UTC().Format("2006-01-02T15:04:05.0000000")}), nil
}

// admit applies the rate limit and the lock-out, and checks the password. Known
// says whether the route's other credentials were right.
func (s *Server) admit(c *call, known bool) *refusal {
	s.signIns = slices.DeleteFunc(s.signIns, func(at time.Time) bool { return c.now.Sub(at) >= time.Minute })
	if len(s.signIns) >= signInsPerMinute {
		wait := max(s.signIns[0].Add(time.Minute).Sub(c.now), time.Second)
		return &refusal{status: http.StatusTooManyRequests, message: "Too many sign-in requests", retryAfter: wait}
	}
	s.signIns = append(s.signIns, c.now)

	wrong := &refusal{status: http.StatusUnauthorized, message: "Invalid credentials", ErrorType: "INVALID_CREDENTIALS"}
	switch {
	case c.field("username") != Username:
		return wrong
	case c.now.Before(s.lockedUntil):
	case known && c.field("password") == Password:
		s.failures = 0
		return nil
	case s.failures+1 < maxAttempts:
		s.failures++
		wrong.Attempts, wrong.MaxAttempts = s.failures, maxAttempts
		return wrong
	default:
		s.failures, s.lockedUntil = 0, c.now.Add(lockout)
	}
	return &refusal{
		status: http.StatusUnauthorized, message: "Account locked after too many failed sign-ins",
		ErrorType: "ACCOUNT_LOCKED", Attempts: maxAttempts, MaxAttempts: maxAttempts, LockoutDuration: "30 minutes",
	}
}

type account struct {
	UserID     string `json:"userId"`
	CustomerID string `json:"customerId"`
	TenantID   string `json:"tenantId"`
}

var theAccount = account{UserID, CustomerID, Tenant}

type flatReply struct {
	ExpiresIn int    `json:"expires_in"`
	TokenType string `json:"token_type"`
	Scope     string `json:"scope"`
	account
	Token string `json:"userSessionToken"`
}

func (s *Server) flatReply(token string) flatReply {
	return flatReply{wholeSeconds(s.lifetime), "Bearer", "wallets:read", theAccount, token}
}
