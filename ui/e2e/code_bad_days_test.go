//go:build e2e

package e2e

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"fhauth/flows/demo"
	"fhauth/flows/finhub"
	"fhauth/session/testkit"
)

// The writer's request holds a secret when it is generated, so it reads its path and body from
// variables, and one build serves every case.
const writerArguments = "POST '/api/v2/x?password=" + demo.Password + `' -d '{"password":"` + demo.Password + `"}'`

func writerUser(t *testing.T, r toolchain) *User {
	t.Helper()
	u := demoUser(t)
	r.generate(t, u, writerArguments)
	return u.With("FHAUTH_REQUEST_PATH=/api/v2/payments", `FHAUTH_REQUEST_BODY={"amount":1}`)
}

// in is the same user, whose failures belong to a subtest.
func (u *User) in(t *testing.T) *User { return &User{tb: t, Home: u.Home, Env: u.Env} }

// answer is a reply of a scripted server. $SENT in its body stands for the request's token.
type answer struct {
	status       int // 200 if none
	header, body string
	delay        time.Duration
}

// script gives its answers in turn, and then the last again. A refresh counts as a sign-in.
type script struct {
	signIns, calls []answer

	mu       sync.Mutex
	signedIn int
	called   []string // each call's target and body
}

func (s *script) next(r *http.Request) answer {
	body, _ := io.ReadAll(r.Body)
	s.mu.Lock()
	defer s.mu.Unlock()

	if strings.HasPrefix(r.URL.Path, signInPath) {
		s.signedIn++
		if s.signIns == nil {
			return answer{body: fmt.Sprintf(`{"userSessionToken":"opaque-token-%d","expires_in":3600}`, s.signedIn)}
		}
		return s.signIns[min(s.signedIn, len(s.signIns))-1]
	}

	s.called = append(s.called, r.RequestURI+" "+string(body))
	if s.calls == nil {
		return answer{body: `{"sent":"$SENT"}`}
	}
	return s.calls[min(len(s.called), len(s.calls))-1]
}

func (s *script) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	reply := s.next(r)
	select {
	case <-time.After(reply.delay):
	case <-r.Context().Done():
		return
	}

	if strings.HasPrefix(reply.body, "{") {
		w.Header().Set("Content-Type", "application/json")
	}
	if name, value, ok := strings.Cut(reply.header, ": "); ok {
		w.Header().Set(name, value)
	}
	w.WriteHeader(cmp.Or(reply.status, http.StatusOK))
	_, _ = io.WriteString(w, strings.ReplaceAll(reply.body, "$SENT", r.Header.Get(finhub.TokenHeader)))
}

func (s *script) seen() (signIns int, calls []string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.signedIn, s.called
}

// span is the least and the most of a count.
type span [2]int

var (
	never = span{0, 0}
	once  = span{1, 1}
	twice = span{2, 2}
	often = span{5, 1000}
)

func (s span) check(t *testing.T, what string, got int) {
	t.Helper()
	if got < s[0] || got > s[1] {
		t.Errorf("%s: got %d, want %d to %d", what, got, s[0], s[1])
	}
}

// badDay is one that no drill covers.
type badDay struct {
	name           string
	signIns, calls []answer // none for a server that behaves
	variables      []string
	seconds        string // for which the driver reads; without them the main part runs

	exit                   int
	says, hides            string
	sends, neverSends      string // in a call's target or body
	wantSignIns, wantCalls span
}

