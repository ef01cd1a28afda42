package evidence

import (
	"archive/zip"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"fhauth/flows/transport"
	"fhauth/session/testkit"
)

const (
	postmanCollection = `{"info":{"name":"Bank"},"item":[{"name":"Wallets","item":[{"request":{"method":"POST",
"url":{"raw":"{{base}}/api/v2/wallets/:id","variable":[{"key":"id","value":"w1"}]},
"header":[{"key":"X-Tenant-ID","value":"{{tenant}}"},{"key":"X-Activity-ID","value":"{{$guid}}"},
{"key":"X-Client-Secret","value":"old-secret-1","disabled":true}],
"body":{"mode":"raw","raw":"{\"n\": {{$randomInt}}}","options":{"raw":{"language":"json"}}}}}]}],
"auth":{"type":"bearer","bearer":[{"key":"token","value":"{{token}}"}]},
"variable":[{"key":"tenant","value":"acme"},{"key":"base","value":"https://old.example"}]}`

	postmanEnvironment = `{"name":"Test","values":[{"key":"base","value":"https://bank.example"},
{"key":"token","value":"unused-1","enabled":false},{"key":"pw","value":"tiger-7","type":"secret"}]}`
)

func TestACollectionIsFilledInFromItsEnvironment(t *testing.T) {
	for name, content := range map[string]string{
		"after":  postmanCollection + "\n" + postmanEnvironment,
		"before": "Ours:\n" + postmanEnvironment + "\nand\n" + postmanCollection,
		"a dump": `{"version":1,"collections":[` + postmanCollection + `],"environments":[` + postmanEnvironment + `]}`,
	} {
		item, summary := onlyItem(t, content)
		testkit.Equal(t, name, item.Request, transport.Request{
			Method: "POST",
			URL:    "https://bank.example/api/v2/wallets/w1",
			Body:   `{"n": "` + Unknown + `"}`,
			Headers: transport.Headers{
				{Name: "X-Tenant-ID", Value: "acme"},
				{Name: "X-Activity-ID", Value: Unknown},
				{Name: "Authorization", Value: "Bearer {{token}}"},
				{Name: "Content-Type", Value: "application/json"},
				{Name: "User-Agent", Value: "PostmanRuntime/" + Unknown},
				{Name: "Accept", Value: "*/*"},
			},
		})
		testkit.Contains(t, strings.Join(summary.Secrets, " "), "old-secret-1", "unused-1", "tiger-7")
	}
}

func TestAWrappedCollectionStillGetsTheEnvironmentFromAnotherFile(t *testing.T) {
	for _, collection := range []string{"```json\n" + postmanCollection + "\n```\n", "// ours\n" + postmanCollection} {
		var archive strings.Builder
		writer := zip.NewWriter(&archive)
		for i, content := range []string{collection, postmanEnvironment} {
			file, err := writer.Create(fmt.Sprint(i, ".json"))
			testkit.Must(t, err)
			_, err = io.WriteString(file, content)
			testkit.Must(t, err)
		}
		testkit.Must(t, writer.Close())

		item, _ := onlyItem(t, archive.String())
		testkit.Equal(t, "tenant", item.Request.Headers.Get("X-Tenant-ID"), "acme")
	}
}

func TestAVariableThatIsSetElsewhereIsUnknown(t *testing.T) {
	script := `{"event":[{"script":{"exec":["pm.environment.set(\"token\", x)"]}}],` + postmanCollection[1:]
	cases := map[string]string{"was not sent": postmanCollection, "script": script + postmanEnvironment}
	for why, content := range cases {
		item, summary := onlyItem(t, content)
		testkit.Equal(t, why, item.Request.Headers.Get("Authorization"), "Bearer "+Unknown)
		testkit.Contains(t, strings.Join(summary.Notes, " "), "variable token", why)
	}
}

func TestASavedExampleIsAnExchange(t *testing.T) {
	const request = `{"method":"POST","url":"bank.example/oauth/token","auth":{"type":"basic",` +
		`"basic":{"username":"a","password":"b"}},` +
		`"body":{"mode":"urlencoded","urlencoded":[{"key":"x","value":"1 2"}]}}`
	item, _ := onlyItem(t, `{"item":[{"request":`+request+`,"response":[{"originalRequest":`+request+
		`,"code":401,"body":"No"}]}]}`)
	testkit.Equal(t, "URL", item.Request.URL, "http://bank.example/oauth/token")
	testkit.Equal(t, "auth", item.Request.Headers.Get("Authorization"), "Basic YTpi")
	testkit.Equal(t, "body", item.Request.Body, "x=1+2")
	testkit.Equal(t, "response", item.Response, &transport.Response{Status: 401, Body: []byte("No")})
}

