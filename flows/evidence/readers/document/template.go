package document

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/jsonfield"
	"fhauth/flows/evidence/readers"
	"fhauth/flows/evidence/variables"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

var changesRequest = text.Pattern(`(?i)\b(?:set|add|upsert)(?:Headers?|Body)\(|headers\.(?:add|upsert)|body\.update`)

// item gives the request that the tool would send.
func (c *collection) item(n *node, out *readers.Output) capture.Item {
	request := savedRequestAt(n)
	levels := c.levels(n)

	c.resolver.Values = maps.Clone(c.base)
	for _, level := range slices.Backward(levels) {
		maps.Copy(c.resolver.Values, valuesIn(level.first("environment", "requestvariables", "variables")))
		maps.Copy(c.resolver.Values, valuesIn(level["vars"].Get("req")))
	}

	item := capture.Item{Written: true, Seen: capture.Seen{Headers: capture.All}}
	item.Request = transport.Request{Method: request.method(), URL: c.resolver.Fill(request.address())}
	addHeaders := func(headers ...transport.Header) {
		for _, header := range headers {
			if header.Name != "" && !hasHeader(item.Request.Headers, header.Name) {
				item.Request.Headers = append(item.Request.Headers, header)
			}
		}
	}

	for _, level := range levels {
		addHeaders(c.filled(level["headers"])...)
	}
	addHeaders(c.authorisation(levels, item.Request.URL))

	// The tool adds these itself.
	item.Request.Body, item.Seen.Body = c.body(objectOf(request["body"]))
	addHeaders(transport.Header{Name: "User-Agent", Value: capture.Unknown})
	if item.Request.Body != "" || item.Seen.Body != capture.All {
		addHeaders(transport.Header{Name: "Content-Type", Value: capture.Unknown})
	}

	variables.DropUnknownNames(&item)
	if slices.ContainsFunc(levels, hasScriptThatChangesRequest) {
		item.Seen = capture.Seen{Headers: capture.Some}
		item.Request.Body = ""
		out.Note("A script changes the saved request, so nothing in it is called missing.")
	}
	return item
}

// levels lists a request, and then what it inherits from, the nearest first.
func (c *collection) levels(n *node) []object {
	levels := []object{savedRequestAt(n)}
	for len(levels) < maxDepth {
		if n = cmp.Or(c.folders[n.text("parentid", "containerid")], n.parent); n == nil {
			break
		}
		levels = append(levels, n.object)
	}
	return append(levels, c.shared...)
}

func hasScriptThatChangesRequest(level object) bool {
	return changesRequest().MatchString(level.first("script", "scripts", "prerequestscript").Raw)
}

func (c *collection) filled(list gjson.Result) transport.Headers {
	pairs := pairsIn(list)
	for i, pair := range pairs {
		pairs[i] = transport.Header{Name: c.resolver.Fill(pair.Name), Value: c.resolver.Fill(pair.Value)}
	}
	return pairs
}

// authorisation gives the header that the nearest Auth tab stands for, if any.
func (c *collection) authorisation(levels []object, address string) (header transport.Header) {
	unknown := transport.Header{Name: finhub.AuthorizationHeader, Value: capture.Unknown}
	for _, level := range levels {
		auth := objectOf(level.first("authentication", "auth"))
		switch kind := strings.ToLower(auth.text("type", "mode", "authtype")); {
		case kind == "":
		case kind == "inherit" && !finhub.IsAuthentication(address):
			header = unknown // from settings that may not have been sent
		case kind == "inherit":
		case kind == "none", auth.first("disabled").Bool():
			return header
		case kind == "bearer":
			token := cmp.Or(auth.text("token", "bearer"), auth["bearer"].Get("token").Str, capture.Unknown)
			unknown.Value = c.resolver.Fill(cmp.Or(auth.text("prefix"), "Bearer") + " " + token)
			return unknown
		case strings.Contains(kind, "key"):
			return transport.Header{Name: cmp.Or(c.resolver.Fill(auth.text("key")), capture.Unknown), Value: capture.Unknown}
		default:
			return unknown
		}
	}
	return header
}

func (c *collection) body(body object) (string, capture.Extent) {
	kind := strings.ToLower(body.text("mode", "type", "mimetype", "contenttype"))
	written := body.text("json", "text", "raw", "body")
	form := c.filled(body.first("formurlencoded", "params", "form"))
	switch {
	case kind == "none", kind == "" && written == "":
		return "", capture.All
	case strings.Contains(kind, "encoded") && len(form) > 0:
		return jsonfield.EncodeForm(form), capture.All
	case written != "" && (kind == "" || strings.Contains(kind, "json")):
		return variables.TidyJSON(c.resolver.Fill(written), true), capture.All
	}
	return "", capture.None
}
