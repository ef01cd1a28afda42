package workspace

import (
	"bytes"
	"net/http"
	"slices"

	"fhauth/flows"
	"fhauth/flows/catalogue"
	"fhauth/flows/diagnose"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/redact"
)

// A history is bounded in both, so that memory stays flat.
const (
	MaxEntries      = 200
	MaxHistoryBytes = 4 << 20
)

// minMaskedToken keeps a very short token from masking ordinary text.
const minMaskedToken = 8

// History is the exchanges with one environment.
type History struct {
	Entries  []*Entry // the newest first
	Selected int      // it stays on its entry as others are added
	Pinned   *Entry   // keeps its body, whatever its size, since the user is reading it
}

// Entry is an exchange as it may be shown: with its secrets masked.
type Entry struct {
	transport.Exchange
	Draft    *flows.Draft // to send it again; nil for a sign-in, refresh or sign-out
	Sender   Sender
	Findings []diagnose.Finding

	Failed      bool
	BodySize    int // as it came
	BodyDropped bool

	ids *catalogue.IDs // nil unless it is a successful reply to a draft
}

func (h *History) add(entry *Entry) {
	kept := h.Entries[:min(len(h.Entries), MaxEntries-1)]
	h.Entries = slices.Insert(kept, 0, entry)
	h.Selected = min(h.Selected+1, len(h.Entries)-1)

	total := 0
	for _, older := range h.Entries[1:] {
		if older.Response == nil || older == h.Pinned {
			continue
		}
		total += len(older.Response.Body)
		if total > MaxHistoryBytes && len(older.Response.Body) > 0 {
			older.dropBody()
		}
	}
}

// addAuthentication adds a sign-in, a refresh or a sign-out, if it was sent.
func (h *History) addAuthentication(exchange *transport.Exchange, findings []diagnose.Finding) {
	if exchange != nil {
		h.add(newEntry(exchange, nil, "", findings))
	}
}

func (e *Entry) dropBody() {
	response := *e.Response // another goroutine may be reading the old one
	response.Body = nil
	e.Response = &response
	e.BodyDropped = true
	e.ids = nil
}

// newEntry masks an exchange. In an ordinary response only our own token is
// masked, since the rest is what the user asked to see.
func newEntry(exchange *transport.Exchange, draft *flows.Draft, ownToken string, findings []diagnose.Finding) *Entry {
	hasError := slices.ContainsFunc(findings, func(f diagnose.Finding) bool { return f.Severity == diagnose.Error })
	entry := &Entry{Exchange: *exchange, Draft: draft, Findings: findings, Failed: exchange.Failure != nil || hasError}

	secrets := exchange.Secrets()
	entry.Request.URL = secrets.Redact(entry.Request.URL)
	entry.Request.Body = secrets.Redact(entry.Request.Body)
	entry.Request.Headers = entry.Request.Headers.Masked(secrets)
	if exchange.Response == nil {
		return entry
	}

	response := *exchange.Response
	entry.Response = &response
	entry.Failed = entry.Failed || response.Status >= http.StatusBadRequest
	entry.BodySize = len(response.Body)

	response.Headers = response.Headers.Masked(secrets)
	switch {
	case draft == nil || finhub.IsAuthentication(entry.Request.URL):
		redactBody(&response, secrets)
	case len(ownToken) >= minMaskedToken && bytes.Contains(response.Body, []byte(ownToken)):
		response.Body = bytes.ReplaceAll(response.Body, []byte(ownToken), []byte(redact.Label(ownToken)))
	}
	return entry
}

// redactBody leaves a body with no secret in it as it came.
func redactBody(response *transport.Response, secrets *redact.Redactor) {
	content := response.Text()
	if redacted := secrets.Redact(content); redacted != content {
		response.Body = []byte(redacted)
	}
}
