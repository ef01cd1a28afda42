package clienterror

import (
	"strings"
	"testing"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/readers"
	"fhauth/flows/transport"
	"fhauth/session/testkit"
)

func read(content string) *readers.Pass {
	p := readers.NewPass(content, testkit.Noon)
	Read(p)
	return p
}

func TestAChainOfExceptionsIsOneErrorWithItsMostExactCause(t *testing.T) {
	p := read(`javax.net.ssl.SSLHandshakeException: handshake ended
	at okhttp3.internal.connection.RealConnection.connectTls(RealConnection.kt:379)
Caused by: sun.security.validator.ValidatorException: PKIX path building failed`)

	testkit.Equal(t, "parts", len(p.Parts), 1)
	testkit.Equal(t, "cause", p.Parts[0].Failure.Cause, transport.ServerCertUntrusted)
	testkit.Equal(t, "client", p.Parts[0].Client, capture.Java)
}

func TestHowFarAnErrorCounts(t *testing.T) {
	for content, want := range map[string][]readers.Kind{
		"AxiosError: Request failed with status code 401":                          {readers.Error},
		"curl: (22) The requested URL returned error: 401":                         {readers.Echo},
		"curl: (56) CONNECT tunnel failed, response 403":                           {readers.Echo},
		"Since Monday we get a 401 from you.":                                      {readers.Hearsay},
		"Error: connect ECONNREFUSED 127.0.0.1:54321":                              {readers.Error},
		"Error: connect ECONNREFUSED 127.0.0.1:5432":                               nil,
		"Error: getaddrinfo ENOTFOUND db.internal":                                 nil,
		"HTTPError: 401 Client Error for url: https://other.example/v1/x":          nil,
		"* connect failed: Connection refused\n* Connected to bank.example":        nil,
		"def f():\n    \"\"\"Raises:\n    HTTPError: 401 Client Error\n    \"\"\"": nil,
	} {
		var kinds []readers.Kind
		for _, part := range read(content).Parts {
			kinds = append(kinds, part.Kind)
		}
		testkit.Equal(t, content, kinds, want)
	}
}

func TestTheBodyMayFollowOnTheNextLine(t *testing.T) {
	part := read("HTTPError: 401 Client Error\nResponse: {\"message\":\"no\"}").Parts[0]
	testkit.Equal(t, "body", string(part.Response.Body), `{"message":"no"}`)
}

func TestErrorsPastTheLimitAreNamedAsUnread(t *testing.T) {
	p := read(strings.Repeat("HTTPError: 401 Client Error\nHTTPError: 403 Client Error\n", maxReports))
	testkit.Contains(t, strings.Join(p.Unread, " "), "first thousand")
}
