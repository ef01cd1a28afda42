package postman

import (
	"cmp"
	"encoding/base64"
	"net/http"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/jsonfield"
	"fhauth/flows/evidence/variables"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
)

// writtenItem is the request that Postman would send.
func (r *resolver) writtenItem(request gjson.Result, settings inherited) capture.Item {
	item := readRequest(request, r.Fill)
	item.Written = true

	sendsNoBody := item.Request.Method == http.MethodGet || item.Request.Method == http.MethodHead
	_, _, contentType := readBody(request, r.Fill)
	if sendsNoBody && !settings.keepsBody {
		item.Request.Body = ""
		item.Seen.Body = capture.All
		contentType = ""
	}

	r.authorise(&item, settings.auth)
	for _, header := range []transport.Header{
		{Name: "Content-Type", Value: contentType},
		{Name: "User-Agent", Value: "PostmanRuntime/" + capture.Unknown},
		{Name: "Accept", Value: "*/*"},
	} {
		_, given := item.Request.Headers.Lookup(header.Name)
		disabled := settings.systemHeaders.Get(strings.ToLower(header.Name)).Bool()
		if !given && !disabled && header.Value != "" {
			item.Request.Headers = append(item.Request.Headers, header)
			item.Implied = append(item.Implied, header.Name)
		}
	}

	if settings.scriptsHeader {
		item.Seen.Headers = capture.Some
		r.out.Note("A Postman script adds headers, so none is called missing.")
	}
	if settings.scriptsBody {
		item.Request.Body = ""
		item.Seen.Body = capture.None
	}
	return item
}

// readRequest reads a request as it stands. Fill gives the values of its variables.
func readRequest(request gjson.Result, fill func(string) string) capture.Item {
	item := capture.Item{Client: capture.Postman}
	item.Request.Method = strings.ToUpper(cmp.Or(strings.TrimSpace(request.Get("method").Str), http.MethodGet))
	item.Request.URL = readURL(request, fill)
	item.Request.Headers = fillPairs(readHeaders(firstMember(request, "header", "headerData", "headers")), fill)
	item.Request.Body, item.Seen.Body, _ = readBody(request, fill)

	item.Seen.Headers = capture.All
	variables.DropUnknownNames(&item)
	return item
}

func fillPairs(pairs transport.Headers, fill func(string) string) transport.Headers {
	for i, pair := range pairs {
		pairs[i] = transport.Header{Name: fill(pair.Name), Value: fill(pair.Value)}
	}
	return pairs
}

func readURL(request gjson.Result, fill func(string) string) string {
	url := request.Get("url")
	address := cmp.Or(request.Str, url.Str, url.Get("raw").Str, joinURL(url))

	path, query, hasQuery := strings.Cut(address, "?")
	segments := strings.Split(path, "/")
	values := readScope(firstMember(request, "url.variable", "pathVariableData"))
	for i, segment := range segments {
		if name, ok := strings.CutPrefix(segment, ":"); ok {
			segments[i] = cmp.Or(values[name], segment)
		}
	}
	address = strings.Join(segments, "/")
	if hasQuery {
		address += "?" + query
	}

	address = strings.TrimSpace(fill(address))
	startsWithVariable := strings.HasPrefix(address, capture.Unknown) || strings.HasPrefix(address, "{{")
	if address == "" || startsWithVariable || strings.Contains(address, "://") {
		return address
	}
	return "http://" + address // as Postman assumes
}

// joinURL puts together a URL that is given only in its parts.
func joinURL(url gjson.Result) string {
	join := func(parts gjson.Result, separator string) string {
		var texts []string
		for _, part := range parts.Array() {
			texts = append(texts, part.String())
		}
		return strings.Join(texts, separator)
	}

	address := join(url.Get("host"), ".")
	if protocol := url.Get("protocol").Str; protocol != "" {
		address = protocol + "://" + address
	}
	if port := url.Get("port").String(); port != "" {
		address += ":" + port
	}
	if path := join(url.Get("path"), "/"); path != "" {
		address += "/" + strings.TrimPrefix(path, "/")
	}

	separator := "?"
	for _, pair := range jsonfield.Pairs(url.Get("query")) {
		address += separator + pair.Name + "=" + pair.Value
		separator = "&"
	}
	return address
}

// readBody also gives the Content-Type that Postman adds for the body.
func readBody(request gjson.Result, fill func(string) string) (body string, seen capture.Extent, contentType string) {
	if request.Get("body.disabled").Bool() {
		return "", capture.All, ""
	}

	switch firstMember(request, "body.mode", "dataMode").Str {
	case "":
		return "", capture.All, ""
	case "raw":
		body = fill(firstMember(request, "body.raw", "rawModeData").Str)
		language := firstMember(request, "body.options.raw.language", "dataOptions.raw.language").Str
		if body == "" {
			return "", capture.All, ""
		}
		if slices.Contains([]string{"json", "xml", "javascript"}, language) {
			contentType = "application/" + language
		}
		return variables.TidyJSON(body, language == "json"), capture.All, cmp.Or(contentType, "text/plain")
	case "urlencoded":
		fields := fillPairs(jsonfield.Pairs(firstMember(request, "body.urlencoded", "data")), fill)
		return jsonfield.EncodeForm(fields), capture.All, "application/x-www-form-urlencoded"
	case "formdata", "params":
		return "", capture.None, "multipart/form-data; boundary=" + capture.Unknown
	case "graphql":
		return "", capture.None, "application/json"
	}
	return "", capture.None, capture.Unknown
}

// authorise adds the header that the request's Authorization tab stands for.
func (r *resolver) authorise(item *capture.Item, auth gjson.Result) {
	kind := auth.Get("type").Str
	if kind == "" || kind == "noauth" {
		return
	}

	settings := fillPairs(jsonfield.Pairs(auth.Get(gjson.Escape(kind))), r.Fill)
	header := transport.Header{Name: finhub.AuthorizationHeader, Value: capture.Unknown}
	switch kind {
	case "bearer":
		if settings.Get("token") == "" {
			return
		}
		header.Value = "Bearer " + settings.Get("token")
	case "oauth2":
		header.Value = "Bearer " + cmp.Or(settings.Get("accessToken"), capture.Unknown)
	case "basic":
		pair := settings.Get("username") + ":" + settings.Get("password")
		header.Value = "Basic " + base64.StdEncoding.EncodeToString([]byte(pair))
		if strings.Contains(pair, capture.Unknown) {
			header.Value = "Basic " + capture.Unknown
		}
	case "apikey":
		header = transport.Header{Name: settings.Get("key"), Value: settings.Get("value")}
		if header.Name == "" || settings.Get("in") == "query" {
			return
		}
	}

	isReplaced := func(other transport.Header) bool { return strings.EqualFold(other.Name, header.Name) }
	item.Request.Headers = append(slices.DeleteFunc(item.Request.Headers, isReplaced), header)
}
