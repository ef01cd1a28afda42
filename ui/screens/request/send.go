package request

import (
	"context"
	"strings"

	"fhauth/flows"
	"fhauth/flows/finhub"
	"fhauth/flows/workspace"
	"fhauth/session"
	"fhauth/session/redact"
	"fhauth/session/text"
	"fhauth/ui/screen"
)

const (
	maxAddressShown  = 200
	howToSignInAgain = "To sign in again, press ctrl+p and type “sign in again”."
)

// sendActions leaves enter out where it is a new line or picks a row, and for a write in the response.
func (s *Screen) sendActions() []screen.Action {
	keys := "ctrl+s"
	isRead := !finhub.IsWrite(s.method, strings.TrimSpace(s.path.Value()))
	if s.focus == methodPart || s.focus == pathPart || (s.focus == responsePart && isRead) {
		keys = "enter ctrl+s"
	}

	send := func() screen.Msg { return s.fillThen(func() screen.Msg { return s.send(s.draft()) }) }
	return screen.When(!s.sending.Busy(), screen.On(keys, "send", "send the request", send))
}

// send is the one way by which a request leaves.
func (s *Screen) send(draft flows.Draft) screen.Msg {
	draft, warning, err := s.browser.catalogue.Fit(draft)
	switch {
	case err != nil:
		return screen.Complain(err)
	case warning != "":
		return screen.Batch{screen.Warn(text.Sentence(warning)), s.askAndDispatch(draft)}
	}
	return s.askAndDispatch(draft)
}

// askAndDispatch asks first if there is a reason to.
func (s *Screen) askAndDispatch(draft flows.Draft) screen.Msg {
	request, err := s.workspace.BeginRequest(draft)
	if err != nil {
		return screen.Complain(err)
	}
	title, reasons := s.reasonsToAsk(request)
	if len(reasons) == 0 {
		return s.dispatch(request, draft)
	}

	asked := s.desk
	address := text.Shorten(new(redact.Redactor).Redact(request.Prepared.URL), maxAddressShown)
	return screen.ConfirmRequest(title, request.Prepared.Method, address, strings.Join(reasons, " "), func() screen.Msg {
		if s.workspace.Active() == nil || s.desk != asked {
			return screen.Warn("The session changed meanwhile, so nothing was sent.")
		}
		request, err := s.workspace.BeginRequest(draft) // with the token as it is now
		if err != nil {
			return screen.Complain(err)
		}
		return s.dispatch(request, draft)
	})
}

// reasonsToAsk gives them all in one question, under the title of the gravest.
func (s *Screen) reasonsToAsk(request *workspace.Request) (title string, reasons []string) {
	writes := isWrite(request.Prepared)
	earlier := s.written[idOf(request.Prepared)]

	switch {
	case earlier != "":
		title = "Send it again?"
		reasons = []string{earlier}
	case writes && s.isTheirs:
		title = "Send this write?"
		reasons = []string{"It was loaded from evidence, and would be carried out with your session."}
	case writes && !s.isMeant:
		title = "Send this write?"
		reasons = []string{"It was left here earlier."}
	}

	env := s.env.Form.Env
	if env.AsksBefore(request.Prepared.Method, request.Prepared.URL) {
		title = "Send to PRODUCTION?"
		reasons = append(reasons, "It may change real data.")
	}
	return title, reasons
}

func (s *Screen) dispatch(request *workspace.Request, draft flows.Draft) screen.Msg {
	if s.sending.Busy() {
		return nil
	}
	active := s.workspace.Active()
	if isWrite(request.Prepared) {
		s.underWay = &write{request: request, sent: active.Now()}
	}

	from := s.desk
	run := func(ctx context.Context) (answer, error) {
		entry, err := request.Run(ctx)
		if err != nil {
			return answer{}, err
		}
		return layOut(entry, entry.Response, false), nil
	}
	work := screen.Start(&s.sending, run, func(a answer, err error) screen.Msg {
		from.settle(a.entry)
		if err != nil {
			return screen.NotSent{Err: err}
		}
		s.workspace.FinishRequest(request, a.entry)
		if draft.Body == from.editor().Value() {
			from.keptBody = draft.Body // the history has it now
		}
		return s.deliver(from, a)
	})

	if active.State() == session.Expired {
		return screen.Batch{screen.Warn("The session has expired. " + howToSignInAgain), work}
	}
	return work
}

// deliver puts an answer on the desk that asked for it, and tells a user who has left that desk.
func (s *Screen) deliver(to *desk, a answer) screen.Msg {
	if to == s.desk && s.workspace.Active() != nil {
		s.showAnswer(a)
	} else {
		to.response.show(a)
	}

	name := target(a.entry) + " to " + to.env.Form.Title()
	switch {
	case isInDoubt(a.entry):
		return screen.Warn(name + " has no clear answer. " + mayBeCarriedOut)
	case to == s.desk && s.workspace.Active() != nil:
		return nil
	case a.entry.Response == nil:
		return screen.Warn(name + " failed. Its history says why.")
	}
	return screen.Notice{Text: name + " was answered: " + a.entry.Response.StatusLine() + ".", IsError: a.entry.Failed}
}
