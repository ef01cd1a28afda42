package demo_test

import (
	"cmp"
	"context"
	"maps"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"fhauth/flows/demo"
	"fhauth/session/testkit"
)

// v21Call is a request written by hand, so that the table of routes has no part in it.
func v21Call(server *demo.Server, method, path, body string, changes map[string]string) (int, gjson.Result) {
	headers := map[string]string{
		"Content-Type": "application/json", "X-Tenant-ID": demo.Tenant, "User-Agent": "test",
		"sec-ch-ua-platform": "Linux", "X-Forwarded-For": "127.0.0.1", "X-Forwarded-From": "test", "deviceId": "d",
	}
	maps.Copy(headers, changes)

	request := httptest.NewRequestWithContext(context.Background(), method, path, strings.NewReader(body))
	for name, value := range headers {
		request.Header.Set(name, value)
	}
	response := httptest.NewRecorder()
	server.ServeHTTP(response, request)
	return response.Code, gjson.Parse(response.Body.String())
}

const (
	adminPath      = "/api/v2.1/admin/organization/org-789/users/user-123/sessions"
	individualPath = "/api/v2.1/customer/individual/cust-456/users/user-123/sessions"
	businessPath   = "/api/v2.1/customer/organization/org-789/users/user-123/sessions"
	cardsPath      = "/api/auth/login"

	passwordOnly  = `{"username":"demo@example.com","password":"open-sesame"}`
	withTenantKey = `{"username":"demo@example.com","password":"open-sesame",` +
		`"tenantKey":"demo-tenant-key","tenantSecret":"demo-tenant-secret"}`
	cardsBody = `{"email":"demo@example.com","password":"open-sesame","tenantId":"1234567"}`
)

func TestEachV21SignInIsEnforced(t *testing.T) {
	for name, test := range map[string]struct {
		path, body, without string
		want                int
	}{
		"admin":                     {path: adminPath, body: withTenantKey},
		"admin with no tenant key":  {path: adminPath, body: passwordOnly},
		"admin with a wrong secret": {adminPath, strings.Replace(withTenantKey, "-secret", "", 1), "", 401},
		"admin with no device":      {adminPath, withTenantKey, "deviceId", 400},
		"individual":                {path: individualPath, body: withTenantKey},
		"individual with no key":    {individualPath, passwordOnly, "", 400},
		"business":                  {path: businessPath, body: withTenantKey},
		"business with no key":      {businessPath, passwordOnly, "", 400},
		"business as a customer":    {strings.Replace(businessPath, "org-789", "cust-456", 1), withTenantKey, "", 401},
		"cards":                     {path: cardsPath, body: cardsBody},
		"cards with a username":     {cardsPath, withTenantKey, "", 400},
		"cards with two tenants":    {cardsPath, strings.Replace(cardsBody, "1234567", "7", 1), "", 400},
		"cards with no device":      {cardsPath, cardsBody, "deviceId", 400},
	} {
		changes := map[string]string{test.without: ""}
		got, _ := v21Call(demo.New(time.Minute, time.Now), "POST", test.path, test.body, changes)
		testkit.Equal(t, name, got, cmp.Or(test.want, http.StatusOK))
	}
}

func TestDeleteEndsOnlyItsOwnSession(t *testing.T) {
	server := demo.New(time.Minute, time.Now)
	for path, other := range map[string]string{
		adminPath: businessPath, businessPath: individualPath, individualPath: adminPath,
	} {
		_, reply := v21Call(server, "POST", path, withTenantKey, nil)
		id := "/" + reply.Get("data.sessionId").Str
		bearer := map[string]string{"Authorization": "Bearer " + reply.Get("data.token").Str}
		status := func(method, path string, headers map[string]string) int {
			got, _ := v21Call(server, method, path, "", headers)
			return got
		}

		testkit.Equal(t, "with no token", status("DELETE", path+id, nil), http.StatusUnauthorized)
		testkit.Equal(t, "another ID", status("DELETE", path+"/s-1", bearer), http.StatusNotFound)
		testkit.Equal(t, "another route", status("DELETE", other+id, bearer), http.StatusNotFound)
		testkit.Equal(t, "its own", status("DELETE", path+id, bearer), http.StatusOK)
		testkit.Equal(t, "afterwards", status("GET", "/api/v2/demo/whoami", bearer), http.StatusUnauthorized)
	}
}
