package flows_test

import (
	"encoding/json"
	"maps"
	"net/http"
	"runtime"
	"testing"

	"github.com/google/uuid"

	"fhauth/flows"
	"fhauth/flows/transport"
	"fhauth/session/testkit"
)

// The expectations in this file are literals from FinHub's guides. They read
// neither the table of environments nor the demo server.

func with(headers map[string]string, pairs ...string) map[string]string {
	headers = maps.Clone(headers)
	for i := 0; i < len(pairs); i += 2 {
		headers[http.CanonicalHeaderKey(pairs[i])] = pairs[i+1]
		if pairs[i+1] == "" {
			delete(headers, http.CanonicalHeaderKey(pairs[i]))
		}
	}
	return headers
}

var (
	signInHeaders = with(map[string]string{},
		"Content-Type", "application/json",
		"X-Tenant-ID", "acme",
		"User-Agent", "fhauth/dev ("+runtime.GOOS+")",
		"sec-ch-ua-platform", map[string]string{"linux": "Linux", "darwin": "macOS", "windows": "Windows"}[runtime.GOOS],
		"X-Forwarded-For", "127.0.0.1")
	v21Extras = []string{"X-Forwarded-From", "fhauth", "platform", "web", "deviceId", "device-1"}
)

func TestSignInOnTheWire(t *testing.T) {
	clientCredentials := func(p *flows.Profile) { p.CustomerID, p.CustomerSecret = "c-1", "s3cret" }
	v21 := func(p *flows.Profile) { p.UserID, p.TenantKey, p.TenantSecret, p.CustomerID = "u/1", "tk", "ts", "c-1" }
	const v21Body = `{"username":"ada","password":"hunter2","tenantKey":"tk","tenantSecret":"ts"}`
	for name, c := range map[string]struct {
		kind string
		fill func(*flows.Profile)
		want received
	}{
		"Integration never sends client credentials": {"integration", clientCredentials, received{
			"POST", "/api/v2/auth/token", signInHeaders, `{"username":"ada","password":"hunter2","accountType":"b2b","grantType":"password"}`,
		}},
		"values go as given": {
			"integration", func(p *flows.Profile) {
				p.Tenant, p.AccountType, p.GrantType = "0012345", "TENANT_USER", "client_credentials"
			},
			received{
				"POST", "/api/v2/auth/token", with(signInHeaders, "X-Tenant-ID", "0012345"),
				`{"username":"ada","password":"hunter2","accountType":"TENANT_USER","grantType":"client_credentials"}`,
			},
		},
		"Playground with client credentials": {"playground", clientCredentials, received{
			"POST", "/api/v2/auth/sandbox/token", signInHeaders,
			`{"username":"ada","password":"hunter2","accountType":"b2b","customerId":"c-1","customerKey":"c-1","customerSecret":"s3cret"}`,
		}},
		"Playground without": {"playground", func(p *flows.Profile) { p.Tenant = "" }, received{
			"POST", "/api/v2/auth/token", with(signInHeaders, "X-Tenant-ID", ""), `{"username":"ada","password":"hunter2"}`,
		}},
		"Production": {"production", func(*flows.Profile) {}, received{
			"POST", "/api/v2/auth/token", signInHeaders, `{"username":"ada","password":"hunter2","accountType":"b2b","grantType":"password"}`,
		}},
		"Production with client credentials": {"production", clientCredentials, received{
			"POST", "/api/v2/auth/token", signInHeaders,
			`{"username":"ada","password":"hunter2","accountType":"b2b","grantType":"password","customerId":"c-1","customerSecret":"s3cret"}`,
		}},
		"Sandbox customer": {"sandbox", v21, received{
			"POST", "/api/v2.1/customer/individual/c-1/users/u%2F1/sessions", with(signInHeaders, v21Extras...), v21Body,
		}},
		"Sandbox admin": {"sandbox", func(p *flows.Profile) { v21(p); p.OrganizationID = "o-1" }, received{
			"POST", "/api/v2.1/admin/organization/o-1/users/u%2F1/sessions", with(signInHeaders, v21Extras...), v21Body,
		}},
	} {
		r := newRig(t, c.kind)
		c.fill(&r.profile)
		r.signIn()
		testkit.Equal(t, name, r.seen, []received{c.want})
	}
}

// withoutIDs replaces each random UUID, once it is seen to be one.
func withoutIDs(request received) received {
	for name, value := range request.Headers {
		if id, err := uuid.Parse(value); err == nil && id.Version() == 4 {
			request.Headers[name] = "v4"
		}
	}
	return request
}

