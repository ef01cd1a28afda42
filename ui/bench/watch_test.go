//go:build linux

package bench

import (
	"bufio"
	"io"
	"net/http"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	"fhauth/flows/demo"
	"fhauth/session/testkit"
	"fhauth/ui/e2e"
)

// startWatch puts the real program in front of a demo server. Call makes one request of a base URL.
func startWatch(b *testing.B) (cmd *exec.Cmd, direct, watched string, call func(base string) time.Duration) {
	b.Helper()
	u := e2e.NewUser(b)
	direct = testkit.Serve(b, demo.New(time.Hour, time.Now))
	u.Must("fhauth login --env demo --base-url " + direct)
	headers := http.Header{}
	for line := range strings.Lines(u.Must("fhauth headers")) {
		name, value, _ := strings.Cut(strings.TrimSpace(line), ": ")
		headers.Set(name, value)
	}

	cmd = u.Command("fhauth", "watch", "--env", "demo", "--port", "0")
	stderr, err := cmd.StderrPipe()
	testkit.Must(b, err)
	testkit.Must(b, cmd.Start())
	b.Cleanup(func() { _ = cmd.Wait() })
	first, _ := bufio.NewReader(stderr).ReadString('\n')
	watched = regexp.MustCompile(`http://[\d.:]+`).FindString(first)
	go func() { _, _ = io.Copy(io.Discard, stderr) }()

	return cmd, direct, watched, func(base string) time.Duration {
		url := base + "/api/v2.1/wallets/customer/" + demo.CustomerID
		request, err := http.NewRequestWithContext(b.Context(), http.MethodGet, url, nil)
		testkit.Must(b, err)
		request.Header = headers

		start := time.Now()
		response, err := http.DefaultClient.Do(request)
		testkit.Must(b, err)
		defer response.Body.Close()
		_, _ = io.Copy(io.Discard, response.Body)
		if response.StatusCode != http.StatusOK {
			b.Fatal(response.Status)
		}
		return time.Since(start)
	}
}

func BenchmarkWatchDelay(b *testing.B) {
	_, direct, watched, call := startWatch(b)
	compare(b, func() time.Duration { return call(watched) }, func() time.Duration { return call(direct) })
}

func BenchmarkWatchMemory(b *testing.B) {
	for b.Loop() {
		cmd, _, watched, call := startWatch(b)
		for i := 1; i <= 100_000; i++ {
			call(watched)
			if i == 10_000 {
				b.ReportMetric(memoryMB(cmd, "VmRSS:"), "MB-after-10k")
			}
		}
		b.ReportMetric(memoryMB(cmd, "VmRSS:"), "MB-after-100k")
	}
	b.ReportMetric(0, "ns/op")
}
