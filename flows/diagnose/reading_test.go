package diagnose

import (
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"mime/quotedprintable"
	"strings"
	"testing"
	"time"

	"fhauth/flows/transport"
	"fhauth/session/testkit"
	"fhauth/session/token"
)

func hardWrap(s string, width int) string {
	var out strings.Builder
	for line := range strings.Lines(s) {
		for len(line) > width {
			cut := width
			if space := strings.LastIndexByte(line[:width], ' '); space > 4 {
				cut = space + 1
			}
			out.WriteString(line[:cut] + "\n")
			line = line[cut:]
		}
		out.WriteString(line)
	}
	return out.String()
}

func quotedPrintable(s string) string {
	var out strings.Builder
	encoder := quotedprintable.NewWriter(&out)
	_, _ = io.WriteString(encoder, s)
	_ = encoder.Close()
	return out.String()
}

func TestMailAndWindowsChangeNothing(t *testing.T) {
	const want = "token-expired tenant-mismatch"
	c := request().withToken(expiredToken).withHeader("X-Tenant-ID", "Acme").withResponse(401, `{"message":"No"}`)
	for _, clean := range []string{c.asCurl(), c.asHTTP(), strings.ReplaceAll(c.asCurl(), " \\\n ", "")} {
		mail := "Hi team,\n\nour curl call doesn't work. We ran:\n\n" + clean + "\nIt's urgent.\n-- \nAda"
		encoded := hardWrap(base64.StdEncoding.EncodeToString([]byte(mail)), 76)
		for name, mangled := range map[string]string{
			"in a mail":        mail,
			"UTF-16":           testkit.UTF16(strings.ReplaceAll(mail, "\n", "\r\n")),
			"BOM":              "\ufeff" + clean,
			"quoted twice":     "> > " + strings.ReplaceAll(mail, "\n", "\n> > "),
			"wrapped":          hardWrap(mail, 72),
			"double-spaced":    strings.ReplaceAll(mail, "\n", "\n\n"),
			"typographic":      strings.NewReplacer("'", "’", " ", "\u00a0", "-H", "–H").Replace(mail),
			"Windows-1252":     strings.NewReplacer("'", "\x92", "  ", "\xa0\xa0").Replace(mail),
			"quoted-printable": quotedPrintable(mail),
			"a base64 message": "From: a@example.com\nMIME-Version: 1.0\n" +
				"Content-Type: multipart/mixed; boundary=b\n\n--b\n" +
				"Content-Transfer-Encoding: base64\n\n" + encoded + "\n--b--\n",
			"a code fence": "```sh\n" + clean + "```\n",
		} {
			testkit.Equal(t, name+" "+clean[:4], findingIDs(read(t, mangled, Options{}).Findings), want)
		}
	}

	file := c.asHAR()
	for _, mangled := range []string{testkit.UTF16(file), "Here:\n```\n" + file + "\n```", "\x1b[32m" + file} {
		testkit.Equal(t, "HAR", findingIDs(read(t, mangled, Options{}).Findings), want)
	}
}

func TestDialectsOfCurl(t *testing.T) {
	const url = "https://integration.finhub.cloud/api/v2/auth/token"
	const body = `{"username":"ada","password":"it's","accountType":"b2b","grantType":"password"}`
	escaped := strings.ReplaceAll(body, `"`, `\"`)
	doubled := strings.ReplaceAll(body, `"`, `""`)
	posix := strings.ReplaceAll(body, "'", `'\''`)
	ansiC := strings.ReplaceAll(body, "'", `\u0027`)

	for name, command := range map[string]string{
		"guide": "curl --request POST \\\n  --url " + url +
			" \\\n  --header 'X-Tenant-ID: acme' \\\n  --data '\n" + posix + "\n'",
		"Postman": "curl --location '" + url + "' \\\n--header 'X-Tenant-ID: acme' \\\n--data-raw '" + posix + "'",
		"Chrome": "curl '" + url +
			"' \\\n  -H 'X-Tenant-ID: acme' \\\n  --data-raw $'" + ansiC + "' \\\n  --compressed",
		"Firefox":    `curl "` + url + `" -X POST -H "X-Tenant-ID: acme" --data-raw "` + doubled + `"`,
		"old cmd":    `curl "` + url + `" ^` + "\n" + ` -H "X-Tenant-ID: acme" ^` + "\n" + ` -d "` + escaped + `"`,
		"PowerShell": `PS C:\> curl.exe "` + url + "\" `\n -H \"X-Tenant-ID: acme\" `\n -d \"" + escaped + `"`,
		"terse": "T=acme\n$ curl -sSXPOST -H\"X-Tenant-ID: $T\" -o out.json -d\"" + escaped + "\" " + url +
			" | jq . ; rm -rf x",
	} {
		got := read(t, command, Options{}).Case.Request
		testkit.Equal(t, name+": method", got.Method, "POST")
		testkit.Equal(t, name+": URL", got.URL, url)
		testkit.Equal(t, name+": tenant", got.Headers.Get("X-Tenant-ID"), "acme")
		testkit.Equal(t, name+": body", strings.TrimSpace(got.Body), body)
	}
}

