package request

import (
	"context"

	"fhauth/flows"
	"fhauth/flows/finhub"
	"fhauth/flows/workspace"
	"fhauth/session"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

// send asks first where the request could change real data.
func (s *Screen) send(draft flows.Draft) screen.Msg {
	env := s.workspace.Chosen().Form.Env
	if !env.IsProduction {
		return s.dispatch(draft)
	}
	request, err := s.workspace.BeginRequest(draft)
	if err != nil {
		return screen.Complain(err)
	}
	if !env.AsksBefore(draft.Method) && !finhub.IsWrite(request.Prepared.Method, request.Prepared.URL) {
		return s.dispatch(draft)
	}

	asked := s.sender
	question := request.Prepared.Method + " " + request.Prepared.URL + " may change real data."
	return screen.Confirm("Send to PRODUCTION?", question, func() screen.Msg {
		if s.workspace.Active() == nil || s.sender != asked {
			return screen.Warn("The session changed meanwhile, so nothing was sent.")
		}
		return s.dispatch(draft) // with the token as it is now
	})
}

// answer is an entry with its body laid out, which may take too long for Update.
type answer struct {
	entry *workspace.Entry
	body  *widget.Document
}

func (s *Screen) dispatch(draft flows.Draft) screen.Msg {
	request, err := s.workspace.BeginRequest(draft)
	if err != nil {
		return screen.Complain(err)
	}

	run := func(ctx context.Context) (answer, error) {
		entry, err := request.Run(ctx)
		if err != nil {
			return answer{}, err
		}
		return answer{entry: entry, body: document(entry.Response)}, nil
	}
	work := screen.Start(&s.sending, run, func(a answer, err error) screen.Msg {
		if err != nil {
			return screen.NotSent{Err: err}
		}
		s.workspace.FinishRequest(request, a.entry)
		s.showEntry(a.entry, a.body)
		if draft.Body == s.editor().Value() {
			s.keptBody = draft.Body // the history has it now
		}
		return nil
	})

	if s.workspace.Active().State() == session.Expired {
		const advice = "The session has expired. Leave the field with esc, and press s to sign in again."
		return screen.Batch{screen.Warn(advice), work}
	}
	return work
}
