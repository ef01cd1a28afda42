//go:build e2e

package e2e

import (
	"bytes"
	"encoding/json"
	"io"
	"maps"
	"net"
	"net/http"
	"os"
	"path/filepath"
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
	javac      = "javac -J-XX:TieredStopAtLevel=1 -Xlint:all -Werror -cp /usr/share/java/gson.jar "
)

// toolchain says how a generated client is checked and run. Its driver calls it in a loop, as code
// written for the first release does.
type toolchain struct {
	language, file string
	check          string // the language's own checks, of the file alone
	build          string // of the main part and the driver
	main, driver   string
}

var toolchains = []toolchain{
	{
		language: "python",
		file:     "finhub_client.py",
		check: `black -q --diff --check finhub_client.py; pyflakes3 finhub_client.py
			/usr/bin/mypy --strict finhub_client.py`,
		main:   "/usr/bin/python3 finhub_client.py",
		driver: "/usr/bin/python3 driver.py",
	},
	{
		language: "javascript",
		file:     "finhub-client.mjs",
		check: `tsc --allowJs --checkJs --noEmit --strict --skipLibCheck --target es2022 --module node16 \
			--typeRoots "$NODE_TYPES" --types node finhub-client.mjs`,
		main:   "node finhub-client.mjs",
		driver: "node driver.mjs",
	},
	{
		language: "java",
		file:     "FinHubClient.java",
		check:    javac + "-d checked FinHubClient.java",
		build:    javac + "FinHubClient.java Driver.java",
		main:     java + "FinHubClient",
		driver:   java + "Driver",
	},
	{
		language: "go",
		file:     "client.go",
		check:    `test -z "$(gofmt -d client.go | tee /dev/stderr)"; go vet client.go`,
		build:    "go build -ldflags=-s -o main client.go; go build -ldflags=-s -o driver client.go driver.go",
		main:     "./main",
		driver:   "./driver",
	},
}

// write writes a client with these arguments, and runs one of its language's tools on it.
func (r toolchain) write(t *testing.T, u *User, arguments, tool string) {
	t.Helper()
	cache, err := os.UserCacheDir()
	testkit.Must(t, err)
	nodeTypes, err := filepath.Abs("../../bin/node_modules/@types") // .ci/run installs them
	testkit.Must(t, err)

	u.Must("fhauth code " + r.language + " " + arguments + " > " + r.file)
	u.With("GOCACHE="+cache+"/go-build", "NODE_TYPES="+nodeTypes).Must(tool)
}

// generate writes a client with these arguments, ready to run beside its driver.
func (r toolchain) generate(t *testing.T, u *User, arguments string) {
	t.Helper()
	if u.Run("test -e driver.py").Code != 0 {
		testkit.Must(t, os.CopyFS(u.Home, os.DirFS("testdata/drivers")))
	}
	r.write(t, u, arguments, r.build)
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

func TestGeneratedClientsKeepTheUsersTextAsData(t *testing.T) {
	t.Parallel()
	const (
		ascii   = `"'\ ${a} #{b} %s \u000a */`
		escaped = "\"\"\"'''`${x}` \\u0022 \\N \r\n\t\x00\x7f ü \u2028 😀 «body» \"\\"
		laidOut = "{\n  \"amount\": 1.10,\n\n  \"to\": [\"a b\"]\n}\n"
	)

	inEachLanguage(t, func(t *testing.T, r toolchain) {
		header := "Žilina " + ascii
		if r.language == "java" {
			header = ascii // its HTTP client can send no more, and the generator says so
		}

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

var signInRoutes = []string{
	"--env playground --tenant=",
	"--env playground --customer-id " + demo.CustomerID,
	"--env sandbox --sign-in admin --organization-id " + demo.OrganizationID,
	"--env sandbox --sign-in cards",
	"--env production",
}

func TestGeneratedClientsSignInByEveryRoute(t *testing.T) {
	t.Parallel()
	inEachLanguage(t, func(t *testing.T, r toolchain) {
		u := at(t, demoUser(t), demo.New(time.Hour, time.Now)).With("FHAUTH_USER_ID=" + demo.UserID)
		for _, route := range signInRoutes {
			r.generate(t, u, route)
			testkit.Contains(t, u.With("FHAUTH_CUSTOMER_SECRET="+demo.CustomerSecret).Must(r.main), "wal-001")
		}
	})
}

func TestGeneratedClientsPassTheirLanguagesChecks(t *testing.T) {
	t.Parallel()
	inEachLanguage(t, func(t *testing.T, r toolchain) {
		u := demoUser(t).With("FHAUTH_USER_ID=" + demo.UserID)
		for _, route := range signInRoutes {
			r.write(t, u, route+" --package finhub", r.check)
			testkit.Lacks(t, u.Must("cat "+r.file), "FHAUTH_")
		}

		const withEverything = `POST /api/v2/x -d '{"a":1}' -H 'X-Note: a' -H 'X-Api-Key: hidden-key'`
		for _, arguments := range []string{withEverything, "--env playground", "--env sandbox --sign-in cards"} {
			r.write(t, u, arguments, r.check)
			u.Must("fhauth code " + r.language + " " + arguments + " | diff - " + r.file)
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
