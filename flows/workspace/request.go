package workspace

import (
	"context"

	"fhauth/flows"
	"fhauth/flows/diagnose"
	"fhauth/flows/transport"
	"fhauth/session"
)

// MaxResponse is how much of a response's body the explorer takes in.
const MaxResponse = 16 << 20

// Request is one request, bound to the session as it was when it was made.
type Request struct {
	Prepared transport.Request

	env     *Environment
	draft   flows.Draft
	client  *flows.Client
	session session.Session
	sender  Sender
}

// BeginRequest completes a draft with the chosen environment's session.
func (w *Workspace) BeginRequest(draft flows.Draft) (*Request, error) {
	active := w.Active()
	if active == nil {
		return nil, flows.ErrSignedOut
	}
	prepared, err := active.Client.Prepare(active.Session, draft)
	if err != nil {
		return nil, err
	}

	return &Request{
		Prepared: prepared,
		env:      w.chosen,
		draft:    draft,
		client:   active.Client,
		session:  active.Session,
		sender:   active.Sender(),
	}, nil
}

// Run sends the request. An error means that it never left.
func (r *Request) Run(ctx context.Context) (*Entry, error) {
	exchange, err := r.client.Send(ctx, r.Prepared, transport.Receiver{Keep: MaxResponse})
	if exchange == nil {
		return nil, err
	}
	return r.Entry(exchange), nil
}

// Entry explains and masks the exchange that the request led to.
func (r *Request) Entry(exchange *transport.Exchange) *Entry {
	findings := diagnose.Answer(exchange, r.client.Profile().Env, r.session)
	entry := newEntry(exchange, &r.draft, r.session.Token, findings)
	entry.Sender = r.sender
	return entry
}

// FinishRequest puts the entry at the top of the history of the environment that
// it was sent to, and selects it.
func (w *Workspace) FinishRequest(request *Request, entry *Entry) {
	history := &request.env.History
	history.Pinned = entry
	history.add(entry)
	history.Selected = 0
}
