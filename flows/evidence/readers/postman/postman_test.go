package postman

import (
	"strings"
	"testing"
	"time"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/jsonstream"
	"fhauth/flows/evidence/readers"
	"fhauth/flows/transport"
	"fhauth/session/testkit"
)

const (
	collection = `{"info":{"name":"Bank"},"item":[{"name":"Wallets","item":[{"request":{"method":"POST",
"url":{"raw":"{{base}}/api/v2/wallets/:id","variable":[{"key":"id","value":"w1"}]},
"header":[{"key":"X-Tenant-ID","value":"{{tenant}}"},{"key":"X-Activity-ID","value":"{{$guid}}"},
{"key":"X-Client-Secret","value":"old-secret-1","disabled":true}],
"body":{"mode":"raw","raw":"{\"n\": {{$randomInt}}}","options":{"raw":{"language":"json"}}}}}]}],
"auth":{"type":"bearer","bearer":[{"key":"token","value":"{{token}}"}]},
"variable":[{"key":"tenant","value":"acme"},{"key":"base","value":"https://old.example"}]}`

	environment = `{"name":"Test","values":[{"key":"base","value":"https://bank.example"},
{"key":"token","value":"unused-1","enabled":false},{"key":"pw","value":"tiger-7","type":"secret"}]}`
)

func read(tb testing.TB, files ...string) (items []capture.Item, remarks readers.Remarks) {
	tb.Helper()
	keep := func(item capture.Item) { items = append(items, item) }
	out := &readers.Output{Remarks: &remarks, Now: testkit.Noon, Keep: keep}

	reader := New()
	for _, file := range files {
		testkit.Equal(tb, "known", reader.Knows(file), true)
		testkit.Must(tb, reader.Read(jsonstream.FromString(file), out))
	}
	reader.Finish(out)
	return items, remarks
}

func onlyItem(tb testing.TB, files ...string) (capture.Item, readers.Remarks) {
	tb.Helper()
	items, remarks := read(tb, files...)
	if len(items) != 1 {
		tb.Fatalf("got %d items, want 1: %+v", len(items), items)
	}
	return items[0], remarks
}

func TestOtherJSONIsNotKnown(t *testing.T) {
	for _, head := range []string{`{"item":[{"id":1}]}`, `{"values":[["1","line"]]}`, `{"run":7}`, `[{}]`, `{`} {
		testkit.Equal(t, head, New().Knows(head), false)
	}
}

func TestACutOffCollectionIsRefused(t *testing.T) {
	cut, _, _ := strings.Cut(collection, `"auth"`)
	err := New().Read(jsonstream.FromString(cut), &readers.Output{Remarks: &readers.Remarks{}})
	testkit.Fails(t, err, "cut off")
}

func TestAScriptThatAddsHeadersHidesSome(t *testing.T) {
	item, _ := onlyItem(t, collection)
	testkit.Equal(t, "without a script", item.Seen.Headers, capture.All)

	item, _ = onlyItem(t, `{"event":[{"script":{"exec":["pm.request.headers.add(h)"]}}],`+collection[1:])
	testkit.Equal(t, "with one", item.Seen.Headers, capture.Some)
}

func TestAScriptThatWritesTheBodyHidesIt(t *testing.T) {
	item, _ := onlyItem(t, `{"event":[{"script":{"exec":["pm.request.body.update(b)"]}}],`+collection[1:])
	testkit.Equal(t, "body", item.Request.Body, "")
	testkit.Equal(t, "body seen", item.Seen.Body, capture.None)
}

func TestACollectionIsFilledInFromItsEnvironment(t *testing.T) {
	for name, files := range map[string][]string{
		"after":  {collection, environment},
		"before": {environment, collection},
		"a dump": {`{"version":1,"collections":[` + collection + `],"environments":[` + environment + `]}`},
	} {
		item, _ := onlyItem(t, files...)
		testkit.Equal(t, name, item.Request, transport.Request{
			Method: "POST",
			URL:    "https://bank.example/api/v2/wallets/w1",
			Body:   `{"n": "` + capture.Unknown + `"}`,
			Headers: transport.Headers{
				{Name: "X-Tenant-ID", Value: "acme"},
				{Name: "X-Activity-ID", Value: capture.Unknown},
				{Name: "Authorization", Value: "Bearer {{token}}"},
				{Name: "Content-Type", Value: "application/json"},
				{Name: "User-Agent", Value: "PostmanRuntime/" + capture.Unknown},
				{Name: "Accept", Value: "*/*"},
			},
		})
	}
}

func TestAVariableThatIsSetElsewhereIsUnknown(t *testing.T) {
	script := `{"event":[{"script":{"exec":["pm.environment.set(\"token\", x)"]}}],` + collection[1:]
	cases := map[string][]string{"was not sent": {collection}, "script": {script, environment}}
	for why, files := range cases {
		item, remarks := onlyItem(t, files...)
		testkit.Equal(t, why, item.Request.Headers.Get("Authorization"), "Bearer "+capture.Unknown)
		testkit.Contains(t, strings.Join(remarks.Notes, " "), "variable token", why)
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
	item, remarks := onlyItem(t, `{"values":[{"key":"session","value":"`+raw+`"}]}`)
	testkit.Equal(t, "token", item.Token, raw)
	testkit.Contains(t, strings.Join(remarks.Unread, " "), "Ask for the collection")
}

func TestANewmanReportShowsWhatWasSent(t *testing.T) {
	const request = `{"method":"GET","url":{"protocol":"https","host":["bank","example"],"path":["api","v2","x"]},` +
		`"header":[{"key":"X-Tenant-ID","value":"{{tenant}}"}]}`
	items, _ := read(t, `{"collection":`+collection+`,"run":{"timings":{"started":1893499200000},`+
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
	testkit.Equal(t, "seen", item.Seen, capture.Seen{})
}

func TestANewmanReportWithSortedKeysSaysThatItsTimeIsUnread(t *testing.T) {
	item, remarks := onlyItem(t, `{"collection":`+collection+`,"run":{"executions":[{"request":`+
		`{"method":" get ","url":"https://bank.example/api/v2/x"},"response":{"code":401}}],`+
		`"timings":{"started":1893499200000}}}`)
	testkit.Equal(t, "method", item.Request.Method, "GET")
	testkit.Contains(t, strings.Join(remarks.Unread, " "), "its time was not read")
}
