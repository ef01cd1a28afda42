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
	check("another host", "token written, token 401",
		writtenPart(signIn), statusPart("https://other.example/api/v2/auth/token", 401))
	check("a failure soon after", "token sent timeout", sentAtNoon(tracedPart(0)),
		failurePart(transport.Timeout, maxAnswerDelay))
	check("a failure long after", "token sent, timeout", sentAtNoon(tracedPart(0)),
		failurePart(transport.Timeout, 2*maxAnswerDelay))
	check("two activities", "token sent, token sent 401",
		inActivity("a", tracedPart(0)), inActivity("b", dumpPart(401)))
	check("one activity", "token sent 401", inActivity("a", tracedPart(0)), inActivity("a", dumpPart(401)))
	check("a reply, then its use", "200, accounts written", statusPart("", 200), writtenPart(accounts))
}

func TestAJoinedItemKeepsWhatEachPartKnew(t *testing.T) {
	command := writtenPart("http://bank.example/api/v2/auth/token")
	command.Request.Body = `{"username":"ada"}`
	command.Request.Headers = transport.Headers{{Name: "Authorization", Value: "Basic made-up"}}
	command.Client = capture.Curl
	trace := tracedPart(401)
	trace.Sent = testkit.Noon

	item := joined(command, trace)[0]
	testkit.Equal(t, "URL", item.Request.URL, command.Request.URL)
	testkit.Equal(t, "headers", item.Request.Headers, trace.Request.Headers)
	testkit.Equal(t, "body", []any{item.Request.Body, item.Seen.Body}, []any{command.Request.Body, capture.All})
	testkit.Equal(t, "the rest", []any{item.Written, item.Client, item.Sent}, []any{false, capture.Curl, testkit.Noon})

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

// dumpPart is another reader's account of a request, with some of its headers.
func dumpPart(status int) *part {
	p := tracedPart(status)
	p.pass = fromError
	p.Seen.Headers = capture.Some
	return p
}

func inActivity(id string, p *part) *part {
	p.Request.Headers = append(p.Request.Headers, transport.Header{Name: "X-Activity-ID", Value: id})
	return p
}

func sentAtNoon(p *part) *part {
	p.Sent = testkit.Noon
	return p
}

func ofKind(kind readers.Kind, p *part) *part {
	p.Kind = kind
	return p
}

func TestWhichKindsCount(t *testing.T) {
	check := func(name, want string, parts ...*part) {
		t.Helper()
		testkit.Equal(t, name, sketch(joined(parts...)), want)
	}

	check("a timeout, then a success", "token sent 200",
		ofKind(readers.Error, failurePart(transport.Timeout, 0)), tracedPart(200))
	check("a success, then a timeout", "token sent 200, timeout",
		tracedPart(200), ofKind(readers.Error, failurePart(transport.Timeout, 0)))
	check("a certificate's fault does not pass", string(transport.ServerCertExpired)+", token sent 200",
		ofKind(readers.Error, failurePart(transport.ServerCertExpired, 0)), tracedPart(200))

	check("an echo", "token sent 401, token sent 200",
		tracedPart(401), tracedPart(200), ofKind(readers.Echo, statusPart("", 401)))
	check("an echo of nothing", "token sent 401, accounts 401",
		tracedPart(401), ofKind(readers.Echo, statusPart(accounts, 401)))

	check("hearsay beside a trace", "token sent 200", ofKind(readers.Hearsay, statusPart("", 401)), tracedPart(200))
	check("hearsay alone", "401",
		ofKind(readers.Hearsay, statusPart("", 401)), ofKind(readers.Hearsay, statusPart("", 403)))
}

func TestALoneBodyCompletesTheResponseAbove(t *testing.T) {
	lone := func(kind readers.Kind, body string) *part {
		p := ofKind(kind, statusPart("", 0))
		p.Response.Body = []byte(body)
		return p
	}

	parts := joined(tracedPart(403), lone(readers.PossibleBody, `{"message":"no"}`))
	testkit.Equal(t, "exchanges", sketch(parts), "token sent 403")
	testkit.Equal(t, "body", string(parts[0].Response.Body), `{"message":"no"}`)

	testkit.Equal(t, "with nothing above", sketch(joined(lone(readers.PossibleBody, `{}`))), "")
	testkit.Equal(t, "of another status", len(joined(tracedPart(403), lone(readers.Body, `{"code":401}`))), 2)

	body := lone(readers.Body, `{"code":500,"data":{"missingHeaders":["platform"]}}`)
	body.pass = fromTrace
	testkit.Equal(t, "with its status below", sketch(joined(body, statusPart(signIn, 400))), "token 400")
}

func TestAnotherClientsSuccessDoesNotVoidAFailure(t *testing.T) {
	failure := ofKind(readers.Error, failurePart(transport.Timeout, 0))
	failure.Client = capture.Postman
	success := tracedPart(200)
	success.Client = capture.Curl

	testkit.Equal(t, "exchanges", sketch(joined(failure, success)), "timeout, token sent 200")
}
