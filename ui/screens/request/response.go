package request

import (
	"slices"
	"strings"

	"fhauth/flows/catalogue"
	"fhauth/flows/transport"
	"fhauth/flows/workspace"
	"fhauth/session/text"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

// responseView is the exchange that is being read.
type responseView struct {
	entry   *workspace.Entry // nil until there is one
	next    []catalogue.Call // that its IDs lead to
	opening screen.Job       // an older entry's body is being laid out

	pager      widget.Pager
	pageHeight int

	headersChoice  *bool // whether the user wants the headers shown; nil leaves it to the room
	roomForHeaders bool
}

func (v *responseView) show(entry *workspace.Entry, body *widget.Document) {
	v.opening.Stop()
	v.entry = entry
	v.next = nil
	v.pager.Show(body)
}

func (s *Screen) showEntry(entry *workspace.Entry, body *widget.Document) {
	s.response.show(entry, body)
	s.response.next = s.workspace.NextCalls(s.browser.catalogue, entry)
	s.answerFirst = true
}

func (v *responseView) clear() { v.show(nil, nil) }

func (v *responseView) hasStatus(status int) bool {
	return v.entry != nil && v.entry.Response != nil && v.entry.Response.Status == status
}

func (v *responseView) showsHeaders() bool {
	if v.headersChoice != nil {
		return *v.headersChoice
	}
	return v.roomForHeaders
}

func (v *responseView) switchHeaders() {
	v.headersChoice = new(!v.showsHeaders())
	v.pager.Scroll(-screen.ToEnd)
}

// document lays a body out for the pager.
func document(response *transport.Response) *widget.Document {
	if response == nil || response.NotText() != "" {
		return nil
	}

	body, isJSON := text.Indent([]byte(response.Text()))
	isCutJSON := response.Truncated && strings.Contains(response.Headers.Get("Content-Type"), "json")
	return widget.NewDocument(body, isJSON || isCutJSON)
}

func (s *Screen) responseActions() []screen.Action {
	view := &s.response
	if view.entry == nil {
		return nil
	}

	response := view.entry.Response
	hasBody := response != nil && len(response.Body) > 0
	copyBody := func() screen.Msg { return screen.Copy{What: "the response", Text: response.Text()} }
	return slices.Concat(
		screen.When(hasBody && response.NotText() == "",
			screen.On("y", "copy response", "copy the response's body", copyBody),
			screen.On("/", "search", "search the response", s.askSearch),
		),
		screen.When(hasBody, screen.On("S", "save", "save the response's body to a file", s.saveResponse)),
		screen.When(view.pager.Query() != "",
			view.matchKey("n", "next", "the next match", 1),
			view.matchKey("N", "", "the match before", -1),
		),
		[]screen.Action{screen.On("h", "headers", "show or hide the exchange's headers", screen.Do(view.switchHeaders))},
		screen.When(s.focus != bodyPart, screen.PageKeys(view.pager.Scroll, view.pageHeight)...),
	)
}

func (v *responseView) matchKey(key, label, about string, direction int) screen.Action {
	action := screen.On(key, label, about, func() screen.Msg { return v.reportMatch(v.pager.Next(direction)) })
	action.OnlyMoves = true
	return action
}

func (s *Screen) askSearch() screen.Msg {
	return screen.Ask(screen.Prompt{
		Title: "Search the response",
		Hint:  "Letter case does not count. n and N then go from match to match.",
		Accept: func(query string) (screen.Msg, error) {
			s.focus = responsePart
			found := s.response.pager.Search(query)
			return s.response.reportMatch(found || query == ""), nil
		},
	})
}

func (v *responseView) reportMatch(found bool) screen.Msg {
	if found {
		return nil
	}
	return screen.Warn("The response does not hold “" + text.Shorten(v.pager.Query(), 40) + "”.")
}
