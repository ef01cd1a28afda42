package ui

import (
	"bytes"
	"net/http"
	"slices"
	"strings"

	"fhauth/flows"
	"fhauth/flows/diagnose"
	"fhauth/flows/transport"
	"fhauth/session/text"
	"fhauth/session/token"
	"fhauth/ui/widget"
)

// The history is bounded in both, so that memory stays flat.
const (
	maxEntries      = 200
	maxHistoryBytes = 4 << 20
)

// history is the exchanges with one place, the newest first.
type history struct {
	entries []*entry
	list    widget.List
}

// entry is an exchange as it may be shown: with its secrets masked.
type entry struct {
	transport.Exchange
	draft    *flows.Draft // to send it again; nil for a sign-in, refresh or sign-out
	sender   sender
	findings []diagnose.Finding
	failed   bool
	size     int  // of the body that came
	dropped  bool // the body is no longer kept
}

// add keeps the cursor on its entry, and the body of the one that is shown.
func (h *history) add(e, shown *entry) {
	if e == nil {
		return
	}
	h.entries = slices.Insert(h.entries[:min(len(h.entries), maxEntries-1)], 0, e)
	h.list.Move(1, len(h.entries))
	total := 0
	for _, older := range h.entries[1:] {
		if older.Response == nil || older == shown {
			continue
		}
		total += len(older.Response.Body)
		if total > maxHistoryBytes && len(older.Response.Body) > 0 {
			response := *older.Response // a job may be reading the old one
			response.Body, older.Response, older.dropped = nil, &response, true
		}
	}
}

func authEntry(out flows.Outcome, findings []diagnose.Finding) *entry {
	if out.Exchange == nil {
		return nil
	}
	return newEntry(out.Exchange, nil, "", findings)
}

// newEntry masks an exchange. In an ordinary response only our own token is
// masked, since the rest is what the user asked to see.
func newEntry(exchange *transport.Exchange, draft *flows.Draft, ours string, findings []diagnose.Finding) *entry {
	e := &entry{Exchange: *exchange, draft: draft, findings: findings}
	e.failed = exchange.Failure != nil || slices.ContainsFunc(findings, func(f diagnose.Finding) bool { return f.Severity == diagnose.Error })
	secrets := flows.SecretsIn(exchange)
	e.Request.URL, e.Request.Body = secrets.Redact(e.Request.URL), secrets.Redact(e.Request.Body)
	e.Request.Headers = flows.MaskHeaders(e.Request.Headers, secrets)
	if exchange.Response == nil {
		return e
	}
	response := *exchange.Response
	e.failed = e.failed || response.Status >= http.StatusBadRequest
	response.Headers, e.size = flows.MaskHeaders(response.Headers, secrets), len(response.Body)
	if draft == nil || flows.IsAuthentication(e.Request.URL) {
		response.Body = []byte(secrets.Redact(text.Decode(response.Body)))
	} else if bytes.Contains(response.Body, []byte(ours)) && len(ours) >= 8 {
		response.Body = bytes.ReplaceAll(response.Body, []byte(ours), []byte(token.Label(ours)))
	}
	e.Response = &response
	return e
}

// document lays a body out for the pager.
func document(response *transport.Response) *widget.Document {
	if response == nil {
		return nil
	}
	body := response.Body
	if text.Encoding(body) != nil {
		body = []byte(text.Decode(body))
	}
	body, isJSON := text.Indent(body)
	return widget.NewDocument(body, isJSON || response.Clipped && strings.Contains(response.Headers.Get("Content-Type"), "json"))
}
