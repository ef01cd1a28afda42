package evidence

import (
	"strings"
	"testing"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/transport"
	"fhauth/session/testkit"
)

// The readers of the parts below.
const (
	fromSource = iota
	fromTrace
	fromError
)

const joinSignIn = "https://bank.example/api/v2/auth/token"

func writtenPart(url string) *found {
	part := &found{reader: fromSource, Item: capture.Item{Written: true, Seen: capture.Seen{Headers: capture.All, Body: capture.All}}}
	part.Request = transport.Request{URL: url, Headers: transport.Headers{{Name: "X-Tenant-ID", Value: "written"}}}
	return part
}

func tracedPart(status int) *found {
	part := &found{reader: fromTrace, Item: capture.Item{Seen: capture.Seen{Headers: capture.All}}}
	part.Request = transport.Request{URL: joinSignIn, Headers: transport.Headers{{Name: "X-Tenant-ID", Value: "sent"}}}
	if status != 0 {
		part.Response = &transport.Response{Status: status, Headers: transport.Headers{{Name: "Server", Value: "x"}}}
	}
	return part
}

func statusPart(url string, status int) *found {
	part := &found{reader: fromError}
	part.Request.URL = url
	part.Response = &transport.Response{Status: status}
	return part
}

func TestAJoinedItemKeepsWhatEachPartKnew(t *testing.T) {
	command := writtenPart("http://bank.example/api/v2/auth/token")
	command.Request.Body = `{"username":"ada"}`
	command.Request.Headers = transport.Headers{{Name: "Authorization", Value: "Basic made-up"}}
	command.Client = capture.Curl
	command.Secrets = []string{"passphrase"}
	trace := tracedPart(401)
	trace.Sent = testkit.Noon

	item := join([]*found{command, trace})[0]
	testkit.Equal(t, "URL", item.Request.URL, command.Request.URL)
	testkit.Equal(t, "headers", item.Request.Headers, trace.Request.Headers)
	testkit.Equal(t, "body", []any{item.Request.Body, item.Seen.Body}, []any{command.Request.Body, capture.All})
	testkit.Equal(t, "the rest", []any{item.Written, item.Client, item.Sent}, []any{false, capture.Curl, testkit.Noon})
	testkit.Contains(t, strings.Join(item.Secrets, " "), "passphrase", "made-up")

	item = join([]*found{command, statusPart(joinSignIn, 401)})[0]
	testkit.Equal(t, "written, after an error alone", item.Written, true)
}
