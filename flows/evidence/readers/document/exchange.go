package document

import (
	"net/http"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/jsonfield"
	"fhauth/flows/evidence/readers"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

var timeNames = []string{
	"starteddatetime", "starttimeunixnano", "starttime", "startedat", "timestampstart", "loggeddate", "recordedat",
	"timestamp", "begincall",
}

// exchange is where a recording keeps the parts of one.
type exchange struct {
	*node
	request, response object

	isPaired bool // the request is an object of its own
	isSpan   bool
}

// exchangeAt finds a request that an object holds or is, and the response beside or below it.
func exchangeAt(n *node) (e exchange, found bool) {
	e.node = n
	e.response = objectOf(n.first("response", "res"))

	if e.request = objectOf(n.first("request", "req")); e.request.isRequest() {
		e.isPaired = true
		if e.response == nil {
			e.response = n.object
		}
		return e, true
	}

	if n.has("spanid", "traceid", "context") {
		if e.request = attributesOf(n); e.request.isRequest() {
			e.isSpan = true
			e.response = object{"status": e.request.first(statusNames...)}
			return e, true
		}
	}

	// In one flat object, a body and headers are taken for the request's, and the reply has names of its own.
	e.request = n.object
	if n.status() != 0 {
		e.response = object{
			"status":  n.first(statusNames...),
			"headers": n.first("responseheaders", "rawheaders"),
			"body":    n.first("responsebody", "response"),
		}
	}
	return e, n.isRequest()
}

// attributesOf gives a span's attributes, whether they are a map or a list of typed values.
func attributesOf(span *node) object {
	attributes := object{}
	var headers []string
	for key, value := range span.first("attributes", "tags").ForEach {
		if key.Type != gjson.String {
			key, value = value.Get("key"), value.Get("value")
		}
		if list := value.Get("arrayValue.values.0"); list.Exists() {
			value = list
		}
		if value.IsObject() {
			value = value.Get("*Value")
		}

		attributes[plainName(key.Str)] = value
		if name, ok := strings.CutPrefix(key.Str, "http.request.header."); ok && value.Exists() {
			headers = append(headers, text.QuoteJSON(strings.ReplaceAll(name, "_", "-"))+":"+value.Raw)
		}
	}
	attributes["headers"] = gjson.Parse("{" + strings.Join(headers, ",") + "}")
	return attributes
}

func (e exchange) item(out *readers.Output) capture.Item {
	var item capture.Item
	item.Request = transport.Request{Method: e.request.method(), URL: e.request.address()}
	item.Request.Headers = pairsIn(e.request.first("requestheaders", "reqheaders", "headers"))
	for i, header := range item.Request.Headers {
		item.Request.Headers[i].Value = withheld().ReplaceAllString(header.Value, capture.Unknown)
	}
	item.Client = capture.ClientOf(item.Request.Headers.Get("User-Agent"))

	e.readBody(&item)
	e.readResponse(&item)
	jsonfield.ReadTime(&item, e.time(), out)

	// Only a form that records what was sent has the headers that a library adds last.
	headers := item.Request.Headers
	isAsSent := hasHeader(headers, "Host", "Accept-Encoding", "Connection") && hasHeader(headers, "User-Agent")
	switch {
	case isAsSent && e.isPaired && item.Response != nil:
		item.Seen.Headers = capture.All
	case len(headers) > 0:
		item.Seen.Headers = capture.Some
	}
	return item
}

func (e exchange) readBody(item *capture.Item) {
	body := e.request.first("requestbody", "body", "postdata", "data", "content")
	if !e.isPaired && !e.has("response", "res") {
		body = e.request["requestbody"] // any other may be the reply's
	}

	item.Request.Body = withheld().ReplaceAllString(bodyIn(body), capture.Unknown)
	item.Seen.Body = extentOf(item.Request.Body)
	isRead := item.Request.Method == http.MethodGet || item.Request.Method == http.MethodHead
	if item.Request.Body == "" && isRead {
		item.Seen.Body = capture.All
	}
}

func (e exchange) readResponse(item *capture.Item) {
	status := e.response.status()
	if status == 0 {
		return
	}

	body := bodyIn(e.response.first("body", "data", "content", "text", "json"))
	body = withheld().ReplaceAllString(body, capture.Unknown)
	item.Response = &transport.Response{Status: status, Headers: pairsIn(e.response["headers"])}

	// A report may name the file that holds a body, or keep it compressed.
	if strings.ContainsAny(body, "{< ") {
		item.Response.Body = []byte(body)
		item.Seen.ResponseBody = extentOf(body)
	}
}

// time looks in the request, around it, and in the breadcrumb whose data it is.
func (e exchange) time() gjson.Result {
	places := []object{e.request, e.object, objectOf(e.object["timings"])}
	if e.name == "data" && e.parent != nil {
		places = append(places, e.parent.object)
	}

	for _, place := range places {
		if at := place.first(timeNames...); at.Exists() && at.Type != gjson.JSON {
			return at
		}
	}
	return gjson.Result{}
}
