package uitest

import (
	"io"
	"net/http"
	"sync"
	"testing"
	"time"

	"fhauth/flows"
	"fhauth/flows/demo"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/testkit"
)

// RefreshDue is when a Connected session's automatic refresh goes out.
const RefreshDue = 56 * time.Minute

// Recorder is a server with a list of what it was sent.
type Recorder struct {
	Handler    http.Handler
	Requests   []string // each as a method and a path
	LastHeader http.Header

	mu sync.Mutex
}

func (r *Recorder) ServeHTTP(w http.ResponseWriter, request *http.Request) {
	r.mu.Lock()
	defer r.mu.Unlock()

	r.Requests = append(r.Requests, request.Method+" "+request.URL.Path)
	r.LastHeader = request.Header
	r.Handler.ServeHTTP(w, request)
}

// Answering gives every request the same answer, with no Date.
func Answering(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header()["Date"] = nil
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

// Connected opens an environment's Sign in screen, with every form filled in for
// a demo server on loopback whose tokens last an hour.
func Connected(tb testing.TB, env string) (*Driver, *Recorder) {
	tb.Helper()
	server := &Recorder{}
	d := New(tb, Options{Values: map[*finhub.Field]string{
		finhub.BaseURL:  testkit.Serve(tb, server),
		finhub.Tenant:   demo.Tenant,
		finhub.Username: demo.Username,
		finhub.Password: demo.Password,
	}})
	server.Handler = demo.New(time.Hour, d.Clock.Now)

	d.Workspace.Choose(d.Workspace.Named(env))
	d.Press("2")
	return d, server
}

// Staged opens the Request screen in the middle of a fixed session, on a response
// with this body. It needs no server.
func Staged(tb testing.TB, status int, body string) *Driver {
	tb.Helper()
	d := New(tb, Options{Env: "integration"})
	d.stageSession()
	d.Press("4")

	draft := flows.Draft{Method: "GET", Path: "/api/v2.1/wallets/customer/c-42"}
	request, err := d.Workspace.BeginRequest(draft)
	testkit.Must(tb, err)
	entry := request.Entry(&transport.Exchange{
		Request: request.Prepared,
		Sent:    testkit.Noon,
		Timings: transport.Timings{Connect: 12 * time.Millisecond, Wait: 30 * time.Millisecond, Total: 44 * time.Millisecond},
		Response: &transport.Response{
			Status:  status,
			Headers: transport.Headers{{Name: "Content-Type", Value: "application/json"}},
			Body:    []byte(body),
		},
	})
	d.Workspace.FinishRequest(request, entry)

	// View it from the history, and go back to the path.
	d.Press("shift+tab shift+tab shift+tab enter tab tab")
	d.Clock.Advance(13 * time.Minute)
	return d
}

func (d *Driver) stageSession() {
	form := d.Form()
	form.BaseURL = "https://bank.example"
	form.Tenant = "acme"
	form.Username = "ada@example.com"
	form.Password = "hunter2"
	form.Headers = transport.Headers{
		{Name: "User-Agent", Value: "fhauth/1 (test)"},
		{Name: "sec-ch-ua-platform", Value: "Linux"},
	}

	s := session.Session{
		Environment:   "integration",
		Kind:          "integration",
		Settings:      form.Settings,
		Token:         testkit.SessionToken(testkit.Noon, time.Hour, "a1b2c3d4-0000-4000-8000-123456789abc"),
		Lifetime:      session.NewLifetime(session.Grant{Sent: testkit.Noon, ExpiresIn: time.Hour}, true),
		Reply:         []session.Detail{{Name: "expires_in", Value: "3600"}, {Name: "customerId", Value: "c-42"}},
		DeviceID:      form.DeviceID,
		ActivityID:    "0b9e7a52-3c1d-4f6e-8a7b-5c4d3e2f1a0b",
		SessionID:     "s-1",
		CorrelationID: "c-1",
	}
	testkit.Must(d.tb, d.Store.Update(s))
	d.Workspace.FinishSignIn(d.Workspace.BeginSignIn(), flows.Outcome{Session: s}, nil)
	d.Wait(0)
}
