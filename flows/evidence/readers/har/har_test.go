package har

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
	address = "https://bank.example/api/v2.1/wallets"
	request = `"request":{"method":"GET","url":"` + address + `","headers":[{"name":":path","value":"/"},` +
		`{"name":"X-Tenant-ID","value":7}]}`
	refusal = `{"response":{"content":{"text":"e30=","encoding":"base64"},"status":"401","headers":null},` +
		request + `,"startedDateTime":"2030-01-01T12:00:00Z"}`
	picture = `{"request":{"url":"https://cdn.example/a.png?v=1"},"response":{"status":500}}`
)

func fileOf(creator string, entries ...string) string {
	return `{"log":{"creator":{"name":"` + creator + `"},"entries":[` + strings.Join(entries, ",") + `]}}`
}

func read(content string) (items []capture.Item, remarks readers.Remarks, err error) {
	keep := func(item capture.Item) { items = append(items, item) }
	err = New().Read(jsonstream.FromString(content), &readers.Output{Remarks: &remarks, Now: testkit.Noon, Keep: keep})
	return items, remarks, err
}

func onlyItem(tb testing.TB, content string) (capture.Item, readers.Remarks) {
	tb.Helper()
	testkit.Equal(tb, "known", New().Knows(content), true)
	items, remarks, err := read(content)
	testkit.Must(tb, err)
	if len(items) != 1 {
		tb.Fatalf("got %d items, want 1: %+v", len(items), items)
	}
	return items[0], remarks
}

func TestAnyPartOfAFileIsRead(t *testing.T) {
	for name, content := range map[string]string{
		"whole":         fileOf("Fiddler", refusal),
		"entries first": `{"comment":"x","log":{"entries":[` + refusal + `],"version":"1.2"}}`,
		"the log":       `{"entries":[` + refusal + `]}`,
		"a lone entry":  refusal,
		"an array":      "[\n" + refusal + "]",
		"cut off":       strings.TrimSuffix(fileOf("Fiddler", refusal), "}]}}"),
	} {
		item, remarks := onlyItem(t, content)
		testkit.Equal(t, name+": headers", item.Request.Headers, transport.Headers{{Name: "X-Tenant-ID", Value: "7"}})
		testkit.Equal(t, name+": status", item.Response.Status, 401)
		testkit.Equal(t, name+": body", string(item.Response.Body), "{}")
		testkit.Equal(t, name+": seen", item.Seen, capture.Whole)
		testkit.Equal(t, name+": damaged", remarks.Damage != "", name == "cut off")
	}
}

func TestOtherJSONIsNotKnown(t *testing.T) {
	for _, head := range []string{`{"log":"a line"}`, `{"request":{"url":"/x"}}`, `{"entries":[{"msg":"a"}]}`, `[1]`, `{`} {
		testkit.Equal(t, head, New().Knows(head), false)
	}
}

func TestAFileWithNothingToJudgeSaysWhy(t *testing.T) {
	for content, why := range map[string]string{
		fileOf("Firefox"):               "has no entries",
		fileOf("Firefox", picture):      "no call to FinHub",
		fileOf("Firefox", picture)[:70]: "cut off before any call",
	} {
		_, _, err := read(content)
		testkit.Fails(t, err, why)
	}
}

func TestATimeIsReadOrSaidToBeUnread(t *testing.T) {
	at := func(started string) string { return `{"startedDateTime":` + started + `,` + request + `}` }
	spellings := []string{`"2030-01-01T13:00:00.0000000+01:00"`, `"2030-01-01 12:00:00+0000"`, `1893499200000`}
	for _, started := range spellings {
		item, _ := onlyItem(t, at(started))
		testkit.Equal(t, started, item.Sent.UTC().Format(time.DateTime), "2030-01-01 12:00:00")
	}

	item, remarks := onlyItem(t, at(`"teatime"`))
	testkit.Equal(t, "unread", item.Seen.TimeUnread, true)
	testkit.Contains(t, strings.Join(remarks.Unread, " "), "time")
}