func TestRequestsOnTheWire(t *testing.T) {
	bearer := with(signInHeaders, "Authorization", "Bearer "+firstToken)
	v2 := with(bearer, "X-User-Session-Token", firstToken, "X-Session-Active", "true", "X-Activity-ID", "v4")
	for _, c := range []struct {
		kind, path string
		want       map[string]string
	}{
		{"playground", "/api/v2/x", v2},
		{"integration", "/api/v2/x", v2},
		{"integration", "/api/v2.1/x", with(v2, v21Extras...)},
		{"production", "/api/v2/x", with(v2, "X-Request-ID", "v4", "X-Session-ID", "v4", "X-Correlation-ID", "v4")},
		{"sandbox", "/api/v2.1/x", with(bearer, v21Extras...)},
	} {
		r := newRig(t, c.kind)
		if c.kind == "sandbox" {
			r.profile.UserID, r.profile.TenantKey, r.profile.TenantSecret, r.profile.CustomerID = "u", "k", "s", "c"
		}
		r.send(r.signIn(), flows.Draft{Method: "get", Path: c.path})
		testkit.Equal(t, c.kind+c.path, withoutIDs(r.last()), received{"GET", c.path, c.want, ""})
	}

	r := newRig(t, "integration")
	r.signIn()
	_, err := r.client().Refresh(t.Context())
	testkit.Must(t, err)
	testkit.Equal(t, "refresh", withoutIDs(r.last()),
		received{"POST", "/api/v2/auth/token/refresh", v2, `{"userSessionToken":"` + firstToken + `","internalTokenKey":"key-1"}`})
	_, err = r.client().SignOut(t.Context())
	testkit.Must(t, err)
	testkit.Equal(t, "sign-out", withoutIDs(r.last()), received{"POST", "/api/v2/auth/logout", v2, `{"userSessionToken":"` + firstToken + `"}`})
}

func TestWhichIDsStayAndWhichChange(t *testing.T) {
	r := newRig(t, "production")
	r.answer(http.StatusOK, `{"data":{"token":"`+firstToken+`","sessionId":"from-reply"}}`)
	s := r.signIn()
	ids := func() map[string]string {
		r.send(s, flows.Draft{Method: "GET", Path: "/x"})
		return r.last().Headers
	}
	first, second := ids(), ids()
	out, err := r.client().NewActivity(t.Context())
	testkit.Must(t, err)
	s = out.Session
	third := ids()
	for name, want := range map[string][2]bool{
		"X-Request-Id": {false, false}, "X-Activity-Id": {true, false}, "X-Correlation-Id": {true, false}, "X-Session-Id": {true, true},
	} {
		testkit.Equal(t, name+" stays", [2]bool{first[name] == second[name], first[name] == third[name]}, want)
	}
	testkit.Equal(t, "session ID", first["X-Session-Id"], "from-reply")
}

func TestAPasswordArrivesExactly(t *testing.T) {
	const password = ` a+b&c="%41" é'\ <	`
	r := newRig(t, "integration")
	flows.Password.Set(&r.profile, password+"\r\n")
	flows.Username.Set(&r.profile, " ada\u200b\n")
	r.signIn()
	var got struct{ Username, Password string }
	testkit.Must(t, json.Unmarshal([]byte(r.last().Body), &got))
	testkit.Equal(t, "fields", []string{got.Username, got.Password}, []string{"ada", password})
	testkit.Lacks(t, r.profile.Preview().Body, "%41")
}

func TestEditedHeaders(t *testing.T) {
	r := newRig(t, "integration")
	r.profile.Headers = append(r.profile.Headers, transport.Header{Name: "x-forwarded-for", Value: "203.0.113.7"})
	r.send(r.signIn(), flows.Draft{Method: "GET", Path: "/x", Edits: []flows.HeaderEdit{
		{Name: "x-tenant-id", Value: new("other")},
		{Name: "User-Agent", Off: true},
		{Name: "Authorization", Off: true},
		{Name: "X-User-Session-Token", Off: true},
		{Name: "X-Session-ID"},
		{Name: "X-Extra", Value: new("1")},
	}})
	testkit.Equal(t, "headers", withoutIDs(r.last()).Headers, with(signInHeaders,
		"X-Tenant-ID", "other", "User-Agent", "", "X-Forwarded-For", "203.0.113.7",
		"X-Session-Active", "true", "X-Activity-ID", "v4", "X-Session-ID", "v4", "X-Extra", "1"))
}
