package evidence

import (
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/transport"
	"fhauth/session/text"
	"fhauth/session/token"
)

var (
	requestLine = lazyRegexp(`(?:^|\s)(GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS|CONNECT) (\S+)( HTTP/[\d.]+)?$`)
	statusLine  = lazyRegexp(`(?:^|< )HTTP/[\d.]+ ([1-5]\d\d)\b`)
	// What curl -v prints between the lines of an exchange, and before them.
	traceLine   = lazyRegexp(`^(?:\* |\*$|[{}] \[\d+ bytes data\])`)
	tracePrefix = lazyRegexp(`(?m)^(?:\d\d:\d\d:\d\d\.\d{6} |[\d.kMG ]{20,}(?:[-\d:]{7,8} +){3}[\d.kMG]+\n?)(?:[<>] ?)?`)
)

// transcript reads the exchanges in a text, line by line.
type transcript struct {
	*scanner
	rest      string
	items     []Item
	commanded bool // the last item is a curl command, whose trace may follow
	plain     bool // the trace showed a connection to port 80
	inLog     bool // lines of JSON have been seen
	variables map[string]string
}

// readExchanges returns the exchanges in a text, and the lines outside them.
func (s *scanner) readExchanges(content string) ([]Item, string) {
	t := &transcript{scanner: s, rest: tracePrefix().ReplaceAllString(content, ""), variables: map[string]string{}}
	var other strings.Builder
	for t.rest != "" {
		if t.readCommand() || t.readRequest() || t.readResponse() || t.readJSON() {
			continue
		}
		line := t.next()
		t.noteTrace(line)
		t.noteAssignment(line)
		other.WriteString(line + "\n")
	}
	for i := range t.items {
		if t.items[i].Response != nil && t.items[i].Failure != nil && t.items[i].Failure.Cause != transport.Proxy {
			t.items[i].Failure = nil // one address failed, and the next answered
		}
	}
	return t.items, other.String()
}

func (t *transcript) peek() string {
	line, _, _ := strings.Cut(t.rest, "\n")
	return line
}

func (t *transcript) next() (line string) {
	line, t.rest, _ = strings.Cut(t.rest, "\n")
	return line
}

// open is the item that still waits for its response, or a new one.
func (t *transcript) open() *Item {
	if len(t.items) == 0 || t.items[len(t.items)-1].Response != nil {
		t.items = append(t.items, Item{})
	}
	return &t.items[len(t.items)-1]
}

func (t *transcript) noteTrace(line string) {
	if strings.HasPrefix(line, "* Connected to ") {
		t.form("curl -v output")
		t.plain = strings.Contains(line+" ", " port 80 ")
	}
	failure := connectionFailure(line)
	if failure == nil || len(t.items) > 1000 {
		return
	}
	// One failure is often reported on several lines, the first the most exactly.
	if item := t.open(); item.Failure == nil || item.Failure.Cause == transport.ConnectionFailed {
		item.Failure = failure
	}
	if len(t.Forms) == 0 {
		t.form("connection error")
	}
}

func (t *transcript) readRequest() bool {
	line := t.peek()
	if !strings.Contains(line, " /") && !strings.Contains(line, " http") && !strings.Contains(line, "CONNECT ") {
		return false
	}
	match := requestLine().FindStringSubmatch(line)
	if match == nil {
		return false
	}
	before := t.rest
	t.next()
	headers := t.readHeaders()
	if len(headers) == 0 && (match[3] == "" || match[0] != line) {
		t.rest = before // prose, or a line of a log
		return false
	}
	if match[1] == http.MethodConnect {
		t.readTunnel()
		return true
	}
	t.form("HTTP request")
	item := Item{}
	item.Request = transport.Request{Method: match[1], URL: t.address(match[2], headers.Get("Host")), Headers: headers, Body: t.readBody()}
	item.Sent, _ = http.ParseTime(headers.Get("Date"))
	length, _ := strconv.Atoi(headers.Get("Content-Length"))
	item.BodyUnseen = item.Request.Body == "" && (length > 0 || headers.Get("Transfer-Encoding") != "")

	// A trace shows what its command really sent, all but the body.
	if last := len(t.items) - 1; last >= 0 && t.items[last].Response == nil && (t.commanded || t.items[last].Request.Method == "") {
		command := t.items[last]
		t.items = t.items[:last]
		item.Secrets, item.NoCertificate = command.Secrets, command.NoCertificate
		if strings.HasPrefix(command.Request.URL, "http://") {
			item.Request.URL = strings.Replace(item.Request.URL, "https://", "http://", 1)
		}
		if item.BodyUnseen && command.Request.Body != "" {
			item.Request.Body, item.BodyUnseen, item.Variables = command.Request.Body, false, command.Variables
		}
	}
	t.items, t.commanded = append(t.items, item), false
	return true
}

// address makes a URL of a request's target. Raw HTTP does not say whether it
// went over TLS, so it is taken to unless the port says otherwise.
func (t *transcript) address(target, host string) string {
	if !strings.HasPrefix(target, "/") || host == "" {
		return target
	}
	if port := (&url.URL{Host: host}).Port(); t.plain || port == "80" || port == "8080" {
		return "http://" + host + target
	}
	return "https://" + host + target
}

