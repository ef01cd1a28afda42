package request

import (
	"slices"

	"fhauth/flows"
	"fhauth/flows/transport"
	"fhauth/ui/screen"
)

// draft is the request as it stands on the screen.
func (s *Screen) draft() flows.Draft {
	return flows.Draft{
		Method: s.method.Value(),
		Path:   s.path.Value(),
		Body:   s.editor().Value(),
		Edits:  slices.Clone(s.edits),
	}
}

// load puts a draft on the screen, less a body that is too much for the editor.
func (s *Screen) load(draft flows.Draft) error {
	s.method.Set(draft.Method)
	s.path.Set(draft.Path)
	s.edits = slices.Clone(draft.Edits)
	s.endpointHeaders = nil
	s.keptBody = draft.Body
	s.hasDraft = true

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
	s.reset()

	var notice screen.Msg
	switch err := s.load(draft); {
	case err != nil:
		notice = screen.Complain(err)
	case draft.Body != theirs.Body:
		notice = screen.Warn("Loaded, with the secrets in its body masked. Put your own there before you send it.")
	case s.workspace.Active() == nil:
		notice = screen.Say("The request is loaded. Sign in to send it.")
	default:
		notice = screen.Say("Loaded. It will be sent to " + s.workspace.Chosen().Form.Title() + " with your own session.")
	}
	return screen.Batch{notice, screen.Navigate{To: screen.Request}}
}
