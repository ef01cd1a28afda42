//go:build linux

package bench

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"fhauth/flows/demo"
	"fhauth/session/testkit"
	"fhauth/ui/e2e"
)

func TestMain(m *testing.M) { e2e.Main(m) }

// compare runs ours and the peer in turn, so that both meet the same machine,
// and reports the medians and their ratio.
func compare(b *testing.B, ours, peer func() time.Duration) {
	b.Helper()
	var ourTimes, peerTimes []time.Duration
	for b.Loop() {
		ourTimes = append(ourTimes, ours())
		peerTimes = append(peerTimes, peer())
	}

	ourMedian := medianMilliseconds(ourTimes)
	peerMedian := medianMilliseconds(peerTimes)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(ourMedian, "fhauth-ms")
	b.ReportMetric(peerMedian, "peer-ms")
	b.ReportMetric(ourMedian/peerMedian, "ratio")
}

func medianMilliseconds(times []time.Duration) float64 {
	slices.Sort(times)
	return times[len(times)/2].Seconds() * 1000
}

// timer makes a measure of a program that must print want. Its output goes to a
// file, since grep stops at the first match when it sees /dev/null.
func timer(b *testing.B, u *e2e.User, want, name string, args ...string) func() time.Duration {
	b.Helper()
	return func() time.Duration {
		out, err := os.Create(filepath.Join(u.Home, "output"))
		testkit.Must(b, err)
		defer out.Close()
		cmd := u.Command(name, args...)
		cmd.Stdout = out

		start := time.Now()
		err = cmd.Run()
		took := time.Since(start)

		head := make([]byte, 4096)
		_, _ = out.ReadAt(head, 0)
		if !strings.Contains(string(head), want) {
			b.Fatalf("%s did not print %q: %v", name, want, err)
		}
		return took
	}
}

func BenchmarkDecode(b *testing.B) {
	u := e2e.NewUser(b)
	file := testkit.File(b, "token", testkit.SessionToken(time.Now(), time.Hour, "key"))
	// A file that the linker has just written maps more slowly than an installed
	// one, which shows at this scale, so both programs are copied alike.
	u.Must(`cp "$(command -v fhauth)" "$(command -v jwt)" .`)
	ours := timer(b, u, "tenantId", "./fhauth", "decode", file)
	peer := timer(b, u, "tenantId", "./jwt", "-show", file)
	compare(b, ours, peer)
}

func BenchmarkRequest(b *testing.B) {
	const path = "/api/v2.1/wallets/customer/" + demo.CustomerID
	u := e2e.NewUser(b)
	url := testkit.Serve(b, demo.New(time.Hour, time.Now))
	u.Must("fhauth login --env demo --base-url " + url + "; fhauth headers > headers")
	ours := timer(b, u, "wal-001", "fhauth", "request", path)
	peer := timer(b, u, "wal-001", "curl", "-s", "-H", "@headers", url+path)
	compare(b, ours, peer)
}

func BenchmarkFirstFrame(b *testing.B) {
	u := e2e.NewUser(b)
	peer := e2e.Build(b, "fhauth/ui/bench/testdata/oneword")
	for _, answersQueries := range []bool{true, false} {
		b.Run(fmt.Sprint("answers=", answersQueries), func(b *testing.B) {
			frame := func(program string) func() time.Duration {
				return func() time.Duration {
					term := e2e.Start(b, u.Command(program), 80, 24, answersQueries)
					defer term.Close()
					term.Until("the first frame", func() bool {
						return strings.Contains(term.Written(), "Playground")
					})
					return time.Since(term.Started)
				}
			}
			compare(b, frame("fhauth"), frame(peer))
		})
	}
}

// peakMemoryMB watches a program's high-water mark. The figure that wait returns
// would include this process's own, from before the exec.
func peakMemoryMB(b *testing.B, cmd *exec.Cmd) (peak float64) {
	b.Helper()
	testkit.Must(b, cmd.Start())
	for now := memoryMB(cmd, "VmHWM:"); now > 0; now = memoryMB(cmd, "VmHWM:") {
		peak = now
		time.Sleep(time.Millisecond)
	}
	_ = cmd.Wait()
	return peak
}

// memoryMB reads one of a process's sizes in MB, or gives 0 once it has ended.
func memoryMB(cmd *exec.Cmd, field string) float64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", cmd.Process.Pid))
	_, rest, _ := strings.Cut(string(status), field)

	var kibibytes float64
	_, _ = fmt.Sscan(rest, &kibibytes)
	return kibibytes * 1024 / 1e6
}