func TestOnlyABrowserMayHaveStrippedAuthorization(t *testing.T) {
	withCookie := strings.Replace(refusal, ":path", "cookie", 1)
	for content, want := range map[string]bool{
		fileOf("WebInspector", refusal):    true,
		fileOf("WebInspector", withCookie): false,
		fileOf("Firefox", refusal):         false,
		fileOf("mitmproxy", refusal):       false,
	} {
		item, _ := onlyItem(t, content)
		testkit.Equal(t, content, item.Seen.Sanitised, want)
	}
}

func TestAFormAndWhatWasLeftOut(t *testing.T) {
	item, _ := onlyItem(t, fileOf("Charles", `{"request":{"method":"POST","url":"`+address+`",`+
		`"queryString":[{"name":"a","value":"b c"}],"postData":{"params":[{"name":"password","value":"p%40ss"}]}},`+
		`"response":{"status":401,"content":{"size":9}}}`))
	testkit.Equal(t, "URL", item.Request.URL, address+"?a=b+c")
	testkit.Equal(t, "body", item.Request.Body, "password=p%40ss")
	testkit.Equal(t, "seen", item.Seen, capture.Seen{Body: capture.All})
}

func TestAFailedRequestHasProvisionalHeaders(t *testing.T) {
	failed := `{` + request + `,"response":{"status":0,"_error":"net::ERR_CERT_AUTHORITY_INVALID"}}`
	item, _ := onlyItem(t, fileOf("WebInspector", failed))
	testkit.Equal(t, "cause", item.Failure.Cause, transport.ServerCertUntrusted)
	testkit.Equal(t, "headers", item.Seen.Headers, capture.Some)
	testkit.Equal(t, "client", item.Client, capture.Browser)
}

func TestOtherTrafficIsSkippedAndCounted(t *testing.T) {
	login := `{"request":{"url":"https://shop.example/in","postData":{"text":"password=tiger-7"}},` +
		`"response":{"status":0}}`
	item, remarks := onlyItem(t, fileOf("Firefox", picture, login, refusal))
	testkit.Equal(t, "URL", item.Request.URL, address)
	testkit.Equal(t, "skipped", remarks.Skipped, 2)
	testkit.Equal(t, "unread", len(remarks.Unread), 0)
}

func TestAReplyMayShowThatARequestIsFinHubs(t *testing.T) {
	call := `{"request":{"url":"https://gateway.example/api/v2/accounts"},"response":{"status":401,"content":{"text":`
	item, remarks := onlyItem(t, fileOf("Firefox", call+`"Sign in"}}}`, call+`"{\"code\":401,\"message\":\"No\"}"}}}`))
	testkit.Equal(t, "body", item.Response.Text(), `{"code":401,"message":"No"}`)
	testkit.Equal(t, "skipped", remarks.Skipped, 1)
}

func TestWhatIsCutOffIsNotTakenForWhole(t *testing.T) {
	file := fileOf("Firefox", `{`+request+`,"response":{"status":401,"content":{"text":"No entry"}}}`)
	inBody, _, _ := strings.Cut(file, " entry")
	item, _ := onlyItem(t, inBody)
	testkit.Equal(t, "body", item.Response.Text(), "No")
	testkit.Equal(t, "seen", item.Seen.ResponseBody, capture.Some)

	inRequest, _, _ := strings.Cut(file, "X-Tenant")
	_, _, err := read(inRequest)
	testkit.Fails(t, err, "cut off before any call")
}

func TestAListOfHeadersPastTheLimitIsNotAllSeen(t *testing.T) {
	const header = `{"name":"X-Padding","value":"0123456789"},`
	padding := strings.Repeat(header, maxValue/len(header)+1)
	entry := strings.Replace(refusal, `"headers":[`, `"headers":[`+padding, 1)

	item, _ := onlyItem(t, fileOf("Fiddler", entry))
	testkit.Equal(t, "headers seen", item.Seen.Headers, capture.Some)
}
