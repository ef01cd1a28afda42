package diagnose

import (
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"fhauth/flows/demo"
	"fhauth/flows/finhub"
	"fhauth/session/testkit"
)

// record sends a call to the demo server, and records its answer.
func record(t *testing.T, server *demo.Server, c call) call {
	t.Helper()
	sent := httptest.NewRequestWithContext(t.Context(), c.Method, c.URL, strings.NewReader(c.Body))
	for _, header := range c.Headers {
		sent.Header.Set(header.Name, header.Value)
	}
	recorder := httptest.NewRecorder()
	server.ServeHTTP(recorder, sent)
	c.status = recorder.Code
	c.reply = recorder.Body.String()
	c.date = server.Now()
	return c
}

func TestEachRefusalOfTheDemoServerIsDiagnosed(t *testing.T) {
	server := demo.New(time.Hour, new(testkit.Clock).Now)
	check := func(want string, c call) {
		t.Helper()
		c = record(t, server, c)
		if c.status < 400 {
			t.Errorf("the demo server accepted what should be %s", want)
		}
		for _, evidence := range []string{c.asHTTP(), har(c.harEntry(c.date))} {
			testkit.Equal(t, c.reply, firstID(read(t, evidence, Options{}).Findings), want)
		}
	}

	path := func(c call, path string) call {
		c.URL = "http://127.0.0.1:8787" + path
		return c
	}

	login := path(signIn(), "/api/v2/auth/token").withHeader("X-Tenant-ID", demo.Tenant)
	login.Body = `{"username":"` + demo.Username + `","password":"` + demo.Password +
		`","accountType":"b2b","grantType":"password"}`
	signInForToken := func(c call) string {
		return gjson.Get(record(t, server, c).reply, "[userSessionToken,data.userSessionToken].0").Str
	}

	raw := signInForToken(login)
	other := signInForToken(login)
	whoami := path(request(), "/api/v2/demo/whoami").withHeader("X-Tenant-ID", demo.Tenant).withToken(raw)
	renew := func(raw string) call {
		return path(refresh(raw), finhub.RefreshPath).withHeader("X-Tenant-ID", demo.Tenant)
	}

	for _, header := range whoami.Headers {
		check("header-missing", whoami.withHeader(header.Name, ""))
	}

	for _, header := range login.Headers {
		check("header-missing", login.withHeader(header.Name, ""))
	}

	invalidHeaders := map[string]string{
		"Content-Type":     "text/plain",
		"X-Session-Active": "false",
		"X-Activity-ID":    "7",
		"Authorization":    raw,
	}

	for name, value := range invalidHeaders {
		check("header-invalid", whoami.withHeader(name, value))
	}

	check("header-missing", path(whoami, "/api/v2.1/wallets/customer/"+demo.CustomerID))
	check("field-missing", login.replaceInBody(`,"grantType":"password"`, ""))
	check("field-invalid", login.replaceInBody("b2b", "business"))
	check("field-invalid", login.replaceInBody("}", ",}"))
	check("secret-in-body", login.replaceInBody("}", `,"customerSecret":"a-secret"}`))
	check("forbidden", login.withHeader("X-Tenant-ID", "other"))
	check("tenant-mismatch", whoami.withHeader("X-Tenant-ID", "other"))
	check("token-mismatch", whoami.withHeader("X-User-Session-Token", other))
	check("token-truncated", whoami.withToken(raw[:len(raw)-5]))
	check("unauthorized", whoami.withToken(testkit.Sign(raw[:strings.LastIndexByte(raw, '.')])))
	check("refresh-key-mismatch", renew(raw))
	check("token-mismatch", renew(raw).replaceInBody(raw, other))
	check("field-missing", renew(raw).replaceInBody("internalTokenKey", "key"))
	v21Token := signInForToken(login.replaceInBody(`,"accountType":"b2b","grantType":"password"`, ""))
	check("refresh-unsupported", renew(v21Token))
	check("server-error", path(whoami, "/api/v2/demo/status/500"))
	check("unexpected-response", path(whoami, "/api/v2/nowhere"))

	server.AdvanceClock(time.Hour)
	check("token-expired", whoami)

	const failuresBeforeLock = 4
	for i := range 30 {
		want := "bad-credentials"
		if i >= failuresBeforeLock {
			want = "account-locked"
		}
		check(want, login.replaceInBody(demo.Password, "wrong"))
	}
	check("rate-limited", login)
}
