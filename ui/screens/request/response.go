package request

import (
	"slices"
	"strings"

	"fhauth/flows/catalogue"
	"fhauth/flows/transport"
	"fhauth/flows/workspace"
	"fhauth/session/redact"
	"fhauth/session/text"
	"fhauth/session/token"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

// answer is an entry with its body laid out, which may take too long for Update.
type answer struct {
	entry        *workspace.Entry // nil until there is one
	body         *widget.Document
	masked       string // the body as it may be copied, if it holds a secret
	showsSecrets bool
}

// responseView is the exchange that is being read.
type responseView struct {
	answer
	next    []catalogue.Call // that its IDs lead to
	opening screen.Job       // an older entry's body is being laid out

	pager      widget.Pager
	pageHeight int

	headersChoice  *bool // whether the user wants the headers shown; nil leaves it to the room
	roomForHeaders bool
}

func (v *responseView) show(a answer) {
	v.opening.Stop()
	v.answer = a
	v.next = nil
	v.pager.Show(a.body)
}

func (s *Screen) showAnswer(a answer) {
	s.response.show(a)
	s.response.next = s.workspace.NextCalls(s.browser.catalogue, a.entry)
	s.answerFirst = true
}

// tokenInPath gives the span of a token that was put into the path, while secrets are masked.
func (d *desk) tokenInPath(path string) (start, end int) {
	if start, end = token.Locate(path); start < 0 || d.response.showsSecrets {
		return 0, 0
	}
	return start, end
}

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

// layOut takes the response apart from its entry, which may drop it meanwhile.
func layOut(entry *workspace.Entry, response *transport.Response, showsSecrets bool) answer {
	a := answer{entry: entry, showsSecrets: showsSecrets}
	if response == nil || response.NotText() != "" {
		return a
	}

	content := response.Text()
	body, isJSON := text.Indent([]byte(content))
	if masked := new(redact.Redactor).Redact(content); masked != content {
		a.masked = masked
		if !showsSecrets {
			body = []byte(new(redact.Redactor).Redact(string(body)))
		}
	}

	isCutJSON := response.Truncated && strings.Contains(response.Headers.Get("Content-Type"), "json")
	a.body = widget.NewDocument(body, isJSON || isCutJSON)
	return a
}

func (s *Screen) responseActions() []screen.Action {
	view := &s.response
	if view.entry == nil {
		return nil
	}

	const copyWords = "copy the response's body"
	copyBody := screen.Command(copyWords, view.copyBody)
	if s.focus == responsePart {
		copyBody = screen.On("y", "copy", copyWords, view.copyBody)
	}
	switchSecrets := func() screen.Msg { return s.viewEntry(view.entry, !view.showsSecrets) }
	findNext := func() screen.Msg { return view.reportMatch(view.pager.Next(1)) }
	nextMatch := screen.On("n", "next", "the next match", findNext)
	nextMatch.OnlyMoves = true

	response := view.entry.Response
	hasBody := response != nil && len(response.Body) > 0
	tokenAt, _ := token.Locate(s.path.Value())
	return slices.Concat(
		screen.When(view.masked != "" || tokenAt >= 0, screen.On("m", "secrets", "show or mask secrets", switchSecrets)),
		screen.When(view.pager.Query() != "", nextMatch),
		screen.When(hasBody && response.NotText() == "",
			copyBody,
			screen.On("/", "search", "search the response", s.askSearch),
		),
		screen.When(hasBody, screen.Command("save the response's body to a file", s.saveResponse)),
		[]screen.Action{screen.On("v", "headers", "switch the view: with the exchange's headers, or without", screen.Do(view.switchHeaders))},
		screen.When(s.focus != bodyPart, screen.PageKeys(view.pager.Scroll, view.pageHeight)...),
	)
}

func (v *responseView) copyBody() screen.Msg {
	if v.masked != "" && !v.showsSecrets {
		return screen.Copy{What: "the masked response", Text: v.masked}
	}
	return screen.Copy{What: "the response", Text: v.entry.Response.Text()}
}

func (s *Screen) askSearch() screen.Msg {
	return screen.Ask(screen.Prompt{
		Title: "Search the response",
		Hint:  "Letter case does not count. n then goes from match to match.",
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