// readTunnel reads a proxy's answer to CONNECT, which is not the service's.
func (t *transcript) readTunnel() {
	for t.rest != "" && (t.peek() == "" || traceLine().MatchString(t.peek())) {
		t.noteTrace(t.next())
	}
	if match := statusLine().FindStringSubmatch(t.peek()); match != nil {
		line := t.next()
		if t.readHeaders(); match[1] != "200" {
			t.open().Failure = &transport.Failure{Cause: transport.Proxy, Message: "the proxy answered " + line}
		}
	}
}

func (t *transcript) readResponse() bool {
	line := t.peek()
	if !strings.Contains(line, "HTTP/") {
		return false
	}
	match := statusLine().FindStringSubmatch(line)
	if match == nil {
		return false
	}
	t.next()
	response := &transport.Response{Headers: t.readHeaders()}
	if response.Status, _ = strconv.Atoi(match[1]); response.Status < 200 || strings.Contains(line, "Connection established") {
		return true
	}
	response.Body = []byte(t.readBody())
	t.form("HTTP response")
	item := t.open()
	item.Response, item.Received = response, item.Sent
	return true
}

// readJSON takes a body that was pasted without its status line for a response,
// if it is a sign-in reply or says that it is an error.
func (t *transcript) readJSON() bool {
	if t.inLog || !strings.HasPrefix(t.rest, "{") || traceLine().MatchString(t.peek()) {
		return false
	}
	body := jsonPrefix(t.rest)
	// In a JSON log, another object follows at once, or this one has a level.
	t.inLog = t.inLog || strings.HasPrefix(t.rest[len(body):], "\n{")
	if t.inLog || !text.IsJSON(body) || gjson.Get(body, "level").Exists() {
		return false
	}
	status := int(gjson.Get(body, "code").Int())
	if status < 400 || status > 599 {
		status = http.StatusOK
	}
	switch {
	case token.InReply(body) != "":
		t.form("sign-in reply")
	case status != http.StatusOK, gjson.Get(body, "success").Type == gjson.False:
		t.form("error reply")
	default:
		return false
	}
	t.rest = t.rest[len(body):]
	t.open().Response = &transport.Response{Status: status, Body: []byte(body)}
	return true
}

func (t *transcript) readHeaders() (headers transport.Headers) {
	for t.rest != "" {
		line := t.peek()
		name, value, found := strings.Cut(line, ":")
		last := len(headers) - 1
		switch {
		case traceLine().MatchString(line):
			t.noteTrace(line)
		case found && transport.IsHeaderName(strings.TrimSpace(name)) && line != name+":" || found && strings.Contains(name, "-") && transport.IsHeaderName(name):
			headers = append(headers, transport.Header{Name: strings.TrimSpace(name), Value: strings.TrimSpace(value)})
		case line != "" && last >= 0 && (headers[last].Value == "" || headers[last].Value == "Bearer") && !strings.Contains(line, " "):
			headers[last].Value = strings.TrimSpace(headers[last].Value + " " + line) // wrapped before a long value
		case line == "" && t.doubleSpaced():
		default:
			return headers
		}
		t.next()
	}
	return headers
}

// doubleSpaced reports a blank line that a mail client put between two headers.
func (t *transcript) doubleSpaced() bool {
	following, _, _ := strings.Cut(strings.TrimPrefix(t.rest, "\n"), "\n")
	name, _, found := strings.Cut(following, ": ")
	return found && transport.IsHeaderName(name) &&
		(strings.Contains(name, "-") || slices.Contains([]string{"host", "authorization", "date", "platform", "deviceid"}, strings.ToLower(name)))
}

// readBody reads JSON to its end, a page to its closing tag, and a form's line.
// Anything else is what the mail goes on to say.
func (t *transcript) readBody() (body string) {
	for t.rest != "" && (t.peek() == "" || traceLine().MatchString(t.peek()) || isChunkSize(t.rest)) {
		t.noteTrace(t.next())
	}
	line := t.peek()
	switch {
	case strings.HasPrefix(line, "{"), strings.HasPrefix(line, "[{"), line == "[":
		body = jsonPrefix(t.rest)
	case strings.HasPrefix(line, "<"):
		if end := strings.Index(strings.ToLower(t.rest[:min(len(t.rest), 1<<16)]), "</html>"); end >= 0 && end < len(t.rest) {
			body = t.rest[:end]
		} else {
			body, _, _ = strings.Cut(t.rest, "\n\n")
		}
	case strings.Contains(line, "=") && !strings.Contains(line, " "):
		body = line
	}
	t.rest = t.rest[len(body):]
	return body
}

func isChunkSize(rest string) bool {
	line, following, _ := strings.Cut(rest, "\n")
	_, err := strconv.ParseUint(line, 16, 32)
	return err == nil && strings.HasPrefix(following, "{")
}

// jsonPrefix is the JSON value that s starts with, or, if that never closes,
// its paragraph.
func jsonPrefix(s string) string {
	depth, inString := 0, false
	for i := 0; i < len(s); i++ {
		switch c := s[i]; {
		case c == '\n' && (strings.HasPrefix(s[i:], "\nHTTP/") || strings.HasPrefix(s[i:], "\n{") && s[i-1] != ',' && s[i-1] != '['):
			return s[:i]
		case c == '"':
			inString = !inString
		case inString && c == '\\':
			i++
		case inString:
		case c == '{' || c == '[':
			depth++
		case c == '}' || c == ']':
			if depth--; depth == 0 {
				return s[:i+1]
			}
		}
	}
	paragraph, _, _ := strings.Cut(s, "\n\n")
	return paragraph
}
