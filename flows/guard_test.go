package flows_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"fhauth/flows"
	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/testkit"
)

func TestBaseURLsAsPeopleTypeThem(t *testing.T) {
	base := func(typed string) (*url.URL, error) {
		p := flows.Profile{Env: flows.EnvironmentOfKind("integration"), Settings: session.Settings{BaseURL: typed}}
		return p.Base()
	}
	for typed, want := range map[string]string{
		"https://bank.example/":                     "https://bank.example",
		"Bank.Example:443/api/v2\n":                 "https://bank.example",
		"https://bank.example/api/v2.1/":            "https://bank.example",
		"https://bank.example/finhub/api/v2/auth/x": "https://bank.example/finhub",
		"http://[::1]:8080/finhub//":                "http://[::1]:8080/finhub",
		"https://bank.example/api/v20":              "https://bank.example/api/v20",
	} {
		clean, err := base(typed)
		testkit.Must(t, err)
		testkit.Equal(t, typed, clean.String(), want)
	}
	for _, typed := range []string{"", "ftp://bank.example", "https://ada:hunter2@bank.example", "https://bank.example?x=1", "https://bank.example:99999"} {
		_, err := base(typed)
		testkit.Fails(t, err, "base URL")
		testkit.Lacks(t, err.Error(), "hunter2")
	}
}

// These values are only checked: no client is made, so nothing can be dialled.
func TestWhatEachEnvironmentRefuses(t *testing.T) {
	for _, c := range []struct {
		kind     string
		settings session.Settings
		says     string
	}{
		{"integration", session.Settings{BaseURL: "http://bank.example"}, "plain HTTP"},
		{"production", session.Settings{BaseURL: "http://localhost.bank.example"}, "plain HTTP"},
		{"production", session.Settings{BaseURL: "https://bank.example", Insecure: true}, "Playground only"},
		{"integration", session.Settings{BaseURL: "https://bank.example", Tenant: "a\r\nX-Evil: 1"}, "Tenant ID (--tenant) holds a line break"},
		{"integration", session.Settings{BaseURL: "https://bank.example", Cert: "a.pem", CertKey: testkit.NewCA(t, "ada").KeyPEM()}, "--cert-key was given as content"},
		{"playground", session.Settings{BaseURL: "https://api.finhub.cloud"}, "Production's host"},
		{"integration", session.Settings{BaseURL: "http://localhost:1"}, ""},
		{"playground", session.Settings{BaseURL: "http://bank.example", Insecure: true}, ""},
	} {
		p := flows.Profile{Env: flows.EnvironmentOfKind(c.kind), Settings: c.settings}
		if c.says == "" {
			testkit.Must(t, p.CheckValues())
		} else {
			testkit.Fails(t, p.CheckValues(), c.says)
		}
	}
}

func TestProductionNeedsAClientCertificate(t *testing.T) {
	r := newRig(t, "production")
	r.profile.BaseURL = strings.Replace(r.profile.BaseURL, "http:", "https:", 1)
	_, err := r.client().SignIn(t.Context())
	testkit.Fails(t, err, "requires a client certificate")
}

func TestTheTokenGoesOnlyToItsOrigin(t *testing.T) {
	client := newRig(t, "integration").client()
	s := session.Session{Token: firstToken, Settings: session.Settings{BaseURL: "https://bank.example/finhub", CustomerID: "c 1"}}
	for path, want := range map[string]string{
		"/api/v2/x?a=b c&d=%41&e=100%":    "https://bank.example/finhub/api/v2/x?a=b%20c&d=%41&e=100%25",
		"api/v2.1/wallets/{customerId}":   "https://bank.example/finhub/api/v2.1/wallets/c%201",
		"https://BANK.example:443/x#frag": "https://bank.example/x",
		"@other.example/x":                "https://bank.example/finhub/@other.example/x",
		"/go?to=https://other.example":    "https://bank.example/finhub/go?to=https://other.example",
	} {
		request, err := client.Prepare(s, flows.Draft{Method: "GET", Path: path})
		testkit.Must(t, err)
		testkit.Equal(t, path, request.URL, want)
	}
	for _, path := range []string{
		"//other.example/x", `/\other.example`, "https://other.example/x", "http://bank.example/x", "https://bank.example:8443/x",
		"https://bank.example@other.example/", "https://bank.example.other.example/",
	} {
		_, err := client.Prepare(s, flows.Draft{Method: "GET", Path: path})
		testkit.Fails(t, err, "goes only to https://bank.example")
	}
	_, err := client.Prepare(s, flows.Draft{Method: "GET", Path: "/x", Edits: []flows.HeaderEdit{{Name: "X-Note", Value: new("a\nb")}}})
	testkit.Fails(t, err, "X-Note", "line break")
}

