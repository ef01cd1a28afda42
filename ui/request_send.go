package ui

import (
	"context"
	"strings"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows"
	"fhauth/flows/diagnose"
	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/token"
	"fhauth/ui/widget"
)

// maxShown is how much of a response the explorer takes in.
const maxShown = 16 << 20

// prepare completes a draft with the session as it is now.
func (r *request) prepare(draft flows.Draft) (transport.Request, bool) {
	l := r.link()
	prepared, err := l.client.Prepare(l.session, draft)
	if err != nil {
		r.complain(err)
	}
	return prepared, err == nil
}

// send asks first where the request could change real data.
func (r *request) send(draft flows.Draft) tea.Cmd {
	if !r.place.form.Env.IsProduction || !draft.Writes() {
		return r.dispatch(draft)
	}
	if prepared, ok := r.prepare(draft); ok {
		asked := r.sender
		r.confirm("Send to PRODUCTION?", prepared.Method+" "+prepared.URL+" may change real data.", func() tea.Cmd {
			if r.link() == nil || r.sender != asked {
				r.warn("The session changed meanwhile, so nothing was sent.")
				return nil
			}
			return r.dispatch(draft)
		})
	}
	return nil
}

func (r *request) dispatch(draft flows.Draft) tea.Cmd {
	prepared, ok := r.prepare(draft)
	if !ok {
		return nil
	}
	p, client, current, env := r.place, r.link().client, r.link().session, r.place.form.Env
	if current.Lifetime.State(r.now()) == session.Expired {
		r.warn("The session has expired. Leave the field with esc, and press s to sign in again.")
	}
	type answer struct {
		entry *entry
		doc   *widget.Document
	}
	return start(r.app, &r.job, func(ctx context.Context) (answer, error) {
		exchange, err := client.Send(ctx, prepared, transport.Receiver{Keep: maxShown})
		if exchange == nil {
			return answer{}, err
		}
		e := newEntry(exchange, &draft, current.Token, diagnose.Answer(exchange, env, current))
		return answer{e, document(e.Response)}, nil
	}, func(a answer, err error) tea.Cmd {
		if err != nil {
			r.fail(err)
			return nil
		}
		r.stop(&r.opening)
		r.shown, a.entry.sender = a.entry, r.sender
		r.pager.Show(a.doc)
		p.history.add(a.entry, r.shown)
		p.history.list.Index = 0
		return nil
	})
}

func (r *request) copyCurl(live bool) tea.Cmd {
	prepared, ok := r.prepare(r.draft())
	if !ok {
		return nil
	}
	client, ours := r.link().client, r.link().session.Token
	if live {
		return r.copyLater(clip{what: "curl with the live token"}, func() string { return client.Curl(prepared, "") })
	}
	if start, _ := token.Locate(strings.ReplaceAll(prepared.Headers.String(), ours, "")); start >= 0 {
		r.warn("An edited header holds a token that $FHAUTH_TOKEN cannot stand for. Undo the edit, or press X to copy it too.")
		return nil
	}
	return r.copyLater(clip{what: "curl with $FHAUTH_TOKEN"}, func() string { return client.Curl(prepared, ours) })
}
