package evidence

import (
	"cmp"
	"reflect"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

var (
	postmanHeaderScript = text.Pattern(`request\.(?:headers\.(?:add|upsert|append|insert)|addHeader|upsertHeader)`)
	postmanBodyScript   = text.Pattern(`request\.body(?:\.update|(?:\.raw)?\s*=[^=])`)
)

// postmanSettings are what a request inherits from its folders and its collection.
type postmanSettings struct {
	auth          gjson.Result
	systemHeaders gjson.Result // those that Postman is told not to add
	keepsBody     bool         // even in a GET
	scriptsHeader bool
	scriptsBody   bool
}

func (p postmanSettings) within(node gjson.Result) postmanSettings {
	if auth := node.Get("auth"); auth.IsObject() && auth.Get("type").Str != "inherit" {
		p.auth = auth
	}

	behaviour := node.Get("protocolProfileBehavior")
	if disabled := behaviour.Get("disabledSystemHeaders"); disabled.Exists() {
		p.systemHeaders = disabled
	}
	p.keepsBody = p.keepsBody || behaviour.Get("disableBodyPruning").Bool()

	scripts := node.Get("event").Raw + node.Get("events").Raw + node.Get("preRequestScript").Raw
	p.scriptsHeader = p.scriptsHeader || postmanHeaderScript().MatchString(scripts)
	p.scriptsBody = p.scriptsBody || postmanBodyScript().MatchString(scripts)
	return p
}

func (s *scanner) readPostmanCollection(collection gjson.Result, keep func(capture.Item)) {
	s.postman.hasRequests = true
	r := s.newPostmanResolver(collection)
	items := r.folderItems(collection, postmanSettings{})
	items = append(items, r.version1Items(collection)...)

	// Where some calls look like FinHub's, the others are someone else's.
	looksLikeFinHubs := func(item capture.Item) bool { return mayBeFinHubs(item.Request) }
	mixed := slices.ContainsFunc(items, looksLikeFinHubs)
	for _, item := range items {
		item.Incidental = mixed && !looksLikeFinHubs(item)
		keep(item)
	}
}

func mayBeFinHubs(request transport.Request) bool {
	isSent := func(name string) bool { return request.Headers.Get(name) != "" }
	hasPath := mayBeFinHubURL(request.URL) || strings.Contains(request.URL, "/api/v2/")
	return hasPath || slices.ContainsFunc(finHubHeaders, isSent)
}

func (r *postmanResolver) folderItems(folder gjson.Result, settings postmanSettings) (items []capture.Item) {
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
func (r *postmanResolver) version1Items(collection gjson.Result) (items []capture.Item) {
	inCollection := postmanSettings{}.within(collection)
	inFolder := map[string]postmanSettings{}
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
func (r *postmanResolver) requestItems(request, examples gjson.Result, settings postmanSettings) (items []capture.Item) {
	written := r.writtenItem(request, settings)
	shown := false
	for _, example := range examples.Array() {
		item := written
		if original := example.Get("originalRequest"); original.IsObject() {
			item = r.writtenItem(original, settings.within(original))
		}
		r.readPostmanResponse(&item, example)

		shown = shown || reflect.DeepEqual(item.Request, written.Request)
		items = append(items, item)
	}

	if !shown {
		items = append(items, written)
	}
	return items
}

// readPostmanResponse reads a saved example's, or one that newman recorded.
func (s *scanner) readPostmanResponse(item *capture.Item, response gjson.Result) {
	status := s.exportStatus(firstMember(response, "code", "responseCode.code"))
	if status == 0 {
		return
	}

	body := cmp.Or(firstMember(response, "body", "text").Str, nodeBuffer(response.Get("stream")))
	headers := postmanHeaders(firstMember(response, "header", "headers"))
	item.Response = &transport.Response{Status: status, Headers: headers, Body: []byte(body)}
	if body != "" {
		item.Seen.ResponseBody = capture.All
	}
}

// postmanHeaders reads a list of them, or lines of text.
func postmanHeaders(list gjson.Result) transport.Headers {
	headers := namedPairs(list)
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