func badWrites() []badDay {
	const digits = `{"amount":88888888888888.87,"id":9007199254740993}`
	failing := func(name string, reply answer, says string, signIns span) badDay {
		return badDay{name: name, calls: []answer{reply, {}}, exit: 1, says: says, wantSignIns: signIns, wantCalls: once}
	}

	return []badDay{
		failing("401", answer{status: 401}, "HTTP 401", twice),
		failing("401 in a 200", answer{body: `{"code":401}`}, "HTTP 401", twice),
		failing("422 in a 200", answer{body: `{"code":422,"message":"no"}`}, "HTTP 422", once),
		failing("503 in a 200", answer{body: `{"code":503}`}, "503", once),
		failing("429", answer{status: 429, header: "Retry-After: 1"}, "HTTP 429", once),
		failing("500", answer{status: 500}, "HTTP 500", once),
		failing("307", answer{status: 307, header: "Location: /elsewhere"}, "HTTP 307", once),
		failing("cut-off JSON", answer{body: `{"success":true,"data":{"id"`}, "", once),
		{name: "an empty reply", calls: []answer{{status: 204}}, wantSignIns: once, wantCalls: once},
		{
			name: "a success that quotes a refusal", calls: []answer{{body: `{"last":{"success":false,"code":401}}`}},
			wantSignIns: once, wantCalls: once,
		},
		{
			name: "an amount", variables: []string{"FHAUTH_REQUEST_BODY=" + digits}, calls: []answer{{body: digits}},
			sends: digits, says: "88888888888888.87", hides: "9007199254740992", wantSignIns: once, wantCalls: once,
		},
		{
			name: "a secret's name in the query", variables: []string{"FHAUTH_REQUEST_PATH=/x?q={userSessionToken}"},
			neverSends: "opaque-token", wantSignIns: once, wantCalls: once,
		},
		{
			name: "a variable's name in the query", variables: []string{"FHAUTH_REQUEST_PATH=/x?q={FHAUTH_PASSWORD}"},
			sends: "FHAUTH_PASSWORD", wantSignIns: once, wantCalls: once,
		},
		{
			name: "a bracket and a space", variables: []string{"FHAUTH_REQUEST_PATH=/x y[1]?a[b]=c d"},
			sends: "/x%20y", wantSignIns: once, wantCalls: once,
		},
		{
			name: "an echoed token", calls: []answer{{status: 400, body: `{"message":"$SENT is odd"}`}},
			exit: 1, says: "is odd", hides: "opaque-token", wantSignIns: once, wantCalls: once,
		},
	}
}

func badReads() []badDay {
	return []badDay{
		{name: "401", calls: []answer{{status: 401}, {}}, wantSignIns: twice, wantCalls: twice},
		{
			name: "a short 429", calls: []answer{{status: 429, header: "Retry-After: 1"}, {}},
			wantSignIns: once, wantCalls: twice,
		},
		{
			name: "a long 429", seconds: "1", calls: []answer{{status: 429, header: "Retry-After: 600"}},
			exit: 1, says: "HTTP 429", wantSignIns: once, wantCalls: span{1, 4},
		},
		{
			name: "always 401", seconds: "2", calls: []answer{{status: 401, body: `{"message":"no"}`}},
			exit: 1, says: "HTTP 401", wantSignIns: span{2, 4}, wantCalls: span{2, 1000},
		},
		{
			name: "one 503 with a long wait", seconds: "4",
			calls: []answer{{status: 503, header: "Retry-After: 600"}, {status: 202, header: "Retry-After: 600"}},
			exit:  1, says: "HTTP 503", hides: "HTTP 429", wantSignIns: once, wantCalls: often,
		},
	}
}

