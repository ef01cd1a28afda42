package source

import (
	"strings"
	"testing"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/readers"
	"fhauth/session/testkit"
)

func read(content string) *readers.Pass {
	p := readers.NewPass(content, testkit.Noon)
	Read(p)
	return p
}

const signIn = `import requests
BASE = "https://bank.example"
headers = {"X-Tenant-ID": "acme", "platform": "web"}
requests.post(f"{BASE}/api/v2/auth/token", headers=headers, json={"username": "ada", "password": secret})
`

func TestVariablesAreFollowedToTheRequest(t *testing.T) {
	part := read(signIn).Parts[0]
	testkit.Equal(t, "target", part.Request.Method+" "+part.Request.URL, "POST https://bank.example/api/v2/auth/token")
	testkit.Equal(t, "tenant", part.Request.Headers.Get("X-Tenant-ID"), "acme")
	testkit.Equal(t, "body", part.Request.Body, `{"username":"ada","password":"`+capture.Unknown+`"}`)
	testkit.Equal(t, "seen", part.Seen, capture.Seen{Headers: capture.All, Body: capture.All})
	testkit.Equal(t, "written", part.Written, true)
}

func TestHeadersAreNotAllSeenWhereMoreMayBeAdded(t *testing.T) {
	for _, more := range []string{
		"client.interceptors.add(sign)",
		"# ... more headers",
		"authorise(headers)",
		"x = " + strings.Repeat("(", 100) + strings.Repeat(")", 100),
	} {
		testkit.Equal(t, more, read(signIn + more).Parts[0].Seen.Headers, capture.Some)
	}
}

func TestBracketsPastTheLimitAreNamedAsUnread(t *testing.T) {
	p := read(signIn + "f" + strings.Repeat("(", 1<<16))
	testkit.Contains(t, strings.Join(p.Unread, " "), "more than 64 deep")
	testkit.Equal(t, "parts", len(p.Parts), 1)
}

func TestADumpWithNothingButAnAnswerMayBeAnEcho(t *testing.T) {
	const answer = "url: '/api/v2/accounts', status: 401"
	testkit.Equal(t, "bare", read("{ " + answer + " }").Parts[0].Kind, readers.Echo)

	part := read("{ " + answer + ", headers: { 'X-Tenant-ID': 'acme' } }").Parts[0]
	testkit.Equal(t, "with headers", part.Kind, readers.Standalone)
	testkit.Equal(t, "status", part.Response.Status, 401)
}

func TestAnotherServicesCodeIsLeftAlone(t *testing.T) {
	p := read(`session.get("https://other.example/v1/items", headers={"Accept": "*/*"})`)
	testkit.Equal(t, "parts", len(p.Parts), 0)
	testkit.Equal(t, "used", p.Used(0), false)
}

func TestABodysCodeIsNoStatus(t *testing.T) {
	response := read(`{'code': 401, 'data': {'errorType': 'SESSION_EXPIRED'}}`).Parts[0].Response
	testkit.Equal(t, "has a status", response.HasStatus(), false)
	testkit.Equal(t, "body", string(response.Body), `{"code":401,"data":{"errorType":"SESSION_EXPIRED"}}`)
}

func TestAStatusMayHaveACodeAndAMessage(t *testing.T) {
	part := read("uri: /api/v2/accounts\nresponse:\n  status:\n    code: 401\n    message: Unauthorized").Parts[0]
	testkit.Equal(t, "status", part.Response.Status, 401)
}
