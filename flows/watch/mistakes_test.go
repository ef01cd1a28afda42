package watch_test

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"strings"
	"testing"
	"time"

	"fhauth/flows/demo"
	"fhauth/flows/finhub"
	"fhauth/session/testkit"
	"fhauth/session/token"
)

// client is right until a test changes something about it.
type client struct {
	t       *testing.T
	url     string
	clock   *testkit.Clock
	headers map[string]string // "" leaves one out
	body    map[string]string // of the sign-in
	token   string
}

func newClient(t *testing.T, url string, clock *testkit.Clock) *client {
	return &client{
		t: t, url: url, clock: clock,
		headers: map[string]string{
			finhub.AuthorizationHeader: "Bearer TOKEN", finhub.TokenHeader: "TOKEN", "X-Session-Active": "true",
			finhub.ActivityHeader: "0b9e7a52-3c1d-4f6e-8a7b-5c4d3e2f1a0b",
		},
		body: map[string]string{
			"username": demo.Username, "password": demo.Password, "accountType": "b2b", "grantType": "password",
		},
	}
}

func (c *client) post(path string, body map[string]string, headers map[string]string) string {
	all := map[string]string{
		"Content-Type": "application/json", "X-Tenant-ID": demo.Tenant, "User-Agent": "python-requests/2",
		"sec-ch-ua-platform": "Linux", "X-Forwarded-For": "127.0.0.1",
	}
	maps.Copy(all, headers)
	content, _ := json.Marshal(body)
	request, err := http.NewRequestWithContext(c.t.Context(), http.MethodPost, c.url+path, strings.NewReader(string(content)))
	testkit.Must(c.t, err)
	for name, value := range all {
		if value != "" {
			request.Header.Set(name, strings.ReplaceAll(value, "TOKEN", c.token))
		}
	}

	response, err := http.DefaultClient.Do(request)
	testkit.Must(c.t, err)
	defer response.Body.Close()
	reply, _ := io.ReadAll(response.Body)
	c.clock.Advance(time.Second)
	return string(reply)
}

func (c *client) signIn() { c.token = token.InReply(c.post("/api/v2/auth/token", c.body, nil)) }
func (c *client) call()   { c.post("/api/v2/demo/echo", map[string]string{}, c.headers) }

func (c *client) refresh(key string) {
	body := map[string]string{"userSessionToken": c.token, "internalTokenKey": key}
	reply := c.post(finhub.RefreshPath, body, c.headers)
	if renewed := token.InReply(reply); renewed != "" {
		c.token = renewed
	}
}

func (c *client) key() string {
	decoded, _ := token.Decode(c.token)
	return decoded.RefreshKey()
}

func withHeader(name, value string) func(*client) {
	return func(c *client) {
		c.signIn()
		c.headers[name] = value
		c.call()
	}
}

func withField(name, value string, attempts int) func(*client) {
	return func(c *client) {
		c.body[name] = value
		maps.DeleteFunc(c.body, func(_, value string) bool { return value == "" })
		for range attempts {
			c.signIn()
		}
	}
}

func after(wait time.Duration, act func(*client)) func(*client) {
	return func(c *client) {
		c.signIn()
		c.clock.Advance(wait)
		act(c)
	}
}

func TestEachMistakeGetsItsFinding(t *testing.T) {
	refresh := func(c *client) {
		c.refresh(c.key())
		c.call()
	}
	mistakes := []struct {
		want string
		run  func(*client)
	}{
		{"", after(55*time.Minute, refresh)},
		{"header-missing error", withHeader("X-Session-Active", "")},
		{"header-invalid error", withHeader(finhub.TokenHeader, "Bearer TOKEN")},
		{"header-invalid error", withHeader(finhub.ActivityHeader, "activity-1")},
		{"placeholder-left error", withHeader(finhub.AuthorizationHeader, "Bearer {token}")},
		{"tenant-mismatch error", withHeader(finhub.TenantHeader, "7654321")},
		{"field-missing error", withField("grantType", "", 1)},
		{"secret-in-body", withField("customerSecret", "not-for-here", 1)},
		{"bad-credentials error", withField("password", "close-sesame", 1)},
		{"password-retried error", withField("password", "close-sesame", 2)},
		{"sign-in-repeated warning", withField("password", demo.Password, 3)},
		{"retry-after-ignored error", withField("password", demo.Password, 32)},
		{"token-expired error", after(time.Hour, (*client).call)},
		{"refresh-too-early warning", after(time.Minute, refresh)},
		{"refresh-key-mismatch error", after(55*time.Minute, func(c *client) { c.refresh("another-key") })},
	}

	for _, mistake := range mistakes {
		t.Run(mistake.want, func(t *testing.T) {
			clock := new(testkit.Clock)
			w := start(t, nil, clock.Now)
			mistake.run(newClient(t, w.URL, clock))

			verdicts, d := finish(t, w)
			var found, live string
			for _, finding := range d.Findings {
				found += fmt.Sprintln(finding.ID, finding.Severity)
			}
			for _, verdict := range verdicts {
				live += strings.Join(verdict.Findings, " ")
			}

			id, _, _ := strings.Cut(mistake.want, " ")
			testkit.Contains(t, found, mistake.want)
			testkit.Contains(t, live, id)
			testkit.Equal(t, "something was found", found+live != "", mistake.want != "")
			testkit.Lacks(t, d.Report(), demo.Password, "close-sesame", "not-for-here", "eyJ")
		})
	}
}