func TestADumpsFlatCollection(t *testing.T) {
	item, _ := onlyItem(t, `{"version":1,"collections":[{"order":[],"folders":[{"id":"f","auth":{"type":"bearer",`+
		`"bearer":[{"key":"token","value":"t"}]}}],"requests":[{"folder":"f","url":"https://bank.example/api/v2/x",`+
		`"method":"PUT","headers":"X-Tenant-ID: acme\n//X-Off: 1\n","dataMode":"raw","rawModeData":"{}"}]}]}`)
	testkit.Equal(t, "headers", item.Request.Headers[:3], transport.Headers{
		{Name: "X-Tenant-ID", Value: "acme"},
		{Name: "Authorization", Value: "Bearer t"},
		{Name: "Content-Type", Value: "text/plain"},
	})
}

func TestAnEnvironmentAloneGivesItsTokens(t *testing.T) {
	raw := testkit.SessionToken(testkit.Noon, time.Hour, "key")
	item, summary := onlyItem(t, `{"values":[{"key":"session","value":"`+raw+`"}]}`)
	testkit.Equal(t, "token", item.Token, raw)
	testkit.Contains(t, strings.Join(summary.Unread, " "), "Ask for the collection")

	_, err := Scan(t.Context(), strings.NewReader(postmanEnvironment), 0, testkit.Noon, func(Item) {})
	testkit.Fails(t, err, "ask for the collection")
}

func TestANewmanReportShowsWhatWasSent(t *testing.T) {
	const request = `{"method":"GET","url":{"protocol":"https","host":["bank","example"],"path":["api","v2","x"]},` +
		`"header":[{"key":"X-Tenant-ID","value":"{{tenant}}"}]}`
	items, _ := scanText(t, `{"collection":`+postmanCollection+`,"run":{"timings":{"started":1893499200000},`+
		`"executions":[{"request":`+request+`,"response":{"code":401,"stream":{"type":"Buffer","data":[78,111]}}},`+
		`{"request":`+request+`,"requestError":{"code":"ECONNREFUSED"}}]}}`)
	testkit.Equal(t, "items", len(items), 2)
	testkit.Equal(t, "URL", items[0].Request.URL, "https://bank.example/api/v2/x")
	testkit.Equal(t, "tenant", items[0].Request.Headers.Get("X-Tenant-ID"), "{{tenant}}")
	testkit.Equal(t, "body", string(items[0].Response.Body), "No")
	testkit.Equal(t, "sent", items[0].Sent.Unix(), int64(1893499200))
	testkit.Equal(t, "cause", items[1].Failure.Cause, transport.ConnectionRefused)
}

func TestARunShowsOnlyStatuses(t *testing.T) {
	item, _ := onlyItem(t, `{"results":[{"id":"1","url":"https://bank.example/api/v2/x","responseCode":{"code":403}}],`+
		`"collection":{"requests":[{"id":"1","method":"GET"}]}}`)
	testkit.Equal(t, "method", item.Request.Method, "GET")
	testkit.Equal(t, "status", item.Response.Status, 403)
	testkit.Equal(t, "seen", item.Seen, Seen{})
}

func TestATokenToFillInIsNoSecret(t *testing.T) {
	for _, placeholder := range []string{"YOUR_TOKEN", "<access token>"} {
		_, summary := onlyItem(t, strings.Replace(postmanCollection, "{{token}}", placeholder, 1))
		testkit.Equal(t, placeholder, summary.Secrets, []string{"old-secret-1"})
	}
}

func TestANewmanReportWithSortedKeysSaysThatItsTimeIsUnread(t *testing.T) {
	item, summary := onlyItem(t, `{"collection":`+postmanCollection+`,"run":{"executions":[{"request":`+
		`{"method":" get ","url":"https://bank.example/api/v2/x"},"response":{"code":401}}],`+
		`"timings":{"started":1893499200000}}}`)
	testkit.Equal(t, "method", item.Request.Method, "GET")
	testkit.Contains(t, strings.Join(summary.Unread, " "), "its time was not read")
}
