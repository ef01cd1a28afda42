package wire

import (
	"slices"
	"strings"

	"fhauth/flows/transport"
)

// wrappings are what printers put round a header's value: a list of one, and quotes.
var wrappings = [...]struct{ before, after string }{{"[", "]"}, {`"`, `"`}, {"'", "'"}, {"b'", "'"}}

// unwrapValues takes off what stands round every value of a list, and reports whether anything did.
// What stands round only some may have been sent.
func unwrapValues(headers transport.Headers) (unwrapped bool) {
	for _, wrapping := range wrappings {
		isBare := func(header transport.Header) bool {
			rest, ok := strings.CutPrefix(header.Value, wrapping.before)
			return !ok || !strings.HasSuffix(rest, wrapping.after)
		}
		if len(headers) < 2 || slices.ContainsFunc(headers, isBare) {
			continue
		}

		for i, header := range headers {
			headers[i].Value = header.Value[len(wrapping.before) : len(header.Value)-len(wrapping.after)]
		}
		unwrapped = true
	}
	return unwrapped
}
