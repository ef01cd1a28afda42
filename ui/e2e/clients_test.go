//go:build e2e

package e2e

import (
	"encoding/base64"
	"encoding/json"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"time"

	"fhauth/flows/demo"
	"fhauth/session/testkit"
)

const wrongPassword = "close-sesame"

// Each client signs in and makes one request, as its variables tell it to.
var customerClients = []struct{ name, build, run string }{
	{name: "Python", run: "/usr/bin/python3 -u client.py"},
	{name: "Node", run: "NODE_EXTRA_CA_CERTS=$CA_FILE node client.mjs"},
	{name: "Java", build: "javac Client.java", run: "java -XX:TieredStopAtLevel=1 Client"},
	{name: "curl", run: "bash client.sh"},
}

type plantedFault struct {
	name     string
	variable string
	finding  string // the one that must come first; none for a healthy run
	signsIn  bool
}

type reportedFinding struct {
	ID       string `json:"id"`
	Severity string `json:"severity"`
}

func TestWhatRealClientsPrintIsDiagnosed(t *testing.T) {
	t.Parallel()
	faults := []plantedFault{
		{"healthy", "OMIT_HEADER=", "", true},
		{"wrong password", "PASSWORD=" + wrongPassword, "bad-credentials", false},
		{"missing header", "OMIT_HEADER=X-User-Session-Token", "header-missing", true},
		{"Bearer in the session header", "SESSION_PREFIX=Bearer ", "header-invalid", true},
		{"another tenant", "REQUEST_TENANT=7654321", "tenant-mismatch", true},
		{"untrusted CA", "CA_FILE=foreign.pem", "server-cert-untrusted", false},
		{"closed port", "BASE_URL=https://" + testkit.ClosedPort(), "connection-refused", false},
	}

	for _, client := range customerClients {
		t.Run(client.name, func(t *testing.T) {
			t.Parallel()
			home := NewUser(t)
			testkit.Must(t, os.CopyFS(home.Home, os.DirFS("testdata/clients")))
			home.Must("openssl req -x509 -newkey rsa:2048 -nodes -keyout foreign.key -out foreign.pem -subj /CN=foreign")
			home.Must(client.build)

			for _, fault := range faults {
				t.Run(fault.name, func(t *testing.T) {
					u := &User{tb: t, Home: home.Home, Env: home.Env}
					secrets := runClient(t, u, client.run, fault)
					checkDiagnosis(t, u, fault.finding, secrets)
				})
			}
		})
	}
}

// runClient leaves what a client prints in output.txt, and returns the secrets
// that it handled. Each run has its own demo server, so no account gets locked.
func runClient(t *testing.T, u *User, command string, fault plantedFault) (secrets []string) {
	t.Helper()
	config, certificates, err := demo.WriteCertificates(t.TempDir(), false)
	testkit.Must(t, err)

	tokens := make(chan string, 1)
	handler := demo.New(time.Hour, time.Now)
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if token, found := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer "); found {
			tokens <- token
		}
		handler.ServeHTTP(w, r)
	}))
	server.TLS = config
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.StartTLS()
	defer server.Close()

	result := u.With(
		"BASE_URL="+server.URL,
		"CA_FILE="+certificates.CA,
		"TENANT="+demo.Tenant,
		"USERNAME="+demo.Username,
		"PASSWORD="+demo.Password,
		"REQUEST_TENANT="+demo.Tenant,
		"SESSION_PREFIX=",
		"OMIT_HEADER=",
		fault.variable,
	).Run(command + " > output.txt 2>&1")
	t.Logf("the client printed:\n%s", u.Must("cat output.txt"))
	testkit.Equal(t, "the client succeeded", result.Code == 0, fault.finding == "")
	testkit.Equal(t, "the client signed in", len(tokens) == 1, fault.signsIn)

	secrets = []string{demo.Password, wrongPassword}
	if len(tokens) == 1 {
		secrets = append(secrets, tokenSecrets(t, <-tokens)...)
	}
	return secrets
}

// tokenSecrets returns a session token's signature and its refresh key.
func tokenSecrets(t *testing.T, token string) []string {
	t.Helper()
	parts := strings.Split(token, ".")
	payload, err := base64.RawURLEncoding.DecodeString(parts[1])
	testkit.Must(t, err)

	var claims struct {
		Key string `json:"internalTokenKey"`
	}
	testkit.Must(t, json.Unmarshal(payload, &claims))
	return []string{parts[2], claims.Key}
}

func checkDiagnosis(t *testing.T, u *User, want string, secrets []string) {
	t.Helper()
	asJSON := u.Run("fhauth diagnose output.txt --json")
	report := u.Run("fhauth diagnose output.txt --report")
	plain := u.Run("fhauth diagnose output.txt")
	for _, result := range []Result{asJSON, report, plain} {
		testkit.Lacks(t, result.Stdout+result.Stderr, secrets...)
	}

	var diagnosis struct {
		Findings []reportedFinding `json:"findings"`
	}
	if err := json.Unmarshal([]byte(asJSON.Stdout), &diagnosis); err != nil {
		t.Fatalf("no diagnosis: %v: %s", err, asJSON.Stderr)
	}
	findings := diagnosis.Findings

	if want == "" {
		if report.Code != 0 {
			t.Errorf("a healthy run exited with %d: %v", report.Code, findings)
		}
		return
	}
	if len(findings) == 0 || findings[0] != (reportedFinding{ID: want, Severity: "error"}) {
		t.Errorf("the findings are %v, want the error %s first", findings, want)
	}
	testkit.Contains(t, report.Stdout, want)
}
