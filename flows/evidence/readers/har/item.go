package har

import (
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/errortext"
	"fhauth/flows/evidence/jsonfield"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
)

func (f *file) item(e *entry) capture.Item {
	item := capture.Item{Seen: e.seen}
	item.Request = e.request
	item.Client = f.client(item.Request.Headers)
	f.readTime(&item, e.started, e.elapsed)
	f.readAnswer(&item, e)

	// A browser that got no answer lists only the headers that the page asked for.
	provisional := item.Response == nil && (item.Client == capture.Browser || item.Failure != nil)
	switch {
	case len(item.Request.Headers) == 0:
		item.Seen.Headers = capture.None
	case provisional:
		item.Seen.Headers = capture.Some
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

func (f *file) readTime(item *capture.Item, started, elapsed gjson.Result) {
	const maxMilliseconds = 1e9

	jsonfield.ReadTime(item, started, f.out)
	if !item.Sent.IsZero() {
		milliseconds := min(max(elapsed.Float(), 0), maxMilliseconds)
		item.Received = item.Sent.Add(time.Duration(milliseconds * float64(time.Millisecond)))
	}
}

func (f *file) readAnswer(item *capture.Item, e *entry) {
	status := jsonfield.Status(e.status, f.out)
	if status == 0 {
		f.readFailure(item, e)
		return
	}

	body := e.content.text
	item.Response = &transport.Response{Status: status, Headers: headersIn(e.headers), Body: []byte(body)}
	switch {
	case body != "" && e.content.whole:
		item.Seen.ResponseBody = capture.All
	case body != "":
		item.Seen.ResponseBody = capture.Some
		item.Response.Truncated = true
	case status == http.StatusNoContent || item.Response.Headers.Get("Content-Length") == "0":
		item.Seen.ResponseBody = capture.All
	}
}

func (f *file) readFailure(item *capture.Item, e *entry) {
	// The browser itself aborts a request when the page moves on.
	if !strings.Contains(e.failure, "ABORTED") {
		item.Failure = errortext.FailureIn(e.failure)
	}
	if item.Failure == nil && e.hasResponse && item.Request.Method != http.MethodOptions {
		f.out.NoteUnread("A request in the HAR file has no response, and no known reason is given.")
	}
}
