//go:build linux

package bench

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"fhauth/session/testkit"
	"fhauth/ui/e2e"
)

// harEntry is laid out as Chrome writes one. It takes the time, the URL, the
// request's further headers, a number that makes it unique, and the response's body.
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
"cookies":[],"content":{"mimeType":"text/plain","text":%[5]q},"headersSize":-1,"bodySize":-1,"_error":null},
"startedDateTime":%[1]q,"time":41.5,"timings":{"blocked":1.2,"dns":-1,"send":0.2,"wait":38,"receive":2.1}}`

func finHubEntry(i int, body string) string {
	const headers = `{"name":"authorization","value":"Bearer %s"},{"name":"x-user-session-token","value":%[1]q},
{"name":"x-tenant-id","value":"acme"},{"name":"x-session-active","value":"true"},{"name":"x-activity-id","value":%q},
{"name":"content-type","value":"application/json"},{"name":"x-forwarded-for","value":"203.0.113.7"},`
	sent := fmt.Sprintf(headers, testkit.SessionToken(testkit.Noon, time.Hour, "key"), uuid.NewString())
	return fmt.Sprintf(harEntry, testkit.Noon.Format(time.RFC3339), "https://bank.example/api/v2/wallets", sent, i, body)
}

func writeHAR(b *testing.B, writeEntries func(out *bufio.Writer)) string {
	b.Helper()
	path := filepath.Join(b.TempDir(), "session.har")
	file, err := os.Create(path)
	testkit.Must(b, err)

	out := bufio.NewWriter(file)
	_, _ = fmt.Fprint(out, `{"log":{"version":"1.2","creator":{"name":"WebInspector"},"pages":[],"entries":[`)
	writeEntries(out)
	_, _ = fmt.Fprint(out, "]}}")
	testkit.Must(b, errors.Join(out.Flush(), file.Close()))
	return path
}

// writeBrowsing writes 50 MB of scripts, pictures and beacons, with one call in ten to FinHub.
func writeBrowsing(out *bufio.Writer) {
	script := strings.Repeat(`function a(b){return b.get("name")||"none"}`+"\n", 600)
	picture := strings.Repeat("iVBORw0KGgoAAAANSUhEUgAA", 800)
	wallets := `{"data":[` + strings.Repeat(`{"id":"wal-001","currency":"EUR","balance":"12.50"},`, 20) + `{}]}`
	others := []string{script, picture, "", "ok", ""}

	for i, size := 0, 0; size < 50e6; i++ {
		url := fmt.Sprintf("https://cdn.example/assets/%d?v=3&lang=en", i)
		entry := fmt.Sprintf(harEntry, testkit.Noon.Format(time.RFC3339), url, "", i, others[i%len(others)])
		if i%10 == 0 {
			entry = finHubEntry(i, wallets)
		}

		indented, _ := json.MarshalIndent(json.RawMessage(entry), "      ", "  ")
		n, _ := fmt.Fprintf(out, "%s,\n", indented)
		size += n
	}
	_, _ = fmt.Fprint(out, finHubEntry(0, wallets))
}

// hugeEntry writes a call to FinHub in which one mark gives way to 200 MB of a repeated text.
func hugeEntry(mark, opening, repeated, closing string) func(*bufio.Writer) {
	return func(out *bufio.Writer) {
		before, after, _ := strings.Cut(finHubEntry(0, "BODY"), mark)
		_, _ = fmt.Fprint(out, before, opening)
		for range 200_000_000 / len(repeated) {
			_, _ = out.WriteString(repeated)
		}
		_, _ = fmt.Fprint(out, closing, after)
	}
}

func BenchmarkHAR(b *testing.B) {
	const frame = `{"type":"receive","time":1893499200.5,"opcode":1,"data":"{\"price\":\"12.50\",\"pair\":\"EURUSD\"}"},`
	for _, har := range []struct {
		name    string
		entries func(*bufio.Writer)
	}{
		{"50MB", writeBrowsing},
		{"200MB-body", hugeEntry("BODY", "", "iVBORw0KGgoAAAANSUhEUgAA", "")},
		{"200MB-frames", hugeEntry(`"cache":{}`, `"_webSocketMessages":[`, frame, "{}]")},
	} {
		b.Run(har.name, func(b *testing.B) {
			u := e2e.NewUser(b)
			path := writeHAR(b, har.entries)
			ours := timer(b, u, "HAR file", "fhauth", "diagnose", path)
			peer := timer(b, u, "200", "jq", "-r", `.log.entries[] | "\(.request.url) \(.response.status)"`, path)
			compare(b, ours, peer)
			b.ReportMetric(peakMemoryMB(b, u.Command("fhauth", "diagnose", path)), "peak-MB")
		})
	}
}
