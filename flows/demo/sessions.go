package demo

import (
	"cmp"
	"maps"
	"net/http"
	"strings"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/google/uuid"
)

const (
	// How long an expired grant is kept, so that its token is told "expired" and not "signed out".
	expiredGrantRetention = time.Hour
	// A token is renewed only in the last tenth of its lifetime.
	refreshWindowDivisor = 10
)

// grant is the server's side of a session: the hidden token that a JWT points to.
type grant struct {
	id          string
	expires     time.Time
	refreshable bool
	isOAuth     bool   // no other header is documented for such a token
	userType    string // set only for v2.1
	path        string // where DELETE ends it, if anywhere
}

type claims struct {
	jwt.RegisteredClaims
	TenantID         string   `json:"tenantId"`
	CustomerID       string   `json:"customerId"`
	UserID           string   `json:"userId,omitempty"`
	UserType         string   `json:"userType,omitempty"`
	Roles            []string `json:"roles,omitempty"`
	InternalTokenKey string   `json:"internalTokenKey,omitempty"`
}

// issue records a grant and signs its token.
func (s *Server) issue(now time.Time, g grant) string {
	maps.DeleteFunc(s.grants, func(_ string, old grant) bool { return now.Sub(old.expires) > expiredGrantRetention })

	g.id = uuid.NewString()
	g.expires = now.Truncate(time.Second).Add(s.lifetime) // exp has whole seconds
	s.grants[g.id] = g

	c := claims{
		TenantID:         Tenant,
		CustomerID:       CustomerID,
		InternalTokenKey: g.id,
		RegisteredClaims: jwt.RegisteredClaims{
			Subject:   UserID,
			IssuedAt:  jwt.NewNumericDate(now),
			ExpiresAt: jwt.NewNumericDate(g.expires),
		},
	}
	if g.userType != "" {
		c.Issuer = "bff"
		c.Audience = []string{"bff-clients"}
		c.ID = g.id
		c.InternalTokenKey = ""
		c.UserID = UserID
		c.UserType = g.userType
		c.Roles = []string{g.userType}
	}

	return s.sign(c)
}

func (s *Server) sign(c jwt.Claims) string {
	token := jwt.NewWithClaims(jwt.SigningMethodHS256, c)
	signed, _ := token.SignedString(s.key) // HMAC with a []byte key cannot fail
	return signed
}

// findGrant returns the live grant behind a token.
func (s *Server) findGrant(token string, now time.Time) (grant, *refusal) {
	var c claims
	keyFunc := func(*jwt.Token) (any, error) { return s.key, nil }
	parser := jwt.NewParser(jwt.WithValidMethods([]string{"HS256"}), jwt.WithoutClaimsValidation())
	_, err := parser.ParseWithClaims(token, &c, keyFunc)

	g, known := s.grants[cmp.Or(c.InternalTokenKey, c.ID)]
	switch {
	case err != nil:
		return g, refuse(http.StatusUnauthorized, "The token is not valid")
	case !known:
		return g, refuse(http.StatusUnauthorized, "The session has been signed out")
	case !now.Before(g.expires.Add(s.Leeway)):
		return g, refuse(http.StatusUnauthorized, "The access token has expired")
	}
	return g, nil
}

// EndSessions signs out every session.
func (s *Server) EndSessions() {
	s.mu.Lock()
	defer s.mu.Unlock()
	clear(s.grants)
}

// requireSession lets through a call with a live session and every required header.
func (s *Server) requireSession(next handler) handler {
	return func(c *call) (any, *refusal) {
		var bearer bool
		c.token, bearer = strings.CutPrefix(c.Header.Get("Authorization"), "Bearer ")
		if !bearer {
			return nil, refuse(http.StatusUnauthorized, "Authorization must hold Bearer and the token")
		}

		var refused *refusal
		c.grant, refused = s.findGrant(c.token, c.now)
		if refused == nil && c.grant.userType == "" {
			refused = c.checkSession()
		}
		if !c.grant.isOAuth {
			refused = cmp.Or(refused, c.checkTenant(), c.checkClient())
		}
		if refused != nil {
			return nil, refused
		}
		return next(c)
	}
}

type declinedReply struct {
	Message   string `json:"message"`
	ExpiresIn int    `json:"expires_in"`
}

func (s *Server) refresh(c *call) (any, *refusal) {
	if !c.grant.refreshable {
		return nil, refuse(http.StatusBadRequest, "Refresh is not supported for this session")
	}
	if refused := c.requireFields("userSessionToken", "internalTokenKey"); refused != nil {
		return nil, refused
	}

	left := c.grant.expires.Sub(c.now)
	switch {
	case c.field("userSessionToken") != c.token:
		return nil, refuse(http.StatusForbidden, "The token to refresh is not this user's session")
	case c.field("internalTokenKey") != c.grant.id:
		return nil, refuse(http.StatusUnauthorized, "internalTokenKey is not this token's")
	case left > s.lifetime/refreshWindowDivisor:
		return declinedReply{
			Message:   "The token is still valid and was not renewed",
			ExpiresIn: wholeSeconds(left),
		}, nil
	}
	return s.newFlatReply(s.issue(c.now, c.grant)), nil
}

type signOutReply struct {
	Success bool   `json:"success"`
	Cleared bool   `json:"cleared"`
	Message string `json:"message"`
}

func (s *Server) signOut(c *call) (any, *refusal) {
	if refused := c.requireFields("userSessionToken"); refused != nil {
		return nil, refused
	}
	g, refused := s.findGrant(c.field("userSessionToken"), c.now)
	delete(s.grants, g.id)
	return signOutReply{Success: true, Cleared: refused == nil, Message: "Signed out"}, nil
}
