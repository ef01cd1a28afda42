package decode

import (
	"strings"
	"testing"
	"time"

	"fhauth/session/testkit"
)

const trace = "* Connected to x\n> GET /a HTTP/1.1\n> Host: x\n>\n< HTTP/1.1 401 No\n< A: b\n<\n{}"

func quoted(s string) string { return "> " + strings.ReplaceAll(s, "\n", "\n> ") }

func TestDamageIsUndone(t *testing.T) {
	raw := testkit.SessionToken(testkit.Noon, time.Hour, "acme")
	request := "POST /a HTTP/1.1\nHost: x\n\n{\n  \"a\": 1\n}"
	for name, c := range map[string]struct{ given, want string }{
		"line ends":        {"a\r\n  b\r\r\nc\rd", "a\n  b\nc\nd"},
		"colours":          {"\x1b[1;31ma\x1b[0m\x1b[?25h\x1b]0;title\a", "a"},
		"a word processor": {"curl\u00a0–header “A: b” –d ‘c’", `curl --header "A: b" -d 'c'`},
		"entities":         {"-H &quot;A: b&quot; ?a=1&amp;b=2&region=eu", `-H "A: b" ?a=1&b=2&region=eu`},
		"quoted-printable": {"a=3Db=\r\nc=C2=A0d", "a=bc d"},
		"hidden":           {"a\u200bb", "ab"},
		"a quoted request": {quoted(request), request},
		"a quoted trace":   {quoted(quoted(trace)), trace},
		"a trace's reply":  {trace + "\n" + quoted(trace), trace + "\n" + trace},
		"a wrapped token":  {quoted(raw[:70] + "\n" + raw[70:]), raw},
	} {
		testkit.Equal(t, name, decoded(c.given), c.want)
	}
}

func TestWhatWasMeantIsKept(t *testing.T) {
	for _, content := range []string{
		trace,
		"status=401 user=ada next=/a?b=3D",
		"> GET /a HTTP/1.1\n> Host: x\n>\n",
		"{\n  \"message\": \"“a” – &quot;b&quot;\"\n}",
		"first\n{\"message\":\"“a” – &quot;b&quot;\"}",
		`curl -d '{"name":"O’Neil, “Ada”"}'`,
	} {
		testkit.Equal(t, "text", decoded(content), content)
	}
}

func TestAPasteReadsAsItsFileDoes(t *testing.T) {
	for _, file := range []string{
		"a\r\n\r\nb\r\n",
		"a\n\nb\nHTTP/1.1 401 No\n\n{}\n",
		"---request begin---\nGET / HTTP/1.1\r\nHost: x\r\nA: b\r\n\r\n---request end---\n\n" +
			"HTTP/1.1 401 No\r\nA: b\r\n\r\n\nc\n\nd\n",
		"* a\n> GET / HTTP/2\r\n> A: b\r\n> \r\n< HTTP/2 401 \r\n< a: b\r\n* Added cookie\n< c: d\r\n< \r\n{}\n\ne\n",
		"* a\n< HTTP/1.1 307 Moved\r\n* Please rewind\n< A: b\r\n{ [5 bytes data]\n< C: d\r\n< \r\n* e\n",
		"10:00:00.1 > GET / HTTP/1.1\r\n10:00:00.1 > A: b\r\n10:00:00.1 > \r\n10:00:00.2 * a\n10:00:00.2 * b\n",
	} {
		paste := strings.ReplaceAll(file, "\n", "\r")
		testkit.Equal(t, "paste", decoded(paste), decoded(file))

		const typed = "Hello,\n\nthis fails:\n"
		testkit.Equal(t, "paste after typed lines", decoded(typed+paste), decoded(typed+file))
	}
}

func decoded(raw string) string { return Repair(Block(raw)) }
