package diagnose

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"fhauth/flows"
	"fhauth/flows/demo"
	"fhauth/session/testkit"
)

// capture sends a call to the demo server, and records its answer.
func capture(t *testing.T, server *demo.Server, c call) call {
	t.Helper()
	sent := httptest.NewRequestWithContext(t.Context(), c.Method, c.URL, strings.NewReader(c.Body))
	for _, header := range c.Headers {
		sent.Header.Set(header.Name, header.Value)
	}
	recorder := httptest.NewRecorder()
	server.ServeHTTP(recorder, sent)
	c.status, c.reply, c.date = recorder.Code, recorder.Body.String(), server.Now()
	return c
}

func TestEachRefusalOfTheDemoServerIsDiagnosed(t *testing.T) {
	server := demo.New(time.Hour, new(testkit.Clock).Now)
	check := func(want string, c call) {
		t.Helper()
		c = capture(t, server, c)
		if c.status < 400 {
			t.Errorf("the demo server accepted what should be %s", want)
		}
		for _, evidence := range []string{c.asHTTP(), har(c.harEntry(c.date))} {
			testkit.Equal(t, c.reply, first(read(t, evidence, Options{}).Findings), want)
		}
	}
	path := func(c call, path string) call {
		c.URL = "http://127.0.0.1:8787" + path
		return c
	}
	login := path(signIn(), "/api/v2/auth/token").set("X-Tenant-ID", demo.Tenant)
	login.Body = `{"username":"` + demo.Username + `","password":"` + demo.Password + `","accountType":"b2b","grantType":"password"}`
	issue := func(c call) string {
		return gjson.Get(capture(t, server, c).reply, "[userSessionToken,data.userSessionToken].0").Str
	}
	raw, other := issue(login), issue(login)
	whoami := path(request(), "/api/v2/demo/whoami").set("X-Tenant-ID", demo.Tenant).carrying(raw)
	renew := func(raw string) call { return path(refresh(raw), flows.RefreshPath).set("X-Tenant-ID", demo.Tenant) }

	for _, header := range whoami.Headers {
		check("header-missing", whoami.set(header.Name, ""))
	}
	for _, header := range login.Headers {
		check("header-missing", login.set(header.Name, ""))
	}
	for name, value := range map[string]string{"Content-Type": "text/plain", "X-Session-Active": "false", "X-Activity-ID": "7", "Authorization": raw} {
		check("header-invalid", whoami.set(name, value))
	}
	check("header-missing", path(whoami, "/api/v2.1/wallets/customer/"+demo.CustomerID))
	check("field-missing", login.sending(`,"grantType":"password"`, ""))
	check("field-invalid", login.sending("b2b", "business"))
	check("field-invalid", login.sending("}", ",}"))
	check("secret-in-body", login.sending("}", `,"customerSecret":"a-secret"}`))
	check("forbidden", login.set("X-Tenant-ID", "other"))
	check("tenant-mismatch", whoami.set("X-Tenant-ID", "other"))
	check("token-mismatch", whoami.set("X-User-Session-Token", other))
	check("token-truncated", whoami.carrying(raw[:len(raw)-5]))
	check("unauthorized", whoami.carrying(testkit.Sign(raw[:strings.LastIndexByte(raw, '.')])))
	check("refresh-key-mismatch", renew(raw))
	check("token-mismatch", renew(raw).sending(raw, other))
	check("field-missing", renew(raw).sending("internalTokenKey", "key"))
	check("refresh-unsupported", renew(issue(login.sending(`,"accountType":"b2b","grantType":"password"`, ""))))
	check("server-error", path(whoami, "/api/v2/demo/status/500"))
	check("unexpected-response", path(whoami, "/api/v2/nowhere"))
	server.Skip(time.Hour)
	check("token-expired", whoami)
	for i := range 30 {
		check(map[bool]string{true: "bad-credentials", false: "account-locked"}[i < 4], login.sending(demo.Password, "wrong"))
	}
	check("rate-limited", login)
}

func TestCheck(t *testing.T) {
	ca, foreign := testkit.NewCA(t, "CA"), testkit.NewCA(t, "Foreign CA")
	bundle := func(p *testkit.Party) string { return testkit.File(t, "client.pem", p.CertPEM()+p.KeyPEM()) }
	answer := func(lead time.Duration) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			testkit.Equal(t, "what was sent", []int{len(r.Header), len(body)}, []int{1, 0}) // the User-Agent alone
			w.Header().Set("Date", time.Now().Add(lead).UTC().Format(http.TimeFormat))
			w.WriteHeader(http.StatusServiceUnavailable)
		}
	}
	open, mutual := ca.Issue(t, "server").ServeTLS(t, answer(0), nil).URL, ca.Issue(t, "server").ServeTLS(t, answer(0), ca).URL
	for _, c := range []struct{ kind, url, cert, steps, findings string }{
		{"production", mutual, bundle(ca.Issue(t, "ada")), "skipped skipped ok ok ok ok ok", ""},
		{"production", mutual, bundle(foreign.Issue(t, "ada")), "skipped skipped ok ok failed skipped skipped", "client-cert-rejected"},
		{"production", open, "", "skipped skipped ok ok failed ok ok", "client-cert-missing"},
		{"integration", open, bundle(ca.Issue(t, "ada", testkit.Expired)), "skipped skipped ok ok failed ok ok", "client-cert-expired"},
		{"integration", foreign.Issue(t, "server").ServeTLS(t, answer(0), nil).URL, "", "skipped skipped ok failed skipped skipped skipped", "server-cert-untrusted"},
		{"integration", "https://" + testkit.ClosedPort(), "", "skipped skipped failed skipped skipped skipped skipped", "connection-refused"},
		{"integration", strings.Replace(testkit.Serve(t, answer(time.Hour)), "127.0.0.1", "localhost", 1), "", "ok skipped ok skipped skipped ok warning", "clock-skew"},
	} {
		p := flows.NewProfile(c.kind, flows.EnvironmentOfKind(c.kind))
		p.BaseURL, p.Cert, p.CACert, p.Tenant, p.Password = c.url, c.cert, testkit.File(t, "ca.pem", ca.CertPEM()), "acme", "hunter2"
		updates := 0
		d, err := Check(t.Context(), p, time.Now, func([]Step) { updates++ })
		testkit.Must(t, err)
		steps := strings.Join(mapStrings(d.Steps, func(s Step) string { return string(s.Verdict) }), " ")
		testkit.Equal(t, "steps, findings, live updates", []any{steps, ids(d.Findings), updates > len(d.Steps)}, []any{c.steps, c.findings, true})
	}
}
