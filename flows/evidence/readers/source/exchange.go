package source

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/readers/source/loose"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

// maxMembers bounds the headers and the fields that are kept of one exchange.
const maxMembers = 100

// exchange gathers the named values of one exchange.
type exchange struct {
	line        int // where its request is made
	first, last int // the lines that it was read from
	written     bool
	toldInTurn  bool // its request was printed ahead of its answer, as in a log
	client      capture.Client

	method, url, base string
	headers           transport.Headers
	allHeaders        bool
	asSent            bool     // the headers are all that went out, a library's own included
	implied           []string // the headers that its library adds
	sanitised         bool

	fields     []loose.Entry
	body       string // as it stood, if it was text
	allFields  bool
	isFormBody bool

	answer
}

// readRequest takes what a list of entries says of the request. Owner is the name that the list stands under.
func (x *exchange) readRequest(entries []loose.Entry, owner string) {
	if x.written && isListName(owner) {
		x.readHeaderSetter(entries)
	}

	isHeaders := isHeaderList(entries, owner)
	if !isHeaders {
		x.readFields(entries, owner)
	}

	for _, e := range entries {
		name := strings.TrimPrefix(e.Name, ":")
		isProperty := x.written && !e.QuotedName && (name == "ContentType" || name == "UserAgent")
		isMember := isHeaders && headerShape().MatchString(name) && !e.Call && !isListName(name) && !isProperty
		isKnown := isHeaderName(name) && !e.Call
		isLone := e.QuotedName && x.isLoneHeader(name, owner)
		if isMember || isKnown || isLone {
			x.setHeader(name, e)
			continue
		}

		x.readSetting(e)
		if x.written {
			x.readRequest(e.Children, innerOwner(e, owner))
		}
	}
}

// readHeaderSetter takes the two arguments of a call such as addHeader(name, value).
func (x *exchange) readHeaderSetter(arguments []loose.Entry) {
	if len(arguments) != 2 {
		return
	}
	name, value := arguments[0], arguments[1]
	areUnnamed := name.Name == "" && value.Name == ""
	if areUnnamed && name.IsText && headerShape().MatchString(name.Value) {
		x.setHeader(name.Value, value)
	}
}

// innerOwner is the name that an entry's children stand under. Brackets and constructors pass their own on.
func innerOwner(e loose.Entry, owner string) string {
	isBuilder := e.Call && !isListName(e.Name) && !strings.Contains(strings.ToLower(e.Name), "header")
	if e.Name == "" || (isBuilder && isListName(owner)) {
		return owner
	}
	return e.Name
}

// isListName reports a name such as headers or DefaultRequestHeaders.Add.
func isListName(name string) bool {
	name = strings.ToLower(name)
	return strings.Contains(name, "header") && !strings.HasSuffix(name, "headervalue") &&
		!strings.HasSuffix(name, "headername") && !isHeaderName(name)
}

func isHeaderList(entries []loose.Entry, owner string) bool {
	isList := isListName(owner)
	if !isList && len(entries) < 2 {
		return false
	}

	headers := 0
	for _, e := range entries {
		switch {
		case isHeaderName(e.Name), isList && mayBeHeaderName(e.Name):
			headers++
		case fieldNamed(e.Name) != "" && !mayBeHeaderName(e.Name), isAPIAddress(e.Value), isListName(e.Name):
			return false
		}
	}
	isNamedSo := isList && slices.ContainsFunc(entries, func(e loose.Entry) bool { return e.QuotedName })
	return isNamedSo || headers > 1 || (headers == 1 && isList)
}

// isLoneHeader reports deviceId or platform, set by a statement of its own.
func (x *exchange) isLoneHeader(name, owner string) bool {
	return mayBeHeaderName(name) && (fieldNamed(name) == "" || isListName(owner))
}

func (x *exchange) setHeader(name string, e loose.Entry) {
	value := headerValueOf(e)
	i := slices.IndexFunc(x.headers, func(h transport.Header) bool { return strings.EqualFold(h.Name, name) })
	switch {
	case i < 0 && len(x.headers) < maxMembers:
		x.headers = append(x.headers, transport.Header{Name: name, Value: value})
	case i >= 0 && (x.written || strings.Contains(x.headers[i].Value, capture.Unknown)):
		x.headers[i].Value = value
	}
}

