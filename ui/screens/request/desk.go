package request

import (
	"fhauth/flows"
	"fhauth/flows/catalogue"
	"fhauth/flows/workspace"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

// place is where requests go, and as whom.
type place struct {
	env    *workspace.Environment
	sender workspace.Sender // zero without a session
}

// desk is the work at one place, which is never in front of another.
type desk struct {
	place

	method          string
	path            *widget.Field
	body            *widget.Editor // made on first use, which keeps the start quick
	edits           []flows.HeaderEdit
	keptBody        string   // as it was loaded or last sent, so that replacing it loses nothing
	endpointHeaders []string // the edits that came with the chosen endpoint
	isTheirs        bool     // the draft came from evidence, and has not been sent
	isMeant         bool     // the user has chosen or edited the draft, or moved the focus, since coming here

	sending  screen.Job
	underWay *write             // nil unless what is being sent is a write
	written  map[writeID]string // what to say of each that was, or may have been, carried out
	response responseView
}

func newDesk(at place) *desk {
	d := &desk{place: at, path: widget.NewField(""), written: map[writeID]string{}}
	d.path.Separators = "/?&="
	d.path.Hide = d.tokenInPath
	return d
}

func (d *desk) editor() *widget.Editor {
	if d.body == nil {
		d.body = widget.NewEditor()
	}
	return d.body
}

// followSession brings out the desk of the session in use. One whose session has
// ended stays, so that nothing being typed is lost.
func (s *Screen) followSession() screen.Msg {
	here := place{env: s.workspace.Chosen()}
	active := s.workspace.Active()
	if active != nil {
		here.sender = active.Sender()
	}
	if here == s.place || (active == nil && here.env == s.env) {
		return nil
	}

	notice := s.leaveDesk()
	if s.desks[here] == nil {
		s.desks[here] = newDesk(here)
	}
	s.desk = s.desks[here]
	s.isMeant = false

	if active != nil && s.method == "" {
		first := catalogue.FirstCall()
		s.method = first.Method
		s.path.Set(flows.FillPath(active.Session, first.Path))
	}
	return notice
}

// leaveDesk stops all but a write, whose answer is still wanted for its own history.
func (s *Screen) leaveDesk() screen.Msg {
	s.exporting.Stop()
	s.writing.Stop()
	s.response.opening.Stop()
	if s.underWay != nil {
		return screen.Warn(s.unanswered())
	}
	s.sending.Stop()
	return nil
}
