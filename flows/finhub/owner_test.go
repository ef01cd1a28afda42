package finhub_test

import (
	"encoding/base64"
	"strings"
	"testing"

	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/testkit"
)

func bearer(claims string) transport.Headers {
	jwt := "eyJhbGciOiJIUzI1NiJ9." + base64.RawURLEncoding.EncodeToString([]byte(claims)) + ".c2ln"
	return transport.Headers{{Name: "authorization", Value: "Bearer " + jwt}}
}

func TestWhoseAnAddressIs(t *testing.T) {
	for want, addresses := range map[finhub.Ownership][]string{
		finhub.Own: {
			"https://integration.finhub.cloud/anything", "HTTPS://API.FINHUB.CLOUD.:443/", "api.finhub.cloud/x",
			"https://gateway.finhub.cloud/oauth2/token", "https://integrations.finhub.cloud",
			"https://finhub.corp.example/api/v2/accounts", "https://gateway.example/finhub/api/v2/accounts",
			"https://gateway.example/bank/api/v2/auth/token", "https://gateway.example/api/v2.1/customer/1",
			"https://gateway.example/api/v2/wallets/7", "http://127.0.0.1:24001/api/v2/accounts",
			"http://[::1]:80/api/v2/accounts", "http://ada:pw@localhost/api/v2/accounts", "/api/v2/accounts?a=b.js",
			"api/v2/accounts", "{{baseUrl}}/api/v2/accounts", "https://$HOST/api/v2/accounts",
			"https://api.finhub.cloud/api/v2.1/documents/passport.png",
		},
		finhub.Foreign: {
			"https://help.example/api/v2/tickets.json", "https://help.example/api/v2/organizations/1",
			"https://login.example/oauth2/token", "https://shop.example/api/auth/login", "https://shop.example/",
			"https://tracker.example/collect?page=https://api.finhub.cloud/api/v2/auth/token",
			"https://api.finhub.cloud@shop.example/api/v2/x", "https://127.example/api/v2/x",
			"https://docs.finhub.cloud/latest/api/v2.1/auth", "https://portal.finhub.cloud/dashboard",
			"https://api.finhub.cloud/favicon.ico", "/static/app.js", "/health", "http://localhost/api/v20/x",
		},
		finhub.Unclear: {
			"", "/oauth2/token", "http://localhost:8080/api/auth/login", "/auth/token", "{{baseUrl}}/accounts",
			"‹unknown›", "http://127.0.0.1:8787",
		},
	} {
		for _, address := range addresses {
			testkit.Equal(t, address, finhub.Owns(transport.Request{Method: "GET", URL: address}, nil), want)
		}
	}
}

func TestAnyOneSignMakesAnExchangeFinHubs(t *testing.T) {
	const elsewhere = "https://gateway.example/v1/accounts"
	const bareV2 = "https://gateway.example/api/v2/accounts"
	tenant := transport.Headers{{Name: "x-tenant-id", Value: "1"}}
	asks := transport.Headers{{Name: "Access-Control-Request-Method", Value: "POST"}}

	for name, c := range map[string]struct {
		request transport.Request
		reply   string
		want    finhub.Ownership
	}{
		"its header":     {transport.Request{URL: elsewhere, Headers: tenant}, "", finhub.Own},
		"a v2 claim":     {transport.Request{URL: elsewhere, Headers: bearer(`{"internalTokenKey":"k"}`)}, "", finhub.Own},
		"a v2.1 issuer":  {transport.Request{URL: elsewhere, Headers: bearer(`{"iss":"bff"}`)}, "", finhub.Own},
		"another's JWT":  {transport.Request{URL: elsewhere, Headers: bearer(`{"sub":"bff"}`)}, "", finhub.Foreign},
		"a JWT alone":    {transport.Request{Headers: bearer(`{"sub":"a"}`)}, "", finhub.Unclear},
		"a host alone":   {transport.Request{URL: "https://gateway.example:8443"}, "", finhub.Unclear},
		"its field":      {transport.Request{URL: elsewhere, Body: `{"tenantSecret":"s"}`}, "", finhub.Own},
		"its error code": {transport.Request{URL: elsewhere}, `{"errorType":"SESSION_EXPIRED"}`, finhub.Own},
		"a script":       {transport.Request{URL: elsewhere}, `if (e == "SESSION_EXPIRED") {}`, finhub.Foreign},
		"an envelope":    {transport.Request{URL: elsewhere}, `{"code":401,"message":"No"}`, finhub.Foreign},
		"that, on v2":    {transport.Request{URL: bareV2}, `{"code":401,"message":"No"}`, finhub.Own},
		"another, on v2": {transport.Request{URL: bareV2}, `{"error":"Couldn't authenticate you"}`, finhub.Foreign},

		"a preflight":        {transport.Request{Method: "OPTIONS", URL: "/api/v2/x", Headers: asks}, "", finhub.Foreign},
		"a logged preflight": {transport.Request{Method: "OPTIONS", URL: "/api/v2/x"}, "", finhub.Foreign},
		"a call by OPTIONS":  {transport.Request{Method: "OPTIONS", URL: "/api/v2/x", Headers: tenant}, "", finhub.Own},
	} {
		testkit.Equal(t, name, finhub.Owns(c.request, &transport.Response{Body: []byte(c.reply)}), c.want)
	}
}

func TestMentions(t *testing.T) {
	for _, word := range finhub.Words {
		for _, spelt := range []string{word, strings.ToLower(word), strings.ToUpper(word)} {
			testkit.Equal(t, spelt, finhub.Mentions("a "+spelt), true)
		}
	}
	for _, other := range []string{"", "f", "finhu", "GET /api/v1/users 401", "X-Request-ID: 1"} {
		testkit.Equal(t, other, finhub.Mentions(other), false)
	}
}

func TestWhatIsAuthentication(t *testing.T) {
	for address, want := range map[string]bool{
		"https://gateway.example/bank/api/v2/auth/token/?a=b": true,
		"api/v2/auth/logout":                                    true,
		"/prefix/api/auth/login":                                true,
		"/api/v2.1/customer/individual/c/users/u/sessions":      true,
		"/api/v2.1/customer/individual/c/users/u/sessions/1":    false,
		"/api/v2.1/customer/individual/c/d/users/u/sessions":    false,
		"/api/v2.1/customer/individual/c":                       false,
		"https://gateway.example/login?next=/api/v2/auth/token": false,
	} {
		testkit.Equal(t, address, finhub.IsAuthentication(address), want)
	}
}

// These are asked of every line of a log.
func TestTheUsualQuestionsAllocateNothing(t *testing.T) {
	headers := bearer(`{"sub":"someone","scope":"read write","iss":"https://login.example"}`)
	for _, address := range []string{
		"/api/v2.1/customer/individual/c/users/u/sessions", "http://127.0.0.1:1/api/v2/accounts/7?page=2",
		"https://api.finhub.cloud/x", "https://help.example/api/v2/tickets", "/health", "",
	} {
		allocations := testing.AllocsPerRun(10, func() {
			finhub.Owns(transport.Request{Method: "GET", URL: address, Headers: headers}, nil)
			finhub.IsAuthentication(address)
			finhub.Mentions(address)
		})
		testkit.Equal(t, address, allocations, 0)
	}
}
