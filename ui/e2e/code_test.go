//go:build e2e

package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"fhauth/flows/demo"
	"fhauth/flows/finhub"
	"fhauth/session/testkit"
)

const (
	signInPath = "/api/v2/auth/token"
	java       = "java -XX:TieredStopAtLevel=1 -cp /usr/share/java/gson.jar:. "
)

// toolchain says how a generated client is checked and run. Its driver calls it in a loop.
type toolchain struct{ language, file, build, main, driver string }

var toolchains = []toolchain{
	{
		language: "python",
		file:     "finhub_client.py",
		build:    "black -q --diff --check finhub_client.py; pyflakes3 finhub_client.py",
		main:     "/usr/bin/python3 finhub_client.py",
		driver:   "/usr/bin/python3 driver.py",
	},
	{
		language: "javascript",
		file:     "finhub-client.mjs",
		build:    "node --check finhub-client.mjs",
		main:     "node finhub-client.mjs",
		driver:   "node driver.mjs",
	},
	{
		language: "java",
		file:     "FinHubClient.java",
		build:    "javac -Xlint:all -Werror -cp /usr/share/java/gson.jar FinHubClient.java Driver.java",
		main:     java + "FinHubClient",
		driver:   java + "Driver",
	},
	{
		language: "go",
		file:     "client.go",
		build: `test -z "$(gofmt -d client.go | tee /dev/stderr)"; go vet client.go
			go build -o main client.go; go build -o driver client.go driver.go`,
		main:   "./main",
		driver: "./driver",
	},
}

// generate writes a client with these arguments, and has its language's tools check it.
func (r toolchain) generate(t *testing.T, u *User, arguments string) {
	t.Helper()
	cache, err := os.UserCacheDir()
	testkit.Must(t, err)
	if u.Run("test -e driver.py").Code != 0 {
		testkit.Must(t, os.CopyFS(u.Home, os.DirFS("testdata/drivers")))
	}
	u.Must("fhauth code " + r.language + " " + arguments + " > " + r.file)
	u.With("GOCACHE=" + cache + "/go-build").Must(r.build)
}

// inEachLanguage runs the four at once, since they mostly wait.
func inEachLanguage(t *testing.T, test func(*testing.T, toolchain)) {
	t.Helper()
	var running sync.WaitGroup
	for _, r := range toolchains {
		running.Go(func() { t.Run(r.language, func(t *testing.T) { test(t, r) }) })
	}
	running.Wait()
}

// counter counts a handler's requests by path.
type counter struct {
	next  http.Handler
	mu    sync.Mutex
	calls map[string]int
}

func count(next http.Handler) *counter { return &counter{next: next, calls: map[string]int{}} }

func (c *counter) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	c.mu.Lock()
	c.calls[r.URL.Path]++
	c.mu.Unlock()
	c.next.ServeHTTP(w, r)
}

func (c *counter) of(path string) int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.calls[path]
}

func demoUser(t *testing.T) *User {
	t.Helper()
	return NewUser(t).With(
		"FHAUTH_ENV=integration",
		"FHAUTH_BASE_URL=http://"+testkit.ClosedPort(),
		"FHAUTH_TENANT="+demo.Tenant,
		"FHAUTH_USERNAME="+demo.Username,
		"FHAUTH_PASSWORD="+demo.Password,
	)
}

func at(t *testing.T, u *User, handler http.Handler) *User {
	t.Helper()
	return u.With("FHAUTH_BASE_URL=" + testkit.Serve(t, handler))
}

type watchedRun struct {
	Verdict  string
	Findings []reportedFinding
}

func watchRun(t *testing.T, u *User, command string) (run watchedRun, result Result) {
	t.Helper()
	result = u.Run("fhauth watch --json -- " + command)
	if err := json.Unmarshal([]byte(result.Stdout), &run); err != nil {
		t.Fatalf("no diagnosis: %v: %s", err, result.Stderr)
	}
	testkit.Lacks(t, result.Stdout+result.Stderr, demo.Password, wrongPassword, "eyJ")
	return run, result
}

