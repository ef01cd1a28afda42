package flows_test

import (
	"fmt"
	"io"
	"maps"
	"net/http"
	"sync"
	"testing"
	"time"

	"fhauth/flows"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/store"
	"fhauth/session/testkit"
)

// received is a request as the server saw it.
type received struct {
	Method, URI string
	Headers     map[string]string
	Body        string
}

// fixture is a client with a server that answers as it is told to. It shares no
// code with the demo server.
type fixture struct {
	t       *testing.T
	clock   testkit.Clock
	store   *store.Store
	profile flows.Profile

	mu          sync.Mutex
	requests    []received
	status      int
	body        string
	header      http.Header
	clockOffset time.Duration // how far the server's clock is ahead
}

var firstToken = testkit.SessionToken(testkit.Noon, time.Hour, "key-1")

func flatReply(token string, seconds int) string {
	return fmt.Sprintf(`{"userSessionToken":%q,"expires_in":%d,"customerId":"c-9"}`, token, seconds)
}

func newFixture(t *testing.T, kind string) *fixture {
	t.Helper()
	f := &fixture{t: t, store: store.New(t.TempDir(), store.Plain, nil), header: http.Header{}}
	f.answer(http.StatusOK, flatReply(firstToken, 3600))
	f.profile = flows.NewProfile(kind, finhub.EnvironmentOfKind(kind))
	f.profile.BaseURL = testkit.Serve(t, f)
	f.profile.DeviceID = "device-1"
	f.profile.Tenant = "acme"
	f.profile.Username = "ada"
	f.profile.Password = "hunter2"
	return f
}

func (f *fixture) ServeHTTP(w http.ResponseWriter, request *http.Request) {
	f.mu.Lock()
	defer f.mu.Unlock()

	body, _ := io.ReadAll(request.Body)
	headers := map[string]string{}
	for name, values := range request.Header {
		if name != "Content-Length" {
			headers[name] = values[0]
		}
	}

	f.requests = append(f.requests, received{
		Method:  request.Method,
		URI:     request.RequestURI,
		Headers: headers,
		Body:    string(body),
	})
	maps.Copy(w.Header(), f.header)
	w.Header().Set("Date", f.clock.Now().Add(f.clockOffset).Format(http.TimeFormat))
	w.WriteHeader(f.status)
	_, _ = io.WriteString(w, f.body)
}

func (f *fixture) answer(status int, body string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.status = status
	f.body = body
}

func (f *fixture) lastRequest() received { return f.requests[len(f.requests)-1] }

func (f *fixture) client() *flows.Client { return flows.NewClient(f.profile, f.store, f.clock.Now) }

func (f *fixture) signIn() session.Session {
	f.t.Helper()
	out, err := f.client().SignIn(f.t.Context())
	testkit.Must(f.t, err)
	return out.Session
}

func (f *fixture) send(s session.Session, draft flows.Draft) *transport.Exchange {
	f.t.Helper()
	request, err := f.client().Prepare(s, draft)
	testkit.Must(f.t, err)
	exchange, err := f.client().Send(f.t.Context(), request, transport.Receiver{Keep: 1 << 10})
	testkit.Must(f.t, err)
	return exchange
}
