package workspace

import (
	"context"
	"time"

	"fhauth/flows"
	"fhauth/flows/diagnose"
	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/redact"
)

// MaxResponse is how much of a response's body the explorer takes in.
const MaxResponse = 16 << 20

// Request is one request, bound to the session as it was when it was made.
type Request struct {
	Prepared transport.Request // with stand-ins for hidden codes, so that it may be exported

	body  string   // as it leaves
	codes []string // that it reveals

	env     *Environment
	draft   flows.Draft
	client  *flows.Client
	session session.Session
	sender  Sender
	events  []session.Event // the session's, if the answer added to them
}

// BeginRequest completes a draft with the chosen environment's session. It
// refuses one with a {parameter} left, in its path or its body.
func (w *Workspace) BeginRequest(draft flows.Draft) (*Request, error) {
	active := w.Active()
	if active == nil {
		return nil, flows.ErrSignedOut
	}

	filled := flows.FillFromSession(active.Session, draft)
	if names := flows.Unfilled(filled); len(names) > 0 {
		return nil, &flows.UnfilledError{Names: names}
	}
	prepared, err := active.Client.Prepare(active.Session, filled)
	if err != nil {
		return nil, err
	}
	body, codes, err := w.chosen.idsOf(active.Sender()).Reveal(prepared.Body)
	if err != nil {
		return nil, err
	}

	return &Request{
		Prepared: prepared,
		body:     body,
		codes:    codes,
		env:      w.chosen,
		draft:    draft,
		client:   active.Client,
		session:  active.Session,
		sender:   active.Sender(),
	}, nil
}

// Run sends the request. An error means that it never left.
func (r *Request) Run(ctx context.Context) (*Entry, error) {
	leaving := r.Prepared
	leaving.Body = r.body

	exchange, err := r.client.Send(ctx, leaving, transport.Receiver{Keep: MaxResponse})
	if exchange == nil {
		return nil, err
	}
	if noted, ok := r.client.NoteAnswer(ctx, r.session, exchange); ok {
		r.events = noted.Events
	}
	return r.Entry(exchange), nil
}

// Entry explains and masks the exchange that the request led to.
func (r *Request) Entry(exchange *transport.Exchange) *Entry {
	exchange = r.withoutCodes(exchange)
	findings := diagnose.Answer(exchange, r.client.Profile().Env, r.session)
	entry := newEntry(exchange, &r.draft, r.session.Token, findings)
	entry.Sender = r.sender
	entry.readIDs()
	return entry
}

// Abandoned is the entry of a request whose answer was not waited for.
func (r *Request) Abandoned(sent time.Time) *Entry {
	entry := newEntry(&transport.Exchange{Request: r.Prepared, Sent: sent}, &r.draft, r.session.Token, nil)
	entry.Sender = r.sender
	entry.Failed = true
	return entry
}

// withoutCodes takes the hidden codes out again, also where the server repeats them.
func (r *Request) withoutCodes(exchange *transport.Exchange) *transport.Exchange {
	if len(r.codes) == 0 {
		return exchange
	}

	masked := *exchange
	masked.Request.Body = r.Prepared.Body
	if exchange.Response != nil {
		var secrets redact.Redactor
		for _, code := range r.codes {
			secrets.Add(redact.Secret{Value: code})
		}
		response := *exchange.Response
		redactBody(&response, &secrets)
		masked.Response = &response
	}
	return &masked
}

// FinishRequest puts the entry at the top of the history of the environment that
// it was sent to, and selects it.
func (w *Workspace) FinishRequest(request *Request, entry *Entry) {
	history := &request.env.History
	history.Pinned = entry
	history.add(entry)
	history.Selected = 0
	request.env.learnIDs(entry)

	active := request.env.active
	if active != nil && active.Session.Token == request.session.Token && request.events != nil {
		active.Session.Events = request.events
	}
}