// headerValueOf also knows [value], and AuthenticationHeaderValue("Bearer", token).
func headerValueOf(e loose.Entry) string {
	switch {
	case e.Bare && containsAnyOf(e.Value, []string{`"`, "()"}): // code that was not known for code
		return capture.Unknown
	case e.Bare && e.Children != nil && strings.HasPrefix(e.Value, "["):
		return strings.Trim(e.Value, "[]")
	case e.IsText || len(e.Children) != 1 || !e.Children[0].Call:
		return e.Value
	}

	call := e.Children[0]
	if len(call.Children) == 0 || (call.Name != "" && !strings.HasSuffix(call.Name, "HeaderValue")) {
		return capture.Unknown
	}

	var words []string
	for _, argument := range call.Children {
		words = append(words, argument.Value)
	}
	return strings.Join(words, " ")
}

func (x *exchange) addHeaderIfAbsent(name, value string) {
	if _, ok := x.headers.Lookup(name); !ok {
		x.headers = append(x.headers, transport.Header{Name: name, Value: value})
	}
}

// implyHeader adds a header that the library sends unless the code sets it.
func (x *exchange) implyHeader(name, value string) {
	if _, ok := x.headers.Lookup(name); !ok {
		x.addHeaderIfAbsent(name, value)
		x.implied = append(x.implied, name)
	}
}

var requestLineIn = text.Pattern(`\b(` + transport.MethodPattern + `) ((?:https?://|/)[^\s"',]+)`)

// readSetting takes a URL, a method, or a header that is set without its name.
func (x *exchange) readSetting(e loose.Entry) {
	name := nameLetters(loose.LastName(e.Name))
	argument := e
	if e.Call && len(e.Children) > 0 {
		argument = e.Children[0]
	}

	switch strings.TrimPrefix(strings.TrimPrefix(strings.TrimPrefix(name, "curlopt"), "set"), "with") {
	case "contenttype":
		if x.written {
			x.setHeader("Content-Type", argument)
		}
	case "useragent":
		x.setHeader("User-Agent", argument)
	case "bearerauth", "token", "oauth2", "authbearer", "authtoken":
		if e.Call {
			x.setHeader(finhub.AuthorizationHeader, loose.Entry{Value: "Bearer " + argument.Value, IsText: true})
		}
	case "method", "httpmethod", "requestmethod", "customrequest", "type":
		x.method = cmp.Or(x.method, methodNamed(argument.Value))
	case "authorization":
		if !e.Call {
			x.setHeader(finhub.AuthorizationHeader, e)
		}
	}

	method, address := addressIn(e, x.written)
	x.method = cmp.Or(x.method, method)
	if address != "" && !strings.Contains(x.url, "://") {
		x.url = address
	}
	if e.IsText && isBaseURL(e.Value) && !strings.Contains(name, "refer") {
		x.base = cmp.Or(x.base, e.Value)
	}
}

// addressIn gives the endpoint that an entry names, with any method before it.
func addressIn(e loose.Entry, written bool) (method, address string) {
	if !e.IsText || strings.Contains(strings.ToLower(e.Name), "refer") {
		return "", ""
	}
	if isAPIAddress(e.Value) {
		return "", e.Value
	}

	const longestLine = 2000
	line := e.Value[:min(len(e.Value), longestLine)]
	isPrintedObject := e.Bare && e.Name != "" && e.Children != nil
	if written || !containsAnyOf(line, apiPaths) || isPrintedObject {
		return "", ""
	}
	if match := requestLineIn().FindStringSubmatch(line); match != nil && isAPIAddress(match[2]) {
		return match[1], match[2]
	}
	return "", ""
}

// readFields takes a list for the body, or a part of it, if it has one of the protocol's fields.
func (x *exchange) readFields(entries []loose.Entry, owner string) {
	known := countFields(entries)
	if known == 0 || strings.EqualFold(owner, "auth") || strings.EqualFold(owner, "params") {
		return
	}

	isMixed := slices.ContainsFunc(entries, isOutsideBody)
	x.allFields = (x.allFields || len(x.fields) == 0) && !isMixed
	for _, e := range entries {
		field := fieldNamed(e.Name)
		x.allFields = x.allFields && !e.Spread && !e.Partial
		isStray := field == "" && (isMixed || known == 1)
		if e.Name == "" || e.Call || isStray {
			continue
		}

		// A serialiser may spell a struct's members its own way.
		if field != "" && !e.QuotedName && e.Name[0] < 'a' {
			e.Name = field
			x.allFields = false
		}
		e.Name = strings.TrimPrefix(e.Name, ":")
		x.fields = slices.DeleteFunc(x.fields, func(other loose.Entry) bool { return other.Name == e.Name })
		if len(x.fields) < maxMembers {
			x.fields = append(x.fields, e)
		}
	}
}

