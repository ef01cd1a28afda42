package demo

import (
	"net/http"
	"strconv"
	"strings"
	"time"
)

type whoamiReply struct {
	account
	ActivityID string `json:"activityId,omitempty"`
	ExpiresIn  int    `json:"expiresIn"`
}

func whoami(c *call) (any, *refusal) {
	return success(whoamiReply{
		account:    demoAccount,
		ActivityID: c.Header.Get("X-Activity-ID"),
		ExpiresIn:  wholeSeconds(c.grant.expires.Sub(c.now)),
	}), nil
}

type echoReply struct {
	Method string `json:"method"`
	Query  string `json:"query,omitempty"`
	Body   string `json:"body"`
}

func echo(c *call) (any, *refusal) {
	return success(echoReply{Method: c.Method, Query: c.URL.RawQuery, Body: string(c.body)}), nil
}

const (
	maxErrorStatus   = 599
	sampleRetryAfter = 30 * time.Second
)

func anyStatus(c *call) (any, *refusal) {
	status, _ := strconv.Atoi(c.PathValue("status"))
	if status < http.StatusBadRequest || status > maxErrorStatus {
		return nil, refuse(http.StatusBadRequest, "Ask for a status from 400 to 599")
	}
	refused := refuse(status, http.StatusText(status)+", as you asked")
	if status == http.StatusTooManyRequests {
		refused.retryAfter = sampleRetryAfter
	}
	return nil, refused
}

// Accept answers a call to any endpoint with an empty success, if its session and headers are right.
func (s *Server) Accept(w http.ResponseWriter, r *http.Request) {
	s.answer(w, r, s.requireSession(func(*call) (any, *refusal) { return success(struct{}{}), nil }))
}

// notFound says whether an API call's headers were right, as that much can be tried
// on any endpoint.
func (s *Server) notFound(c *call) (any, *refusal) {
	if !strings.HasPrefix(c.URL.Path, "/api/") {
		return nil, refuse(http.StatusNotFound, "The demo server has no such route; try GET /api/v2/demo/whoami")
	}

	message := "The headers were right, but the Demo does not have this endpoint; try it in another environment"
	accept := func(*call) (any, *refusal) { return nil, nil }
	if _, refused := s.requireSession(accept)(c); refused != nil {
		message = "The Demo does not have this endpoint, and one that it has would refuse this call: " + refused.message
	}
	return nil, refuse(http.StatusNotFound, message)
}
