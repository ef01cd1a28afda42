package watch_test

import (
	"bufio"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"fhauth/flows"
	"fhauth/flows/diagnose"
	"fhauth/flows/finhub"
	"fhauth/flows/watch"
	"fhauth/session/testkit"
)

func profileAt(kind, url string) *flows.Profile {
	profile := flows.NewProfile(kind, finhub.EnvironmentOfKind(kind))
	profile.BaseURL = url
	return &profile
}

func start(t *testing.T, profile *flows.Profile, now func() time.Time) *watch.Watcher {
	t.Helper()
	w, err := watch.Start(t.Context(), watch.Options{Profile: profile, DemoLifetime: time.Hour, Ports: []uint16{0}, Now: now})
	testkit.Must(t, err)
	t.Cleanup(w.Close)
	return w
}

func inFrontOf(t *testing.T, handler http.HandlerFunc) *watch.Watcher {
	t.Helper()
	return start(t, profileAt("integration", testkit.Serve(t, handler)+"/gateway"), time.Now)
}

// sendRaw writes a request byte for byte, and leaves the connection open.
func sendRaw(t *testing.T, w *watch.Watcher, request string) net.Conn {
	t.Helper()
	conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", strings.TrimPrefix(w.URL, "http://"))
	testkit.Must(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	_, err = io.WriteString(conn, strings.ReplaceAll(request, "\n", "\r\n"))
	testkit.Must(t, err)
	return conn
}

type reply struct {
	status int
	header http.Header
	body   string
}

func exchange(t *testing.T, w *watch.Watcher, request string) reply {
	t.Helper()
	response, err := http.ReadResponse(bufio.NewReader(sendRaw(t, w, request)), nil)
	testkit.Must(t, err)
	defer response.Body.Close()
	body, _ := io.ReadAll(response.Body)
	return reply{response.StatusCode, response.Header, string(body)}
}

func finish(t *testing.T, w *watch.Watcher) (verdicts []watch.Verdict, d *diagnose.Diagnosis) {
	t.Helper()
	w.Close()
	for _, observation := range w.Next(t.Context()) {
		verdicts = append(verdicts, w.Judge(observation))
	}
	return verdicts, w.Diagnosis()
}

func TestBothWaysPassUnchanged(t *testing.T) {
	received := make(chan *http.Request, 1)
	w := inFrontOf(t, func(out http.ResponseWriter, r *http.Request) {
		received <- r
		out.Header()["Date"] = nil
		out.Header()["Content-Type"] = nil
		out.Header()["Set-Cookie"] = []string{"a=1", "b=2"}
		out.Header().Set("Location", "/elsewhere")
		out.WriteHeader(http.StatusFound)
		_, _ = io.Copy(out, r.Body)
	})

	got := exchange(t, w, "PATCH /a%2Fb/../c//d?x=1;y=%zz HTTP/1.1\nHost: localhost\nX-Forwarded-For: 192.0.2.1\n"+
		"X-Twice: 1\nX-Twice: 2\nConnection: X-Hop\nX-Hop: 1\nContent-Length: 6\n\n<html>")
	testkit.Equal(t, "the reply", fmt.Sprint(got),
		"{302 map[Content-Length:[6] Location:[/elsewhere] Set-Cookie:[a=1 b=2]] <html>}")

	r := <-received
	testkit.Equal(t, "the target", r.Method+" http://"+r.Host+r.RequestURI, "PATCH "+w.Upstream+"/a%2Fb/../c//d?x=1;y=%zz")
	testkit.Equal(t, "the headers", r.Header, http.Header{
		"Content-Length": {"6"}, "X-Forwarded-For": {"192.0.2.1"}, "X-Twice": {"1", "2"},
	})
}

func TestBodiesStream(t *testing.T) {
	w := inFrontOf(t, func(out http.ResponseWriter, r *http.Request) {
		controller := http.NewResponseController(out)
		_ = controller.EnableFullDuplex()
		first, _ := bufio.NewReader(r.Body).ReadString('.')
		_, _ = io.WriteString(out, "got "+first)
		_ = controller.Flush()
		_, _ = io.Copy(io.Discard, r.Body)
	})

	// Neither body has ended when its start arrives.
	conn := sendRaw(t, w, "POST / HTTP/1.1\nHost: localhost\nTransfer-Encoding: chunked\n\n6\nfirst.\n")
	response, err := http.ReadResponse(bufio.NewReader(conn), nil)
	testkit.Must(t, err)
	first, _ := bufio.NewReader(response.Body).ReadString('.')
	testkit.Equal(t, "the start of the reply", first, "got first.")
	_, _ = io.WriteString(conn, "0\r\n\r\n")
	testkit.Must(t, response.Body.Close())
}

func TestOnlyThisMachineIsServed(t *testing.T) {
	w := inFrontOf(t, func(http.ResponseWriter, *http.Request) {})
	other := testkit.ClosedPort()

	for head, want := range map[string]int{
		"CONNECT " + other + " HTTP/1.1\nHost: " + other:                 403,
		"GET http://" + other + "/ HTTP/1.1\nHost: localhost":            403,
		"OPTIONS * HTTP/1.1\nHost: localhost":                            403,
		"GET / HTTP/1.1\nHost: rebound.example":                          403,
		"GET / HTTP/1.1\nHost: 127.0.0.1.example":                        403,
		"GET / HTTP/1.1\nHost: localhost\nOrigin: https://site.example":  403,
		"GET / HTTP/1.1\nHost: localhost\nOrigin: null":                  403,
		"GET / HTTP/1.1\nHost: localhost\nSec-Fetch-Site: cross-site":    403,
		"GET / HTTP/1.1\nHost: [::1]:1\nOrigin: http://localhost:3000":   200,
		"GET " + w.URL + "/x HTTP/1.1\nHost: localhost":                  200,
		"GET //" + other + "/is-only-a-path HTTP/1.1\nHost: 127.0.0.1:1": 200,
	} {
		testkit.Equal(t, head, exchange(t, w, head+"\n\n").status, want)
	}

	_, d := finish(t, w)
	testkit.Equal(t, "exchanges judged", len(d.Exchanges), 3)
	testkit.Contains(t, strings.Join(d.Unread, "\n"), "The watch refused a request: it is no proxy")
}

func TestWhatCannotBeWatched(t *testing.T) {
	refusal := func(profile *flows.Profile, port uint16) error {
		_, err := watch.Start(t.Context(), watch.Options{Profile: profile, Ports: []uint16{port}, Now: time.Now})
		return err
	}
	address := testkit.ClosedPort()
	var port uint16
	_, _ = fmt.Sscanf(address, "127.0.0.1:%d", &port)

	testkit.Fails(t, refusal(profileAt("production", "http://"+address), 0), "Production")
	testkit.Fails(t, refusal(profileAt("integration", "http://"+address), port), "own address")
}

func TestAnUpstreamThatIsDown(t *testing.T) {
	w := start(t, profileAt("integration", "http://"+testkit.ClosedPort()), time.Now)
	got := exchange(t, w, "GET /api/v2/x HTTP/1.1\nHost: localhost\n\n")
	testkit.Equal(t, "the status", got.status, http.StatusBadGateway)
	testkit.Contains(t, got.body, "cannot connect to 127.0.0.1")

	_, d := finish(t, w)
	testkit.Equal(t, "the cause", d.Findings[0].ID, "connection-refused")
}

func TestACompressedRefusalIsReadAndMasked(t *testing.T) {
	w := inFrontOf(t, func(out http.ResponseWriter, _ *http.Request) {
		out.Header().Set("Content-Encoding", "gzip")
		out.WriteHeader(http.StatusInternalServerError)
		compressed := gzip.NewWriter(out)
		_, _ = io.WriteString(compressed, `{"message":"no user has the password hunter22 \u001b[2J"}`)
		_ = compressed.Close()
	})
	got := exchange(t, w, "POST /api/v2/auth/token?password=hunter22 HTTP/1.1\nHost: localhost\n"+
		"Content-Length: 23\n\n{\"password\":\"hunter22\"}")
	testkit.Equal(t, "what the client got", got.body[:2], "\x1f\x8b")

	verdicts, d := finish(t, w)
	shown, err := json.Marshal([]any{verdicts[0].Exchange, verdicts[0].Fault.Cause, d, d.Report()})
	testkit.Must(t, err)
	testkit.Contains(t, string(shown), "no user has the password")
	testkit.Lacks(t, string(shown), "hunter22", `\u001b[`+"2J\"", "What you sent us")
}

func TestNoRequestIsNoAllClear(t *testing.T) {
	_, d := finish(t, start(t, nil, time.Now))
	testkit.Equal(t, "the verdict", d.Verdict, diagnose.Incomplete)
	testkit.Contains(t, d.Report(), "No request came")
}

func TestALongRunListsItsLatestExchanges(t *testing.T) {
	w := inFrontOf(t, func(http.ResponseWriter, *http.Request) {})
	conn := sendRaw(t, w, "")
	replies := bufio.NewReader(conn)
	for i := range 1010 {
		_, _ = fmt.Fprintf(conn, "GET /%d HTTP/1.1\r\nHost: localhost\r\n\r\n", i)
		response, err := http.ReadResponse(replies, nil)
		testkit.Must(t, err)
		testkit.Must(t, response.Body.Close())
		w.Judge(w.Next(t.Context())[0])
	}

	d := w.Diagnosis()
	testkit.Equal(t, "the first listed", d.Exchanges[0].Path, "/gateway/10")
	testkit.Contains(t, d.Report(), "1010 requests")
}

func TestAReplyThatBreaksOffIsAnError(t *testing.T) {
	w := inFrontOf(t, func(out http.ResponseWriter, _ *http.Request) {
		out.Header().Set("Content-Length", "1000")
		_, _ = io.WriteString(out, "start")
	})
	testkit.Equal(t, "the body", exchange(t, w, "GET /x HTTP/1.1\nHost: localhost\n\n").body, "start")

	_, d := finish(t, w)
	testkit.Equal(t, "the verdict", d.Verdict, diagnose.FaultFound)
	testkit.Contains(t, d.Summary, "was cut off")
}

func TestARequestUnderWayAtTheEndIsListed(t *testing.T) {
	arrived := make(chan struct{})
	w := inFrontOf(t, func(_ http.ResponseWriter, r *http.Request) {
		close(arrived)
		<-r.Context().Done()
	})
	sendRaw(t, w, "GET /x HTTP/1.1\nHost: localhost\n\n")
	<-arrived

	_, d := finish(t, w)
	testkit.Equal(t, "exchanges", len(d.Exchanges), 1)
	testkit.Contains(t, d.Unread[0], "before its answer came")
}
