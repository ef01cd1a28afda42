package evidence

import (
	"slices"
	"strings"

	"fhauth/flows"
	"fhauth/flows/evidence/capture"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

// Plain HTTP is what people paste, and what curl -v, HTTPie, Go's httputil, Guzzle,
// Fiddler and mitmproxy print. Nothing marks where a message ends, so its lines are
// known by their shape.

var (
	// A start line may follow a label, such as "Request: ".
	labelledRequest = text.Pattern(`(?:^|[\s:])(` + wireMethods + `) (\S+)( HTTP/[\d.]+)?$`)
	labelledStatus  = text.Pattern(`^(?:[\w .\[\]-]{1,60}: ?|.*< )?(HTTP/[\d.]+ [1-5]\d\d\b.*)`)
	mitmproxyStatus = text.Pattern(`^<< ([1-5]\d\d) `)

	httpFileAssignment = text.Pattern(`^@([\w.-]+)\s*=\s*(.*)$`)
	httpFileVariable   = text.Pattern(`\{\{[^{}]+\}\}`)
)

func plainForm(line string) wireForm {
	if strings.HasPrefix(line, "> ") || strings.HasPrefix(line, "< ") {
		return wireForm{name: "curl -v output", client: capture.Curl}
	}
	return wireForm{}
}

func (r *wireReader) readPlainRequest() bool {
	line := unmarked(r.text())
	last := line[strings.LastIndexByte(line, ' ')+1:]
	if !startsHTTPMessage(line) && !strings.HasPrefix(last, "HTTP/") && !strings.HasPrefix(last, "http") {
		return false // which spares most lines of a log the pattern
	}
	match := labelledRequest().FindStringSubmatch(line)
	if match == nil || isWireRemark(line) {
		return false
	}

	method, target := match[1], r.fillIn(match[2])
	isCertain := match[0] == line && match[3] != ""
	if !isCertain && !r.headersFollow(match[3] != "" || match[0] == line) {
		if match[0] == line && strings.Contains(target, "://") {
			r.announce(method, target)
		}
		return false // prose, or a line of a log
	}

	form := plainForm(r.text())
	if match[0] != line && match[3] == "" {
		form.shows = listedHeaders
	}
	r.main.request(form, method, target)
	r.accept()
	r.readPlainHeaders(wireSent)

	// curl -v shows no body, so what follows is the response's.
	e := r.main.current
	expectsBody := mayHaveBody(method) || e.Request.Headers.Get("Content-Length") != ""
	if form.client != capture.Curl && (expectsBody || r.isJSONBeforeStatusLine()) {
		r.readPlainBody(wireSent, e.Request.Headers)
	}
	e.Written = match[3] == "" && match[0] == line && e.Request.Headers.Get("Host") == ""
	return true
}

// isJSONBeforeStatusLine reports a body that can only be the request's, whatever its method.
func (r *wireReader) isJSONBeforeStatusLine() bool {
	ahead := r.wireCursor
	ahead.skipBlankLines()
	if !startsJSON(ahead.text()) {
		return false
	}

	_, further, _ := ahead.peekJSON(0)
	ahead.at += further + 1
	ahead.skipBlankLines()
	return wireStatusLine().MatchString(ahead.text())
}

// headersFollow looks for a header on the next line, or a sure one if there is doubt about the request line.
func (r *wireReader) headersFollow(likely bool) bool {
	next := r.ahead(1)
	if next == "" || isWireRemark(next) || strings.HasPrefix(next, "#") {
		next = r.ahead(2)
		likely = false
	}
	header, ok := parseWireHeader(unmarked(next))
	isOwnRecord := r.at+1 < len(r.lines) && r.lines[r.at+1].Prefixed
	return ok && (isSurelyHeaderName(header.Name) || (likely && !isOwnRecord && !isWireLabel(header.Name)))
}

// isWireLabel reports a word with which a program or a person names a part of an exchange.
func isWireLabel(name string) bool {
	labels := []string{"status", "headers", "body", "response", "request", "payload"}
	return slices.Contains(labels, strings.ToLower(name))
}

func (r *wireReader) readPlainResponse() bool {
	line := r.text()
	var start string
	if strings.Contains(line, "HTTP/") && !isWireRemark(line) {
		if match := labelledStatus().FindStringSubmatch(line); match != nil {
			start = match[1]
		}
	} else if strings.HasPrefix(line, "<< ") {
		if match := mitmproxyStatus().FindStringSubmatch(line); match != nil {
			start = "HTTP/1.1 " + match[1]
		}
	}
	if start == "" {
		return false
	}

	// After a label, a status with no headers may be part of an error, which has a reader of its own.
	isLabelled := start != unmarked(line) && !strings.Contains(line, "< ")
	if isLabelled && !r.headersFollow(false) {
		return false
	}

	r.openAnnounced(wireForm{name: "HTTP response"})
	r.main.startLine(plainForm(line), start)
	r.accept()
	r.readPlainHeaders(wireReceived)
	r.readPlainBody(wireReceived, r.main.current.Response.Headers)
	return true
}

func (r *wireReader) readPlainHeaders(direction wireDirection) {
	for !r.atEnd() {
		line := unmarked(r.text())
		header, isHeader := parseWireHeader(line)
		gainsPrefix := r.lines[r.at].Prefixed && r.at > 0 && !r.lines[r.at-1].Prefixed
		startsRecord := gainsPrefix && !isSurelyHeaderName(header.Name)
		isLabel := direction != wireReceived && isWireLabel(header.Name)

		switch {
		case r.lines[r.at].Heading, isWireRemark(line), strings.HasPrefix(line, "# "):
			r.passOver()
		case isHeader && !startsRecord && !isLabel:
			r.accept()
			header.Value = r.fillIn(r.withWrappedValue(header.Value))
			r.main.current.addHeader(direction, header)
		case line == "" && r.isGapInHeaders():
			r.at++
		default:
			return
		}
	}
}

// withWrappedValue adds the line that a mail client broke off before a long value.
func (r *wireReader) withWrappedValue(value string) string {
	next := unmarked(r.text())
	_, isHeader := parseWireHeader(next)
	lacksValue := value == "" || value == "Bearer"
	nextIsValue := next != "" && !isHeader && !strings.ContainsAny(next, " {")
	if !lacksValue || !nextIsValue {
		return value
	}
	r.accept()
	return strings.TrimSpace(value + " " + next)
}

// isGapInHeaders reports a blank line that a mail client or a progress meter put between two headers.
func (r *wireReader) isGapInHeaders() bool {
	header, ok := parseWireHeader(unmarked(r.ahead(1)))
	return ok && isSurelyHeaderName(header.Name)
}

// readPlainBody reads JSON to its end, a page to its closing tag, and a form's line.
// Anything else is what the mail goes on to say.
func (r *wireReader) readPlainBody(direction wireDirection, headers transport.Headers) {
	for !r.atEnd() && !r.taken[r.at] && r.precedesBody() {
		r.passOver()
	}

	line := r.text()
	hasStatedLength := line != "" && len(line) == wireNumber(headers.Get("Content-Length"))
	var body, rest string
	var further int
	switch {
	case startsJSON(line):
		body, further, rest = r.peekJSON(0)
	case startsMarkup(line):
		body, further = r.peekPage()
	case isFormBody(line), hasStatedLength && !startsHTTPMessage(line):
		body = line
	}
	if body == "" || isLogRecord(body) {
		return
	}

	if direction == wireSent {
		body = r.fillIn(body)
	}
	r.main.body(direction, body)
	r.take(r.at, r.at+further)
	r.at += further

	// A body has no line end of its own, so the next message or curl's error may follow it.
	switch {
	case startsHTTPMessage(unmarked(rest)):
		r.texts[r.at] = rest
	case strings.HasPrefix(rest, "curl: ("):
		r.at++
	default:
		r.accept()
	}
}

func (r *wireReader) precedesBody() bool {
	line := r.text()
	return unmarked(line) == "" || isWireRemark(line) || (isChunkSize(line) && startsJSON(r.ahead(1)))
}

func isFormBody(line string) bool {
	name, _, ok := strings.Cut(line, "=")
	isVariable := name == strings.ToUpper(name) || strings.HasPrefix(name, "$")
	return ok && transport.IsHeaderName(name) && !isVariable && !strings.Contains(line, " ")
}

// readLoneHeaders takes a text that is nothing but FinHub's headers for a request.
func (r *wireReader) readLoneHeaders() {
	const fewest = 4
	var headers transport.Headers
	for _, line := range r.texts {
		header, ok := parseWireHeader(line)
		if ok {
			headers = append(headers, header)
		} else if line != "" {
			return
		}
	}
	if _, ok := headers.Lookup(flows.TenantHeader); !ok || len(headers) < fewest {
		return
	}

	e := r.main.open(wireForm{name: "request headers"})
	for _, header := range headers {
		e.addHeader(wireSent, header)
	}
	r.take(0, len(r.texts))
}

func (r *wireReader) noteFileVariable(line string) {
	if !strings.HasPrefix(line, "@") {
		return
	}
	if match := httpFileAssignment().FindStringSubmatch(line); match != nil {
		r.fileVariables[match[1]] = r.fillIn(match[2])
		r.take(r.at, r.at+1)
	}
}

// fillIn replaces the variables of a .http file. One that the file does not set stays as a placeholder.
func (r *wireReader) fillIn(s string) string {
	const maxGrowth = 1 << 16
	if !strings.Contains(s, "{{") {
		return s
	}

	growth := 0
	return httpFileVariable().ReplaceAllStringFunc(s, func(variable string) string {
		name := strings.Trim(variable, "{} ")
		value, isSet := r.fileVariables[name]
		growth += len(value)
		switch {
		case growth > maxGrowth, strings.HasPrefix(name, "$"), strings.Contains(name, ".response."):
			return capture.Unknown
		case isSet:
			return value
		}
		return variable
	})
}
