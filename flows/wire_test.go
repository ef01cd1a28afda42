package flows_test

import (
	"encoding/json"
	"maps"
	"net/http"
	"runtime"
	"testing"

	"github.com/google/uuid"

	"fhauth/flows"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/testkit"
)

// The expectations in this file are literals from FinHub's guides. They read
// neither the table of environments nor the demo server.

// withHeaders copies headers and sets names to values, given in turn. An empty value removes the header.
func withHeaders(headers map[string]string, pairs ...string) map[string]string {
	headers = maps.Clone(headers)
	for i := 0; i < len(pairs); i += 2 {
		name := http.CanonicalHeaderKey(pairs[i])
		value := pairs[i+1]
		if value == "" {
			delete(headers, name)
		} else {
			headers[name] = value
		}
	}
	return headers
}

var (
	platforms     = map[string]string{"linux": "Linux", "darwin": "macOS", "windows": "Windows"}
	signInHeaders = withHeaders(map[string]string{},
		"Content-Type", "application/json",
		"X-Tenant-ID", "acme",
		"User-Agent", "fhauth/dev ("+runtime.GOOS+")",
		"sec-ch-ua-platform", platforms[runtime.GOOS],
		"X-Forwarded-For", "127.0.0.1")
	v21Extras = []string{"X-Forwarded-From", "fhauth", "platform", "web", "deviceId", "device-1"}
)

