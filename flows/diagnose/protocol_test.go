package diagnose

import (
	"strings"
	"testing"
	"time"

	"fhauth/session/testkit"
)

const (
	sandboxOrigin    = "https://sandbox.finhub.cloud"
	productionOrigin = "https://api.finhub.cloud"
	v21SignInBody    = `{"username":"ada","password":"a-password","tenantKey":"a-key","tenantSecret":"a-secret"}`
)

func v21Token() string {
	return testkit.Token(`{"iss":"muse-proxy-bff","tenantId":"acme","exp":` + unixAfter(time.Hour) + `}`)
}

func v21Post(address, body string) call {
	c := signIn().withHeader("X-Forwarded-From", "app").withHeader("deviceId", "d-1")
	c.URL = address
	c.Body = body
	return c
}

func v21Get(address string) call {
	c := v21Post(address, "").withHeader("Content-Type", "").withHeader("Authorization", "Bearer "+v21Token())
	c.Method = "GET"
	return c
}

func oauthPost(contentType, body string) call {
	c := v21Post("https://gateway.finhub.cloud/oauth2/token", body)
	c.Headers = nil
	return c.withHeader("Content-Type", contentType)
}

func TestDocumentedRequestsAreHealthy(t *testing.T) {
	upload := v21Get(sandboxOrigin+"/api/v2.1/fincard/virtual/common/file/upload").
		withHeader("Content-Type", "multipart/form-data; boundary=x")
	upload.Method = "POST"

	for _, c := range []call{
		v21Post(sandboxOrigin+"/api/v2.1/admin/organization/o1/users/u1/sessions", v21SignInBody),
		v21Post(productionOrigin+"/api/v2.1/customer/individual/c1/users/u1/sessions", v21SignInBody),
		v21Post(sandboxOrigin+"/api/v2.1/customer/organization/o1/users/u1/sessions", v21SignInBody),
		v21Post(productionOrigin+"/api/v2.1/admin/session/login", `{"username":"ada","password":"a-password"}`),
		v21Post(sandboxOrigin+"/api/auth/login", `{"email":"a@b.test","password":"a-password","tenantId":"acme"}`),
		v21Post(productionOrigin+"/api/v2/auth/changePassword", `{"password":"a-password"}`),
		oauthPost("application/json", `{"grant_type":"client_credentials","client_id":"c","client_secret":"a-secret"}`),
		oauthPost("application/x-www-form-urlencoded", "grant_type=client_credentials"),
		v21Get(productionOrigin + "/api/v2.1/wallets/customer/c1"),
		v21Get("https://integration.finhub.cloud/api/v2.1/wallets/customer/c1"),
		upload,
	} {
		// With no answer, so that the server's consent excuses nothing.
		testkit.Equal(t, c.URL, findingIDs(read(t, c.asHTTP(), Options{}).Findings), "")
	}
}

func TestATokenStaysInTheEnvironmentThatSharesItsHost(t *testing.T) {
	granted := signIn().withOrigin(sandboxOrigin).withResponse(200, `{"userSessionToken":"`+freshToken+`"}`)
	wallets := request().withHeader("X-Forwarded-From", "app").withHeader("deviceId", "d-1").withResponse(200, "{}")
	wallets.URL = sandboxOrigin + "/api/v2.1/wallets/customer/c1"
	testkit.Equal(t, "findings", findingIDs(read(t, spaced(time.Second, granted, wallets), Options{}).Findings), "")
}

