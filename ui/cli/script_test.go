package cli_test

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/andybalholm/brotli"
	"github.com/rogpeppe/go-internal/testscript"
	"golang.org/x/text/encoding/charmap"

	"fhauth/flows/demo"
	"fhauth/session/store"
	"fhauth/session/testkit"
	"fhauth/ui/cli"
)

func TestMain(m *testing.M) {
	time.Local = time.UTC // Windows does not read TZ
	testscript.Main(m, map[string]func(){"fhauth": func() { os.Exit(cli.Main()) }})
}

// backend is the demo server of one script, which can be told to misbehave.
type backend struct {
	*demo.Server
	mu      sync.Mutex
	calls   map[string]int
	answers map[string]func(http.ResponseWriter)
}

func (b *backend) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	b.mu.Lock()
	b.calls[r.URL.Path]++
	answer := b.answers[r.URL.Path]
	b.mu.Unlock()
	if answer == nil {
		b.Server.ServeHTTP(w, r)
	} else {
		answer(w)
	}
}

func backendOf(ts *testscript.TestScript) *backend {
	b, _ := ts.Value("backend").(*backend)
	return b
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata", Setup: setUp,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exits, "age": age, "answer": answer, "calls": calls, "mtls": mtls, "utf16": utf16,
			"drop": drop, "encoded": encoded, "legacy": legacy,
		},
	})
}

func setUp(env *testscript.Env) error {
	b := &backend{
		Server:  demo.New(time.Hour, time.Now),
		calls:   map[string]int{},
		answers: map[string]func(http.ResponseWriter){},
	}
	server := httptest.NewServer(b)
	env.Defer(server.Close)
	env.Values["backend"] = b

	for name, value := range map[string]string{
		"FHAUTH_HOME":  filepath.Join(env.WorkDir, "home"),
		"FHAUTH_STORE": "file",
		"GORACE":       "atexit_sleep_ms=0",
		"URL":          server.URL,
		"CLOSED":       testkit.ClosedPort(),
		"SECRET":       testkit.Secret,
		"JWT": testkit.Token(`{"sub":"Zoë \u001b[2J","acct":9007199254740993,` +
			`"tenantId":"acme","internalTokenKey":"the-key","exp":1893456000}`),
		"EXPIRED": testkit.Token(`{"tenantId":"acme","internalTokenKey":"the-key","exp":1000000000}`),
	} {
		env.Setenv(name, value)
	}
	return nil
}

// exits CODE ARGS… runs fhauth and checks its exit code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	if exit, ok := errors.AsType[*exec.ExitError](ts.Exec("fhauth", args[1:]...)); ok {
		code = exit.ExitCode()
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("the exit code is %d, not %s", code, args[0])
	}
}

// age ENV DURATION makes a session older, at the server and in the store alike.
func age(ts *testscript.TestScript, _ bool, args []string) {
	by, err := time.ParseDuration(args[1])
	ts.Check(err)
	sessions := store.New(ts.Getenv("FHAUTH_HOME"), store.Plain, nil)
	s, err := sessions.Load(args[0])
	ts.Check(err)
	life := &s.Lifetime
	for _, at := range []*time.Time{&life.Start, &life.Deadline, &life.ByReply, &life.ByToken} {
		*at = at.Add(-by)
	}
	ts.Check(sessions.Update(s))
	backendOf(ts).AdvanceClock(by)
}

// answer PATH [STATUS BODY] fixes the answer at a path, or gives it back to the demo.
func answer(ts *testscript.TestScript, _ bool, args []string) {
	b := backendOf(ts)
	b.mu.Lock()
	defer b.mu.Unlock()
	delete(b.answers, args[0])
	if len(args) == 3 {
		status, _ := strconv.Atoi(args[1])
		b.answers[args[0]] = func(w http.ResponseWriter) {
			w.Header().Set("Location", "/elsewhere")
			w.WriteHeader(status)
			_, _ = w.Write([]byte(args[2]))
		}
	}
}

// drop PATH makes a path close the connection with no reply.
func drop(ts *testscript.TestScript, _ bool, args []string) {
	b := backendOf(ts)
	b.mu.Lock()
	defer b.mu.Unlock()
	b.answers[args[0]] = func(http.ResponseWriter) { panic(http.ErrAbortHandler) }
}

// encoded PATH CODING BODY makes a path answer 200 in brotli, marked as CODING.
func encoded(ts *testscript.TestScript, _ bool, args []string) {
	b := backendOf(ts)
	b.mu.Lock()
	defer b.mu.Unlock()
	b.answers[args[0]] = func(w http.ResponseWriter) {
		w.Header().Set("Content-Encoding", args[1])
		body := brotli.NewWriter(w)
		_, _ = body.Write([]byte(args[2]))
		_ = body.Close()
	}
}

// legacy FILE saves a file again in Windows-1250.
func legacy(ts *testscript.TestScript, _ bool, args []string) {
	content, err := charmap.Windows1250.NewEncoder().String(ts.ReadFile(args[0]))
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(content), 0o600))
}

// calls PATH N checks how many requests a path has had.
func calls(ts *testscript.TestScript, _ bool, args []string) {
	b := backendOf(ts)
	b.mu.Lock()
	defer b.mu.Unlock()
	if got := strconv.Itoa(b.calls[args[0]]); got != args[1] {
		ts.Fatalf("%s had %s requests, not %s", args[0], got, args[1])
	}
}

// mtls serves the demo at $MTLS too, and writes its certificates to the script's folder.
func mtls(ts *testscript.TestScript, _ bool, _ []string) {
	config, _, err := demo.WriteCertificates(ts.MkAbs("."), true)
	ts.Check(err)
	ctx, stop := context.WithCancel(context.Background())
	ts.Defer(stop)
	url, err := backendOf(ts).Listen(ctx, "127.0.0.1:0", config)
	ts.Check(err)
	ts.Setenv("MTLS", url)
}

// utf16 FILE saves a file again as PowerShell would, with variables filled in.
func utf16(ts *testscript.TestScript, _ bool, args []string) {
	content := strings.ReplaceAll(os.Expand(ts.ReadFile(args[0]), ts.Getenv), "\n", "\r\n")
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(testkit.UTF16(content)), 0o600))
}