func badSignIns() []badDay {
	good := answer{body: `{"userSessionToken":"tok","expires_in":3600}`}
	wrong := answer{status: 401, body: `{"message":"Authentication failed"}`}
	slowAndWrong := wrong
	slowAndWrong.delay = time.Minute

	days := []badDay{
		{name: "401", seconds: "2", signIns: []answer{wrong}, exit: 1, says: "HTTP 401", wantSignIns: once},
		{
			name: "a second factor", seconds: "2", exit: 1, says: "second factor", wantSignIns: once,
			signIns: []answer{{body: `{"userSessionToken":"tok","twoFaInfo":[{"login":true}]}`}},
		},
		{
			name: "one 404", seconds: "5", signIns: []answer{{status: 404, body: "<html>"}, good},
			exit: 1, says: "HTTP 404", wantSignIns: twice, wantCalls: often,
		},
		{
			name: "one web page", seconds: "5", signIns: []answer{{body: "<html>"}, good},
			exit: 1, wantSignIns: twice, wantCalls: often,
		},
		{
			name: "a slow 503", seconds: "1", signIns: []answer{{status: 503, delay: 300 * time.Millisecond}},
			exit: 1, says: "HTTP 503", wantSignIns: once,
		},
		{
			name: "a 401 slower than the timeout", seconds: "1", signIns: []answer{slowAndWrong},
			variables: []string{"FHAUTH_TIMEOUT=1500ms"}, exit: 1, wantSignIns: once,
		},
		{name: "a bare 429", seconds: "1", signIns: []answer{{status: 429}}, exit: 1, says: "HTTP 429", wantSignIns: once},
		{name: "no token", signIns: []answer{{body: "{}"}}, exit: 1, says: "no token", wantSignIns: once},
		{
			name: "an echoed password", signIns: []answer{{body: `{"success":false,"msg":"` + demo.Password + ` is wrong"}`}},
			exit: 1, says: "*** is wrong", wantSignIns: once,
		},
		{
			name: "no password", variables: []string{"FHAUTH_PASSWORD="},
			exit: 1, says: "FHAUTH_PASSWORD is not set", wantSignIns: never,
		},
		{
			// Counted from the reply, the token would outlast the driver.
			name: "a slow reply", seconds: "10", wantSignIns: twice, wantCalls: often,
			signIns: []answer{{body: `{"userSessionToken":"old","expires_in":8}`, delay: 3 * time.Second}, good},
		},
	}

	for i, reply := range []string{
		`{"code":200,"data":{"userSessionToken":"tok","expiresIn":60}}`,
		`{"userSessionToken":"tok","expiresIn":"60","bffToken":"other","twoFaInfo":[{"login":false}]}`,
		`{"access_token":"tok","expires_in":60,"data":null}`,
		`{"success":true,"data":{"token":"tok","expiresAt":"2099-01-01T00:00:00.0000000","twoFaInfo":null}}`,
		`{"accessToken":"tok","expiresAt":"soon"}`,
	} {
		days = append(days, badDay{
			name: fmt.Sprint("shape ", i), signIns: []answer{{body: reply}}, says: `"tok"`, wantSignIns: once, wantCalls: once,
		})
	}
	return days
}

func (d badDay) run(t *testing.T, u *User, r toolchain) {
	t.Helper()
	command := r.main
	if d.seconds != "" {
		command = r.driver + " " + d.seconds
	}
	server := &script{signIns: d.signIns, calls: d.calls}
	result := at(t, u.in(t), server).With(d.variables...).Run(command)
	output := result.Stdout + result.Stderr
	signIns, calls := server.seen()

	testkit.Equal(t, "the exit code", result.Code, d.exit)
	d.wantSignIns.check(t, "sign-ins", signIns)
	d.wantCalls.check(t, "calls", len(calls))
	testkit.Contains(t, output, d.says)
	testkit.Lacks(t, output, demo.Password, cmp.Or(d.hides, demo.Password), "Traceback", "Exception in thread", "panic:")
	testkit.Contains(t, strings.Join(calls, "\n"), d.sends)
	testkit.Lacks(t, strings.Join(calls, "\n"), cmp.Or(d.neverSends, demo.Password))
	if t.Failed() {
		t.Logf("%.600s", output)
	}
}

// It is not parallel, since the other tests' compilers would starve the clients that it times.
func TestGeneratedClientsOnBadDays(t *testing.T) {
	inEachLanguage(t, func(t *testing.T, r toolchain) {
		reader := demoUser(t)
		r.generate(t, reader, "/api/v2/demo/whoami")
		writer := writerUser(t, r)

		var running sync.WaitGroup
		runAll := func(kind string, u *User, days []badDay) {
			running.Go(func() {
				for _, day := range days {
					t.Run(kind+" meets "+day.name, func(t *testing.T) { day.run(t, u, r) })
				}
			})
		}
		runAll("a write", writer, badWrites())
		runAll("a read", reader, badReads())
		runAll("a sign-in", reader, badSignIns())
		running.Go(func() {
			t.Run("HTTPS_PROXY", func(t *testing.T) { proxyVariableIsHonoured(t, reader.in(t), r) })
			t.Run("an expiry given as a time", func(t *testing.T) { expiresAtIsRead(t, reader.in(t), r) })
			t.Run("a failed renewal", func(t *testing.T) { tokenOutlivesFailedRenewal(t, reader.in(t), r) })
		})
		running.Wait()

		t.Run("drills", func(t *testing.T) { passesEveryDrill(t, reader.in(t), writer.in(t), r) })
	})
}

