package evidence

import (
	"slices"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/errortext"
	"fhauth/flows/evidence/readers"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
)

// namedCause tells one error from another.
type namedCause struct {
	failure transport.Cause
	status  int
	body    string
}

// dropNamedErrors leaves out the errors that a text only names, whichever reader found them.
// The ledger then lists their lines as unread.
func (s *scanner) dropNamedErrors(parts []readers.Part, pass *readers.Pass) []readers.Part {
	texts := make([]string, len(pass.Lines))
	for i, line := range pass.Lines {
		texts[i] = line.Text
	}

	standingOf := func(part readers.Part) errortext.Standing {
		if !restsOnWords(&part.Item) || part.Line >= len(texts) || errortext.IsFullError(pass.Lines[part.Line].Raw) {
			return errortext.Shown
		}
		return errortext.StandingOf(texts, part.Line)
	}

	causes := map[namedCause]bool{}
	hasExchange := false
	for _, part := range parts {
		hasExchange = hasExchange || (part.HasRequest() && part.HasAnswer())
		if standingOf(part) != errortext.Shown {
			causes[causeOf(&part.Item)] = true
		}
	}

	needed := errortext.Reported
	if len(causes) > 1 && !hasExchange {
		needed = errortext.Shown
		s.remarks.NoteUnread("Several errors are named, and nothing shows which of them happened.")
	}
	return slices.DeleteFunc(parts, func(part readers.Part) bool { return standingOf(part) < needed })
}

// restsOnWords reports an answer that has neither a request to FinHub nor a whole body.
func restsOnWords(item *capture.Item) bool {
	return item.HasAnswer() && !finhub.Mentions(item.Request.URL) && item.Request.Method == "" &&
		item.Seen.ResponseBody != capture.All
}

func causeOf(item *capture.Item) namedCause {
	if item.Response == nil {
		return namedCause{failure: item.Failure.Cause}
	}
	return namedCause{status: item.Response.Status, body: string(item.Response.Body)}
}
