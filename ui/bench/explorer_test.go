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

// explorer opens on the Token screen, and tells of each request that it sends.
func explorer(b *testing.B, width, height uint16) (*e2e.Terminal, <-chan struct{}) {
	b.Helper()
	server, served := demo.New(time.Hour, time.Now), make(chan struct{}, 100)
	u := e2e.NewUser(b)
	u.Must("fhauth login --env demo --base-url " + testkit.Serve(b, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		server.ServeHTTP(w, r)
		served <- struct{}{}
	})))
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
	for _, size := range [][2]uint16{{80, 24}, {200, 60}} {
		b.Run(fmt.Sprintf("%dx%d", size[0], size[1]), func(b *testing.B) {
			term, _ := explorer(b, size[0], size[1])
			before := processorTime(b, term)
			for b.Loop() {
				time.Sleep(20 * time.Second)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(100*float64(processorTime(b, term)-before)/float64(b.Elapsed()), "%-of-core")
			b.ReportMetric(memory(term.Cmd, "VmRSS:"), "MB")
		})
	}
}

func BenchmarkTenThousandRequests(b *testing.B) {
	term, served := explorer(b, 80, 24)
	term.Type(e2e.Enter)
	for b.Loop() {
		for sent := 0; sent < 10_000; {
			term.Type(e2e.Enter) // ignored while a request is under way
			select {
			case <-served:
				sent++
				if sent == 1000 || sent == 10_000 {
					b.ReportMetric(memory(term.Cmd, "VmRSS:"), fmt.Sprint("MB-at-", sent))
				}
			case <-time.After(3 * time.Millisecond):
			}
		}
	}
	b.ReportMetric(0, "ns/op")
}
