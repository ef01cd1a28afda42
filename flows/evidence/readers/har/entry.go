package har

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/jsonfield"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

const (
	// maxValue bounds what is held of one member of an entry.
	maxValue = 4 << 20
	// maxForeignBody is enough of a reply to someone else's request to see whether FinHub wrote it.
	maxForeignBody = 8 << 10
)

// entry is the parts of an entry that are needed.
type entry struct {
	started, elapsed gjson.Result
	failure          string // the exporter's reason that no response came

	hasRequest bool
	request    transport.Request
	seen       capture.Seen
	owner      finhub.Ownership // going by the request alone

	hasResponse bool
	status      gjson.Result
	headers     gjson.Result
	content     body
}

// body is a postData or a content.
type body struct {
	text     string // decoded
	whole    bool
	mimeType string
	params   transport.Headers
}

func (e *entry) isForeign() bool {
	return e.owner == finhub.Foreign &&
		finhub.Owns(e.request, &transport.Response{Body: []byte(e.content.text)}) == finhub.Foreign
}

func (f *file) readMember(e *entry, name string) {
	switch name {
	case "startedDateTime":
		e.started = f.value()
	case "time":
		e.elapsed = f.value()
	case "_error", "_errorMessage":
		e.failure = cmp.Or(text.Scalar(f.value()), e.failure)
	case "request":
		f.readRequest(e)
	case "response":
		f.readResponse(e)
	}
}

func (f *file) readRequest(e *entry) {
	var query, size gjson.Result
	var data body
	e.seen.Headers = capture.All
	for name := range f.json.Members() {
		switch name {
		case "method":
			e.request.Method = strings.ToUpper(strings.TrimSpace(f.value().Str))
		case "url":
			e.request.URL = f.value().Str
		case "headers":
			headers := f.value()
			e.request.Headers = headersIn(headers)
			if len(headers.Raw) >= maxValue {
				e.seen.Headers = capture.Some
			}
		case "queryString":
			query = f.value()
		case "postData":
			data = f.readBody(maxValue)
		case "bodySize":
			size = f.value()
		}
	}

	// Some exporters list the query apart.
	if pairs := jsonfield.Pairs(query); len(pairs) > 0 && !strings.Contains(e.request.URL, "?") {
		e.request.URL += "?" + jsonfield.EncodeForm(pairs)
	}
	e.request.Body, e.seen.Body = data.asSent(hadNoBody(e.request, size))
	e.owner = finhub.Owns(e.request, nil)
	e.hasRequest = f.json.Err() == nil // half a request would seem to lack things
}

func (f *file) readResponse(e *entry) {
	limit := maxValue
	if e.owner == finhub.Foreign {
		limit = maxForeignBody // scripts and pictures are most of a HAR
	}

	e.hasResponse = true
	for name := range f.json.Members() {
		switch name {
		case "status":
			if status := f.value(); f.json.Err() == nil {
				e.status = status
			}
		case "headers":
			e.headers = f.value()
		case "content":
			e.content = f.readBody(limit)
		case "_error", "_failureText", "_errorMessage":
			e.failure = cmp.Or(e.failure, text.Scalar(f.value()))
		}
	}
}

func (f *file) readBody(limit int) (b body) {
	isBase64 := false
	for name := range f.json.Members() {
		switch name {
		case "text":
			b.text, b.whole = f.json.Text(limit)
		case "encoding", "_encoding":
			isBase64 = strings.EqualFold(f.value().Str, "base64") || isBase64
		case "mimeType":
			b.mimeType = f.value().Str
		case "params":
			b.params = jsonfield.Pairs(f.value())
		}
	}

	// A sanitiser may have rewritten the text, and left the label.
	if isBase64 && !strings.HasPrefix(b.text, "{") {
		b.text = jsonfield.DecodeBase64(b.text)
	}
	return b
}

func (f *file) value() gjson.Result {
	raw, _ := f.json.Value(maxValue)
	return gjson.Parse(raw)
}

func headersIn(list gjson.Result) transport.Headers {
	isPseudoHeader := func(header transport.Header) bool { return strings.HasPrefix(header.Name, ":") }
	return slices.DeleteFunc(jsonfield.Pairs(list), isPseudoHeader)
}

// asSent gives a request's body, and how much of it that is.
func (b body) asSent(hadNone bool) (string, capture.Extent) {
	switch {
	case b.text != "" && b.whole:
		return b.text, capture.All
	case b.text != "":
		return b.text, capture.Some
	case len(b.params) > 0 && strings.HasPrefix(b.mimeType, "multipart/"):
		return "", capture.None
	case len(b.params) > 0:
		return jsonfield.EncodeForm(b.params), capture.All
	case hadNone:
		return "", capture.All
	}
	return "", capture.None
}

// hadNoBody tells a request without a body from one whose body was left out.
func hadNoBody(request transport.Request, size gjson.Result) bool {
	if length := request.Headers.Get("Content-Length"); length != "" {
		return length == "0"
	}

	takesNone := request.Method == http.MethodGet || request.Method == http.MethodHead
	return text.Scalar(size) == "0" || (size.Int() <= 0 && takesNone)
}
