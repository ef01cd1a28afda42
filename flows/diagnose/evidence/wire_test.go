package evidence

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"fhauth/session/testkit"
)

// wireCase is a text, and what is to be read from it.
type wireCase struct{ name, content, want string }

// wireCases reads a file in which each case is a line "=== name", a line "want item" for each item, and the text.
func wireCases(tb testing.TB, name string) (cases []wireCase) {
	tb.Helper()
	file, err := os.ReadFile("testdata/" + name)
	testkit.Must(tb, err)

	expand := strings.NewReplacer(
		"<URL>", "https://bank.example/api/v2/auth/token",
		"<NO>", `{"code":401,"message":"No"}`,
	)
	for _, block := range strings.Split(expand.Replace("\n"+string(file)), "\n=== ")[1:] {
		var c wireCase
		c.name, c.content, _ = strings.Cut(block+"\n", "\n")
		for strings.HasPrefix(c.content, "want ") {
			line, rest, _ := strings.Cut(strings.TrimPrefix(c.content, "want "), "\n")
			c.want += line + "\n"
			c.content = rest
		}
		cases = append(cases, c)
	}
	return cases
}

// describeWire gives a line for each item: its request, tenant and body, and its answer.
func describeWire(tb testing.TB, content string) string {
	tb.Helper()
	items, _ := scanText(tb, content)

	var lines strings.Builder
	for _, item := range items {
		request := item.Request
		line := fmt.Sprint(request.Method, " ", request.URL, " ", request.Headers.Get("X-Tenant-ID"), " ", request.Body)
		if item.Seen.Headers == Some {
			line += " (some headers)"
		}
		if item.Response != nil {
			line += fmt.Sprintf(" -> %d %s", item.Response.Status, item.Response.Body)
		}
		if item.Failure != nil {
			line += " -> failure"
		}
		lines.WriteString(strings.Join(strings.Fields(line), " ") + "\n")
	}
	return lines.String()
}

func TestCurlCommands(t *testing.T) {
	for _, c := range wireCases(t, "curl.txt") {
		t.Run(c.name, func(t *testing.T) {
			testkit.Equal(t, "items", describeWire(t, c.content), c.want)
			testkit.Equal(t, "with CRLF", describeWire(t, strings.ReplaceAll(c.content, "\n", "\r\n")), c.want)
		})
	}
}

func TestLoneBodies(t *testing.T) {
	for _, c := range wireCases(t, "bodies.txt") {
		t.Run(c.name, func(t *testing.T) { testkit.Equal(t, "items", describeWire(t, c.content), c.want) })
	}
}

func TestWireLogsReadTheSameBehindAnyPrefixAndLineEnd(t *testing.T) {
	dressings := []struct{ name, prefix, end string }{
		{"plain", "", "\n"},
		{"CRLF", "", "\r\n"},
		{"CR", "", "\r"},
		{"CR CR LF", "", "\r\r\n"},
		{"compose", "payments-1  | ", "\n"},
		{"containerd", "2030-01-01T10:00:00.123456789Z stdout F ", "\n"},
		{"logback", "2030-01-01 10:00:00.123 [main] DEBUG com.acme.Client - ", "\n"},
		{"syslog", "Jan  1 10:00:00 web1 pay[311]: ", "\n"},
	}
	for _, c := range wireCases(t, "wire.txt") {
		for _, dressing := range dressings {
			t.Run(c.name+"/"+dressing.name, func(t *testing.T) {
				var dressed strings.Builder
				for line := range strings.Lines(c.content) {
					dressed.WriteString(dressing.prefix + strings.TrimSuffix(line, "\n") + dressing.end)
				}
				testkit.Equal(t, "items", describeWire(t, dressed.String()), c.want)
			})
		}
	}
}

func TestATraceWithMixedLineEndsReadsTheSameThroughTmux(t *testing.T) {
	const (
		request = "POST /api/v2/auth/token HTTP/1.1\r\nHost: bank.example\r\nAccept: */*\r\nX-Tenant-ID: acme\r\n\r\n"
		reply   = "HTTP/1.1 401 Unauthorized\r\nContent-Length: 0\r\n\r\n"
	)
	marked := func(mark, message string) string {
		return mark + strings.TrimSuffix(strings.ReplaceAll(message, "\n", "\n"+mark), mark)
	}
	for name, file := range map[string]string{
		"wget -d": "\n---request begin---\n" + request + "---request end---\n\n" +
			"---response begin---\n" + reply + "---response end---\n",
		"curl -v": "* Connected\n" + marked("> ", request) + marked("< ", reply) + "* Closing\n",
	} {
		want := describeWire(t, file)
		testkit.Contains(t, want, "/api/v2/auth/token acme -> 401")
		testkit.Equal(t, name, describeWire(t, strings.ReplaceAll(file, "\n", "\r")), want)
	}
}

// FuzzWireDialects starts from every case of the tables, so it reaches each dialect and shell.
func FuzzWireDialects(f *testing.F) {
	for _, name := range []string{"wire.txt", "curl.txt", "bodies.txt"} {
		for _, c := range wireCases(f, name) {
			f.Add(c.content)
		}
	}

	f.Fuzz(func(t *testing.T, content string) {
		d := (&scanner{now: testkit.Noon}).newDocument(content)
		readCurlCommands(d)
		readHTTPMessages(d)
		readLoneBodies(d)

		for _, part := range d.found {
			if !part.HasRequest() && !part.HasAnswer() {
				t.Errorf("the item on line %d is empty", part.line)
			}
		}
	})
}
