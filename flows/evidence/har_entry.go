package evidence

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
	"fhauth/flows/evidence/jsonstream"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

func (e *harEntry) isForeign() bool {
	if !e.request.Exists() || mayBeFinHubURL(e.request.Get("url").Str) {
		return false
	}

	// The names are looked for in the raw text, since most of a HAR's headers come this way.
	headers := strings.ToLower(e.request.Get("headers").Raw)
	isSent := func(name string) bool { return strings.Contains(headers, `"`+strings.ToLower(name)+`"`) }
	return !slices.ContainsFunc(finHubHeaders, isSent)
}

func (h *harFile) item(e *harEntry) capture.Item {
	var item capture.Item
	item.Request.Method = strings.ToUpper(strings.TrimSpace(e.request.Get("method").Str))
	item.Request.URL = e.url()
	item.Request.Headers = harHeaders(e.request)
	item.Request.Body, item.Seen.Body = e.requestBody()
	item.Secrets = e.secrets()
	item.Client = h.client(item.Request.Headers)
	h.readTime(&item, e.started, e.elapsed)
	h.readAnswer(&item, e)

	// A browser that got no answer lists only the headers that the page asked for.
	provisional := item.Response == nil && (item.Client == capture.Browser || item.Failure != nil)
	switch {
	case len(item.Request.Headers) == 0:
	case provisional || len(e.request.Raw) >= maxHARMessage:
		item.Seen.Headers = capture.Some
	default:
		item.Seen.Headers = capture.All
	}

	_, hasAuthorization := item.Request.Headers.Lookup(finhub.AuthorizationHeader)
	_, hasCookie := item.Request.Headers.Lookup("Cookie")
	h.unsanitised = h.unsanitised || hasAuthorization || hasCookie
	item.Seen.Sanitised = !h.unsanitised && h.maySanitise(item.Client)
	return item
}

// maySanitise reports an exporter that may leave Authorization out: the developer
// tools of Chrome and its kin, or an unknown one that recorded a browser.
func (h *harFile) maySanitise(client capture.Client) bool {
	faithful := []string{"firefox", "playwright", "fiddler", "charles", "mitmproxy", "insomnia", "proxyman", "postman"}
	isCreator := func(name string) bool { return strings.Contains(h.creator, name) }
	return isCreator("saniti") || (client == capture.Browser && !slices.ContainsFunc(faithful, isCreator))
}

func (h *harFile) client(headers transport.Headers) capture.Client {
	for _, browser := range []string{"inspector", "chrome", "firefox", "safari", "edge"} {
		if strings.Contains(h.creator, browser) {
			return capture.Browser
		}
	}
	return capture.ClientOf(headers.Get("User-Agent"))
}

func harHeaders(message gjson.Result) transport.Headers {
	isPseudoHeader := func(header transport.Header) bool { return strings.HasPrefix(header.Name, ":") }
	return slices.DeleteFunc(namedPairs(message.Get("headers")), isPseudoHeader)
}

// url is the request's, with its query even if the exporter lists that apart.
func (e *harEntry) url() string {
	address := e.request.Get("url").Str
	if strings.Contains(address, "?") {
		return address
	}
	if query := namedPairs(e.request.Get("queryString")); len(query) > 0 {
		return address + "?" + formEncode(query)
	}
	return address
}

func (e *harEntry) requestBody() (string, capture.Extent) {
	data := e.request.Get("postData")
	body := harText(data)
	params := namedPairs(data.Get("params"))
	switch {
	case body != "" && e.requestWhole:
		return body, capture.All
	case body != "":
		return body, capture.Some
	case len(params) > 0 && strings.HasPrefix(data.Get("mimeType").Str, "multipart/"):
		return "", capture.None
	case len(params) > 0:
		return formEncode(params), capture.All
	case e.hadNoBody():
		return "", capture.All
	}
	return "", capture.None
}

// hadNoBody tells a request without a body from one whose body was left out.
func (e *harEntry) hadNoBody() bool {
	if length := harHeaders(e.request).Get("Content-Length"); length != "" {
		return length == "0"
	}

	size := e.request.Get("bodySize")
	method := strings.ToUpper(e.request.Get("method").Str)
	return text.Scalar(size) == "0" || (size.Int() <= 0 && (method == http.MethodGet || method == http.MethodHead))
}

// harText decodes the text of a postData or a content.
func harText(content gjson.Result) string {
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

func (e *harEntry) secrets() []string {
	const minCookieLength = 6 // a shorter value is a preference

	secrets := secretValues(namedPairs(e.request.Get("postData.params")))
	secrets = append(secrets, secretValues(namedPairs(e.request.Get("queryString")))...)
	for _, message := range []gjson.Result{e.request, e.response} {
		for _, cookie := range namedPairs(message.Get("cookies")) {
			if len(cookie.Value) >= minCookieLength {
				secrets = append(secrets, cookie.Value)
			}
		}
	}
	return secrets
}

func (h *harFile) readTime(item *capture.Item, started, elapsed gjson.Result) {
	const maxMilliseconds = 1e9

	h.readExportTime(item, started)
	if !item.Sent.IsZero() {
		milliseconds := min(max(elapsed.Float(), 0), maxMilliseconds)
		item.Received = item.Sent.Add(time.Duration(milliseconds * float64(time.Millisecond)))
	}
}

func (h *harFile) readAnswer(item *capture.Item, e *harEntry) {
	status := h.exportStatus(e.response.Get("status"))
	if status == 0 {
		h.readFailure(item, e)
		return
	}

	content := e.response.Get("content")
	body := harText(content)
	item.Response = &transport.Response{Status: status, Headers: harHeaders(e.response), Body: []byte(body)}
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

func (h *harFile) readFailure(item *capture.Item, e *harEntry) {
	reason := text.Scalar(e.failure)
	for _, field := range []string{"_error", "_failureText", "_errorMessage"} {
		reason = cmp.Or(reason, text.Scalar(e.response.Get(field)))
	}

	// The browser itself aborts a request when the page moves on.
	if !strings.Contains(reason, "ABORTED") {
		item.Failure = errortext.FailureIn(reason)
	}
	if item.Failure == nil && e.response.Exists() && item.Request.Method != http.MethodOptions {
		h.unread("A request in the HAR file has no response, and no known reason is given.")
	}
}
