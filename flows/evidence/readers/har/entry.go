package har

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/base64"
	"io"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/errortext"
	"fhauth/flows/evidence/jsonfield"
	"fhauth/flows/evidence/jsonstream"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

func (e *entry) isForeign() bool {
	address, _, _ := strings.Cut(e.request.Get("url").Str, "?")
	hasPath := strings.Contains(address, "/api/") && e.request.Get("headers.0").Exists()
	hasPath = hasPath || finhub.IsAuthentication(address) || strings.Contains(address, finhub.V21Prefix)
	return e.request.Exists() && !hasPath && !strings.Contains(strings.ToLower(e.request.Get("headers").Raw), `"x-`)
}

func (f *file) item(e *entry) capture.Item {
	var item capture.Item
	item.Request.Method = strings.ToUpper(strings.TrimSpace(e.request.Get("method").Str))
	item.Request.URL = e.url()
	item.Request.Headers = headersOf(e.request)
	item.Request.Body, item.Seen.Body = e.requestBody()
	item.Client = f.client(item.Request.Headers)
	f.readTime(&item, e.started, e.elapsed)
	f.readAnswer(&item, e)

	// A browser that got no answer lists only the headers that the page asked for.
	provisional := item.Response == nil && (item.Client == capture.Browser || item.Failure != nil)
	switch {
	case len(item.Request.Headers) == 0:
	case provisional || len(e.request.Raw) >= maxMessage:
		item.Seen.Headers = capture.Some
	default:
		item.Seen.Headers = capture.All
	}

	_, hasAuthorization := item.Request.Headers.Lookup(finhub.AuthorizationHeader)
	_, hasCookie := item.Request.Headers.Lookup("Cookie")
	f.unsanitised = f.unsanitised || hasAuthorization || hasCookie
	item.Seen.Sanitised = !f.unsanitised && f.maySanitise(item.Client)
	return item
}

// maySanitise reports an exporter that may leave Authorization out: the developer
// tools of Chrome and its kin, or an unknown one that recorded a browser.
func (f *file) maySanitise(client capture.Client) bool {
	faithful := []string{"firefox", "playwright", "fiddler", "charles", "mitmproxy", "insomnia", "proxyman", "postman"}
	isCreator := func(name string) bool { return strings.Contains(f.creator, name) }
	return isCreator("saniti") || (client == capture.Browser && !slices.ContainsFunc(faithful, isCreator))
}

func (f *file) client(headers transport.Headers) capture.Client {
	for _, browser := range []string{"inspector", "chrome", "firefox", "safari", "edge"} {
		if strings.Contains(f.creator, browser) {
			return capture.Browser
		}
	}
	return capture.ClientOf(headers.Get("User-Agent"))
}

func headersOf(message gjson.Result) transport.Headers {
	isPseudoHeader := func(header transport.Header) bool { return strings.HasPrefix(header.Name, ":") }
	return slices.DeleteFunc(jsonfield.Pairs(message.Get("headers")), isPseudoHeader)
}

// url is the request's, with its query even if the exporter lists that apart.
func (e *entry) url() string {
	address := e.request.Get("url").Str
	if strings.Contains(address, "?") {
		return address
	}
	if query := jsonfield.Pairs(e.request.Get("queryString")); len(query) > 0 {
		return address + "?" + jsonfield.EncodeForm(query)
	}
	return address
}

func (e *entry) requestBody() (string, capture.Extent) {
	data := e.request.Get("postData")
	body := bodyText(data)
	params := jsonfield.Pairs(data.Get("params"))
	switch {
	case body != "" && e.requestWhole:
		return body, capture.All
	case body != "":
		return body, capture.Some
	case len(params) > 0 && strings.HasPrefix(data.Get("mimeType").Str, "multipart/"):
		return "", capture.None
	case len(params) > 0:
		return jsonfield.EncodeForm(params), capture.All
	case e.hadNoBody():
		return "", capture.All
	}
	return "", capture.None
}

// hadNoBody tells a request without a body from one whose body was left out.
func (e *entry) hadNoBody() bool {
	if length := headersOf(e.request).Get("Content-Length"); length != "" {
		return length == "0"
	}

	size := e.request.Get("bodySize")
	method := strings.ToUpper(e.request.Get("method").Str)
	return text.Scalar(size) == "0" || (size.Int() <= 0 && (method == http.MethodGet || method == http.MethodHead))
}

// bodyText decodes the text of a postData or a content.
func bodyText(content gjson.Result) string {
	body := text.Scalar(content.Get("text"))
	if !strings.EqualFold(cmp.Or(content.Get("encoding").Str, content.Get("_encoding").Str), "base64") {
		return body
	}
	if strings.HasPrefix(body, "{") {
		return body // a sanitiser rewrote it, and left the label
	}

	decoded, _ := base64.StdEncoding.DecodeString(body) // a clipped text gives its start
	// A proxy may keep the body as it travelled.
	if unzipped, err := gzip.NewReader(bytes.NewReader(decoded)); err == nil {
		decoded, _ = io.ReadAll(io.LimitReader(unzipped, jsonstream.MaxString))
	}
	return string(decoded)
}

func (f *file) readTime(item *capture.Item, started, elapsed gjson.Result) {
	const maxMilliseconds = 1e9

	jsonfield.ReadTime(item, started, f.out)
	if !item.Sent.IsZero() {
		milliseconds := min(max(elapsed.Float(), 0), maxMilliseconds)
		item.Received = item.Sent.Add(time.Duration(milliseconds * float64(time.Millisecond)))
	}
}

func (f *file) readAnswer(item *capture.Item, e *entry) {
	status := jsonfield.Status(e.response.Get("status"), f.out)
	if status == 0 {
		f.readFailure(item, e)
		return
	}

	content := e.response.Get("content")
	body := bodyText(content)
	item.Response = &transport.Response{Status: status, Headers: headersOf(e.response), Body: []byte(body)}
	switch {
	case body != "" && e.responseWhole:
		item.Seen.ResponseBody = capture.All
	case body != "":
		item.Seen.ResponseBody = capture.Some
		item.Response.Truncated = true
	case status == http.StatusNoContent || item.Response.Headers.Get("Content-Length") == "0":
		item.Seen.ResponseBody = capture.All
	}
}

func (f *file) readFailure(item *capture.Item, e *entry) {
	reason := text.Scalar(e.failure)
	for _, field := range []string{"_error", "_failureText", "_errorMessage"} {
		reason = cmp.Or(reason, text.Scalar(e.response.Get(field)))
	}

	// The browser itself aborts a request when the page moves on.
	if !strings.Contains(reason, "ABORTED") {
		item.Failure = errortext.FailureIn(reason)
	}
	if item.Failure == nil && e.response.Exists() && item.Request.Method != http.MethodOptions {
		f.out.NoteUnread("A request in the HAR file has no response, and no known reason is given.")
	}
}