func TestWhatTheShellFillsInIsUnknown(t *testing.T) {
	c := request().withToken("$TOKEN").withHeader("X-Activity-ID", "$(uuidgen)")
	command := strings.ReplaceAll(c.asCurl(), "'", `"`)
	d := read(t, strings.Replace(command, `"Windows"`, "Windows", 1), Options{})
	testkit.Equal(t, "in double quotes", []any{firstID(d.Findings), d.Failed()}, []any{"placeholder-left", false})
	testkit.Equal(t, "in single quotes", read(t, request().withToken("$TOKEN").asCurl(), Options{}).Failed(), true)
	d = read(t, "curl -H @<(fhauth headers) https://integration.finhub.cloud/api/v2/x", Options{})
	testkit.Equal(t, "headers from a file", findingIDs(d.Findings), "")
	testkit.Contains(t, strings.Join(d.Notes, ""), "headers are in the evidence")
}

func TestCurlsTrace(t *testing.T) {
	c := signIn()
	trace := "*   Trying 203.0.113.9:443...\n" +
		"* Connected to integration.finhub.cloud (203.0.113.9) port 443 (#0)\n" +
		"} [5 bytes data]\n" +
		"> POST /api/v2/auth/token HTTP/2\n" +
		"> Host: integration.finhub.cloud\n" +
		"> " + strings.ReplaceAll(c.Headers.String(), "\n", "\n> ") + "Content-Length: 90\n" +
		"> \n" +
		"} [90 bytes data]\n" +
		"100    90    0     0  100    90      0    450 --:--:-- --:--:-- --:--:--   452< HTTP/2 401 \n" +
		"< date: Tue, 01 Jan 2030 12:00:00 GMT\n" +
		"< \n" +
		"{ [40 bytes data]\n" +
		"* Connection #0 to host left intact\n" +
		`{"message":"Invalid credentials"}ada@host:~$ `
	d := read(t, trace, Options{})
	testkit.Equal(t, "alone", []any{findingIDs(d.Findings), d.AsOfSource}, []any{"bad-credentials", FromEvidence})
	testkit.Contains(t, d.Report(), "Invalid credentials")
	testkit.Contains(t, strings.Join(d.Notes, ""), "body is not in the evidence")

	d = read(t, c.replaceInBody("grantType", "grant").asCurl()+trace, Options{})
	testkit.Equal(t, "after its command", findingIDs(d.Findings), "field-missing bad-credentials")
}

func TestAHARRecordedByChromium(t *testing.T) {
	d := read(t, testkit.Read(t, "testdata/chromium.har"), Options{})
	testkit.Equal(t, "findings", findingIDs(d.Findings), "token-expired")
	testkit.Equal(t, "evidence", d.Evidence, "HAR file with 3 requests to FinHub (2 more skipped)")
	testkit.Lacks(t, d.Report(), "open-sesame", "cookie-value", "eyJ")
}