func expiresAtIsRead(t *testing.T, u *User, r toolchain) {
	t.Helper()
	server := count(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		soon := time.Now().UTC().Add(2 * time.Second).Format("2006-01-02T15:04:05.0000000")
		_, _ = io.WriteString(w, `{"data":{"token":"v1.MTIz.x","expiresAt":"`+soon+`"}}`)
	}))
	at(t, u, server).Must(r.driver + " 4")
	span{2, 8}.check(t, "sign-ins", server.of(signInPath))
}

// The second request for a token fails, and a call with the first token must follow it.
func tokenOutlivesFailedRenewal(t *testing.T, u *User, r toolchain) {
	t.Helper()
	var renewals, callsAfter atomic.Int32
	server := http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		switch {
		case !strings.HasPrefix(request.URL.Path, signInPath):
			if renewals.Load() > 1 && request.Header.Get(finhub.TokenHeader) == "first" {
				callsAfter.Add(1)
			}
		case renewals.Add(1) == 1:
			_, _ = io.WriteString(w, `{"userSessionToken":"first","internalTokenKey":"key","expires_in":10}`)
		default:
			w.WriteHeader(http.StatusServiceUnavailable)
		}
	})
	at(t, u, server).Run(r.driver + " 13")
	span{1, 1000}.check(t, "calls after the failed renewal", int(callsAfter.Load()))
}

func proxyVariableIsHonoured(t *testing.T, u *User, r toolchain) {
	t.Helper()
	var tunnels atomic.Int32
	proxy := testkit.Serve(t, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		tunnels.Add(1)
		w.WriteHeader(http.StatusBadGateway)
	}))
	u = u.With("HTTPS_PROXY="+proxy, "HTTP_PROXY="+proxy)

	at(t, u, &script{}).Must(r.main)
	never.check(t, "requests to loopback through the proxy", int(tunnels.Load()))

	// This name means loopback too, but not to the rule that goes around the proxy.
	u.With("FHAUTH_BASE_URL=https://finhub.localhost:1").Fails(r.main, 1)
	once.check(t, "tunnels", int(tunnels.Load()))
}

// drilled runs drills, and gives the names of those with each result.
func drilled(t *testing.T, u *User, arguments string) map[string][]string {
	t.Helper()
	var report struct {
		Drills []struct{ Name, Result, Detail string }
	}
	result := u.Run("fhauth drill --json " + arguments)
	if err := json.Unmarshal([]byte(result.Stdout), &report); err != nil {
		t.Fatalf("no report: %v: %s", err, result.Stderr)
	}

	names := map[string][]string{}
	for _, drill := range report.Drills {
		names[drill.Result] = append(names[drill.Result], drill.Name)
		if drill.Result == "failed" {
			t.Errorf("%s: %s: %s", arguments, drill.Name, drill.Detail)
		}
	}
	return names
}

// The main part makes one call, so it is the driver that outlives a token.
func passesEveryDrill(t *testing.T, reader, writer *User, r toolchain) {
	t.Helper()
	const idle = "not-exercised"
	testkit.Equal(t, "idle when reading", drilled(t, reader, "-- "+r.main)[idle], []string{"renewal", "lost-reply"})
	testkit.Equal(t, "idle when writing", drilled(t, writer, "-- "+r.main)[idle], []string{"renewal"})

	const lasting = "--only renewal,session-ended -- "
	passed := drilled(t, reader, lasting+r.driver+" 4")["passed"]
	testkit.Equal(t, "passed by four callers", passed, []string{"renewal", "session-ended"})
}
