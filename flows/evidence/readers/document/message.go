package document

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/jsonfield"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

var statusNames = []string{"statuscode", "responsestatuscode", "responsestatus", "status", "code"}

var (
	methodName = text.Pattern(`^(?:` + transport.MethodPattern + `)$`)
	// What a recorder writes for a value that it keeps back: [Filtered], or VCR's <ACCESS_TOKEN>.
	withheld = text.Pattern(`\[Filtered\]|<[A-Z][A-Z_ -]{2,40}>`)
)

func (o object) method() string {
	method := strings.ToUpper(strings.TrimPrefix(o.text("method", "requestmethod"), ":"))
	if !methodName().MatchString(method) {
		return ""
	}
	return method
}

// address gives a request's URL, which may be saved in parts.
func (o object) address() string {
	if whole := o.text("absoluteurl", "urlfull", "url", "uri", "endpoint"); whole != "" {
		return whole
	}

	origin := o.text("scope")
	if host := o.text("host"); host != "" {
		origin = cmp.Or(o.text("scheme"), "https") + "://" + host
	}
	if origin == "" || !o.has("path") {
		return ""
	}
	return strings.TrimSuffix(origin, ":443") + o.text("path")
}

func (o object) isRequest() bool { return o.method() != "" && o.address() != "" }

// status reads 401, "401 Unauthorized" or {code: 401}. It gives 0 for anything else, such as a test's "pass".
func (o object) status() int {
	for _, name := range statusNames {
		written := cmp.Or(o.text(name), objectOf(o[name]).text("code"))
		digits, _, _ := strings.Cut(written, " ")
		if status, err := strconv.Atoi(digits); err == nil && status >= 100 && status < 600 {
			return status
		}
	}
	return 0
}

// pairsIn reads a map, a map of lists, a list of pairs or of {name, value}, or names and values by turns.
func pairsIn(list gjson.Result) (pairs transport.Headers) {
	add := func(name string, values gjson.Result) {
		for _, value := range values.Array() {
			if name != "" && name[0] != ':' && value.Type != gjson.JSON {
				pairs = append(pairs, transport.Header{Name: name, Value: text.Scalar(value)})
			}
		}
	}

	if list.IsObject() {
		for name, values := range list.ForEach {
			add(name.Str, values)
		}
		return pairs
	}

	elements := list.Array()
	for i, element := range elements {
		switch pair := objectOf(element); {
		case element.IsArray():
			add(element.Get("0").Str, element.Get("1"))
		case pair == nil && i%2 == 1:
			add(elements[i-1].Str, element)
		case !pair.isSwitchedOff():
			add(pair.text("key", "name"), pair["value"])
		}
	}
	return pairs
}

func (o object) isSwitchedOff() bool {
	return o.first("disabled", "isdisabled").Bool() || o.first("enabled", "active").Type == gjson.False
}

// bodyIn gives a body that is saved as text, in a wrapper, or parsed.
func bodyIn(value gjson.Result) string {
	wrapper := objectOf(value)
	switch {
	case wrapper.has("base64string"):
		return jsonfield.DecodeBase64(wrapper.text("base64string"))
	case wrapper.has("string"), wrapper.has("mimetype"):
		return wrapper.text("string", "text")
	}
	return text.Scalar(value)
}

// extentOf says how much of a recorded body is there to judge.
func extentOf(body string) capture.Extent {
	isOpen := strings.HasPrefix(body, "{") && !strings.HasSuffix(strings.TrimSpace(body), "}")
	switch {
	case body == "", body == capture.Unknown:
		return capture.None
	case isOpen:
		return capture.Some
	}
	return capture.All
}

// unprinted takes off the quotes of Python's repr, and marks what a printer cut short.
func unprinted(value string) string {
	if quoted := strings.TrimPrefix(value, "b"); len(quoted) > 1 && quoted[0] == '\'' {
		value = strings.TrimSuffix(quoted[1:], "'")
	}
	if strings.HasSuffix(value, "...") {
		return capture.Unknown
	}
	return value
}

func hasHeader(headers transport.Headers, names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool {
		_, ok := headers.Lookup(name)
		return ok
	})
}
