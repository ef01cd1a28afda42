package logs

import (
	"fmt"
	"strings"
	"testing"

	"fhauth/flows/evidence/readers"
	"fhauth/session/testkit"
)

func TestRecordsBecomeExchanges(t *testing.T) {
	const at = "2030-01-01T12:00:00Z "
	for name, c := range map[string]struct{ log, want string }{
		"an access log": {
			`10.0.0.1 - - [01/Jan/2030:12:00:00 +0000] "GET /api/v2/wallets HTTP/1.1" 401 12`,
			"GET /api/v2/wallets 401 x1",
		},
		"logfmt": {at + "method=POST path=/api/v2/auth/token status=429", "POST /api/v2/auth/token 429 x1"},
		"JSON": {
			`{"ts":1893499200,"req":{"method":"get","url":"/api/v2/wallets"},"res":{"statusCode":403}}`,
			"GET /api/v2/wallets 403 x1",
		},
		"answers under their IDs, out of order": {
			at + "rid=a GET /api/v2/wallets\n" + at + "rid=b GET /api/v2.1/users\n" +
				at + "rid=b status=200\n" + at + "rid=a status=500",
			"GET /api/v2.1/users 200 x1; GET /api/v2/wallets 500 x1",
		},
		"records that differ only in an ID": {
			at + "GET /api/v2/wallets/1 200\n" + at + "GET /api/v2/wallets/2 200",
			"GET /api/v2/wallets/1 200 x2",
		},
		"another service": {at + "GET https://tracker.example/issues 401", ""},
	} {
		p := readers.NewPass(c.log, testkit.Noon)
		Read(p)

		var got []string
		for _, part := range p.Parts {
			request := part.Request
			got = append(got, fmt.Sprintf("%s %s %d x%d", request.Method, request.URL, part.Response.Status, 1+part.Repeats))
		}
		testkit.Equal(t, name, strings.Join(got, "; "), c.want)
	}
}
