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

// rig is a client with a server that answers as it is told to. It shares no
// code with the demo server.
type rig struct {
	t       *testing.T
	clock   testkit.Clock
	store   *store.Store
	profile flows.Profile

	mu     sync.Mutex
	seen   []received
	status int
	body   string
	header http.Header
	lead   time.Duration // of the server's clock
}

var firstToken = testkit.SessionToken(testkit.Noon, time.Hour, "key-1")

func flatReply(token string, seconds int) string {
	return fmt.Sprintf(`{"userSessionToken":%q,"expires_in":%d,"customerId":"c-9"}`, token, seconds)
}

func newRig(t *testing.T, kind string) *rig {
	t.Helper()
	r := &rig{t: t, store: store.New(t.TempDir(), store.Plain, nil), header: http.Header{}}
	r.answer(http.StatusOK, flatReply(firstToken, 3600))
	r.profile = flows.NewProfile(kind, flows.EnvironmentOfKind(kind))
	r.profile.BaseURL, r.profile.DeviceID = testkit.Serve(t, r), "device-1"
	r.profile.Tenant, r.profile.Username, r.profile.Password = "acme", "ada", "hunter2"
	return r
}

func (r *rig) ServeHTTP(w http.ResponseWriter, request *http.Request) {
	r.mu.Lock()
	defer r.mu.Unlock()
	body, _ := io.ReadAll(request.Body)
	headers := map[string]string{}
	for name, values := range request.Header {
		if name != "Content-Length" {
			headers[name] = values[0]
		}
	}
	r.seen = append(r.seen, received{request.Method, request.RequestURI, headers, string(body)})
	maps.Copy(w.Header(), r.header)
	w.Header().Set("Date", r.clock.Now().Add(r.lead).Format(http.TimeFormat))
	w.WriteHeader(r.status)
	_, _ = io.WriteString(w, r.body)
}

func (r *rig) answer(status int, body string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.status, r.body = status, body
}

func (r *rig) last() received { return r.seen[len(r.seen)-1] }

func (r *rig) client() *flows.Client { return flows.NewClient(r.profile, r.store, r.clock.Now) }

func (r *rig) signIn() session.Session {
	r.t.Helper()
	out, err := r.client().SignIn(r.t.Context())
	testkit.Must(r.t, err)
	return out.Session
}

func (r *rig) send(s session.Session, draft flows.Draft) *transport.Exchange {
	r.t.Helper()
	request, err := r.client().Prepare(s, draft)
	testkit.Must(r.t, err)
	exchange, err := r.client().Send(r.t.Context(), request, transport.Receiver{Keep: 1 << 10})
	testkit.Must(r.t, err)
	return exchange
}