// countFields counts the entries that are fields of the protocol.
func countFields(entries []loose.Entry) (count int) {
	for _, e := range entries {
		if fieldNamed(e.Name) != "" && !e.Call {
			count++
		}
	}
	return count
}

func isOutsideBody(e loose.Entry) bool {
	return isAPIAddress(e.Value) || isBaseURL(e.Value) || isListName(e.Name) || isHeaderName(e.Name)
}

// readBodyText keeps a body that stands whole in a string, since how it is written may be the fault.
func (x *exchange) readBodyText(e loose.Entry) {
	if !e.IsText || e.Bare || x.body != "" {
		return
	}
	body := strings.TrimSpace(e.Value)
	hasField := slices.ContainsFunc(e.Children, func(c loose.Entry) bool { return fieldNamed(c.Name) != "" })
	isObject := strings.HasPrefix(body, "{") && !strings.HasPrefix(body, "{{") && hasField
	isWrittenOut := x.written && !strings.Contains(body, capture.Unknown)
	isWholeObject := isObject && !e.Partial
	if isWholeObject && (isWrittenOut || text.IsJSON(body)) {
		x.body = body
	}

	name, _, _ := strings.Cut(body, "=")
	if fieldNamed(name) != "" && strings.Contains(body, "&") && !strings.ContainsAny(body, " \n") {
		x.body = body
		x.isFormBody = true
	}
}

func (x *exchange) requestBody() (string, capture.Extent) {
	switch {
	case x.body != "":
		return x.body, capture.All
	case len(x.fields) == 0 || x.method == http.MethodGet:
		return "", capture.None
	}

	seen := capture.Some
	if x.allFields {
		seen = capture.All
	}
	if !x.isFormBody {
		return objectJSON(x.fields), seen
	}

	var pairs []string
	for _, field := range x.fields {
		value := strings.ReplaceAll(url.QueryEscape(field.Value), url.QueryEscape(capture.Unknown), capture.Unknown)
		pairs = append(pairs, url.QueryEscape(field.Name)+"="+value)
	}
	return strings.Join(pairs, "&"), seen
}

func (x *exchange) hasPathOf(other *exchange) bool {
	return other.url != "" && finhub.APIPath(x.url) == finhub.APIPath(other.url)
}

func (x *exchange) isOnlyAnswer() bool {
	return x.url == "" && len(x.headers) == 0 && x.hasAnswer()
}

// isEnough reports that enough was named to call this an exchange. With no URL, that has to show whose it is.
func (x *exchange) isEnough() bool {
	if x.url != "" {
		return len(x.headers) > 0 || len(x.fields) > 0 || x.hasAnswer()
	}

	var request transport.Request
	if len(x.headers) > 2 {
		request.Headers = x.headers
	}
	response, _ := x.response()
	return finhub.Owns(request, response) == finhub.Own
}

func (x *exchange) address() string {
	if x.url == "" || strings.Contains(x.url, "://") {
		return x.url
	}
	path := strings.TrimPrefix(x.url, capture.Unknown)
	if strings.HasPrefix(path, "{") || strings.HasPrefix(path, "$") {
		return path
	}
	base := x.base
	if host := x.headers.Get("Host"); base == "" && host != "" && !strings.Contains(host, capture.Unknown) {
		base = "https://" + host
	}
	if base == "" || path != x.url {
		return "/" + strings.TrimPrefix(path, "/")
	}
	return strings.TrimRight(base, "/") + "/" + strings.TrimPrefix(path, "/")
}

func (x *exchange) item() capture.Item {
	item := capture.Item{Written: x.written, Client: x.client}
	item.Request = transport.Request{Method: x.method, URL: x.address()}
	item.Response, item.Seen.ResponseBody = x.response()
	if !item.HasRequest() && len(x.headers) == 0 {
		return item
	}

	item.Request.Body, item.Seen.Body = x.requestBody()
	item.Seen.Sanitised = x.sanitised
	switch {
	case x.allHeaders && x.url != "":
		item.Seen.Headers = capture.All
	case len(x.headers) > 0:
		item.Seen.Headers = capture.Some
	}
	if item.Seen.Headers == capture.All && !x.asSent {
		x.implyHeader("User-Agent", capture.Unknown) // libraries send their own
	}
	item.Request.Headers = x.headers
	item.Implied = x.implied
	return item
}