// It is not parallel, since a busy machine could make a client miss a window this short.
func TestGeneratedClientsOverTwoLifetimes(t *testing.T) {
	var built sync.WaitGroup
	built.Add(len(toolchains))

	inEachLanguage(t, func(t *testing.T, r toolchain) {
		u := demoUser(t)
		func() {
			defer built.Done()
			r.generate(t, u, "")
		}()
		built.Wait()

		server := count(demo.New(8*time.Second, time.Now))
		run, result := watchRun(t, at(t, u, server), r.driver+" 17")
		testkit.Equal(t, "the run", run, watchedRun{Verdict: "healthy", Findings: []reportedFinding{}})
		testkit.Equal(t, "the exit code", result.Code, 0)
		testkit.Equal(t, "sign-ins", server.of(signInPath), 1)
		testkit.Equal(t, "refreshes", server.of(finhub.RefreshPath), 2)
	})
}

// signingOut ends the first session that is used, behind its client's back.
func signingOut(server http.Handler) http.HandlerFunc {
	var once sync.Once
	return func(w http.ResponseWriter, r *http.Request) {
		if token := r.Header.Get(finhub.TokenHeader); token != "" {
			once.Do(func() {
				body := strings.NewReader(`{"userSessionToken":"` + token + `"}`)
				signOut := httptest.NewRequestWithContext(r.Context(), http.MethodPost, finhub.SignOutPath, body)
				signOut.Header = r.Header
				server.ServeHTTP(httptest.NewRecorder(), signOut)
			})
		}
		server.ServeHTTP(w, r)
	}
}

// scripted gives these answers in turn, each as a status, any header and a body, and then the last again.
func scripted(answers ...[3]string) *counter {
	var turn atomic.Int32
	return count(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		answer := answers[min(int(turn.Add(1)), len(answers))-1]
		if name, value, ok := strings.Cut(answer[1], ": "); ok {
			w.Header().Set(name, value)
		}
		var status int
		_, _ = fmt.Sscan(answer[0], &status)
		w.WriteHeader(status)
		_, _ = io.WriteString(w, strings.ReplaceAll(answer[2], "$SENT", r.Header.Get(finhub.TokenHeader)))
	}))
}

