package watch_test

import (
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"fhauth/flows/demo"
	"fhauth/flows/diagnose"
	"fhauth/flows/finhub"
	"fhauth/flows/watch"
	"fhauth/session/testkit"
)

func TestWhatIsNotTheClientsFault(t *testing.T) {
	refused := func(c *client) {
		c.signIn()
		c.post(finhub.SignOutPath, map[string]string{"userSessionToken": c.token}, c.headers)
		c.call()
	}
	recovers := func(c *client) {
		refused(c)
		c.signIn()
		c.call()
	}
	elsewhere := func(c *client) { c.post("/api/v2/not-in-the-demo", map[string]string{}, c.headers) }

	for name, test := range map[string]struct {
		run  func(*client)
		want diagnose.Verdict
	}{
		"a sign-in after a 401": {recovers, diagnose.Healthy},
		"a 401 and no more":     {refused, diagnose.FaultFound},
		"a later 401":           {func(c *client) { recovers(c); refused(c) }, diagnose.FaultFound},
		"not in the Demo":       {after(0, elsewhere), diagnose.Incomplete},
		"that, without a token": {elsewhere, diagnose.FaultFound},
		"a sign-in of Playground": {func(c *client) {
			c.body = map[string]string{"username": demo.Username, "password": demo.Password}
			c.signIn()
			c.call()
		}, diagnose.Healthy},
	} {
		clock := new(testkit.Clock)
		w := start(t, nil, clock.Now)
		test.run(newClient(t, w.URL, clock))

		for _, observation := range w.Waiting() {
			w.Judge(observation)
			w.Diagnosis() // as the explorer does
		}
		_, d := finish(t, w)
		testkit.Equal(t, name+": "+d.Summary, d.Verdict, test.want)
		testkit.Lacks(t, d.Summary, "may matter")
	}
}

func TestALocationLeadsBackToTheWatch(t *testing.T) {
	w := inFrontOf(t, func(out http.ResponseWriter, r *http.Request) {
		out.Header().Set("Location", r.Header.Get("X-To"))
		out.WriteHeader(http.StatusFound)
	})

	for to, want := range map[string]string{
		w.Upstream + "/a%2Fb?x=1":                      "http://localhost:1/a%2Fb?x=1",
		strings.TrimPrefix(w.Upstream, "http:") + "/a": "http://localhost:1/a",
		"/gateway/a":                      "http://localhost:1/a",
		"next":                            "next",
		w.Upstream + "2/a":                w.Upstream + "2/a",
		"https://other.example/gateway/a": "https://other.example/gateway/a",
	} {
		got := exchange(t, w, "GET /x HTTP/1.1\nHost: localhost:1\nX-To: "+to+"\n\n")
		testkit.Equal(t, to, got.header.Get("Location"), want)
	}
}

func TestAPathKeepsItsSpelling(t *testing.T) {
	w := inFrontOf(t, func(out http.ResponseWriter, r *http.Request) { _, _ = io.WriteString(out, r.RequestURI) })
	for _, path := range []string{"/a%2Fb|c", "/{id}?q=a|b", "/%7euser/%c3%a9", "/é"} {
		testkit.Equal(t, path, exchange(t, w, "GET "+path+" HTTP/1.1\nHost: localhost\n\n").body, "/gateway"+path)
	}
}

func TestBothLoopbacksAreServed(t *testing.T) {
	probe, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "[::1]:0")
	hasIPv6 := err == nil
	if hasIPv6 {
		testkit.Must(t, probe.Close())
	}

	w := start(t, nil, time.Now)
	conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", strings.Replace(w.URL, "http://127.0.0.1", "[::1]", 1))
	testkit.Equal(t, "it answers at ::1", err == nil, hasIPv6)
	if err == nil {
		testkit.Must(t, conn.Close())
	}
	testkit.Contains(t, exchange(t, w, "GET / HTTP/1.1\nHost: host.docker.internal\n\n").body, "--network host")
}

func TestAWriteSentAgainAfterALostReply(t *testing.T) {
	w := inFrontOf(t, func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) })
	for range 2 {
		exchange(t, w, "POST /api/v2.1/transfers HTTP/1.1\nHost: localhost\nContent-Length: 2\n\n{}")
	}

	verdicts, _ := finish(t, w)
	testkit.Lacks(t, strings.Join(verdicts[0].Findings, " "), "write-repeated")
	testkit.Contains(t, strings.Join(verdicts[1].Findings, " "), "write-repeated")
}

func TestAnUnknownIDNamesTheNearOnes(t *testing.T) {
	testkit.Fails(t, watch.Gate{Allowed: []string{"header"}}.Check(), "header-missing or header-invalid?")
	testkit.Fails(t, watch.Gate{Allowed: []string{"zzz"}}.Check(), "the ids are placeholder-left, ")
}
