package wire

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/readers"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

// notation is what a dialect says of the exchanges that it reads.
type notation struct {
	name   string // empty for raw HTTP
	client capture.Client
	shows  headerChoice
}

// headerChoice is which of a request's headers a form shows.
type headerChoice int

const (
	// sentHeaders are all of them, provided that Host is there.
	sentHeaders headerChoice = iota
	// ownHeaders are those that the program set. Its library adds more.
	ownHeaders
	// listedHeaders may be any choice, such as those set before the client's defaults were added.
	listedHeaders
)

// exchange is an exchange while it is being read.
type exchange struct {
	capture.Item
	form       notation
	line       int
	answeredAt int

	bodies        [2][]byte
	authority     string
	overPlainHTTP bool
	isTunnel      bool // the response is a proxy's to CONNECT
	isVerbatim    bool // the request was shown byte for byte
	isCutOff      bool // the request's headers have no end
}

func (e *exchange) isAnswered() bool {
	return e.Response != nil && e.Response.Status >= http.StatusOK
}

// finish completes the item, and reports whether there is anything in it to judge.
func (e *exchange) finish(p *readers.Pass) bool {
	if e.isTunnel || e.Request.Method == http.MethodConnect {
		return e.finishTunnel(p)
	}

	isPrinted := !e.isVerbatim && unwrapValues(e.Request.Headers)
	if isPrinted && e.form.shows == sentHeaders {
		e.form.shows = listedHeaders
	}

	e.finishResponse(p)
	if e.HasRequest() {
		e.finishRequest()
		isLogged := p.Lines[e.line].Prefixed || p.Lines[e.line].Suffixed
		e.Seen.Inferred = !e.isVerbatim && (e.form.shows != sentHeaders || isLogged)
		p.NoteForm(cmp.Or(e.form.name, "HTTP request"))
	}
	if e.Response != nil {
		p.NoteForm(cmp.Or(e.form.name, "HTTP response"))
	}
	e.finishTimes(p)
	return e.HasRequest() || e.HasAnswer()
}

// finishTunnel keeps only a proxy's refusal, since its answer is not the service's.
func (e *exchange) finishTunnel(p *readers.Pass) bool {
	if e.isTunnel || !e.isAnswered() || e.Response.Status == http.StatusOK {
		return false
	}

	p.NoteForm(cmp.Or(e.form.name, "HTTP response"))
	message := fmt.Sprint("the proxy answered ", e.Response.StatusLine())
	failure := &transport.Failure{Cause: transport.Proxy, Message: message}
	e.Item = capture.Item{Exchange: transport.Exchange{Failure: failure}, Client: e.form.client}
	return true
}

func (e *exchange) finishRequest() {
	request := &e.Request
	host := cmp.Or(request.Headers.Get("Host"), e.authority)
	request.URL = e.address(host)
	e.Client = cmp.Or(capture.ClientOf(request.Headers.Get("User-Agent")), e.form.client)

	request.Body, e.Seen.Body = unframed(e.bodies[sent], request.Headers)
	isAsSent := e.form.shows == sentHeaders && host != ""
	if e.Seen.Body == capture.None && e.hasNoBody(isAsSent) {
		e.Seen.Body = capture.All
	}

	e.Seen.Headers = e.headersSeen(host)
	if e.Seen.Headers == capture.All && !isAsSent {
		e.assumeHeader("User-Agent")
		if e.form.shows != sentHeaders && (request.Body != "" || e.Seen.Body != capture.All) {
			e.assumeHeader("Content-Type")
		}
	}
}

func (e *exchange) headersSeen(host string) capture.Extent {
	has := func(name string) bool { return e.Request.Headers.Get(name) != "" }
	showsDefaults := host != "" || has("User-Agent") || has(finhub.TenantHeader)

	// If the server was content, what seems to be missing was added after the logger saw the request.
	succeeded := e.Response != nil && e.Response.Status < http.StatusBadRequest &&
		finhub.ReadBody(string(e.Response.Body)).Kind != finhub.FailureBody
	mayLackSome := e.form.shows != sentHeaders && host == "" && succeeded

	switch {
	case len(e.Request.Headers) == 0 && e.form.name != "":
		return capture.None
	case e.isCutOff && e.Response == nil, e.isCutOff && host == "", mayLackSome, e.form.shows == listedHeaders && !showsDefaults:
		return capture.Some
	}
	return capture.All
}

func (e *exchange) hasNoBody(isAsSent bool) bool {
	headers := e.Request.Headers
	isMultipart := strings.HasPrefix(headers.Get("Content-Type"), "multipart/")
	if number(headers.Get("Content-Length")) > 0 || headers.Get("Transfer-Encoding") != "" || isMultipart {
		return false
	}
	return isAsSent || !mayHaveBody(e.Request.Method)
}

