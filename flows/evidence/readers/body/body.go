// Package body reads a response of which only the body was pasted or printed: JSON,
// or a gateway's error page.
package body

import (
	"strconv"
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/httptext"
	"fhauth/flows/evidence/readers"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/text"
	"fhauth/session/token"
)

var (
	pageStatus = text.Pattern(`(?is)^<(?:html|!doctype).{0,400}?<title>\s*([45]\d\d) `)
	// A status that a program printed before the body.
	statusBefore = text.Pattern(`(?i)(?:^|(?:status|code|http|response|failed|output|got|returned):? )([2-5]\d\d):? ?(?:[a-z]+ ){0,3}$`)
	loneHeader   = text.Pattern(`(?i)^(?:host: ([\w.-]+\.[\w:]+)|retry-after: (\d+|\w{3}, .* GMT))$`)
	// Words, such as "The answer is", with nothing of a program's or an error's in them.
	introduction = text.Pattern(`^(?:[\pL\d ,.'-]{1,80}[: ] ?)?$`)
)

// Read adds each body that stands alone.
func Read(p *readers.Pass) {
	r := &reader{Pass: p, Cursor: httptext.NewCursor(p)}

	for ; !r.AtEnd(); r.At++ {
		line := r.Text()
		r.testFailed = r.testFailed || strings.HasPrefix(line, "not ok ")
		switch column := strings.IndexByte(line, '{'); {
		case loneHeader().MatchString(line):
			r.readHeader()
		case httptext.StartsMarkup(line):
			r.readPage()
		case column >= 0 && !httptext.IsCurlRemark(line) && r.introduces(line[:column]):
			r.readJSON(column)
		}
		if line != "" {
			r.above = r.Text()
		}
	}
}

type reader struct {
	*readers.Pass
	httptext.Cursor
	above string // the last line that was not blank

	testFailed bool // in a TAP report
}

// introduces reports words that may stand before a body. TAP gives what a test printed as a comment.
func (r *reader) introduces(label string) bool {
	if r.testFailed {
		label = strings.TrimPrefix(label, "# ")
	}
	return introduction().MatchString(label)
}

func (r *reader) readJSON(column int) {
	body, further, rest := r.PeekJSON(column)
	first := r.At
	label := r.Text()[:column]
	mayBeReply := len(body) <= 2*token.MaxSize && text.IsJSON(body) && !httptext.IsLogRecord(body)
	isBody := mayBeReply && r.standsAlone(column, further, rest)
	r.At += further
	if !isBody || r.isRequestBody(body) {
		return
	}

	switch form := formOf(finhub.ReadBody(body)); {
	case form != "":
		part := r.addBody(first, body, readers.Body)
		part.Form = form
		if match := statusBefore().FindStringSubmatch(label); match != nil {
			part.Response.Status, _ = strconv.Atoi(match[1]) // the pattern allows nothing else
		}
		r.Use(first, r.At+1)
	case first > 0 && r.Used(first-1): // as below a trace
		r.addBody(first, body, readers.PossibleBody)
	}
}

// isRequestBody reports a body that stands right above a status line, and has no reply's shape.
func (r *reader) isRequestBody(body string) bool {
	precedesAnswer := r.At+1 < len(r.Lines) && strings.HasPrefix(r.Lines[r.At+1].Text, "HTTP/")
	return precedesAnswer && strings.EqualFold(r.above, "Body:") && !finhub.ReadBody(body).IsReplyShaped
}

// readHeader leaves its line unused, since it may be part of a dump too.
func (r *reader) readHeader() {
	match := loneHeader().FindStringSubmatch(r.Text())
	part := r.Add(r.At, capture.Item{})
	part.Kind = readers.Header
	if host := match[1]; host != "" {
		part.Request.URL = "https://" + host
	} else {
		part.Response = &transport.Response{Headers: transport.Headers{{Name: "Retry-After", Value: match[2]}}}
	}
}

// formOf names a body that is a reply wherever it stands, and gives "" for any other.
func formOf(body finhub.Body) string {
	switch {
	case body.Kind == finhub.GrantBody:
		return "sign-in reply"
	case body.Kind == finhub.FailureBody && (body.IsReplyShaped || body.Problem.BodyCode != 0):
		return "error reply"
	}
	return ""
}

// standsAlone tells a body from a value in source code, a dump, an error or a log.
func (r *reader) standsAlone(column, further int, rest string) bool {
	line := r.Lines[r.At]
	label := r.Text()[:column]
	isIndented := strings.HasPrefix(line.Text, "  ") || strings.HasPrefix(line.Text, "\t")
	isField := label != "" && (isIndented || line.Prefixed || strings.HasPrefix(label, "return "))
	isError := strings.Contains(label, "Error") || strings.Contains(label, "Exception") ||
		strings.HasPrefix(label, "Invoke-")

	opensValue := r.above != "" && strings.IndexByte("=([{\"'", r.above[len(r.above)-1]) >= 0
	after := strings.TrimSpace(rest)
	if after == "" {
		after = r.Ahead(further + 1)
	}
	closesValue := after != "" && strings.IndexByte(",;)]}\"'", after[0]) >= 0
	return !isField && !isError && !closesValue && (!opensValue || !isIndented)
}

// readPage takes a gateway's error page for a response, with the status in its title.
func (r *reader) readPage() {
	start := strings.ToLower(r.Text()[:min(len(r.Text()), len("<!doctype"))])
	if !strings.HasPrefix(start, "<html") && start != "<!doctype" {
		return
	}

	page, further := r.PeekPage()
	first := r.At
	r.At += further
	if match := pageStatus().FindStringSubmatch(page); match != nil {
		status, _ := strconv.Atoi(match[1]) // the pattern allows nothing else
		r.addBody(first, page, readers.Standalone).Response.Status = status
		r.NoteForm("error page")
		r.Use(first, r.At+1)
	}
}

func (r *reader) addBody(line int, body string, kind readers.Kind) *readers.Part {
	part := r.Add(line, capture.Item{Seen: capture.Seen{ResponseBody: capture.All}})
	part.Response = &transport.Response{Body: []byte(body)}
	part.Kind = kind
	return part
}
