package flows_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"fhauth/flows"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/testkit"
)

func TestBaseURLsAsPeopleTypeThem(t *testing.T) {
	base := func(typed string) (*url.URL, error) {
		p := flows.Profile{Env: finhub.EnvironmentOfKind("integration"), Settings: session.Settings{BaseURL: typed}}
		return p.Base()
	}
	tests := map[string]string{
		"https://bank.example/":                     "https://bank.example",
		"Bank.Example:443/api/v2\n":                 "https://bank.example",
		"https://bank.example/api/v2.1/":            "https://bank.example",
		"https://bank.example/finhub/api/v2/auth/x": "https://bank.example/finhub",
		"http://[::1]:8080/finhub//":                "http://[::1]:8080/finhub",
		"https://bank.example/api/v20":              "https://bank.example/api/v20",
	}
	for typed, want := range tests {
		clean, err := base(typed)
		testkit.Must(t, err)
		testkit.Equal(t, typed, clean.String(), want)
	}

	refused := []string{
		"",
		"ftp://bank.example",
		"https://ada:hunter2@bank.example",
		"https://bank.example?x=1",
		"https://bank.example:99999",
	}
	for _, typed := range refused {
		_, err := base(typed)
		testkit.Fails(t, err, "base URL")
		testkit.Lacks(t, err.Error(), "hunter2")
	}
}

// These values are only checked: no client is made, so nothing can be dialled.
func TestWhatEachEnvironmentRefuses(t *testing.T) {
	tests := []struct {
		kind     string
		settings session.Settings
		says     string
	}{
		{
			kind:     "integration",
			settings: session.Settings{BaseURL: "http://bank.example"},
			says:     "plain HTTP",
		},
		{
			kind:     "production",
			settings: session.Settings{BaseURL: "http://localhost.bank.example"},
			says:     "plain HTTP",
		},
		{
			kind:     "production",
			settings: session.Settings{BaseURL: "https://bank.example", Insecure: true},
			says:     "Playground only",
		},
		{
			kind:     "integration",
			settings: session.Settings{BaseURL: "https://bank.example", Tenant: "a\r\nX-Evil: 1"},
			says:     "Tenant ID (--tenant) holds a line break",
		},
		{
			kind: "integration",
			settings: session.Settings{
				BaseURL: "https://bank.example",
				Cert:    "a.pem",
				CertKey: testkit.NewCA(t, "ada").KeyPEM(),
			},
			says: "(--cert-key) was given as content",
		},
		{
			kind:     "playground",
			settings: session.Settings{BaseURL: "https://api.finhub.cloud"},
			says:     "Production's host",
		},
		{kind: "integration", settings: session.Settings{BaseURL: "http://localhost:1"}},
		{kind: "playground", settings: session.Settings{BaseURL: "http://bank.example", Insecure: true}},
	}
	for _, test := range tests {
		p := flows.Profile{Env: finhub.EnvironmentOfKind(test.kind), Settings: test.settings}
		if test.says == "" {
			testkit.Must(t, p.CheckValues())
		} else {
			testkit.Fails(t, p.CheckValues(), test.says)
		}
	}
}

func TestProductionNeedsAClientCertificate(t *testing.T) {
	f := newFixture(t, "production")
	f.profile.BaseURL = strings.Replace(f.profile.BaseURL, "http:", "https:", 1)
	_, err := f.client().SignIn(t.Context())
	testkit.Fails(t, err, "requires a client certificate")
}

func TestTheTokenGoesOnlyToItsOrigin(t *testing.T) {
	client := newFixture(t, "integration").client()
	s := session.Session{
		Token:    firstToken,
		Settings: session.Settings{BaseURL: "https://bank.example/finhub", CustomerID: "c 1"},
	}
	tests := map[string]string{
		"/api/v2/x?a=b c&d=%41&e=100%":    "https://bank.example/finhub/api/v2/x?a=b%20c&d=%41&e=100%25",
		"api/v2.1/wallets/{customerId}":   "https://bank.example/finhub/api/v2.1/wallets/c%201",
		"https://BANK.example:443/x#frag": "https://bank.example/x",
		"@other.example/x":                "https://bank.example/finhub/@other.example/x",
		"/go?to=https://other.example":    "https://bank.example/finhub/go?to=https://other.example",
	}
	for path, want := range tests {
		request, err := client.Prepare(s, flows.Draft{Method: "GET", Path: path})
		testkit.Must(t, err)
		testkit.Equal(t, path, request.URL, want)
	}

	refused := []string{
		"//other.example/x",
		`/\other.example`,
		"https://other.example/x",
		"http://bank.example/x",
		"https://bank.example:8443/x",
		"https://bank.example@other.example/",
		"https://bank.example.other.example/",
	}
	for _, path := range refused {
		_, err := client.Prepare(s, flows.Draft{Method: "GET", Path: path})
		testkit.Fails(t, err, "goes only to https://bank.example")
	}

	twoLines := []flows.HeaderEdit{{Name: "X-Note", Value: new("a\nb")}}
	_, err := client.Prepare(s, flows.Draft{Method: "GET", Path: "/x", Edits: twoLines})
	testkit.Fails(t, err, "X-Note", "line break")
}

func TestARedirectIsShownNotFollowed(t *testing.T) {
	f := newFixture(t, "integration")
	elsewhere := newFixture(t, "integration")
	s := f.signIn()
	f.header.Set("Location", elsewhere.profile.BaseURL)
	f.answer(http.StatusTemporaryRedirect, "")
	testkit.Equal(t, "status", f.send(s, flows.Draft{Method: "POST", Path: "/x"}).Response.Status, 307)
	_, err := f.client().SignIn(t.Context())
	testkit.Fails(t, err, "307", elsewhere.profile.BaseURL)
	testkit.Equal(t, "requests elsewhere", len(elsewhere.requests), 0)
}

func TestASessionIsBoundToWhereAndWhom(t *testing.T) {
	tests := map[string]func(*flows.Profile){
		"base URL": func(p *flows.Profile) { p.BaseURL += "/other" },
		"tenant":   func(p *flows.Profile) { p.Tenant = "Acme" },
		"user":     func(p *flows.Profile) { p.Username = "bob" },
	}
	for says, change := range tests {
		f := newFixture(t, "integration")
		f.signIn()
		f.profile.BaseURL += "/api/v2/"
		_, err := f.client().Usable(t.Context())
		testkit.Must(t, err)
		f.profile.BaseURL = strings.TrimSuffix(f.profile.BaseURL, "/api/v2/")
		change(&f.profile)
		_, err = f.client().Usable(t.Context())
		testkit.Fails(t, err, "another "+says)
	}
}

func TestADraftOfSomeoneElsesRequestHoldsNothingOfTheirSession(t *testing.T) {
	d := flows.DraftOf(transport.Request{
		Method: "POST",
		URL:    "https://theirs.example/gw/api/v2.1/x?page=2&access_token=" + firstToken,
		Body:   `{"a":1}`,
		Headers: transport.Headers{
			{Name: "x-tenant-id", Value: "theirs"},
			{Name: "Cookie", Value: "a=b"},
			{Name: "X-Old", Value: firstToken},
			{Name: "Host", Value: "theirs.example"},
			{Name: "Idempotency-Id", Value: "7"},
		},
	})
	testkit.Equal(t, "draft", d, flows.Draft{
		Method: "POST",
		Path:   "/api/v2.1/x?page=2",
		Body:   `{"a":1}`,
		Edits:  []flows.HeaderEdit{{Name: "Idempotency-Id", Value: new("7")}},
	})
}
