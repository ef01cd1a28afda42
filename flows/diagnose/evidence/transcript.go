package evidence

import (
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"fhauth/flows/transport"
	"fhauth/session/text"
)

var (
	requestLine = text.Pattern(`(?:^|\s)(GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS|CONNECT) (\S+)( HTTP/[\d.]+)?$`)
	statusLine  = text.Pattern(`^(?:(?:.*< )?HTTP/[\d.]+|Status(?: Code)?:|curl: \(22\) .*error:) ([1-5]\d\d)\b`)
	// What curl -v prints between the lines of an exchange, and before them.
	traceLine   = text.Pattern(`^(?:\* |\*$|[{}] \[\d+ bytes data\])`)
	tracePrefix = text.Pattern(`(?m)^(?:\d\d:\d\d:\d\d\.\d{6} |[\d.kMG ]{20,}(?:[-\d:]{7,8} +){3}[\d.kMG]+\n?)(?:[<>] ?)?`)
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

func readCurlCommands(*document) {}

func readHTTPMessages(d *document) {
	var plain strings.Builder
	for line := range strings.Lines(d.rest()) {
		line = strings.Trim(tracePrefix().ReplaceAllString(strings.TrimSuffix(line, "\n"), ""), " \t")
		line = strings.TrimLeft(line, "> \t")
		if line == "<" || strings.HasPrefix(line, "< ") {
			line = strings.TrimSpace(line[1:])
		}
		plain.WriteString(line + "\n")
	}
	t := &transcript{scanner: d.scanner, rest: plain.String(), variables: map[string]string{}}

	var starts []int
	for line := 0; t.rest != ""; {
		before := t.rest
		understood := (line == 0 && t.readHeaderBlock()) ||
			t.readCommand() || t.readRequest() || t.readResponse() || t.readJSON() || t.readPage()
		if !understood {
			other := t.next()
			t.noteTrace(other)
			t.noteAssignment(other)
		}
		for len(starts) < len(t.items) {
			starts = append(starts, line)
		}
		for passed := range strings.Lines(before[:len(before)-len(t.rest)]) {
			if understood && !strings.HasPrefix(passed, "* ") && !strings.HasPrefix(passed, "curl: (") {
				d.take(line, line+1)
			}
			line += strings.Count(passed, "\n")
		}
	}
	for i := range t.items {
		if t.items[i].Response != nil && t.items[i].Failure != nil && t.items[i].Failure.Cause != transport.Proxy {
			t.items[i].Failure = nil // the answer outweighs it
		}
		t.items[i].Seen.ResponseBody = All
		d.add(starts[i], t.items[i])
	}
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
		if last := len(t.items) - 1; last >= 0 && t.items[last].Response == nil {
			t.items[last].Failure = nil // one address failed, and the next answered
		}
	}
	t.noteFailure(line)
}

func (t *transcript) readRequest() bool {
	line := t.peek()
	if strings.IndexByte(line, ' ') > len("OPTIONS") && !strings.Contains(line[max(len(line)-10, 0):], " HTTP/") {
		return false // which spares most lines of a log the pattern
	}
	match := requestLine().FindStringSubmatch(line)
	if match == nil || match[3] == "" && match[0] != line {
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
	item := Item{Seen: Whole}
	item.Request = transport.Request{Method: match[1], URL: t.address(match[2], headers.Get("Host")), Headers: headers, Body: t.readBody()}
	item.Sent, _ = http.ParseTime(headers.Get("Date"))
	length, _ := strconv.Atoi(headers.Get("Content-Length"))
	if item.Request.Body == "" && (length > 0 || headers.Get("Transfer-Encoding") != "") {
		item.Seen.Body = None
	}

	// A trace shows what its command really sent, all but the body.
	if last := len(t.items) - 1; last >= 0 && t.items[last].Response == nil && (t.commanded || t.items[last].Request.Method == "") {
		command := t.items[last]
		t.items = t.items[:last]
		item.Secrets, item.NoCertificate, item.Failure = command.Secrets, command.NoCertificate, command.Failure
		if strings.HasPrefix(command.Request.URL, "http://") {
			item.Request.URL = strings.Replace(item.Request.URL, "https://", "http://", 1)
		}
		if item.Seen.Body == None && command.Request.Body != "" {
			item.Request.Body, item.Seen.Body, item.Variables = command.Request.Body, All, command.Variables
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
		t.readHeaders()
		if match[1] != "200" {
			t.open().Failure = &transport.Failure{Cause: transport.Proxy, Message: "the proxy answered " + line}
		}
	}
}

func (t *transcript) readResponse() bool {
	line := t.peek()
	if !strings.Contains(line, "HTTP/") && !strings.HasPrefix(line, "Status") && !strings.HasPrefix(line, "curl: (22)") {
		return false
	}
	match := statusLine().FindStringSubmatch(line)
	if match == nil {
		return false
	}
	t.next()
	if last := len(t.items) - 1; last >= 0 && t.items[last].Response != nil && strings.HasPrefix(line, "curl:") {
		return true // it only repeats the status
	}
	response := &transport.Response{Headers: t.readHeaders()}
	response.Status, _ = strconv.Atoi(match[1])
	if response.Status < 200 || strings.Contains(line, "Connection established") {
		return true
	}
	response.Body = []byte(t.readBody())
	t.form("HTTP response")
	item := t.open()
	item.Response, item.Received = response, item.Sent
	return true
}
