package flows_test

import (
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"testing"
	"time"

	"fhauth/flows"
	"fhauth/flows/diagnose"
	"fhauth/session/store"
	"fhauth/session/testkit"
)

// As in wire_test.go, the expectations are literals from FinHub's guides.

func newV21Fixture(t *testing.T, kind, signIn string) *fixture {
	t.Helper()
	f := newFixture(t, kind)
	f.answer(http.StatusOK, v21Reply(`"s/1"`))
	f.profile.SignIn = signIn
	f.profile.OrganizationID = "o-1"
	f.profile.CustomerID = "c-1"
	f.profile.UserID = "u-1"
	f.profile.TenantKey = "tk"
	f.profile.TenantSecret = "ts"
	return f
}

// v21Reply has a token that API v2 could refresh, and another userId than was signed in with.
func v21Reply(sessionID string) string {
	return fmt.Sprintf(`{"data":{"token":%q,"expiresIn":3600,"userId":"other","sessionId":%s}}`, firstToken, sessionID)
}

func TestEachV21SignInOnTheWire(t *testing.T) {
	const withTenantKey = `{"username":"ada","password":"hunter2","tenantKey":"tk","tenantSecret":"ts"}`
	headers := withHeaders(signInHeaders, v21Extras...)
	bearer := withHeaders(headers, "Authorization", "Bearer "+firstToken)

	for name, route := range map[string]struct{ path, body string }{
		"admin":      {"/api/v2.1/admin/organization/o-1/users/u-1/sessions", withTenantKey},
		"individual": {"/api/v2.1/customer/individual/c-1/users/u-1/sessions", withTenantKey},
		"Business":   {"/api/v2.1/customer/organization/o-1/users/u-1/sessions", withTenantKey},
		"cards":      {"/api/auth/login", `{"email":"ada","password":"hunter2","tenantId":"acme"}`},
	} {
		for _, kind := range []string{"sandbox", "production", "demo"} {
			f := newV21Fixture(t, kind, name)
			testkit.Equal(t, "renewable", f.signIn().Lifetime.Renewable, false)
			_, err := f.client().Refresh(t.Context())
			testkit.Fails(t, err, "no known refresh request")

			f.clock.Advance(2 * time.Hour)
			again, err := f.client().Usable(t.Context())
			testkit.Must(t, err)
			f.send(again.Session, flows.Draft{Method: "GET", Path: "/api/v2.1/x"})

			f.answer(http.StatusNoContent, "")
			out, err := f.client().SignOut(t.Context())
			testkit.Must(t, err)

			signIn := received{Method: "POST", URI: route.path, Headers: headers, Body: route.body}
			want := []received{signIn, signIn, {Method: "GET", URI: "/api/v2.1/x", Headers: bearer}}
			if name == "cards" {
				testkit.Contains(t, out.Summary+out.Warnings[0], "locally only", "cards sign-in has no known sign-out")
			} else {
				want = append(want, received{Method: "DELETE", URI: route.path + "/s%2F1", Headers: bearer})
				testkit.Contains(t, out.Summary, "Signed out")
			}
			testkit.Equal(t, name+" in "+kind, f.requests, want)
		}
	}
}

func TestAnAdminSendsTheTenantKeyOnlyIfGiven(t *testing.T) {
	f := newV21Fixture(t, "sandbox", "admin")
	f.profile.TenantSecret = ""
	_, err := f.client().SignIn(t.Context())
	testkit.Fails(t, err, "FHAUTH_TENANT_SECRET")

	f.profile.TenantKey = ""
	f.signIn()
	testkit.Equal(t, "body", f.lastRequest().Body, `{"username":"ada","password":"hunter2"}`)
}

func TestASignInThatIsNotOfferedIsNotSent(t *testing.T) {
	for _, test := range []struct{ kind, name, says string }{
		{"integration", "admin", "Integration does not offer the admin sign-in"},
		{"playground", "cards", "Playground does not offer the cards sign-in"},
		{"sandbox", "root", "use one of auto, admin, individual, business, cards"},
	} {
		f := newV21Fixture(t, test.kind, test.name)
		_, err := f.client().SignIn(t.Context())
		testkit.Fails(t, err, test.says)
		testkit.Equal(t, "requests", len(f.requests), 0)
	}
}