func TestWhatARefusalMeans(t *testing.T) {
	customer := v21Post(sandboxOrigin+"/api/v2.1/customer/individual/c1/users/u1/sessions", v21SignInBody)
	wallets := v21Get(sandboxOrigin + "/api/v2.1/wallets/customer/c1")
	missing := `{"code":500,"message":"Missing required header(s)","data":{"missingHeaders":["X-User-ID"]}}`
	for _, c := range []struct {
		call      call
		ids, says string
	}{
		{customer.withResponse(403, "{}"), "forbidden", "tenantKey and tenantSecret"},
		{customer.withResponse(404, "{}"), "unexpected-response", "no such user"},
		{customer.withResponse(401, `{"data":{"errorType":"INVALID_2FA_CODE"}}`), "two-factor", "second factor"},
		{wallets.withResponse(404, "{}"), "unexpected-response", "activated"},
		{wallets.withResponse(422, "{}"), "bad-request", "business rule"},
		{wallets.withResponse(400, missing), "header-missing", "X-User-ID"},
		{wallets.withResponse(200, missing), "header-missing", "X-User-ID"},
		{
			oauthPost("application/x-www-form-urlencoded", "a=b").withResponse(400, `{"error":"invalid_client"}`),
			"bad-credentials", "client ID",
		},
		{
			request().withHeader("X-Session-Active", "").withResponse(403, `{"message":"The role lacks permission"}`),
			"forbidden header-missing", "permissions",
		},
		{
			request().withHeader("X-User-Session-Token", "").withResponse(401, `{"message":"The token has expired"}`),
			"header-missing", "X-User-Session-Token",
		},
	} {
		findings := read(t, c.call.asHTTP(), Options{}).Findings
		testkit.Equal(t, c.says, findingIDs(findings), c.ids)
		testkit.Contains(t, findings[0].Message+findings[0].Fix, c.says)
	}
}

func TestWhatTheCustomerHidIsNoFault(t *testing.T) {
	unsigned := freshToken[:strings.LastIndexByte(freshToken, '.')+1]
	for _, hidden := range []string{
		freshToken[:50] + "...",
		freshToken[:20] + "…" + freshToken[len(freshToken)-6:],
		unsigned + "REDACTED",
		unsigned + "[removed]",
		unsigned + strings.Repeat("x", 60),
		"eyJ*****",
		"<hidden>",
	} {
		for _, c := range []call{
			request().withToken(hidden),
			request().withHeader("Authorization", "Bearer "+hidden),
		} {
			accepted := read(t, c.withResponse(200, "{}").asHTTP(), Options{})
			testkit.Equal(t, hidden+" accepted", accepted.Failed(), false)
			refused := read(t, c.withResponse(401, "{}").asHTTP(), Options{})
			testkit.Equal(t, hidden+" refused", firstID(refused.Findings), "unauthorized")
		}
	}

	for _, standIn := range []string{"<token>", unsigned, expiredToken} {
		d := read(t, request().withToken(standIn).withResponse(200, "{}").asHTTP(), Options{})
		testkit.Equal(t, standIn+" accepted", d.Failed(), false)
	}
}

func TestATenantThatTheServerAcceptedIsAnErrorOnlyIfAnotherWasExpected(t *testing.T) {
	evidence := request().withHeader("X-Tenant-ID", "0042").withResponse(200, "{}").asHTTP()
	testkit.Equal(t, "none expected", read(t, evidence, Options{}).Failed(), false)
	testkit.Equal(t, "another expected", read(t, evidence, Options{Tenant: "acme"}).Failed(), true)
}

func TestOneCauseIsSaidOnce(t *testing.T) {
	wrong := request().withHeader("X-Session-Active", "yes").withHeader("X-User-Session-Token", "Bearer "+freshToken).
		withResponse(401, `{"message":"No such session"}`)
	findings := read(t, wrong.asHTTP(), Options{}).Findings
	testkit.Equal(t, "ids", findingIDs(findings), "header-invalid")
	testkit.Contains(t, findings[0].Message, "starts with Bearer", "`yes`", "HTTP 401", "No such session")
	testkit.Lacks(t, findings[0].Cause, "401")
	testkit.Equal(t, "corrections", findings[0].Corrections, []Correction{
		{InHeader, "X-User-Session-Token", Change, "<the token>"},
		{InHeader, "X-Session-Active", Change, "true"},
	})

	unexplained := request().withToken(expiredToken).withResponse(404, "{}")
	testkit.Equal(t, "a status with another cause", findingIDs(read(t, unexplained.asHTTP(), Options{}).Findings),
		"unexpected-response token-expired")
}

func TestAHeaderOfAGuessedEnvironmentIsOnlyAWarning(t *testing.T) {
	const signIn = "> POST /api/v2/auth/token HTTP/1.1\n> Host: bank.example\n> User-Agent: curl/8\n" +
		"> Content-Type: application/json\n> Content-Length: 80\n> X-Tenant-ID: 1234567\n>\n" +
		"< HTTP/1.1 401 Unauthorized\n<\n"

	findings := read(t, signIn, Options{}).Findings
	testkit.Equal(t, "findings", findingIDs(findings), "bad-credentials header-missing")
	testkit.Equal(t, "severity", findings[1].Severity, Warning)
}
