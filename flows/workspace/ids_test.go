package workspace_test

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"fhauth/flows"
	"fhauth/flows/catalogue"
	"fhauth/flows/demo"
	"fhauth/flows/workspace"
	"fhauth/session/testkit"
)

func send(t *testing.T, w *workspace.Workspace, draft flows.Draft) *workspace.Entry {
	t.Helper()
	request, err := w.BeginRequest(draft)
	testkit.Must(t, err)
	entry, err := request.Run(t.Context())
	testkit.Must(t, err)
	w.FinishRequest(request, entry)
	return entry
}

// withMirror gives a machine whose server answers POST /mirror with what it got.
func withMirror(t *testing.T) (m *machine, received chan string) {
	t.Helper()
	m = newMachine(t)
	received = make(chan string, 10)

	mux := http.NewServeMux()
	mux.Handle("/", demo.New(time.Hour, m.clock.Now))
	mux.HandleFunc("/mirror", func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		received <- string(body)
		w.Header().Set("Content-Type", "application/json")
		_, _ = w.Write(body)
	})
	m.url = testkit.Serve(t, mux)
	return m, received
}

func mirror(body string) flows.Draft { return flows.Draft{Method: "POST", Path: "/mirror", Body: body} }

func TestIDsComeOnlyFromSuccessesOfTheSameSender(t *testing.T) {
	m, _ := withMirror(t)
	w := m.signedIn()
	send(t, w, mirror(`{"petId":"kept"}`))
	send(t, w, mirror(`{"petId":"refused","success":false}`))
	m.signIn(w)
	testkit.Equal(t, "after signing in again", len(w.Chosen().Candidates("petId")), 1)

	late, err := w.BeginRequest(mirror(`{"petId":"late"}`))
	testkit.Must(t, err)
	entry, err := late.Run(t.Context())
	testkit.Must(t, err)

	testkit.Must(t, w.SetBaseURL(w.Chosen(), newMachine(t).url))
	m.signIn(w)
	w.FinishRequest(late, entry)
	testkit.Equal(t, "signed in", w.SignedIn(), true)
	testkit.Equal(t, "at another server", len(w.Chosen().Candidates("petId")), 0)
}

func TestAConsentsCodeIsSentAndNeverShown(t *testing.T) {
	const code = "493817"
	m, received := withMirror(t)
	w := m.signedIn()
	send(t, w, mirror(`{"consentId":"c-1","magicLinkToken":"`+testkit.Token(`{"answer":"`+code+`"}`)+`"}`))
	<-received

	draft := mirror(`{"note":"{authenticationCode}"}`)
	_, err := w.BeginRequest(draft)
	testkit.Fails(t, err, "{authenticationCode}")

	candidate := w.Chosen().Candidates("authenticationCode")[0]
	testkit.Equal(t, "secret", candidate.Secret, true)
	draft = flows.Fill(draft, "authenticationCode", candidate.Value)
	request, err := w.BeginRequest(draft)
	testkit.Must(t, err)
	entry := send(t, w, draft)
	testkit.Equal(t, "sent", <-received, `{"note":"`+code+`"}`)

	shown := fmt.Sprint(candidate.Value, candidate.Label, request.Prepared.Body, entry.Draft.Body, entry.Request.Body,
		string(entry.Response.Body))
	testkit.Lacks(t, shown, code)

	_, err = m.signedIn().BeginRequest(draft)
	testkit.Fails(t, err, "create the consent again")
}

func TestTheFirstOfferEachTimeMakesAPayment(t *testing.T) {
	w := newMachine(t).signedIn()
	entry := send(t, w, flows.Draft{Method: "GET", Path: "/api/v2.1/wallets/customer/{customerId}"})

	for _, step := range []string{"/balance", "/beneficiaries", "/payment-consents/", "/prepare", "/execute", "/orders/"} {
		call := w.NextCalls(catalogue.BuiltIn(true), entry)[0]
		testkit.Contains(t, call.Endpoint.Path, step)

		draft := flows.Draft{Method: call.Endpoint.Method, Path: call.Endpoint.Path, Body: call.Endpoint.StartingBody()}
		draft = flows.Fill(flows.FillAll(draft, call.Values), "operationType", "transfer")
		for len(flows.Unfilled(draft)) > 0 {
			name := flows.Unfilled(draft)[0]
			candidates := w.Chosen().Candidates(name)
			if len(candidates) == 0 {
				t.Fatalf("%s has no value for {%s}", draft.Path, name)
			}
			draft = flows.FillAll(draft, candidates[0].Values(name))
		}

		entry = send(t, w, draft)
		if entry.Failed {
			t.Fatalf("%s failed: %s", draft.Path, strings.TrimSpace(string(entry.Response.Body)))
		}
	}
}