func TestSignInOnTheWire(t *testing.T) {
	clientCredentials := func(p *flows.Profile) {
		p.CustomerID = "c-1"
		p.CustomerSecret = "s3cret"
	}
	v21 := func(p *flows.Profile) {
		p.UserID = "u/1"
		p.TenantKey = "tk"
		p.TenantSecret = "ts"
		p.CustomerID = "c-1"
	}
	const v21Body = `{"username":"ada","password":"hunter2","tenantKey":"tk","tenantSecret":"ts"}`
	tests := map[string]struct {
		kind string
		fill func(*flows.Profile)
		want received
	}{
		"Integration never sends client credentials": {
			kind: "integration",
			fill: clientCredentials,
			want: received{
				Method:  "POST",
				URI:     "/api/v2/auth/token",
				Headers: signInHeaders,
				Body:    `{"username":"ada","password":"hunter2","accountType":"b2b","grantType":"password"}`,
			},
		},
		"values go as given": {
			kind: "integration",
			fill: func(p *flows.Profile) {
				p.Tenant = "0012345"
				p.AccountType = "TENANT_USER"
				p.GrantType = "client_credentials"
			},
			want: received{
				Method:  "POST",
				URI:     "/api/v2/auth/token",
				Headers: withHeaders(signInHeaders, "X-Tenant-ID", "0012345"),
				Body: `{"username":"ada","password":"hunter2",` +
					`"accountType":"TENANT_USER","grantType":"client_credentials"}`,
			},
		},
		"Playground with client credentials": {
			kind: "playground",
			fill: clientCredentials,
			want: received{
				Method:  "POST",
				URI:     "/api/v2/auth/sandbox/token",
				Headers: signInHeaders,
				Body: `{"username":"ada","password":"hunter2","accountType":"b2b",` +
					`"customerId":"c-1","customerKey":"c-1","customerSecret":"s3cret"}`,
			},
		},
		"Playground without": {
			kind: "playground",
			fill: func(p *flows.Profile) { p.Tenant = "" },
			want: received{
				Method:  "POST",
				URI:     "/api/v2/auth/token",
				Headers: withHeaders(signInHeaders, "X-Tenant-ID", ""),
				Body:    `{"username":"ada","password":"hunter2"}`,
			},
		},
		"Production": {
			kind: "production",
			fill: func(*flows.Profile) {},
			want: received{
				Method:  "POST",
				URI:     "/api/v2/auth/token",
				Headers: signInHeaders,
				Body:    `{"username":"ada","password":"hunter2","accountType":"b2b","grantType":"password"}`,
			},
		},
		"Production with client credentials": {
			kind: "production",
			fill: clientCredentials,
			want: received{
				Method:  "POST",
				URI:     "/api/v2/auth/token",
				Headers: signInHeaders,
				Body: `{"username":"ada","password":"hunter2","accountType":"b2b","grantType":"password",` +
					`"customerId":"c-1","customerSecret":"s3cret"}`,
			},
		},
		"Sandbox customer": {
			kind: "sandbox",
			fill: v21,
			want: received{
				Method:  "POST",
				URI:     "/api/v2.1/customer/individual/c-1/users/u%2F1/sessions",
				Headers: withHeaders(signInHeaders, v21Extras...),
				Body:    v21Body,
			},
		},
		"Sandbox admin": {
			kind: "sandbox",
			fill: func(p *flows.Profile) {
				v21(p)
				p.OrganizationID = "o-1"
			},
			want: received{
				Method:  "POST",
				URI:     "/api/v2.1/admin/organization/o-1/users/u%2F1/sessions",
				Headers: withHeaders(signInHeaders, v21Extras...),
				Body:    v21Body,
			},
		},
	}
	for name, test := range tests {
		f := newFixture(t, test.kind)
		test.fill(&f.profile)
		f.signIn()
		testkit.Equal(t, name, f.requests, []received{test.want})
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
	bearer := withHeaders(signInHeaders, "Authorization", "Bearer "+firstToken)
	v2 := withHeaders(bearer, "X-User-Session-Token", firstToken, "X-Session-Active", "true", "X-Activity-ID", "v4")
	tests := []struct {
		kind, path string
		want       map[string]string
	}{
		{
			kind: "playground",
			path: "/api/v2/x",
			want: v2,
		},
		{
			kind: "integration",
			path: "/api/v2/x",
			want: v2,
		},
		{
			kind: "integration",
			path: "/api/v2.1/x",
			want: withHeaders(v2, v21Extras...),
		},
		{
			kind: "production",
			path: "/api/v2/x",
			want: withHeaders(v2, "X-Request-ID", "v4", "X-Session-ID", "v4", "X-Correlation-ID", "v4"),
		},
		{
			kind: "sandbox",
			path: "/api/v2.1/x",
			want: withHeaders(bearer, v21Extras...),
		},
	}
	for _, test := range tests {
		f := newFixture(t, test.kind)
		if test.kind == "sandbox" {
			f.profile.UserID = "u"
			f.profile.TenantKey = "k"
			f.profile.TenantSecret = "s"
			f.profile.CustomerID = "c"
		}
		f.send(f.signIn(), flows.Draft{Method: "get", Path: test.path})
		testkit.Equal(t, test.kind+test.path, withoutIDs(f.lastRequest()), received{
			Method:  "GET",
			URI:     test.path,
			Headers: test.want,
		})
	}

	f := newFixture(t, "integration")
	f.signIn()
	_, err := f.client().Refresh(t.Context())
	testkit.Must(t, err)
	testkit.Equal(t, "refresh", withoutIDs(f.lastRequest()), received{
		Method:  "POST",
		URI:     "/api/v2/auth/token/refresh",
		Headers: v2,
		Body:    `{"userSessionToken":"` + firstToken + `","internalTokenKey":"key-1"}`,
	})

	_, err = f.client().SignOut(t.Context())
	testkit.Must(t, err)
	testkit.Equal(t, "sign-out", withoutIDs(f.lastRequest()), received{
		Method:  "POST",
		URI:     "/api/v2/auth/logout",
		Headers: v2,
		Body:    `{"userSessionToken":"` + firstToken + `"}`,
	})
}

func TestWhichIDsStayAndWhichChange(t *testing.T) {
	f := newFixture(t, "production")
	f.answer(http.StatusOK, `{"data":{"token":"`+firstToken+`","sessionId":"from-reply"}}`)
	s := f.signIn()
	ids := func() map[string]string {
		f.send(s, flows.Draft{Method: "GET", Path: "/x"})
		return f.lastRequest().Headers
	}
	first := ids()
	second := ids()
	out, err := f.client().NewActivity(t.Context())
	testkit.Must(t, err)
	s = out.Session
	third := ids()

	tests := []struct {
		header         string
		keptInActivity bool
		keptInSession  bool
	}{
		{header: "X-Request-Id"},
		{header: "X-Activity-Id", keptInActivity: true},
		{header: "X-Correlation-Id", keptInActivity: true},
		{header: "X-Session-Id", keptInActivity: true, keptInSession: true},
	}
	for _, test := range tests {
		id := first[test.header]
		testkit.Equal(t, test.header+" stays in an activity", id == second[test.header], test.keptInActivity)
		testkit.Equal(t, test.header+" stays in a new activity", id == third[test.header], test.keptInSession)
	}

	testkit.Equal(t, "session ID", first["X-Session-Id"], "from-reply")
}

func TestAPasswordArrivesExactly(t *testing.T) {
	const password = ` a+b&c="%41" é'\ <	`
	f := newFixture(t, "integration")
	finhub.Password.Set(&f.profile, password+"\r\n")
	finhub.Username.Set(&f.profile, " ada\u200b\n")
	f.signIn()
	var got struct{ Username, Password string }
	testkit.Must(t, json.Unmarshal([]byte(f.lastRequest().Body), &got))
	testkit.Equal(t, "username", got.Username, "ada")
	testkit.Equal(t, "password", got.Password, password)
	testkit.Lacks(t, f.profile.Preview().Body, "%41")
}

func TestEditedHeaders(t *testing.T) {
	f := newFixture(t, "integration")
	f.profile.Headers = append(f.profile.Headers, transport.Header{Name: "x-forwarded-for", Value: "203.0.113.7"})
	edits := []flows.HeaderEdit{
		{Name: "x-tenant-id", Value: new("other")},
		{Name: "User-Agent", Off: true},
		{Name: "Authorization", Off: true},
		{Name: "X-User-Session-Token", Off: true},
		{Name: "X-Session-ID"},
		{Name: "X-Extra", Value: new("1")},
	}
	f.send(f.signIn(), flows.Draft{Method: "GET", Path: "/x", Edits: edits})

	want := withHeaders(signInHeaders,
		"X-Tenant-ID", "other",
		"User-Agent", "",
		"X-Forwarded-For", "203.0.113.7",
		"X-Session-Active", "true",
		"X-Activity-ID", "v4",
		"X-Session-ID", "v4",
		"X-Extra", "1")
	testkit.Equal(t, "headers", withoutIDs(f.lastRequest()).Headers, want)
}
