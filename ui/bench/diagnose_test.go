//go:build linux

package bench

import (
	"bufio"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"fhauth/session/testkit"
	"fhauth/ui/e2e"
)

const megabyte = 1_000_000

// peer is the program that someone would otherwise look through a file with.
type peer struct {
	program string
	args    []string // before the file
	prints  string
}

var (
	grep = peer{"grep", []string{"-oE", `eyJ[A-Za-z0-9_-]+\.[A-Za-z0-9_-]+\.[A-Za-z0-9_-]*`}, "eyJ"}
	jq   = peer{"jq", []string{"-r", `.log.entries[] | "\(.request.url) \(.response.status)"`}, "200"}
)

var inputs = []struct {
	name   string
	write  func(*bufio.Writer)
	prints string // shows that fhauth has read it
	peer   peer
}{
	{"json-lines-100MB", logOf(jsonLine, "/api/v2/", 100*megabyte, 300), "log with", grep},
	{"access-log-100MB", logOf(accessLine, "/api/v2/", 100*megabyte, 300), "log with", grep},
	{"gateway-log-100MB", logOf(gatewayLines, "/api/v2.1/", 100*megabyte, 300), "log with", grep},
	{"gateway-log-1GB", logOf(gatewayLines, "/api/v2.1/", 1000*megabyte, 300), "log with", grep},
	{"250000-tokens-v2", logOf(gatewayLines, "/api/v2/", 100*megabyte, 250_000), "log with", grep},
	{"250000-tokens-v2.1", logOf(gatewayLines, "/api/v2.1/", 100*megabyte, 250_000), "log with", grep},
	{"har-50MB-indented", browsing, "HAR file", jq},
	{"har-50MB-one-line", busyBrowsing, "HAR file", jq},
	{"har-200MB-body", hugeEntry("BODY", "", "iVBORw0KGgoAAAANSUhEUgAA", ""), "HAR file", jq},
	{"har-200MB-frames", hugeEntry(`"cache":{}`, `"_webSocketMessages":[`, socketFrame, "{}]"), "HAR file", jq},
	{"plain-log-3.9MiB", plainLog, "Judged as of", grep},
	{"minified-script-3.9MiB", minifiedScript, "Judged as of", grep},
	{"million-brackets", openBrackets, "Judged as of", grep},
}

func BenchmarkDiagnose(b *testing.B) {
	for _, input := range inputs {
		b.Run(input.name, func(b *testing.B) {
			u := e2e.NewUser(b).With("LC_ALL=C")
			path := filepath.Join(b.TempDir(), input.name)
			writeFile(b, path, input.write)

			ours := timer(b, u, input.prints, "fhauth", "diagnose", path)
			theirs := timer(b, u, input.peer.prints, input.peer.program, append(input.peer.args, path)...)
			compare(b, ours, theirs)
			b.ReportMetric(peakMemoryMB(b, u.Command("fhauth", "diagnose", path)), "peak-MB")
		})
	}
}

func writeFile(tb testing.TB, path string, write func(*bufio.Writer)) {
	tb.Helper()
	file, err := os.Create(path)
	testkit.Must(tb, err)

	out := bufio.NewWriter(file)
	write(out)
	testkit.Must(tb, errors.Join(out.Flush(), file.Close()))
}

// fill writes numbered pieces until they reach a size, and returns how many that took.
func fill(out *bufio.Writer, size int, piece func(i int) string) (count int) {
	for written := 0; written < size; count++ {
		text := piece(count)
		_, _ = out.WriteString(text) // Flush reports a failure
		written += len(text)
	}
	return count
}
