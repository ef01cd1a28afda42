package evidence

import (
	"fmt"
	"strings"
	"testing"
	"time"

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

const (
	joinSignIn   = "https://bank.example/api/v2/auth/token"
	joinAccounts = "https://bank.example/api/v2/accounts"
)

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

func failurePart(cause transport.Cause, after time.Duration) *found {
	part := &found{reader: fromError}
	part.Failure = &transport.Failure{Cause: cause}
	part.Sent = testkit.Noon.Add(after)
	return part
}

// sketch gives each item's last path segment, tenant and answer.
func sketch(items []capture.Item) string {
	var sketches []string
	for _, item := range items {
		line := item.Request.URL[strings.LastIndexByte(item.Request.URL, '/')+1:]
		line += " " + item.Request.Headers.Get("X-Tenant-ID")
		if item.Response != nil {
			line += fmt.Sprint(" ", item.Response.Status)
		}
		if item.Failure != nil {
			line += " " + string(item.Failure.Cause)
		}
		sketches = append(sketches, strings.Join(strings.Fields(line), " "))
	}
	return strings.Join(sketches, ", ")
}

func TestWhatIsJoined(t *testing.T) {
	check := func(name, want string, parts ...*found) {
		t.Helper()
		testkit.Equal(t, name, sketch(join(parts)), want)
	}

	check("a command, its trace and its error", "token sent 401",
		writtenPart(joinSignIn), tracedPart(401), statusPart("", 401))
	check("a URL with a variable", "accounts written 401",
		writtenPart(capture.Unknown+"/accounts"), statusPart(joinAccounts, 401))
	check("the first of two written requests", "token written 401, accounts written",
		writtenPart(joinSignIn), writtenPart(joinAccounts), statusPart(joinSignIn, 401))
	check("an error before its source", "token written, accounts written 401",
		statusPart("", 401), writtenPart(joinSignIn), writtenPart(joinAccounts))
	check("a chain of exceptions", "token written timeout", writtenPart(joinSignIn),
		failurePart(transport.ConnectionFailed, 0),
		failurePart(transport.Timeout, 0), failurePart(transport.Timeout, 0))
	check("a lone answer", "token sent 403", tracedPart(0), statusPart("", 403))

	check("two traces", "token sent 401, token sent 401",
		writtenPart(joinSignIn), tracedPart(401), tracedPart(401))
	check("a retry", "token sent, token sent 200", tracedPart(0), tracedPart(200))
	check("two error lines", "token 401, token 401", statusPart(joinSignIn, 401), statusPart(joinSignIn, 401))
	check("two failures", "timeout, timeout",
		failurePart(transport.Timeout, 0), failurePart(transport.Timeout, time.Hour))
	check("another status", "token sent 200, 401", tracedPart(200), statusPart("", 401))
	check("another route", "token written, accounts 401", writtenPart(joinSignIn), statusPart(joinAccounts, 401))
	check("a reply, then its use", "200, accounts written", statusPart("", 200), writtenPart(joinAccounts))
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
