package demo

import (
	"encoding/json"
	"net/http"
	"strconv"
	"time"
)

type wallet struct {
	ID       string      `json:"id"`
	Name     string      `json:"name"`
	Currency string      `json:"currency"`
	Balance  json.Number `json:"balance"`
	Active   bool        `json:"active"`
}

func wallets(c *call) (any, *refusal) {
	if c.PathValue("customer") != CustomerID {
		return nil, refuse(http.StatusForbidden, "This customer is not yours")
	}
	return success([]wallet{
		{ID: "wal-001", Name: "Operating (made up)", Currency: "EUR", Balance: "12840.50", Active: true},
		{ID: "wal-002", Name: "Payroll (made up)", Currency: "GBP", Balance: "310.00", Active: false},
	}), nil
}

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

func notFound(*call) (any, *refusal) {
	return nil, refuse(http.StatusNotFound, "The demo server has no such route; try GET /api/v2/demo/whoami")
}
