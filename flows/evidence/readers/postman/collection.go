package postman

import (
	"cmp"
	"reflect"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/jsonfield"
	"fhauth/flows/evidence/readers"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

var (
	headerScript = text.Pattern(`request\.(?:headers\.(?:add|upsert|append|insert)|addHeader|upsertHeader)`)
	bodyScript   = text.Pattern(`request\.body(?:\.update|(?:\.raw)?\s*=[^=])`)
)

// inherited is what a request inherits from its folders and its collection.
type inherited struct {
	auth          gjson.Result
	systemHeaders gjson.Result // those that Postman is told not to add
	keepsBody     bool         // even in a GET
	scriptsHeader bool
	scriptsBody   bool
}

func (s inherited) within(node gjson.Result) inherited {
	if auth := node.Get("auth"); auth.IsObject() && auth.Get("type").Str != "inherit" {
		s.auth = auth
	}

	behaviour := node.Get("protocolProfileBehavior")
	if disabled := behaviour.Get("disabledSystemHeaders"); disabled.Exists() {
		s.systemHeaders = disabled
	}
	s.keepsBody = s.keepsBody || behaviour.Get("disableBodyPruning").Bool()

	scripts := node.Get("event").Raw + node.Get("events").Raw + node.Get("preRequestScript").Raw
	s.scriptsHeader = s.scriptsHeader || headerScript().MatchString(scripts)
	s.scriptsBody = s.scriptsBody || bodyScript().MatchString(scripts)
	return s
}

func (e *export) readCollection(collection gjson.Result, out *readers.Output) {
	e.hasRequests = true
	r := e.newResolver(collection, out)
	items := r.folderItems(collection, inherited{})
	items = append(items, r.version1Items(collection)...)

	// Where some calls look like FinHub's, the others are someone else's.
	isOwn := func(item capture.Item) bool { return finhub.Owns(item.Request, item.Response) == finhub.Own }
	mixed := slices.ContainsFunc(items, isOwn)
	for _, item := range items {
		item.Incidental = mixed && !isOwn(item)
		out.Keep(item)
	}
}

func (r *resolver) folderItems(folder gjson.Result, settings inherited) (items []capture.Item) {
	settings = settings.within(folder)
	for _, node := range folder.Get("item").Array() {
		request := node.Get("request")
		if !request.Exists() {
			items = append(items, r.folderItems(node, settings)...)
			continue
		}
		items = append(items, r.requestItems(request, node.Get("response"), settings.within(node).within(request))...)
	}
	return items
}

// version1Items reads the flat form in which a data dump keeps its collections.
func (r *resolver) version1Items(collection gjson.Result) (items []capture.Item) {
	inCollection := inherited{}.within(collection)
	inFolder := map[string]inherited{}
	for _, folder := range collection.Get("folders").Array() {
		parent, nested := inFolder[folder.Get("folder").Str]
		if !nested {
			parent = inCollection
		}
		inFolder[folder.Get("id").Str] = parent.within(folder)
	}

	for _, request := range collection.Get("requests").Array() {
		settings, ok := inFolder[request.Get("folder").Str]
		if !ok {
			settings = inCollection
		}
		items = append(items, r.requestItems(request, request.Get("responses"), settings.within(request))...)
	}
	return items
}

// requestItems gives a request's saved examples, and the request itself unless one of them shows it.
func (r *resolver) requestItems(request, examples gjson.Result, settings inherited) (items []capture.Item) {
	written := r.writtenItem(request, settings)
	shown := false
	for _, example := range examples.Array() {
		item := written
		if original := example.Get("originalRequest"); original.IsObject() {
			item = r.writtenItem(original, settings.within(original))
		}
		readResponse(&item, example, r.out)

		shown = shown || reflect.DeepEqual(item.Request, written.Request)
		items = append(items, item)
	}

	if !shown {
		items = append(items, written)
	}
	return items
}

// readResponse reads a saved example's, or one that newman recorded.
func readResponse(item *capture.Item, response gjson.Result, out *readers.Output) {
	status := jsonfield.Status(firstMember(response, "code", "responseCode.code"), out)
	if status == 0 {
		return
	}

	body := cmp.Or(firstMember(response, "body", "text").Str, nodeBuffer(response.Get("stream")))
	headers := readHeaders(firstMember(response, "header", "headers"))
	item.Response = &transport.Response{Status: status, Headers: headers, Body: []byte(body)}
	if body != "" {
		item.Seen.ResponseBody = capture.All
	}
}

// readHeaders reads a list of them, or lines of text.
func readHeaders(list gjson.Result) transport.Headers {
	headers := jsonfield.Pairs(list)
	for line := range strings.Lines(list.Str) {
		if name, value, ok := strings.Cut(line, ":"); ok && !strings.HasPrefix(name, "//") {
			headers = append(headers, transport.Header{Name: name, Value: strings.TrimSpace(value)})
		}
	}
	return headers
}

// firstMember finds a field that the versions of a format name differently.
func firstMember(object gjson.Result, paths ...string) gjson.Result {
	for _, path := range paths {
		if value := object.Get(path); value.Type != gjson.Null {
			return value
		}
	}
	return gjson.Result{}
}
