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
		{"wal-001", "Operating (made up)", "EUR", "12840.50", true},
		{"wal-002", "Payroll (made up)", "GBP", "310.00", false},
	}), nil
}

func whoami(c *call) (any, *refusal) {
	return success(struct {
		account
		ActivityID string `json:"activityId,omitempty"`
		ExpiresIn  int    `json:"expiresIn"`
	}{theAccount, c.Header.Get("X-Activity-ID"), wholeSeconds(c.grant.expires.Sub(c.now))}), nil
}

func echo(c *call) (any, *refusal) {
	return success(struct {
		Method string `json:"method"`
		Query  string `json:"query,omitempty"`
		Body   string `json:"body"`
	}{c.Method, c.URL.RawQuery, string(c.body)}), nil
}

func anyStatus(c *call) (any, *refusal) {
	status, _ := strconv.Atoi(c.PathValue("status"))
	if status < 400 || status > 599 {
		return nil, refuse(http.StatusBadRequest, "Ask for a status from 400 to 599")
	}
	refused := refuse(status, http.StatusText(status)+", as you asked")
	if status == http.StatusTooManyRequests {
		refused.retryAfter = 30 * time.Second
	}
	return nil, refused
}

func notFound(*call) (any, *refusal) {
	return nil, refuse(http.StatusNotFound, "The demo server has no such route; try GET /api/v2/demo/whoami")
}