func TestWithNoSessionIDNothingIsDeleted(t *testing.T) {
	for _, id := range []string{`null`, `""`, `".."`, `"."`} {
		f := newV21Fixture(t, "sandbox", "individual")
		f.answer(http.StatusOK, v21Reply(id))
		f.signIn()

		out, err := f.client().SignOut(t.Context())
		testkit.Must(t, err)
		testkit.Contains(t, out.Summary+out.Warnings[0], "locally only", "no sessionId")
		testkit.Equal(t, "requests", len(f.requests), 1)
	}
}

func TestARefusedDeleteStillForgetsTheSession(t *testing.T) {
	f := newV21Fixture(t, "sandbox", "business")
	f.signIn()
	f.answer(http.StatusNotFound, `{"message":"No such session"}`)

	out, err := f.client().SignOut(t.Context())
	testkit.Must(t, err)
	testkit.Contains(t, out.Summary+out.Warnings[0], "locally only", "No such session")
	_, err = f.client().Session()
	testkit.Equal(t, "forgotten", errors.Is(err, flows.ErrSignedOut), true)
}

func TestASandboxSessionOfVersionOneIsSignedOutAtTheServer(t *testing.T) {
	for id, path := range map[string]string{
		`"organization_id":"o-1"`: "/api/v2.1/admin/organization/o-1/users/u-1/sessions/s-1",
		`"customer_id":"c-1"`:     "/api/v2.1/customer/individual/c-1/users/u-1/sessions/s-1",
	} {
		f := newFixture(t, "sandbox")
		content := fmt.Sprintf(`{"version":1,"session":{"environment":"sandbox","kind":"sandbox","token":"t",
			"settings":{"base_url":%q,"tenant":"acme","username":"ada","user_id":"u-1",%s},
			"reply":[{"name":"sessionId","value":"s-1"}]}}`, f.profile.BaseURL, id)
		dir := t.TempDir()
		testkit.Must(t, os.WriteFile(filepath.Join(dir, "session-sandbox.json"), []byte(content), 0o600))
		f.store = store.New(dir, store.Plain, nil)

		_, err := f.client().SignOut(t.Context())
		testkit.Must(t, err)
		testkit.Equal(t, "request", f.lastRequest().Method+" "+f.lastRequest().URI, "DELETE "+path)
	}
}

func TestAReplyThatAsksForMoreSaysWhatToDo(t *testing.T) {
	const secondFactor, newPassword = "fhauth cannot finish", "/api/v2/auth/changePassword"
	for _, test := range []struct {
		status        int
		body, id, fix string
	}{
		{200, `{"data":{"token":"` + firstToken + `","twoFaInfo":[{"login":true}]}}`, "two-factor", secondFactor},
		{200, `{"twoFaInfo":[{"login":true}]}`, "two-factor", secondFactor},
		{401, `{"data":{"errorType":"INVALID_2FA_CODE"}}`, "two-factor", secondFactor},
		{200, `{"isPasswordExpired":true}`, "password-expired", newPassword},
		{401, `{"data":{"errorType":"PASSWORD_EXPIRED"}}`, "password-expired", newPassword},
		{403, `{"message":"Your password has expired"}`, "password-expired", newPassword},
	} {
		f := newV21Fixture(t, "sandbox", "individual")
		f.answer(test.status, test.body)
		out, err := f.client().SignIn(t.Context())
		testkit.Fails(t, err, "sign-in failed")

		findings := diagnose.Failure(out, err, f.profile.Env)
		testkit.Equal(t, test.body, findings[0].ID, test.id)
		testkit.Contains(t, findings[0].Fix, test.fix)
	}

	f := newV21Fixture(t, "sandbox", "individual")
	f.answer(http.StatusOK, `{"token":"`+firstToken+`","isPasswordExpired":true,"twoFaInfo":[{"login":false}]}`)
	out, err := f.client().SignIn(t.Context())
	testkit.Must(t, err)
	testkit.Contains(t, out.Warnings[0], "has expired", newPassword)
}

func TestAV21SessionInProductionIsJudgedByItsOwnHeaders(t *testing.T) {
	f := newV21Fixture(t, "production", "admin")
	s := f.signIn()
	f.answer(http.StatusForbidden, `{"message":"No"}`)

	findings := diagnose.Answer(f.send(s, flows.Draft{Method: "GET", Path: "/api/v2.1/x"}), f.profile.Env, s)
	testkit.Equal(t, "findings", len(findings), 1)
	testkit.Equal(t, "finding", findings[0].ID, "forbidden")
}
