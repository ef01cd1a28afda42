package wire

import (
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/httptext"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

// Browsers' developer tools, Postman's console and some loggers show an exchange in
// sections, each under a heading, and in any order.

var (
	sectionHeading = text.Pattern(`(?i)^(?:[▶▼►]\s*|HEADERS: )?(request|response) (headers|body|payload)` +
		`(?: \([\d., ]+\w*\))?:?(?:\s*(?:raw|view source|view parsed))?$`)
	generalField   = text.Pattern(`^(Request URL|Request Method|Status Code|Status)(?::\s*(.*))?$`)
	statusValue    = text.Pattern(`^([1-5]\d\d)(?:\s*[A-Z(].*)?$`)
	postmanConsole = text.Pattern(`^(` + transport.MethodPattern + `) (\S+): \{$`)
)

var copiedHeaders = notation{name: "copied headers", shows: listedHeaders}

// readGeneralField reads a line of the section that browsers call General. Its value may be on the next.
func (r *reader) readGeneralField() bool {
	line := r.Text()
	if !strings.HasPrefix(line, "Request ") && !strings.HasPrefix(line, "Status") {
		return r.readLoneStatus()
	}
	match := generalField().FindStringSubmatch(line)
	if match == nil {
		return false
	}

	value, length := match[2], 1
	if value == "" {
		value, length = r.Ahead(1), 2
	}
	status := statusValue().FindStringSubmatch(value)
	e := r.main.current
	isOpen := e != nil && !e.isAnswered()

	isStatus := strings.HasPrefix(match[1], "Status") && status != nil
	switch {
	case match[1] == "Request URL" && strings.Contains(value, "://") && r.startsGeneral(length):
		r.main.request(copiedHeaders, "", value)
	case match[1] == "Request Method" && isOpen && transport.IsMethod(value):
		e.Request.Method = value
	case isStatus && (isOpen || r.followsCommand()):
		r.main.status(notation{}, number(status[1]))
	default:
		return false
	}

	for range length {
		r.accept()
	}
	if status != nil {
		r.readPlainHeaders(received)
		r.readPlainBody(received, nil)
	}
	return true
}

// startsGeneral tells a browser's section from a program that prints a URL with the same label.
func (r *reader) startsGeneral(length int) bool {
	return strings.HasPrefix(r.Ahead(length), "Request Method")
}

// followsCommand reports a line below a command that is not part of a dump.
func (r *reader) followsCommand() bool {
	return r.belowCommand && !r.Lines[r.At].Prefixed && r.Lines[r.At].Text == r.Text()
}

// readLoneStatus reads the number that Postman's console puts below a request's URL.
func (r *reader) readLoneStatus() bool {
	if r.announced.Method == "" || r.announcedAt != r.At-1 || len(r.Text()) != len("200") {
		return false
	}
	if !statusValue().MatchString(r.Text()) {
		return false
	}

	r.openAnnounced(copiedHeaders)
	r.main.status(copiedHeaders, number(r.Text()))
	r.accept()
	return true
}

// readSection reads a heading and what stands under it.
func (r *reader) readSection() bool {
	const longestHeading = 50
	heading := r.Text()
	if strings.HasPrefix(heading, "HEADERS: HEADERS FRAME") { // the JDK's, over HTTP/2
		heading = "Request Headers"
	}
	if len(heading) > longestHeading && !strings.HasPrefix(heading, ":") {
		return false
	}

	match := sectionHeading().FindStringSubmatch(heading)
	if match == nil {
		startsHTTP2 := strings.HasPrefix(heading, ":authority") || strings.HasPrefix(heading, ":method")
		return startsHTTP2 && r.readHeaderSection(sent, 0)
	}

	direction := sent
	if strings.EqualFold(match[1], "response") {
		direction = received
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
func (r *reader) readHeaderSection(direction direction, headingLength int) bool {
	first := r.At
	r.At += headingLength
	r.skipSectionButtons()

	request := requestLine().FindStringSubmatch(r.Text())
	status := statusLine().FindStringSubmatch(r.Text())
	if request != nil || status != nil {
		r.At++
	}
	headers := r.readListedHeaders()
	end := r.At
	r.At = first

	r.openAnnounced(copiedHeaders)
	e := r.main.current
	isNew := e == nil || (direction == sent && len(e.Request.Headers) > 0)
	standsAlone := request != nil || status != nil || slices.ContainsFunc(headers, identifiesRequest)
	if len(headers) == 0 || (isNew && !standsAlone) {
		return false
	}
	if isNew {
		e = r.main.open(copiedHeaders)
	}

	if request != nil {
		e.addHeader(sent, transport.Header{Name: ":method", Value: request[1]})
		e.addHeader(sent, transport.Header{Name: ":path", Value: request[2]})
	}
	if status != nil {
		r.main.restate(e.form, number(status[1]))
	}
	for _, header := range headers {
		r.main.current.addHeader(direction, header)
	}

	r.Use(first, end)
	r.At = end
	return true
}

func identifiesRequest(header transport.Header) bool {
	return header.Name == ":path" || strings.EqualFold(header.Name, finhub.TenantHeader)
}

func (r *reader) skipSectionButtons() {
	for !r.AtEnd() && slices.Contains([]string{"", "raw", "view source", "view parsed"}, strings.ToLower(r.Text())) {
		r.At++
	}
}

// readListedHeaders reads headers whose values may be on the line below their names.
func (r *reader) readListedHeaders() (headers transport.Headers) {
	for !r.AtEnd() && !sectionHeading().MatchString(r.Text()) {
		name := strings.TrimSuffix(r.Text(), ":")
		header, isInline := parseHeader(r.Text())
		_, nextIsHeader := parseHeader(r.Ahead(1))
		nextMayBeValue := !nextIsHeader || !strings.Contains(r.Ahead(1), ": ")
		valueIsBelow := isSurelyHeaderName(name) && (name == r.Text() || nextMayBeValue)
		startsRecord := isInline && r.Lines[r.At].Prefixed && !isSurelyHeaderName(header.Name)

		switch {
		case valueIsBelow && r.Ahead(1) != "":
			header = transport.Header{Name: name, Value: r.Ahead(1)}
			r.At++
		case !isInline || namesPart(header.Name) || startsRecord:
			return headers
		}

		r.At++
		headers = append(headers, header)
	}
	return headers
}

// readPostmanConsole reads an entry as Postman's console copies it: a request line and its sections as JSON.
func (r *reader) readPostmanConsole() bool {
	line := r.Text()
	if !strings.HasSuffix(line, ": {") || !httptext.StartsMessage(line) {
		return false
	}
	match := postmanConsole().FindStringSubmatch(line)
	entry, further, _ := r.PeekJSON(len(line) - 1)
	if match == nil || !gjson.Get(entry, "Request Headers").IsObject() {
		return false
	}

	r.main.request(notation{name: "Postman console log", client: capture.Postman}, match[1], match[2])
	for _, direction := range []direction{sent, received} {
		part := [...]string{sent: "Request", received: "Response"}[direction]
		gjson.Get(entry, part+" Headers").ForEach(func(name, value gjson.Result) bool {
			r.main.current.addHeader(direction, transport.Header{Name: name.Str, Value: value.String()})
			return true
		})
		r.main.body(direction, gjson.Get(entry, part+" Body").String())
	}

	r.Use(r.At, r.At+further+1)
	r.At += further + 1
	return true
}
