package request

import (
	"net/url"
	"slices"
	"strconv"
	"strings"

	"fhauth/flows"
	"fhauth/flows/catalogue"
	"fhauth/theme"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

// choose starts a request to an endpoint. A body that was typed and never sent is
// not replaced unasked.
func (s *Screen) choose(call catalogue.Call) screen.Msg {
	starting := call.Endpoint.StartingBody()
	typed := s.editor().Value()
	if typed == s.keptBody || strings.TrimSpace(typed) == "" {
		return s.start(call, starting)
	}

	asked, wasTheirs := s.desk, s.isTheirs
	return screen.Pick("You have typed a body", []screen.Choice{
		{Text: "Keep it", Pick: func() screen.Msg {
			if s.desk != asked {
				return screen.Warn("The session changed meanwhile, so the body stays with the other one.")
			}
			msg := s.start(call, typed)
			s.keptBody = ""
			s.isTheirs = wasTheirs
			return msg
		}},
		{Text: "Replace it with the endpoint's", Pick: func() screen.Msg { return s.start(call, starting) }},
	})
}

func (s *Screen) start(call catalogue.Call, body string) screen.Msg {
	if s.workspace.Active() == nil {
		return screen.Complain(flows.ErrSignedOut)
	}

	wasForLast := func(edit flows.HeaderEdit) bool { return slices.Contains(s.endpointHeaders, edit.Name) }
	draft := flows.Draft{
		Method: call.Endpoint.Method,
		Path:   call.Endpoint.Path,
		Body:   body,
		Edits:  slices.DeleteFunc(s.edits, wasForLast),
	}
	err := s.load(flows.FillAll(draft, call.Values))
	wanting := s.addRequired(call.Endpoint.Parameters)

	s.middlePart = headersPart
	if body != "" {
		s.middlePart = bodyPart
	}
	s.focus = pathPart
	s.answerFirst = false

	return screen.Batch{screen.Complain(err), s.fillThen(func() screen.Msg {
		if len(wanting) == 0 {
			return nil
		}
		return screen.Warn("It also needs a value for " + strings.Join(wanting, " and ") + ".")
	})}
}

// addRequired adds the headers and the query that an endpoint must have, and
// names those whose value is not known.
func (s *Screen) addRequired(parameters []catalogue.Parameter) (wanting []string) {
	var query []string
	for _, p := range parameters {
		if !p.Required || p.In == catalogue.InPath {
			continue
		}

		value := s.onlyValue(p)
		isEdited := slices.ContainsFunc(s.edits, isEditOf(p.Name))
		switch {
		case p.In == catalogue.InQuery:
			query = append(query, url.QueryEscape(p.Name)+"="+url.QueryEscape(value))
		case isEdited:
			continue
		case s.setHeader(p.Name, value) == nil:
			s.endpointHeaders = append(s.endpointHeaders, p.Name)
		}
		if value == "" {
			wanting = append(wanting, "the "+string(p.In)+"'s "+p.Name)
		}
	}

	if len(query) > 0 {
		s.path.Set(s.path.Value() + "?" + strings.Join(query, "&"))
	}
	return wanting
}

// onlyValue gives a parameter's value where there is no choice. X-User-ID is a userId.
func (s *Screen) onlyValue(p catalogue.Parameter) string {
	known := s.workspace.Chosen().Candidates(strings.TrimPrefix(strings.ToLower(p.Name), "x-"))
	switch {
	case len(p.Choices) == 1:
		return p.Choices[0]
	case len(known) == 1 && !known[0].Secret:
		return known[0].Value
	}
	return ""
}

// pickNext lists the likeliest calls. The rest are behind a row, and a search finds them too.
func (s *Screen) pickNext() screen.Msg {
	const title, likeliest = "This reply leads to", 4

	all := make([]screen.Choice, len(s.response.next))
	for i, call := range s.response.next {
		all[i] = screen.Choice{
			Text: widget.Pad(call.Endpoint.Method+" ", len("POST ")) + describe(&call.Endpoint),
			Pick: func() screen.Msg { return s.choose(call) },
		}
	}
	if len(all) <= likeliest+1 {
		return screen.Pick(title, all)
	}

	rest := all[likeliest:]
	few := slices.Clone(all)
	for i := range rest {
		few[likeliest+i].Unlisted = true
	}
	more := screen.Choice{
		Text: strconv.Itoa(len(rest)) + " more…",
		Pick: func() screen.Msg { return screen.Pick("This reply also leads to", rest) },
	}
	return screen.Pick(title, append(few, more))
}

// offer is the line under a response that says where it leads, if there is room for one.
func (v *responseView) offer(th *theme.Theme, box widget.Rect) []string {
	const minRows = 4
	if len(v.next) == 0 || box.H < minRows {
		return nil
	}

	lines := widget.Hang(th.Accent.Render("ctrl+n → "), th.Muted, describe(&v.next[0].Endpoint), box.W)
	return lines[:min(len(lines), box.H/minRows)]
}