func TestARedirectIsShownNotFollowed(t *testing.T) {
	r, elsewhere := newRig(t, "integration"), newRig(t, "integration")
	s := r.signIn()
	r.header.Set("Location", elsewhere.profile.BaseURL)
	r.answer(http.StatusTemporaryRedirect, "")
	testkit.Equal(t, "status", r.send(s, flows.Draft{Method: "POST", Path: "/x"}).Response.Status, 307)
	_, err := r.client().SignIn(t.Context())
	testkit.Fails(t, err, "307", elsewhere.profile.BaseURL)
	testkit.Equal(t, "requests elsewhere", len(elsewhere.seen), 0)
}

func TestASessionIsBoundToWhereAndWhom(t *testing.T) {
	for says, change := range map[string]func(*flows.Profile){
		"base URL": func(p *flows.Profile) { p.BaseURL += "/other" },
		"tenant":   func(p *flows.Profile) { p.Tenant = "Acme" },
		"user":     func(p *flows.Profile) { p.Username = "bob" },
	} {
		r := newRig(t, "integration")
		r.signIn()
		r.profile.BaseURL += "/api/v2/"
		_, err := r.client().Usable(t.Context())
		testkit.Must(t, err)
		r.profile.BaseURL = strings.TrimSuffix(r.profile.BaseURL, "/api/v2/")
		change(&r.profile)
		_, err = r.client().Usable(t.Context())
		testkit.Fails(t, err, "another "+says)
	}
}

func TestCurlExport(t *testing.T) {
	r := newRig(t, "integration")
	r.profile.Proxy = "http://ada:proxy-secret@127.0.0.1:1"
	s := session.Session{Token: firstToken, Settings: session.Settings{BaseURL: "https://bank.example", Tenant: "acme"}}
	request, err := r.client().Prepare(s, flows.Draft{Method: "POST", Path: "/x", Body: `{"n":"O'Neil $HOME"}`})
	testkit.Must(t, err)
	command := r.client().Curl(request, s.Token)
	testkit.Contains(t, command, "curl -X POST 'https://bank.example/x'", `-H "Authorization: Bearer $FHAUTH_TOKEN"`, `--data-raw '{"n":"O'\''Neil $HOME"}'`)
	testkit.Lacks(t, command, firstToken, "proxy-secret")

	request.Body = "\x1b[2J\t"
	testkit.Contains(t, r.client().Curl(request, ""), `printf %b '\0033[2J\0011' | curl`, firstToken)
}

func TestADraftOfSomeoneElsesRequestHoldsNothingOfTheirSession(t *testing.T) {
	d := flows.DraftOf(transport.Request{
		Method: "POST", URL: "https://theirs.example/gw/api/v2.1/x?page=2&access_token=" + firstToken, Body: `{"a":1}`,
		Headers: transport.Headers{
			{Name: "x-tenant-id", Value: "theirs"},
			{Name: "Cookie", Value: "a=b"},
			{Name: "X-Old", Value: firstToken},
			{Name: "Host", Value: "theirs.example"},
			{Name: "Idempotency-Id", Value: "7"},
		},
	})
	testkit.Equal(t, "draft", d, flows.Draft{Method: "POST", Path: "/api/v2.1/x?page=2", Body: `{"a":1}`, Edits: []flows.HeaderEdit{{Name: "Idempotency-Id", Value: new("7")}}})
}
