package evidence

import (
	"net/http"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/transport"
	"fhauth/session/text"
	"fhauth/session/token"
)

var (
	pageStatus = text.Pattern(`(?is)^<(?:html|!doctype).{0,400}?<title>\s*([45]\d\d) `)
	// Words, such as "The answer is", with nothing of a program's or an error's in them.
	bodyIntroduction = text.Pattern(`^(?:[\pL\d ,.'-]{1,80}[: ] ?)?$`)
)

// readLoneBodies reads a response of which only the body was pasted or printed.
func readLoneBodies(d *document) {
	r := &bodyReader{document: d, wireCursor: newWireCursor(d), earlier: slices.Clone(d.found)}
	slices.SortStableFunc(r.earlier, func(a, b *found) int { return a.line - b.line })

	for ; !r.atEnd(); r.at++ {
		line := r.text()
		switch column := strings.IndexByte(line, '{'); {
		case startsMarkup(line):
			r.readPage()
		case column >= 0 && !isWireRemark(line) && bodyIntroduction().MatchString(line[:column]):
			r.readJSON(column)
		}
		if line != "" {
			r.above = r.text()
		}
	}
}

type bodyReader struct {
	*document
	wireCursor
	above   string   // the last line that was not blank
	earlier []*found // from the last that starts above the current line
}

func (r *bodyReader) readJSON(column int) {
	body, further, rest := r.peekJSON(column)
	first := r.at
	mayBeReply := len(body) <= 2*token.MaxSize && text.IsJSON(body) && !isLogRecord(body)
	isBody := mayBeReply && r.standsAlone(column, further, rest)
	r.at += further
	if !isBody {
		return
	}

	status, form := statusInBody(body)
	if r.completeResponse(first, status, body) {
		r.take(first, r.at+1)
	} else if status != 0 {
		r.addResponse(first, form, status, body)
	}
}

// standsAlone tells a body from a value in source code, a dump, an error or a log.
func (r *bodyReader) standsAlone(column, further int, rest string) bool {
	line := r.lines[r.at]
	label := r.text()[:column]
	isIndented := strings.HasPrefix(line.Text, "  ") || strings.HasPrefix(line.Text, "\t")
	isField := label != "" && (isIndented || line.Prefixed || strings.HasPrefix(label, "return "))
	isError := strings.Contains(label, "Error") || strings.Contains(label, "Exception") ||
		strings.HasPrefix(label, "Invoke-")

	opensValue := r.above != "" && strings.IndexByte("=([{\"'", r.above[len(r.above)-1]) >= 0
	after := strings.TrimSpace(rest)
	if after == "" {
		after = r.ahead(further + 1)
	}
	closesValue := after != "" && strings.IndexByte(",;)]}\"'", after[0]) >= 0
	return !isField && !isError && !closesValue && (!opensValue || !isIndented)
}

// completeResponse gives a body to the response a little above, which a trace showed without one.
func (r *bodyReader) completeResponse(line, status int, body string) bool {
	const reach = 80 // lines, from the start of its request
	for len(r.earlier) > 1 && r.earlier[1].line < line {
		r.earlier = r.earlier[1:]
	}
	if len(r.earlier) == 0 {
		return false
	}

	f := r.earlier[0]
	lacksBody := f.Response != nil && f.Seen.ResponseBody == capture.None && len(f.Response.Body) == 0
	if !lacksBody || f.line >= line || line-f.line > reach {
		return false
	}

	// A body that only implies a status may have come with any of its kind.
	code := int(gjson.Get(body, "code").Int())
	isOtherStatus := code == status && status != 0 && status != f.Response.Status
	if isOtherStatus || (status == 0 && !r.taken[line-1]) {
		return false
	}
	f.Response.Body = []byte(body)
	f.Seen.ResponseBody = capture.All
	return true
}

// readPage takes a gateway's error page for a response, with the status in its title.
func (r *bodyReader) readPage() {
	start := strings.ToLower(r.text()[:min(len(r.text()), len("<!doctype"))])
	if !strings.HasPrefix(start, "<html") && start != "<!doctype" {
		return
	}

	page, further := r.peekPage()
	first := r.at
	r.at += further
	if match := pageStatus().FindStringSubmatch(page); match != nil {
		r.addResponse(first, "error page", wireNumber(match[1]), page)
	}
}

func (r *bodyReader) addResponse(first int, form string, status int, body string) {
	item := capture.Item{Seen: capture.Seen{ResponseBody: capture.All}}
	item.Response = &transport.Response{Status: status, Body: []byte(body)}
	r.add(first, item)
	r.form(form)
	r.take(first, r.at+1)
}

// statusInBody gives the status that a sign-in reply or an error came with, and which it is.
// It is 0 for any other body.
func statusInBody(body string) (status int, form string) {
	code := int(gjson.Get(body, "code").Int())
	switch {
	case code >= 400 && code <= 599:
		return code, "error reply"
	case token.InReply(body) != "":
		return http.StatusOK, "sign-in reply"
	case gjson.Get(body, "success").Type == gjson.False:
		return http.StatusOK, "error reply"
	case strings.HasPrefix(gjson.Get(body, "error").Str, "invalid_"): // OAuth2's, which come with a 400
		return http.StatusBadRequest, "error reply"
	}
	return 0, ""
}

func isLogRecord(value string) bool {
	return gjson.Get(value, `[level,time,ts,severity,msg,\@timestamp,\@t]`).Raw != "[]" && strings.HasPrefix(value, "{")
}