func TestGeneratedClientsOnBadDays(t *testing.T) {
	t.Parallel()
	signedIn := [3]string{"200", "", `{"userSessionToken":"opaque","expires_in":3600}`}
	echo := [3]string{"200", "", `{"sent":"$SENT"}`}

	inEachLanguage(t, func(t *testing.T, r toolchain) {
		u := demoUser(t)
		r.generate(t, u, "/api/v2/demo/whoami")

		server := count(signingOut(demo.New(time.Hour, time.Now)))
		_, result := watchRun(t, at(t, u, server), r.driver+" 2")
		testkit.Lacks(t, result.Stderr, "the command failed")
		testkit.Equal(t, "sign-ins around a sign-out", server.of(signInPath), 2)

		server = count(demo.New(time.Hour, time.Now))
		run, result := watchRun(t, at(t, u, server), "env FHAUTH_PASSWORD="+wrongPassword+" "+r.driver+" 2")
		testkit.Equal(t, "the findings", run.Findings, []reportedFinding{{ID: "bad-credentials", Severity: "error"}})
		testkit.Equal(t, "the exit code", result.Code, 1)
		testkit.Equal(t, "wrong passwords sent", server.of(signInPath), 1)

		for _, reply := range []string{
			`{"code":200,"data":{"userSessionToken":"tok","expiresIn":60}}`,
			`{"userSessionToken":"tok","expiresIn":"60","bffToken":"other","twoFaInfo":[{"login":false}]}`,
			`{"access_token":"tok","expires_in":60,"data":null}`,
			`{"success":true,"data":{"token":"tok","expiresAt":"2030-01-01T00:00:00","twoFaInfo":null}}`,
			`{"accessToken":"tok","expiresAt":"soon"}`,
		} {
			testkit.Contains(t, at(t, u, scripted([3]string{"200", "", reply}, echo)).Must(r.main), `"sent": "tok"`)
		}

		for want, answers := range map[string][][3]string{
			"second factor": {{"200", "", `{"userSessionToken":"tok","twoFaInfo":[{"login":true}]}`}},
			"no token":      {{"200", "", `<html>`}},
			"*** is wrong":  {{"200", "", `{"success":false,"msg":"` + demo.Password + ` is wrong"}`}},
			"HTTP 422":      {signedIn, {"200", "", `{"code":422,"message":"no"}`}},
			"HTTP 302":      {signedIn, {"302", "Location: /elsewhere", ""}},
			"HTTP 429":      {signedIn, {"429", "Retry-After: 600", ""}},
			"HTTP 401":      {signedIn, {"401", "", ""}, signedIn, {"401", "", ""}},
		} {
			server := scripted(answers...)
			at(t, u, server).Fails(r.main, 1, want)
			sent := server.of(signInPath) + server.of("/api/v2/demo/whoami") + server.of("/elsewhere")
			testkit.Equal(t, "requests sent for "+want, sent, len(answers))
		}

		server = scripted(signedIn, [3]string{"429", "Retry-After: 2", ""}, echo)
		run, result = watchRun(t, at(t, u, server), r.main)
		testkit.Contains(t, result.Stderr, `"sent": "opaque"`)
		testkit.Lacks(t, fmt.Sprint(run.Findings), "retry-after-ignored")

		// A wait counts only where it is asked for, and only a real refusal is final.
		server = scripted([3]string{"408", "", ""}, signedIn, [3]string{"202", "Retry-After: 600", "{}"})
		at(t, u, server).Fails(r.driver+" 2", 1, "HTTP 408")
		testkit.Equal(t, "sign-ins after a 408", server.of(signInPath), 2)
		testkit.Equal(t, "calls went on", server.of("/api/v2/demo/whoami") > 4, true)

		server = scripted([3]string{"429", "", ""})
		at(t, u, server).Fails(r.driver+" 1", 1, "HTTP 429")
		testkit.Equal(t, "sign-ins after a bare 429", server.of(signInPath), 1)

		server = scripted([3]string{"200", "", `{"data":{"token":"v1.MTIz.x","expiresAt":"2020-01-01T00:00:00.0000000"}}`})
		at(t, u, server).Must(r.driver + " 2")
		testkit.Equal(t, "expiresAt was read", server.of(signInPath) > 1, true)

		silent := http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
			_, _ = io.Copy(io.Discard, r.Body)
			<-r.Context().Done()
		})
		at(t, u, silent).With("FHAUTH_TIMEOUT=300ms").Fails(r.main, 1)
		u.With("FHAUTH_PASSWORD=").Fails(r.main, 1, "FHAUTH_PASSWORD is not set")
	})
}

func TestGeneratedClientsKeepTheUsersTextAsData(t *testing.T) {
	t.Parallel()
	const (
		header  = `"'\ ${a} #{b} %s \u000a */`
		escaped = "\"\"\"'''`${x}` \\u0022 \\N \r\n\t\x00\x7f ü \u2028 😀 «body» \"\\"
		laidOut = "{\n  \"amount\": 1.10,\n\n  \"to\": [\"a b\"]\n}\n"
	)

	inEachLanguage(t, func(t *testing.T, r toolchain) {
		u := demoUser(t).With("HEADER=" + header)
		for _, body := range []string{escaped, laidOut} {
			writeFile(t, u, "body", body)
			r.generate(t, u, `PUT '/api/v2/x y/"{customerId}"?q={a}&é' -d @body -H "X-Note: $HEADER"`)

			got := make(chan []string, 1)
			server := demo.New(time.Hour, time.Now)
			at(t, u, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				if r.Method != http.MethodPut {
					server.ServeHTTP(w, r)
					return
				}
				content, _ := io.ReadAll(r.Body)
				got <- []string{r.RequestURI, r.Header.Get("X-Note"), string(content)}
			})).Must(r.main)

			testkit.Equal(t, "what was sent", <-got, []string{
				"/api/v2/x%20y/%22cust-456%22?q=%7Ba%7D&%C3%A9", header, body,
			})
		}
	})
}

