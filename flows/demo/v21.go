package demo

import (
	"cmp"
	"net/http"

	"github.com/google/uuid"
)

const (
	adminPath      = "/api/v2.1/admin/organization/{owner}/users/{user}/sessions"
	individualPath = "/api/v2.1/customer/individual/{owner}/users/{user}/sessions"
	businessPath   = "/api/v2.1/customer/organization/{owner}/users/{user}/sessions"

	expiresAtLayout = "2006-01-02T15:04:05.0000000" // v2.1 names no zone
)

// sessionRoute is a sign-in of API v2.1 whose sessions live under its path.
type sessionRoute struct {
	owner          string // the only customer or organisation that the path may name
	userType       string
	needsTenantKey bool
}

var (
	adminSessions      = sessionRoute{owner: OrganizationID, userType: "ADMIN"}
	individualSessions = sessionRoute{owner: CustomerID, userType: "CUSTOMER", needsTenantKey: true}
	businessSessions   = sessionRoute{owner: OrganizationID, userType: "CUSTOMER", needsTenantKey: true}
)

type v21Reply struct {
	SessionID string `json:"sessionId"`
	UserID    string `json:"userId"`
	Token     string `json:"token"`
	ExpiresAt string `json:"expiresAt"`
}

func (s *Server) signInV21(route sessionRoute) handler {
	return func(c *call) (any, *refusal) {
		fields := []string{"username", "password"}
		checksTenantKey := route.needsTenantKey || c.has("tenantKey") || c.has("tenantSecret")
		if checksTenantKey {
			fields = append(fields, "tenantKey", "tenantSecret")
		}
		if refused := cmp.Or(c.checkClient(), c.checkTenant(), c.requireFields(fields...)); refused != nil {
			return nil, refused
		}

		knownUser := c.PathValue("owner") == route.owner && c.PathValue("user") == UserID
		knownTenant := c.field("tenantKey") == TenantKey && c.field("tenantSecret") == TenantSecret
		known := knownUser && (knownTenant || !checksTenantKey)
		if refused := s.authenticate(c, c.field("username"), known); refused != nil {
			return nil, refused
		}

		return s.newV21Reply(c, route.userType), nil
	}
}

func (s *Server) newV21Reply(c *call, userType string) envelope {
	sessionID := uuid.NewString()
	return success(v21Reply{
		SessionID: sessionID,
		UserID:    UserID,
		Token:     s.issue(c.now, grant{userType: userType, path: c.URL.Path + "/" + sessionID}),
		ExpiresAt: c.now.Add(s.lifetime).UTC().Format(expiresAtLayout),
	})
}

// deleteSession ends the caller's own session, and only under the path that it signed in at.
func (s *Server) deleteSession(c *call) (any, *refusal) {
	if c.URL.Path != c.grant.path {
		return nil, refuse(http.StatusNotFound, "This token has no such session")
	}
	delete(s.grants, c.grant.id)
	return success(nil), nil
}

type cardsReply struct {
	Success bool      `json:"success"`
	Data    cardsData `json:"data"`
}

type cardsData struct {
	Token     string `json:"accessToken"`
	ExpiresIn int    `json:"expiresIn"`
}

func (s *Server) signInCards(c *call) (any, *refusal) {
	refused := cmp.Or(
		c.checkClient(),
		c.checkDevice(),
		c.checkTenant(),
		c.requireFields("email", "password", "tenantId"),
	)
	if refused != nil {
		return nil, refused
	}
	if c.field("tenantId") != c.Header.Get("X-Tenant-ID") {
		return nil, badField("tenantId", "tenantId must equal X-Tenant-ID")
	}
	if refused := s.authenticate(c, c.field("email"), true); refused != nil {
		return nil, refused
	}

	token := s.issue(c.now, grant{userType: "CUSTOMER"})
	return cardsReply{Success: true, Data: cardsData{Token: token, ExpiresIn: wholeSeconds(s.lifetime)}}, nil
}