func TestAHARRelatesItsEntries(t *testing.T) {
	long := testkit.SessionToken(noon.Add(-2*time.Hour), 24*time.Hour, "k")
	granted := signIn().withResponse(200, `{"userSessionToken":"`+long+`","expires_in":3600}`)
	granted.date = noon.Add(-2 * time.Hour)
	foreign := call{Request: transport.Request{Method: "GET", URL: "https://ads.example/api/v2/track"}}
	foreign = foreign.withResponse(500, strings.Repeat(`é\"`, 600_000))
	late := request().withToken(long).withResponse(401, "{}").harEntry(noon)

	d := read(t, har(granted.harEntry(granted.date), foreign.harEntry(noon), late, late), Options{})
	testkit.Equal(t, "findings", findingIDs(d.Findings), "token-expired")
	testkit.Contains(t, d.Findings[0].Message, "expired 1 h before", "sign-in reply", "and in 1 more")

	elsewhere := request().withToken(long).withOrigin("http://playground.finhub.cloud:8080").harEntry(granted.date)
	d = read(t, har(granted.harEntry(granted.date), elsewhere), Options{})
	testkit.Equal(t, "sent elsewhere", firstID(d.Findings), "wrong-environment")

	whole := har(late, late)
	testkit.Contains(t, read(t, whole[:len(whole)-50], Options{}).Report(), "cut off after entry 1")
}

func TestALogIsGroupedByToken(t *testing.T) {
	for name, layout := range map[string]string{
		"ISO":        "2006-01-02T15:04:05.000Z07:00 INFO auth=Bearer TOKEN again=TOKEN",
		"access log": `ip - - [02/Jan/2006:15:04:05 -0700] "GET /x?t=TOKEN&y" ok`,
		"JSON":       `{"token":"TOKEN","time":"2006-01-02T15:04:05Z07:00"}`,
		"dump":       "2006/01/02 15:04:05 -07:00 request\n  Authorization: Bearer TOKEN",
	} {
		line := func(after time.Duration, raw string) string {
			at := noon.Add(after).In(time.FixedZone("", 2*60*60))
			return strings.ReplaceAll(at.Format(layout), "TOKEN", raw) + "\n"
		}
		// Padded past the size at which text is streamed, with lines that straddle chunks.
		for _, repeats := range []int{1, 25_000} {
			healthy := strings.Repeat(line(-time.Minute, freshToken), repeats)
			log := line(0, expiredToken) + healthy + line(-30*time.Minute, expiredToken)
			d := read(t, log, Options{At: noon.AddDate(1, 0, 0)})
			testkit.Equal(t, name, findingIDs(d.Findings), "token-expired")
			testkit.Contains(t, d.Findings[0].Message, token.Fingerprint(expiredToken), "14 min before its last use",
				"2 times, from 2030-01-01 11:30:00 UTC to 2030-01-01 12:00:00 UTC")
			testkit.Equal(t, name+": uses", []int{len(d.Tokens), d.Tokens[1].Count}, []int{2, repeats})
		}
	}
}

func TestEveryTokenOfACrowdedLogIsJudged(t *testing.T) {
	var log strings.Builder
	for i := range 31_000 {
		log.WriteString("2030-01-01T12:00:00Z " + testkit.SessionToken(noon, time.Hour, fmt.Sprint(i)) + "\n")
	}
	d := read(t, log.String()+"2030-01-01T12:00:00Z "+expiredToken, Options{})
	testkit.Equal(t, "findings and tokens listed", []any{findingIDs(d.Findings), len(d.Tokens)},
		[]any{"token-expired", maxListed})
}

func TestWhatCannotBeReadIsSaid(t *testing.T) {
	for _, c := range []struct{ evidence, says string }{
		{"", "a curl command"},
		{"Hello, curl is not working. Any idea?", "a curl command"},
		{"\x89PNG\r\n\x1a\n\x00\x00", "an image"},
		{"\x1f\x8b\x08", "compressed"},
		{har(), "no entries"},
		{har(`{"request":{"method":"GET","url":"https://example.com/"}}`), "no call to FinHub"},
		{har(strings.Repeat("[", 600)), "limit of 512"},
		{testkit.Token(`{"a":"` + strings.Repeat("x", token.MaxSize) + `"}`), "limit of 1 MiB"},
		{testkit.Token(`{"a":` + strings.Repeat("[", 600) + `}`), "limit of 512"},
		{testkit.Token(`{"a":"` + strings.Repeat("x", 5*token.MaxSize) + `"}`), "limit of 1 MiB"},
	} {
		_, err := Read(t.Context(), strings.NewReader(c.evidence), 0, Options{Now: noon})
		testkit.Fails(t, err, c.says)
	}

	_, err := Read(t.Context(), strings.NewReader(har()), 513<<20, Options{})
	testkit.Fails(t, err, "512 MiB")

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = Read(cancelled, strings.NewReader(freshToken), 0, Options{})
	testkit.Equal(t, "cancelled", errors.Is(err, context.Canceled), true)
}