func TestGeneratedClientsSignInByEveryRoute(t *testing.T) {
	t.Parallel()
	routes := []string{
		"--env playground --tenant=",
		"--env playground --customer-id " + demo.CustomerID,
		"--env sandbox --sign-in admin --organization-id " + demo.OrganizationID,
		"--env sandbox --sign-in cards",
		"--env production",
	}

	inEachLanguage(t, func(t *testing.T, r toolchain) {
		u := at(t, demoUser(t), demo.New(time.Hour, time.Now)).With("FHAUTH_USER_ID=" + demo.UserID)
		for _, route := range routes {
			r.generate(t, u, route)
			testkit.Contains(t, u.With("FHAUTH_CUSTOMER_SECRET="+demo.CustomerSecret).Must(r.main), "wal-001")
		}
	})
}

// tunnelTo is a proxy that leads to one address only, and counts its tunnels.
func tunnelTo(address string, tunnels *atomic.Int32) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		server, err := new(net.Dialer).DialContext(r.Context(), "tcp", address)
		if err != nil {
			w.WriteHeader(http.StatusBadGateway)
			return
		}
		defer func() { _ = server.Close() }()
		client, _, _ := http.NewResponseController(w).Hijack()
		defer func() { _ = client.Close() }()

		tunnels.Add(1)
		go func() { _, _ = io.Copy(server, client) }()
		_, _ = io.Copy(client, io.MultiReader(bytes.NewBufferString("HTTP/1.1 200 OK\r\n\r\n"), server))
	}
}

func TestGeneratedClientsThroughNginx(t *testing.T) {
	t.Parallel()
	inEachLanguage(t, func(t *testing.T, r toolchain) {
		u, address := startGateway(t, demo.New(time.Hour, time.Now))
		r.generate(t, u, "--cacert root.pem --cert client.pem --cert-key client.key")
		testkit.Contains(t, u.Must(r.main), "wal-001")
		u.With("FHAUTH_CACERT=foreign.pem").Fails(r.main, 1)
		u.With("FHAUTH_CERT=", "FHAUTH_CERT_KEY=").Fails(r.main, 1, "HTTP 400")

		identities := map[string]string{"chain.pem": ""}
		maps.Copy(identities, map[string]map[string]string{
			"python":     {"client.pem": "encrypted.key"},
			"javascript": {"client.pem": "encrypted.key", "modern.p12": ""},
			"java":       {"modern.p12": ""},
		}[r.language])
		for cert, key := range identities {
			testkit.Contains(t, u.With("FHAUTH_CERT="+cert, "FHAUTH_CERT_KEY="+key).Must(r.main), "wal-001")
		}

		var tunnels atomic.Int32
		testkit.Contains(t, u.With("FHAUTH_PROXY="+testkit.Serve(t, tunnelTo(address, &tunnels))).Must(r.main), "wal-001")
		testkit.Equal(t, "the proxy was used", tunnels.Load() > 0, true)

		// Here the watch has the certificate, and the client none.
		lent := "fhauth watch --env integration --cacert root.pem --cert both.pem -- env FHAUTH_CERT= FHAUTH_CERT_KEY= "
		testkit.Contains(t, u.Must(lent+r.main), "No fault found")
		u.Fails("fhauth watch -- "+r.main, 2, "Production")
	})
}
