//go:build linux

package bench

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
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
	var times [2][]time.Duration
	for b.Loop() {
		times[0], times[1] = append(times[0], ours()), append(times[1], peer())
	}
	median := func(times []time.Duration) float64 {
		slices.Sort(times)
		return times[len(times)/2].Seconds() * 1000
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median(times[0]), "fhauth-ms")
	b.ReportMetric(median(times[1]), "peer-ms")
	b.ReportMetric(median(times[0])/median(times[1]), "ratio")
}

// timed makes a measure of a program that must print want. Its output goes to a
// file, since grep stops at the first match when it sees /dev/null.
func timed(b *testing.B, u *e2e.User, want, name string, args ...string) func() time.Duration {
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
	compare(b, timed(b, u, "tenantId", "./fhauth", "decode", file), timed(b, u, "tenantId", "./jwt", "-show", file))
}

func BenchmarkRequest(b *testing.B) {
	const path = "/api/v2.1/wallets/customer/" + demo.CustomerID
	u, url := e2e.NewUser(b), testkit.Serve(b, demo.New(time.Hour, time.Now))
	u.Must("fhauth login --env demo --base-url " + url + "; fhauth headers > headers")
	compare(b, timed(b, u, "wal-001", "fhauth", "request", path), timed(b, u, "wal-001", "curl", "-s", "-H", "@headers", url+path))
}

func BenchmarkFirstFrame(b *testing.B) {
	u, peer := e2e.NewUser(b), e2e.Build(b, "fhauth/ui/bench/testdata/oneword")
	for _, answers := range []bool{true, false} {
		b.Run(fmt.Sprint("answers=", answers), func(b *testing.B) {
			frame := func(program string) func() time.Duration {
				return func() time.Duration {
					term := e2e.Start(b, u.Command(program), 80, 24, answers)
					defer term.Close()
					term.Until("the first frame", func() bool { return strings.Contains(term.Written(), "Playground") })
					return time.Since(term.Started)
				}
			}
			compare(b, frame("fhauth"), frame(peer))
		})
	}
}

// writeLog writes a gateway's log in which every other line holds one of some tokens.
func writeLog(b *testing.B, megabytes, tokens int) string {
	b.Helper()
	pool := make([]string, tokens)
	for i := range pool {
		pool[i] = testkit.SessionToken(testkit.Noon, time.Hour, strconv.Itoa(i))
	}
	path := filepath.Join(b.TempDir(), "gateway.log")
	file, err := os.Create(path)
	testkit.Must(b, err)
	out := bufio.NewWriter(file)
	for i, size := 0, 0; size < megabytes*1e6; i++ {
		at := testkit.Noon.Add(time.Duration(i) * time.Millisecond).Format("2006-01-02T15:04:05.000Z")
		n, _ := fmt.Fprintf(out, "%s INFO gateway method=GET path=/api/v2.1/wallets/customer/%d authorization=\"Bearer %s\"\n"+
			"%[1]s INFO gateway request=%[2]d status=200 bytes=231 took=12ms upstream=wallets-3\n", at, i, pool[i%tokens])
		size += n
	}
	testkit.Must(b, errors.Join(out.Flush(), file.Close()))
	return path
}

func BenchmarkLog(b *testing.B) {
	for _, log := range []struct{ megabytes, tokens int }{{100, 1000}, {1000, 1000}, {100, 250_000}} {
		b.Run(fmt.Sprintf("%dMB/%dtokens", log.megabytes, log.tokens), func(b *testing.B) {
			u, path := e2e.NewUser(b).With("LC_ALL=C"), writeLog(b, log.megabytes, log.tokens)
			compare(b, timed(b, u, "log with", "fhauth", "diagnose", path),
				timed(b, u, "eyJ", "grep", "-oE", `eyJ[A-Za-z0-9_-]+\.[A-Za-z0-9_-]+\.[A-Za-z0-9_-]*`, path))
			b.ReportMetric(peakMemory(b, u.Command("fhauth", "diagnose", path)), "peak-MB")
		})
	}
}

// peakMemory watches a program's high-water mark. The figure that wait returns
// would include this process's own, from before the exec.
func peakMemory(b *testing.B, cmd *exec.Cmd) (peak float64) {
	b.Helper()
	testkit.Must(b, cmd.Start())
	for now := memory(cmd, "VmHWM:"); now > 0; now = memory(cmd, "VmHWM:") {
		peak = now
		time.Sleep(time.Millisecond)
	}
	_ = cmd.Wait()
	return peak
}

// memory reads one of a process's sizes in MB, or gives 0 once it has ended.
func memory(cmd *exec.Cmd, field string) (megabytes float64) {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", cmd.Process.Pid))
	_, rest, _ := strings.Cut(string(status), field)
	_, _ = fmt.Sscan(rest, &megabytes)
	return megabytes * 1024 / 1e6
}
