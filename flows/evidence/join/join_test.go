package join

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/readers"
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
	signIn   = "https://bank.example/api/v2/auth/token"
	accounts = "https://bank.example/api/v2/accounts"
)

func writtenPart(url string) *part {
	p := &part{pass: fromSource}
	p.Item = capture.Item{Written: true, Seen: capture.Seen{Headers: capture.All, Body: capture.All}}
	p.Request = transport.Request{URL: url, Headers: transport.Headers{{Name: "X-Tenant-ID", Value: "written"}}}
	return p
}

func tracedPart(status int) *part {
	p := &part{pass: fromTrace}
	p.Item = capture.Item{Seen: capture.Seen{Headers: capture.All}}
	p.Request = transport.Request{URL: signIn, Headers: transport.Headers{{Name: "X-Tenant-ID", Value: "sent"}}}
	if status != 0 {
		p.Response = &transport.Response{Status: status, Headers: transport.Headers{{Name: "Server", Value: "x"}}}
	}
	return p
}

func statusPart(url string, status int) *part {
	p := &part{pass: fromError}
	p.Request.URL = url
	p.Response = &transport.Response{Status: status}
	return p
}

func failurePart(cause transport.Cause, after time.Duration) *part {
	p := &part{pass: fromError}
	p.Failure = &transport.Failure{Cause: cause}
	p.Sent = testkit.Noon.Add(after)
	return p
}

// sketch gives each item's last path segment, tenant and answer.
func sketch(items []readers.Part) string {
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
	check := func(name, want string, parts ...*part) {
		t.Helper()
		testkit.Equal(t, name, sketch(joined(parts...)), want)
	}

	check("a command, its trace and its error", "token sent 401",
		writtenPart(signIn), tracedPart(401), statusPart("", 401))
	check("a URL with a variable", "accounts written 401",
		writtenPart(capture.Unknown+"/accounts"), statusPart(accounts, 401))
	check("the first of two written requests", "token written 401, accounts written",
		writtenPart(signIn), writtenPart(accounts), statusPart(signIn, 401))
	check("an error before its source", "token written, accounts written 401",
		statusPart("", 401), writtenPart(signIn), writtenPart(accounts))
	check("a chain of exceptions", "token written timeout", writtenPart(signIn),
		failurePart(transport.ConnectionFailed, 0),
		failurePart(transport.Timeout, 0), failurePart(transport.Timeout, 0))
	check("a lone answer", "token sent 403", tracedPart(0), statusPart("", 403))

	check("two traces", "token sent 401, token sent 401",
		writtenPart(signIn), tracedPart(401), tracedPart(401))
	check("a retry", "token sent, token sent 200", tracedPart(0), tracedPart(200))
	check("two error lines", "token 401, token 401", statusPart(signIn, 401), statusPart(signIn, 401))
	check("two failures", "timeout, timeout",
		failurePart(transport.Timeout, 0), failurePart(transport.Timeout, time.Hour))
	check("another status", "token sent 200, 401", tracedPart(200), statusPart("", 401))
	check("another route", "token written, accounts 401", writtenPart(signIn), statusPart(accounts, 401))
	check("a reply, then its use", "200, accounts written", statusPart("", 200), writtenPart(accounts))
}

func TestAJoinedItemKeepsWhatEachPartKnew(t *testing.T) {
	command := writtenPart("http://bank.example/api/v2/auth/token")
	command.Request.Body = `{"username":"ada"}`
	command.Request.Headers = transport.Headers{{Name: "Authorization", Value: "Basic made-up"}}
	command.Client = capture.Curl
	command.Secrets = []string{"passphrase"}
	trace := tracedPart(401)
	trace.Sent = testkit.Noon

	item := joined(command, trace)[0]
	testkit.Equal(t, "URL", item.Request.URL, command.Request.URL)
	testkit.Equal(t, "headers", item.Request.Headers, trace.Request.Headers)
	testkit.Equal(t, "body", []any{item.Request.Body, item.Seen.Body}, []any{command.Request.Body, capture.All})
	testkit.Equal(t, "the rest", []any{item.Written, item.Client, item.Sent}, []any{false, capture.Curl, testkit.Noon})
	testkit.Contains(t, strings.Join(item.Secrets, " "), "passphrase", "made-up")

	item = joined(command, statusPart(signIn, 401))[0]
	testkit.Equal(t, "written, after an error alone", item.Written, true)
}

// joined puts each part on a line of its own.
func joined(parts ...*part) []readers.Part {
	passes := make([][]*readers.Part, fromError+1)
	for line, p := range parts {
		p.Line = line
		passes[p.pass] = append(passes[p.pass], &p.Part)
	}
	return Exchanges(passes, &readers.Remarks{})
}
