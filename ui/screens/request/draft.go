package request

import (
	"slices"
	"strings"

	"fhauth/flows"
	"fhauth/flows/transport"
	"fhauth/ui/screen"
)

// draft is the request as it stands on the screen.
func (s *Screen) draft() flows.Draft {
	return flows.Draft{
		Method: s.method,
		Path:   s.path.Value(),
		Body:   s.editor().Value(),
		Edits:  slices.Clone(s.edits),
	}
}

// load puts a draft on the screen, less a body that is too much for the editor.
func (s *Screen) load(draft flows.Draft) error {
	s.method = strings.ToUpper(draft.Method)
	s.path.Set(draft.Path)
	s.edits = slices.Clone(draft.Edits)
	s.endpointHeaders = nil
	s.keptBody = draft.Body
	s.isTheirs = false
	s.isMeant = true

	err := s.editor().Set(draft.Body)
	if err != nil {
		_ = s.editor().Set("") // always fits
	}
	return err
}

// loadTheirs takes a request's method, path, body and own headers. The session's
// headers, and every credential, come from the user's session, not the customer's.
func (s *Screen) loadTheirs(theirs transport.Request) screen.Msg {
	draft := flows.DraftOf(theirs)
	s.waiting = &draft

	var notice screen.Msg
	switch {
	case draft.Body != theirs.Body:
		notice = screen.Warn("Loaded, with the secrets in its body masked. Put your own there before you send it.")
	case s.workspace.Active() == nil:
		notice = screen.Say("The request is loaded. Sign in to send it.")
	default:
		where := s.workspace.Chosen().Form.Title()
		notice = screen.Say("Loaded, and not sent. It would go to " + where + " with your own session.")
	}
	return screen.Batch{notice, screen.Navigate{To: screen.Request}}
}

func (s *Screen) loadWaiting() screen.Msg {
	if s.waiting == nil {
		return nil
	}

	err := s.load(*s.waiting)
	s.waiting = nil
	s.isTheirs = true
	s.response.show(answer{})
	return screen.Complain(err)
}
