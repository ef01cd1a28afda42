package evidence

import (
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows"
	"fhauth/flows/evidence/capture"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

// Browsers' developer tools, Postman's console and some loggers show an exchange in
// sections, each under a heading, and in any order.

var (
	wireHeading = text.Pattern(`(?i)^(?:[▶▼►]\s*|HEADERS: )?(request|response) (headers|body|payload)` +
		`(?: \([\d., ]+\w*\))?:?(?:\s*(?:raw|view source|view parsed))?$`)
	wireGeneralField = text.Pattern(`^(Request URL|Request Method|Status Code|Status)(?::\s*(.*))?$`)
	wireStatusValue  = text.Pattern(`^([1-5]\d\d)(?:\s*[A-Z(].*)?$`)
	postmanConsole   = text.Pattern(`^(` + wireMethods + `) (\S+): \{$`)
)

var copiedHeaders = wireForm{name: "copied headers", shows: listedHeaders}

// readGeneralField reads a line of the section that browsers call General. Its value may be on the next.
func (r *wireReader) readGeneralField() bool {
	line := r.text()
	if !strings.HasPrefix(line, "Request ") && !strings.HasPrefix(line, "Status") {
		return r.readLoneStatus()
	}
	match := wireGeneralField().FindStringSubmatch(line)
	if match == nil {
		return false
	}

	value, length := match[2], 1
	if value == "" {
		value, length = r.ahead(1), 2
	}
	status := wireStatusValue().FindStringSubmatch(value)
	e := r.main.current
	isOpen := e != nil && !e.isAnswered()

	isStatus := strings.HasPrefix(match[1], "Status") && status != nil
	switch {
	case match[1] == "Request URL" && strings.Contains(value, "://") && r.startsGeneral(length):
		r.main.request(copiedHeaders, "", value)
	case match[1] == "Request Method" && isOpen && isWireMethod(value):
		e.Request.Method = value
	case isStatus && (isOpen || r.followsCommand()):
		r.main.status(wireForm{}, wireNumber(status[1]))
	default:
		return false
	}

	for range length {
		r.accept()
	}
	if status != nil {
		r.readPlainHeaders(wireReceived)
		r.readPlainBody(wireReceived, nil)
	}
	return true
}

// startsGeneral tells a browser's section from a program that prints a URL with the same label.
func (r *wireReader) startsGeneral(length int) bool {
	return strings.HasPrefix(r.ahead(length), "Request Method")
}

// followsCommand reports that an earlier reader found a request, and that the line is not part of a dump.
func (r *wireReader) followsCommand() bool {
	return len(r.found) > 0 && !r.lines[r.at].Prefixed && r.lines[r.at].Text == r.text()
}

// readLoneStatus reads the number that Postman's console puts below a request's URL.
func (r *wireReader) readLoneStatus() bool {
	if r.announced.Method == "" || r.announcedAt != r.at-1 || len(r.text()) != len("200") {
		return false
	}
	if !wireStatusValue().MatchString(r.text()) {
		return false
	}

	r.openAnnounced(copiedHeaders)
	r.main.status(copiedHeaders, wireNumber(r.text()))
	r.accept()
	return true
}

// readSection reads a heading and what stands under it.
func (r *wireReader) readSection() bool {
	const longestHeading = 50
	heading := r.text()
	if strings.HasPrefix(heading, "HEADERS: HEADERS FRAME") { // the JDK's, over HTTP/2
		heading = "Request Headers"
	}
	if len(heading) > longestHeading && !strings.HasPrefix(heading, ":") {
		return false
	}

	match := wireHeading().FindStringSubmatch(heading)
	if match == nil {
		startsHTTP2 := strings.HasPrefix(heading, ":authority") || strings.HasPrefix(heading, ":method")
		return startsHTTP2 && r.readHeaderSection(wireSent, 0)
	}

	direction := wireSent
	if strings.EqualFold(match[1], "response") {
		direction = wireReceived
	}
	if strings.EqualFold(match[2], "headers") {
		return r.readHeaderSection(direction, 1)
	}

	e := r.main.current
	if e == nil || len(e.bodies[direction]) > 0 {
		return false
	}
	r.accept()
	r.skipSectionButtons()
	r.readPlainBody(direction, nil)
	return true
}

// readHeaderSection reads a list of headers, which starts after a heading of so many lines.
func (r *wireReader) readHeaderSection(direction wireDirection, headingLength int) bool {
	first := r.at
	r.at += headingLength
	r.skipSectionButtons()

	request := wireRequestLine().FindStringSubmatch(r.text())
	status := wireStatusLine().FindStringSubmatch(r.text())
	if request != nil || status != nil {
		r.at++
	}
	headers := r.readListedHeaders()
	end := r.at
	r.at = first

	r.openAnnounced(copiedHeaders)
	e := r.main.current
	isNew := e == nil || (direction == wireSent && len(e.Request.Headers) > 0)
	standsAlone := request != nil || status != nil || slices.ContainsFunc(headers, identifiesRequest)
	if len(headers) == 0 || (isNew && !standsAlone) {
		return false
	}
	if isNew {
		e = r.main.open(copiedHeaders)
	}

	if request != nil {
		e.addHeader(wireSent, transport.Header{Name: ":method", Value: request[1]})
		e.addHeader(wireSent, transport.Header{Name: ":path", Value: request[2]})
	}
	if status != nil {
		r.main.restate(e.form, wireNumber(status[1]))
	}
	for _, header := range headers {
		r.main.current.addHeader(direction, header)
	}

	r.take(first, end)
	r.at = end
	return true
}

func identifiesRequest(header transport.Header) bool {
	return header.Name == ":path" || strings.EqualFold(header.Name, flows.TenantHeader)
}

func (r *wireReader) skipSectionButtons() {
	for !r.atEnd() && slices.Contains([]string{"", "raw", "view source", "view parsed"}, strings.ToLower(r.text())) {
		r.at++
	}
}

// readListedHeaders reads headers whose values may be in quotes, or on the line below their names.
func (r *wireReader) readListedHeaders() (headers transport.Headers) {
	allQuoted := true
	for !r.atEnd() && !wireHeading().MatchString(r.text()) {
		name := strings.TrimSuffix(r.text(), ":")
		header, isInline := parseWireHeader(r.text())
		_, nextIsHeader := parseWireHeader(r.ahead(1))
		nextMayBeValue := !nextIsHeader || !strings.Contains(r.ahead(1), ": ")
		valueIsBelow := isSurelyHeaderName(name) && (name == r.text() || nextMayBeValue)
		startsRecord := isInline && r.lines[r.at].Prefixed && !isSurelyHeaderName(header.Name)

		switch {
		case valueIsBelow && r.ahead(1) != "":
			header = transport.Header{Name: name, Value: r.ahead(1)}
			r.at++
		case !isInline || isWireLabel(header.Name) || startsRecord:
			return unquoteValues(headers, allQuoted)
		}

		r.at++
		headers = append(headers, header)
		allQuoted = allQuoted && len(header.Value) > 1 && header.Value[0] == '"' && strings.HasSuffix(header.Value, `"`)
	}
	return unquoteValues(headers, allQuoted)
}

func unquoteValues(headers transport.Headers, allQuoted bool) transport.Headers {
	if allQuoted {
		for i, header := range headers {
			headers[i].Value = header.Value[1 : len(header.Value)-1]
		}
	}
	return headers
}

// readPostmanConsole reads an entry as Postman's console copies it: a request line and its sections as JSON.
func (r *wireReader) readPostmanConsole() bool {
	line := r.text()
	if !strings.HasSuffix(line, ": {") || !startsHTTPMessage(line) {
		return false
	}
	match := postmanConsole().FindStringSubmatch(line)
	entry, further, _ := r.peekJSON(len(line) - 1)
	if match == nil || !gjson.Get(entry, "Request Headers").IsObject() {
		return false
	}

	r.main.request(wireForm{name: "Postman console log", client: capture.Postman}, match[1], match[2])
	for direction, part := range [...]string{wireSent: "Request", wireReceived: "Response"} {
		gjson.Get(entry, part+" Headers").ForEach(func(name, value gjson.Result) bool {
			r.main.current.addHeader(wireDirection(direction), transport.Header{Name: name.Str, Value: value.String()})
			return true
		})
		r.main.body(wireDirection(direction), gjson.Get(entry, part+" Body").String())
	}

	r.take(r.at, r.at+further+1)
	r.at += further + 1
	return true
}
