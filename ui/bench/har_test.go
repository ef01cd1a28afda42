//go:build linux

package bench

import (
	"bufio"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/google/uuid"

	"fhauth/session/testkit"
)

// harEntry is laid out as Chrome writes one. It takes the time, the URL, the
// request's further headers, a number that makes it unique, and the response's body and type.
const harEntry = `{"_initiator":{"type":"script","stack":{"callFrames":[{"functionName":"load","lineNumber":1}]}},
"_priority":"High","_resourceType":"fetch","cache":{},
"request":{"method":"GET","url":%[2]q,"httpVersion":"http/2.0","headers":[%[3]s
{"name":":method","value":"GET"},{"name":":scheme","value":"https"},{"name":"accept","value":"*/*"},
{"name":"accept-encoding","value":"gzip, deflate, br"},{"name":"accept-language","value":"en-GB,en;q=0.9"},
{"name":"cookie","value":"visit=v%08[4]d; theme=dark"},{"name":"referer","value":"https://shop.example/"},
{"name":"sec-ch-ua-platform","value":"\"Linux\""},{"name":"sec-fetch-mode","value":"cors"},
{"name":"user-agent","value":"Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 Chrome/131.0.0.0"}],
"queryString":[],"cookies":[{"name":"visit","value":"v%08[4]d"}],"headersSize":-1,"bodySize":0},
"response":{"status":200,"statusText":"","headers":[{"name":"cache-control","value":"max-age=600"},
{"name":"etag","value":"e%[4]d"},{"name":"server","value":"nginx"},{"name":"vary","value":"Origin"}],
"cookies":[],"content":{"mimeType":%[6]q,"text":%[5]q},"headersSize":-1,"bodySize":-1,"_error":null},
"startedDateTime":%[1]q,"time":41.5,"timings":{"blocked":1.2,"dns":-1,"send":0.2,"wait":38,"receive":2.1}}`

func finHubEntry(i int, body string) string {
	const headers = `{"name":"authorization","value":"Bearer %s"},{"name":"x-user-session-token","value":%[1]q},
{"name":"x-tenant-id","value":"acme"},{"name":"x-session-active","value":"true"},{"name":"x-activity-id","value":%q},
{"name":"content-type","value":"application/json"},{"name":"x-forwarded-for","value":"203.0.113.7"},`
	sent := fmt.Sprintf(headers, testkit.SessionToken(testkit.Noon, time.Hour, "key"), uuid.NewString())
	const url = "https://bank.example/api/v2/wallets"
	return fmt.Sprintf(harEntry, testkit.Noon.Format(time.RFC3339), url, sent, i, body, "application/json")
}

const (
	harOpening = `{"log":{"version":"1.2","creator":{"name":"WebInspector"},"pages":[],"entries":[`
	harClosing = "]}}"

	socketFrame = `{"type":"receive","time":1893499200.5,"opcode":1,` +
		`"data":"{\"price\":\"12.50\",\"pair\":\"EURUSD\"}"},`
)

// otherEntry is a script, a picture or a beacon from another host.
func otherEntry(i int) string {
	bodies := []string{
		strings.Repeat(`function a(b){return b.get("name")||"none"}`+"\n", 600),
		strings.Repeat("iVBORw0KGgoAAAANSUhEUgAA", 800),
		"", "ok", "",
	}
	url := fmt.Sprintf("https://cdn.example/assets/%d?v=3&lang=en", i)
	return fmt.Sprintf(harEntry, testkit.Noon.Format(time.RFC3339), url, "", i, bodies[i%len(bodies)], "text/plain")
}

// wallets is a reply that differs with i.
func wallets(i, count int) string {
	const wallet = `{"id":"wal-%d-%d","currency":"EUR","balance":"%d.50","status":"ACTIVE","owner":{"name":"Shop %[1]d"}}`
	list := make([]string, count)
	for n := range list {
		list[n] = fmt.Sprintf(wallet, i, n, i+n)
	}
	return `{"code":200,"message":"Success","data":[` + strings.Join(list, ",") + `]}`
}

// browsing writes 50 MB as a browser indents it, with one call in ten to FinHub.
func browsing(out *bufio.Writer) {
	_, _ = out.WriteString(harOpening)
	fill(out, 50*megabyte, func(i int) string {
		entry := otherEntry(i)
		if i%10 == 0 {
			entry = finHubEntry(i, wallets(i, 10))
		}
		indented, _ := json.MarshalIndent(json.RawMessage(entry), "      ", "  ")
		return string(indented) + ",\n"
	})
	_, _ = fmt.Fprint(out, finHubEntry(0, wallets(0, 10)), harClosing)
}

// busyBrowsing writes 50 MB on one line. Calls to FinHub are a quarter of its entries, and of its size.
func busyBrowsing(out *bufio.Writer) {
	oneLine := strings.NewReplacer("\n", "")
	_, _ = out.WriteString(harOpening)
	fill(out, 50*megabyte, func(i int) string {
		entry := otherEntry(i)
		if i%4 == 0 {
			entry = finHubEntry(i, wallets(i, 70))
		}
		return oneLine.Replace(entry) + ","
	})
	_, _ = fmt.Fprint(out, oneLine.Replace(finHubEntry(0, wallets(0, 70))), harClosing)
}

// hugeEntry writes a call to FinHub in which one mark gives way to 200 MB of a repeated text.
func hugeEntry(mark, opening, repeated, closing string) func(*bufio.Writer) {
	return func(out *bufio.Writer) {
		before, after, _ := strings.Cut(finHubEntry(0, "BODY"), mark)
		_, _ = fmt.Fprint(out, harOpening, before, opening)
		fill(out, 200*megabyte, func(int) string { return repeated })
		_, _ = fmt.Fprint(out, closing, after, harClosing)
	}
}