func mayHaveBody(method string) bool {
	return method != http.MethodGet && method != http.MethodHead && method != http.MethodOptions
}

// assumeHeader adds a header that the client's library sends without showing it.
func (e *exchange) assumeHeader(name string) {
	if _, ok := e.Request.Headers.Lookup(name); !ok {
		e.Request.Headers = append(e.Request.Headers, transport.Header{Name: name, Value: capture.Unknown})
	}
}

// address makes a URL of a request's target. Raw HTTP does not say whether it
// went over TLS, so it is taken to unless the port says otherwise.
func (e *exchange) address(host string) string {
	target := e.Request.URL
	if !strings.HasPrefix(target, "/") || host == "" {
		return target
	}
	if port := (&url.URL{Host: host}).Port(); e.overPlainHTTP || port == "80" || port == "8080" {
		return "http://" + host + target
	}
	return "https://" + host + target
}

func (e *exchange) host() string {
	address, err := url.Parse(e.Request.URL)
	if err != nil {
		return ""
	}
	return address.Host
}

func (e *exchange) finishResponse(p *readers.Pass) {
	if e.Response == nil && len(e.bodies[received]) == 0 {
		return
	}

	e.Response = cmp.Or(e.Response, &transport.Response{})
	unwrapValues(e.Response.Headers)
	body, seen := unframed(e.bodies[received], e.Response.Headers)
	bodyTells := !e.Response.HasStatus() && finhub.ReadBody(body).Kind != finhub.OtherBody
	if !e.isAnswered() && !bodyTells {
		if !e.Response.HasStatus() {
			p.NoteUnread("the status of a response")
		}
		e.Response = nil
		return
	}

	e.Response.Body = []byte(body)
	e.Seen.ResponseBody = seen
	e.Client = e.form.client
}

// unframed gives a message's body without its framing, and how much of it that is.
func unframed(data []byte, headers transport.Headers) (string, capture.Extent) {
	body := withoutChunkSizes(string(data))
	length := headers.Get("Content-Length")
	isJSON := text.IsJSON(body)
	isCompressed := headers.Get("Content-Encoding") != "" && !isJSON && !strings.HasPrefix(body, "<")

	isOpenObject := strings.HasPrefix(body, "{") && !isJSON && !strings.HasSuffix(body, "}")
	switch {
	case length == "0" && body == "":
		return "", capture.All
	case body == "", isCompressed, !utf8.ValidString(body):
		return "", capture.None
	case isOpenObject && len(body) != number(length):
		return body, capture.Some
	}
	return body, capture.All
}

func withoutChunkSizes(body string) string {
	pieces := strings.Split(body, "\r\n")
	if len(pieces) == 1 || !isChunkSize(pieces[0]) {
		return strings.TrimSpace(body)
	}

	var joined strings.Builder
	for i := 1; i < len(pieces); i += 2 {
		joined.WriteString(pieces[i])
	}
	return strings.TrimSpace(joined.String())
}

func isChunkSize(line string) bool {
	_, err := strconv.ParseUint(line, 16, 32)
	return err == nil
}

func (e *exchange) finishTimes(p *readers.Pass) {
	if date, err := http.ParseTime(e.Request.Headers.Get("Date")); err == nil {
		e.Sent = date
		if e.Response != nil {
			e.Received = date
		}
		return
	}

	stamp := p.Lines[e.line].Stamp
	hasServerTime := e.Response != nil && !e.Response.Date().IsZero()
	switch {
	case stamp.Zoned:
		e.Sent = stamp.Time
		if answer := p.Lines[e.answeredAt]; e.answeredAt > e.line && answer.Time.After(stamp.Time) {
			e.Received = answer.Time
		}
	case hasServerTime: // which is better than a time in an unknown zone
	case stamp.Unread:
		e.Seen.TimeUnread = true
		p.NoteUnread("the time of a request, whose date is ambiguous or impossible")
	case !stamp.Time.IsZero():
		e.Sent = stamp.Time
		p.Note(readers.TakenAsUTC)
	}
}

// repeats reports the response that curl -i prints again beside that of -v.
func (e *exchange) repeats(before *exchange) bool {
	isLoneResponse := !e.HasRequest() && e.Response != nil
	followsExchange := before.HasRequest() && before.Response != nil
	if !isLoneResponse || !followsExchange {
		return false
	}
	headers := before.Response.Headers
	sameHeaders := len(headers) == 0 || slices.Equal(headers, e.Response.Headers)
	return e.Response.Status == before.Response.Status && sameHeaders && len(before.Response.Body) == 0
}
