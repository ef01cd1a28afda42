package wire

import (
	"regexp"
	"slices"
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/httptext"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

// Plain HTTP is what people paste, and what curl -v, HTTPie, Go's httputil, Guzzle,
// Fiddler and mitmproxy print. Nothing marks where a message ends, so its lines are
// known by their shape.

var (
	// A start line may follow a label, such as "Request: ".
	labelledRequest = text.Pattern(`(?:^|[\s:])(` + transport.MethodPattern + `) (\S+)( HTTP/[\d.]+)?$`)
	labelledStatus  = text.Pattern(`^(?:[\w .\[\]-]{1,60}: ?|.*< )?(HTTP/[\d.]+ [1-5]\d\d\b.*)`)
	// A logger says in an arrow or a word or two that a number is the status.
	toldStatus = text.Pattern(`(?i)^(?:(?:←|<[-=<]*|# =>|(?:http |received |got )?response|status(?:[ _]?code)?)[ :=]*){1,3}` +
		`([1-5]\d\d)(?: [a-z _]{2,40})?(?:$| \(?\d| ?[,|] )`)
	bodyLabels = [...]func() *regexp.Regexp{
		sent:     text.Pattern(`(?i)^(?:request[ _])?(?:body|payload) *[:=] *`),
		received: text.Pattern(`(?i)^(?:response[ _])?(?:body|data|content|text) *[:=] *`),
	}
)

func plainForm(line string) notation {
	if strings.HasPrefix(line, "> ") || strings.HasPrefix(line, "< ") {
		return notation{name: "curl -v output", client: capture.Curl}
	}
	return notation{}
}

func (r *reader) readPlainRequest() bool {
	line := httptext.Unmarked(r.Text())
	last := line[strings.LastIndexByte(line, ' ')+1:]
	if !httptext.StartsMessage(line) && !strings.HasPrefix(last, "HTTP/") && !strings.HasPrefix(last, "http") {
		return false // which spares most lines of a log the pattern
	}
	match := labelledRequest().FindStringSubmatch(line)
	if match == nil || httptext.IsCurlRemark(line) {
		return false
	}

	r.noteRequestLine(match[2], match[0] == r.Text() && !r.Lines[r.At].Prefixed, match[3] != "")
	method, target := match[1], r.fillIn(match[2])
	isCertain := match[0] == line && match[3] != ""
	if !isCertain && !r.headersFollow(match[3] != "" || match[0] == line) {
		if match[0] == line && strings.Contains(target, "://") {
			r.announce(method, target)
		}
		return false // prose, or a line of a log
	}

	form := plainForm(r.Text())
	if match[3] == "" && (match[0] != line || r.Lines[r.At].Prefixed) {
		form = notation{shows: listedHeaders}
	}
	r.main.request(form, method, target)
	r.accept()
	r.readPlainHeaders(sent)
	r.finishPlainRequest(form, method, match[3] != "")
	return true
}

// finishPlainRequest reads what follows the headers.
func (r *reader) finishPlainRequest(form notation, method string, hasVersion bool) {
	// curl -v shows no body, so what follows is the response's.
	e := r.main.current
	e.isCutOff = form.client == capture.Curl && r.Text() != ">"
	expectsBody := mayHaveBody(method) || e.Request.Headers.Get("Content-Length") != ""
	if form.client != capture.Curl && (expectsBody || r.isJSONBeforeStatusLine()) {
		r.readPlainBody(sent, e.Request.Headers)
	}
	e.Written = !hasVersion && form.shows == sentHeaders && e.Request.Headers.Get("Host") == ""
}

// isJSONBeforeStatusLine reports a body that can only be the request's, whatever its method.
func (r *reader) isJSONBeforeStatusLine() bool {
	ahead := r.Cursor
	ahead.SkipBlankLines()
	if !httptext.StartsJSON(ahead.Text()) {
		return false
	}

	_, further, _ := ahead.PeekJSON(0)
	ahead.At += further + 1
	ahead.SkipBlankLines()
	return statusLine().MatchString(ahead.Text())
}

// headersFollow looks for a header on the next line, or a sure one if there is doubt about the request line.
func (r *reader) headersFollow(likely bool) bool {
	next := r.Ahead(1)
	if next == "" || httptext.IsCurlRemark(next) || strings.HasPrefix(next, "#") {
		next = r.Ahead(2)
		likely = false
	}
	header, ok := parseHeader(httptext.Unmarked(next))
	isOwnRecord := r.At+1 < len(r.Lines) && r.Lines[r.At+1].Prefixed
	return ok && (isSurelyHeaderName(header.Name) || (likely && !isOwnRecord && !namesPart(header.Name)))
}

// namesPart reports a word with which a program or a person names a part of an exchange.
func namesPart(name string) bool {
	labels := []string{"status", "headers", "body", "response", "request", "payload"}
	return slices.Contains(labels, strings.ToLower(name))
}

func (r *reader) readPlainResponse() bool {
	line := r.Text()
	var start string
	if strings.Contains(line, "HTTP/") && !httptext.IsCurlRemark(line) {
		if match := labelledStatus().FindStringSubmatch(line); match != nil {
			start = match[1]
		}
	}
	holdsRequestToo := strings.Contains(strings.TrimSuffix(line, start), " HTTP/") // which makes it a log's record
	if start == "" || holdsRequestToo {
		return false
	}

	// After a label, a status with no headers may be part of an error, which has a reader of its own.
	isLabelled := start != httptext.Unmarked(line) && !strings.Contains(line, "< ")
	if isLabelled && !r.headersFollow(false) {
		return false
	}

	r.openAnnounced(notation{name: "HTTP response"})
	r.main.startLine(plainForm(line), start)
	r.accept()
	r.readPlainHeaders(received)
	r.readPlainBody(received, r.main.current.Response.Headers)
	return true
}

// readToldStatus reads the answer to the open request, where a logger gives it no status line.
func (r *reader) readToldStatus() bool {
	e := r.main.current
	isOpen := e != nil && e.HasRequest() && !e.isAnswered()
	if !isOpen && !strings.HasPrefix(r.Text(), "<< ") { // which is mitmproxy's
		return false
	}
	match := toldStatus().FindStringSubmatch(r.Text())
	if match == nil || strings.Contains(r.Text(), "{") {
		return false
	}

	if !isOpen {
		r.openAnnounced(notation{name: "HTTP response"})
	}
	r.main.status(notation{}, number(match[1]))
	r.accept()
	r.readPlainHeaders(received)
	r.readPlainBody(received, r.main.current.Response.Headers)
	return true
}

func (r *reader) readPlainHeaders(direction direction) {
	for !r.AtEnd() {
		line := httptext.Unmarked(r.Text())
		header, isHeader := parseHeader(line)
		gainsPrefix := r.Lines[r.At].Prefixed && r.At > 0 && !r.Lines[r.At-1].Prefixed
		startsRecord := gainsPrefix && !isSurelyHeaderName(header.Name)
		isLabel := (direction != received || strings.HasPrefix(header.Value, "{")) && namesPart(header.Name)

		switch {
		case r.Lines[r.At].Heading, httptext.IsCurlRemark(line), strings.HasPrefix(line, "# "):
			r.passOver()
		case isHeader && !startsRecord && !isLabel:
			r.accept()
			header.Value = r.fillIn(r.withWrappedValue(header.Value))
			r.main.current.addHeader(direction, header)
		case line == "" && r.isGapInHeaders():
			r.At++
		default:
			return
		}
	}
}

// withWrappedValue adds the line that a mail client broke off before a long value.
func (r *reader) withWrappedValue(value string) string {
	next := httptext.Unmarked(r.Text())
	_, isHeader := parseHeader(next)
	lacksValue := value == "" || value == "Bearer"
	nextIsValue := next != "" && !isHeader && !strings.ContainsAny(next, " {")
	if !lacksValue || !nextIsValue {
		return value
	}
	r.accept()
	return strings.TrimSpace(value + " " + next)
}

// isGapInHeaders reports a blank line that a mail client or a progress meter put between two headers.
func (r *reader) isGapInHeaders() bool {
	header, ok := parseHeader(httptext.Unmarked(r.Ahead(1)))
	return ok && isSurelyHeaderName(header.Name)
}

// readPlainBody reads JSON to its end, a page to its closing tag, and a form's line.
// Anything else is what the mail goes on to say.
func (r *reader) readPlainBody(direction direction, headers transport.Headers) {
	for !r.AtEnd() && !r.Used(r.At) && r.precedesBody() {
		r.passOver()
	}

	line := r.Text()
	hasStatedLength := line != "" && len(line) == number(headers.Get("Content-Length"))
	var body, rest string
	var further int
	switch label := bodyLabels[direction]().FindString(line); {
	case httptext.StartsJSON(line[len(label):]):
		body, further, rest = r.PeekJSON(len(label))
	case httptext.StartsMarkup(line):
		body, further = r.PeekPage()
	case isFormBody(line), hasStatedLength && !httptext.StartsMessage(line):
		body = line
	}
	if body == "" || httptext.IsLogRecord(body) {
		return
	}

	if direction == sent {
		body = r.fillInBody(body)
	}
	if reply := finhub.ReadBody(body); reply.IsReplyShaped && reply.Kind != finhub.OtherBody {
		direction = received // printed below a request whose own body is not shown
	}
	r.main.body(direction, body)
	r.Use(r.At, r.At+further)
	r.At += further

	// A body has no line end of its own, so the next message or curl's error may follow it.
	switch {
	case httptext.StartsMessage(httptext.Unmarked(rest)):
		r.Texts[r.At] = rest
	case strings.HasPrefix(rest, "curl: ("):
		r.At++
	default:
		r.accept()
	}
}

func (r *reader) precedesBody() bool {
	line := r.Text()
	startsChunk := isChunkSize(line) && httptext.StartsJSON(r.Ahead(1))
	return httptext.Unmarked(line) == "" || httptext.IsCurlRemark(line) || startsChunk
}

func isFormBody(line string) bool {
	name, _, ok := strings.Cut(line, "=")
	isVariable := name == strings.ToUpper(name) || strings.HasPrefix(name, "$")
	return ok && transport.IsHeaderName(name) && !isVariable && !strings.Contains(line, " ")
}

// readLoneHeaders takes a text that is nothing but FinHub's headers for a request.
func (r *reader) readLoneHeaders() {
	const fewest = 4
	var headers transport.Headers
	for _, line := range r.Texts {
		header, ok := parseHeader(line)
		if ok {
			headers = append(headers, header)
		} else if line != "" {
			return
		}
	}
	if _, ok := headers.Lookup(finhub.TenantHeader); !ok || len(headers) < fewest {
		return
	}

	e := r.main.open(notation{name: "request headers"})
	for _, header := range headers {
		e.addHeader(sent, header)
	}
	r.Use(0, len(r.Texts))
}
