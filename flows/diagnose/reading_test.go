package diagnose

import (
	"compress/zlib"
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

func TestAMailWrappedAtAnyWidthStaysHealthy(t *testing.T) {
	// As a mail client does, it breaks only at spaces.
	wrap := func(s string, width int) string {
		var out strings.Builder
		for line := range strings.Lines(s) {
			column := 0
			for _, word := range strings.SplitAfter(line, " ") {
				column += len(word)
				if column > width && column > len(word) {
					out.WriteString("\n")
					column = len(word)
				}
				out.WriteString(word)
			}
		}
		return out.String()
	}

	for width := 60; width <= 80; width++ {
		for _, command := range []string{request().asCurl(), request().asCmd()} {
			testkit.Equal(t, wrap(command, width), findingIDs(read(t, wrap(command, width), Options{}).Findings), "")
		}
	}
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

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := Read(cancelled, strings.NewReader(freshToken), 0, Options{})
	testkit.Equal(t, "cancelled", errors.Is(err, context.Canceled), true)
}

func TestATokenThatInflatesPastTheLimitIsNamed(t *testing.T) {
	var payload strings.Builder
	writer := zlib.NewWriter(&payload)
	_, err := writer.Write(make([]byte, 2<<20))
	testkit.Must(t, errors.Join(err, writer.Close()))
	raw := testkit.Sign(testkit.Segment(`{"alg":"HS256","zip":"DEF"}`) + "." + testkit.Segment(payload.String()))

	command := "curl https://api.finhub.cloud/api/v2/x -H 'Authorization: Bearer " + raw + "'"
	d, err := Read(t.Context(), strings.NewReader(command), 0, Options{Now: noon})
	testkit.Must(t, err)
	testkit.Contains(t, strings.Join(d.Unread, " "), "limit of 1 MiB")
}
