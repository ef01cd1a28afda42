package evidence

import (
	"strings"
	"testing"
	"time"

	"fhauth/flows/transport"
	"fhauth/session/testkit"
)

const (
	harURL     = "https://bank.example/api/v2.1/wallets"
	harRequest = `"request":{"method":"GET","url":"` + harURL + `","headers":[{"name":":path","value":"/"},` +
		`{"name":"X-Tenant-ID","value":7}]}`
	harRefusal = `{"response":{"content":{"text":"e30=","encoding":"base64"},"status":"401","headers":null},` +
		harRequest + `,"startedDateTime":"2030-01-01T12:00:00Z"}`
)

func harOf(creator string, entries ...string) string {
	return `{"log":{"creator":{"name":"` + creator + `"},"entries":[` + strings.Join(entries, ",") + `]}}`
}

func onlyItem(tb testing.TB, content string) (Item, Summary) {
	tb.Helper()
	items, summary := scanText(tb, content)
	if len(items) != 1 {
		tb.Fatalf("got %d items, want 1: %+v", len(items), items)
	}
	return items[0], summary
}

func TestAHARIsReadInAnyWrapping(t *testing.T) {
	file := harOf("Fiddler", harRefusal)
	large := harOf("Fiddler", `{"_frames":[`+strings.Repeat(`"a\\\"\\",`, maxText/8)+`0],`+harRefusal[1:])
	for name, content := range map[string]string{
		"plain":             file,
		"BOM":               "\ufeff" + file,
		"entries first":     `{"comment":"x","log":{"entries":[` + harRefusal + `],"version":"1.2"}}`,
		"a lone entry":      harRefusal,
		"an array":          "[\n" + harRefusal + "]",
		"behind words":      "See {this} and [that]:\n" + file + "\nThanks",
		"cut off":           strings.TrimSuffix(file, "}]}}"),
		"large":             large,
		"large, with words": "Here it is:\n" + large,
	} {
		item, summary := onlyItem(t, content)
		testkit.Equal(t, name+": headers", item.Request.Headers, transport.Headers{{Name: "X-Tenant-ID", Value: "7"}})
		testkit.Equal(t, name+": status", item.Response.Status, 401)
		testkit.Equal(t, name+": body", string(item.Response.Body), "{}")
		testkit.Equal(t, name+": seen", item.Seen, Whole)
		testkit.Equal(t, name+": damaged", summary.Damage != "", name == "cut off")
	}
}

func TestAHARsTimeIsReadOrSaidToBeUnread(t *testing.T) {
	at := func(started string) string { return `{"startedDateTime":` + started + `,` + harRequest + `}` }
	spellings := []string{`"2030-01-01T13:00:00.0000000+01:00"`, `"2030-01-01 12:00:00+0000"`, `1893499200000`}
	for _, started := range spellings {
		item, _ := onlyItem(t, at(started))
		testkit.Equal(t, started, item.Sent.UTC().Format(time.DateTime), "2030-01-01 12:00:00")
	}

	item, summary := onlyItem(t, at(`"teatime"`))
	testkit.Equal(t, "unread", item.Seen.TimeUnread, true)
	testkit.Contains(t, strings.Join(summary.Unread, " "), "time")
}

func TestOnlyABrowserMayHaveStrippedAuthorization(t *testing.T) {
	withCookie := strings.Replace(harRefusal, ":path", "cookie", 1)
	for content, want := range map[string]bool{
		harOf("WebInspector", harRefusal): true,
		harOf("WebInspector", withCookie): false,
		harOf("Firefox", harRefusal):      false,
		harOf("mitmproxy", harRefusal):    false,
	} {
		item, _ := onlyItem(t, content)
		testkit.Equal(t, content, item.Seen.Sanitised, want)
	}
}

func TestAHARsFormAndWhatItLeftOut(t *testing.T) {
	item, _ := onlyItem(t, harOf("Charles", `{"request":{"method":"POST","url":"`+harURL+`",`+
		`"queryString":[{"name":"a","value":"b c"}],"postData":{"params":[{"name":"password","value":"p%40ss"}]}},`+
		`"response":{"status":401,"content":{"size":9}}}`))
	testkit.Equal(t, "URL", item.Request.URL, harURL+"?a=b+c")
	testkit.Equal(t, "body", item.Request.Body, "password=p%40ss")
	testkit.Equal(t, "secrets", item.Secrets, []string{"p%40ss", "p@ss"})
	testkit.Equal(t, "seen", item.Seen, Seen{Body: All})
}

func TestAFailedRequestInAHARHasProvisionalHeaders(t *testing.T) {
	failed := `{` + harRequest + `,"response":{"status":0,"_error":"net::ERR_CERT_AUTHORITY_INVALID"}}`
	item, _ := onlyItem(t, harOf("WebInspector", failed))
	testkit.Equal(t, "cause", item.Failure.Cause, transport.ServerCertUntrusted)
	testkit.Equal(t, "headers", item.Seen.Headers, Some)
	testkit.Equal(t, "client", item.Client, Browser)
}

func TestOtherTrafficIsSkippedUnlessItHoldsASecret(t *testing.T) {
	picture := `{"request":{"url":"https://cdn.example/a.png?v=1"},"response":{"status":500}}`
	login := `{"request":{"url":"https://shop.example/in","postData":{"text":"password=tiger-7"}},` +
		`"response":{"status":500}}`
	items, summary := scanText(t, harOf("Firefox", picture, login, harRefusal))
	testkit.Equal(t, "skipped", summary.Skipped, 1)
	testkit.Equal(t, "body", items[0].Request.Body, "password=tiger-7")
	testkit.Equal(t, "answered", items[0].HasAnswer(), false)
}
