//go:build linux

package bench

import (
	"fmt"
	"net/http"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"fhauth/flows/demo"
	"fhauth/session/testkit"
	"fhauth/ui/e2e"
)

// startExplorer opens on the Token screen, and tells of each request that it sends.
func startExplorer(b *testing.B, width, height uint16) (*e2e.Terminal, <-chan struct{}) {
	b.Helper()
	server := demo.New(time.Hour, time.Now)
	served := make(chan struct{}, 100)
	url := testkit.Serve(b, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		server.ServeHTTP(w, r)
		served <- struct{}{}
	}))

	u := e2e.NewUser(b)
	u.Must("fhauth login --env demo --base-url " + url)
	<-served
	term := e2e.Start(b, u.Command("fhauth", "--env", "demo"), width, height, true)
	term.See("refresh window in")
	return term, served
}

// processorTime adds up the time that a process's threads have run.
func processorTime(b *testing.B, term *e2e.Terminal) (total time.Duration) {
	b.Helper()
	threads, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/schedstat", term.Cmd.Process.Pid))
	for _, thread := range threads {
		var ran time.Duration
		_, err := fmt.Fscan(strings.NewReader(testkit.Read(b, thread)), &ran)
		testkit.Must(b, err)
		total += ran
	}
	if total == 0 {
		b.Fatal("this kernel keeps no schedstat")
	}
	return total
}

func BenchmarkIdle(b *testing.B) {
	for _, size := range []struct{ width, height uint16 }{{80, 24}, {200, 60}} {
		b.Run(fmt.Sprintf("%dx%d", size.width, size.height), func(b *testing.B) {
			term, _ := startExplorer(b, size.width, size.height)
			before := processorTime(b, term)
			for b.Loop() {
				time.Sleep(20 * time.Second)
			}

			busy := processorTime(b, term) - before
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(100*float64(busy)/float64(b.Elapsed()), "%-of-core")
			b.ReportMetric(memoryMB(term.Cmd, "VmRSS:"), "MB")
		})
	}
}

func BenchmarkTenThousandRequests(b *testing.B) {
	const warmUp = 1000
	const total = 10_000
	term, served := startExplorer(b, 80, 24)
	term.Type(e2e.Enter)
	for b.Loop() {
		for sent := 0; sent < total; {
			term.Type(e2e.Enter) // ignored while a request is under way
			select {
			case <-served:
				sent++
				if sent == warmUp || sent == total {
					b.ReportMetric(memoryMB(term.Cmd, "VmRSS:"), fmt.Sprint("MB-at-", sent))
				}
			case <-time.After(8 * time.Millisecond):
			}
		}
	}
	b.ReportMetric(0, "ns/op")
}
