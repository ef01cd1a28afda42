package demo_test

import (
	"bytes"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"fhauth/flows"
	"fhauth/flows/demo"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/store"
	"fhauth/session/testkit"
)

func profile(kind, url string) flows.Profile {
	p := flows.NewProfile(kind, finhub.EnvironmentOfKind(kind))
	p.Settings = session.Settings{
		BaseURL:   url,
		Tenant:    demo.Tenant,
		Username:  demo.Username,
		UserID:    demo.UserID,
		TenantKey: demo.TenantKey,
	}
	p.Secrets = session.Secrets{Password: demo.Password, TenantSecret: demo.TenantSecret}
	return p
}

func signIn(t *testing.T, p flows.Profile, server *demo.Server) (*flows.Client, session.Session) {
	t.Helper()
	client := flows.NewClient(p, store.New("", store.Memory, nil), server.Now)
	out, err := client.SignIn(t.Context())
	testkit.Must(t, err)
	return client, out.Session
}

func status(t *testing.T, client *flows.Client, s session.Session, draft flows.Draft) int {
	t.Helper()
	request, err := client.Prepare(s, draft)
	testkit.Must(t, err)
	exchange, err := client.Send(t.Context(), request, transport.Receiver{Keep: 1 << 10})
	testkit.Must(t, err)
	return exchange.Response.Status
}

var wallets = flows.Draft{Method: "GET", Path: "/api/v2.1/wallets/customer/{customerId}"}

func TestEveryEnvironmentSignsInAndReads(t *testing.T) {
	server := demo.New(time.Minute, time.Now)
	url := testkit.Serve(t, server)
	tests := []struct {
		kind string
		fill func(*flows.Profile)
	}{
		{kind: "demo", fill: func(*flows.Profile) {}},
		{kind: "production", fill: func(*flows.Profile) {}},
		{kind: "playground", fill: func(p *flows.Profile) { p.Tenant = "" }},
		{
			kind: "playground",
			fill: func(p *flows.Profile) {
				p.CustomerID = demo.CustomerID
				p.CustomerSecret = demo.CustomerSecret
			},
		},
		{kind: "sandbox", fill: func(p *flows.Profile) { p.CustomerID = demo.CustomerID }},
		{kind: "sandbox", fill: func(p *flows.Profile) { p.OrganizationID = demo.OrganizationID }},
	}
	for _, test := range tests {
		p := profile(test.kind, url)
		test.fill(&p)
		client, s := signIn(t, p, server)
		for _, path := range []string{
			"/api/v2.1/wallets/customer/{customerId}",
			"/api/v2.1/wallets/customer/{customerId}?customerType=B2B",
			"/api/v2.1/wallet-transfers/customer/{customerId}/wallets",
		} {
			testkit.Equal(t, test.kind+" "+path, status(t, client, s, flows.Draft{Method: "GET", Path: path}), 200)
		}
	}
}

func TestAWholeLifeCycle(t *testing.T) {
	server := demo.New(100*time.Second, new(testkit.Clock).Now)
	client, first := signIn(t, profile("demo", testkit.Serve(t, server)), server)
	refresh := func() flows.Outcome {
		out, err := client.Refresh(t.Context())
		testkit.Must(t, err)
		return out
	}
	server.AdvanceClock(89 * time.Second)
	testkit.Equal(t, "renewed with 11% left", refresh().Renewed, false)
	server.AdvanceClock(time.Second)
	second := refresh()
	testkit.Equal(t, "renewed with 10% left", second.Renewed, true)

	stolen := flows.Draft{
		Method: "POST",
		Path:   finhub.RefreshPath,
		Body:   `{"userSessionToken":"` + first.Token + `","internalTokenKey":"x"}`,
	}
	testkit.Equal(t, "refreshing another session's token", status(t, client, second.Session, stolen), 403)
	server.AdvanceClock(10 * time.Second)
	testkit.Equal(t, "the old token", status(t, client, first, wallets), 401)
	testkit.Equal(t, "the new token", status(t, client, second.Session, wallets), 200)

	_, err := client.SignOut(t.Context())
	testkit.Must(t, err)
	testkit.Equal(t, "after sign-out", status(t, client, second.Session, wallets), 401)
}

func TestLockOutAndRateLimit(t *testing.T) {
	server := demo.New(time.Minute, new(testkit.Clock).Now)
	try := func(password string) string {
		p := profile("integration", "http://localhost")
		body := `{"username":"` + demo.Username + `","password":"` + password + `",` +
			`"accountType":"b2b","grantType":"password"}`
		request := httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/api/v2/auth/token",
			bytes.NewBufferString(body))
		for _, header := range p.Preview().Headers {
			request.Header.Set(header.Name, header.Value)
		}
		recorder := httptest.NewRecorder()
		server.ServeHTTP(recorder, request)

		errorType := gjson.Get(recorder.Body.String(), "data.errorType").Str
		return recorder.Result().Status + " " + errorType + recorder.Header().Get("Retry-After")
	}
	for range 4 {
		testkit.Equal(t, "a wrong password", try("x"), "401 Unauthorized INVALID_CREDENTIALS")
	}

	testkit.Equal(t, "the fifth", try("x"), "401 Unauthorized ACCOUNT_LOCKED")
	server.AdvanceClock(29 * time.Minute)
	testkit.Equal(t, "the right one, too soon", try(demo.Password), "401 Unauthorized ACCOUNT_LOCKED")
	server.AdvanceClock(time.Minute)
	for range 30 {
		testkit.Equal(t, "the right one", try(demo.Password), "200 OK ")
	}

	testkit.Equal(t, "one too many", try(demo.Password), "429 Too Many Requests 60")
}

func TestRehearsalWithAClientCertificate(t *testing.T) {
	config, files, err := demo.WriteCertificates(t.TempDir(), true)
	testkit.Must(t, err)
	server := demo.New(time.Minute, time.Now)
	url, err := server.Listen(t.Context(), "127.0.0.1:0", config)
	testkit.Must(t, err)
	p := profile("demo", url)
	p.CACert = files.CA
	_, err = flows.NewClient(p, store.New("", store.Memory, nil), time.Now).SignIn(t.Context())
	testkit.Fails(t, err, "requires a client certificate")

	p.Cert = files.PKCS12
	p.CertPassword = demo.Passphrase
	client, s := signIn(t, p, server)
	testkit.Equal(t, "status", status(t, client, s, wallets), 200)
	identity, _ := p.Identity()
	testkit.Equal(t, "faults for Production", finhub.CertificateFaults(identity.Leaf()), nil)
}
