//go:build !windows

package process

import (
	"bufio"
	"context"
	"io"
	"os"
	"os/exec"
	"syscall"
	"testing"
	"time"

	"fhauth/session/testkit"
)

// afterReady runs a script, calls act at its first line, and gives the rest of its output. That
// ends only when every process of the script has.
func afterReady(ctx context.Context, t *testing.T, script string, grace time.Duration, act func()) string {
	t.Helper()
	reader, writer, err := os.Pipe()
	testkit.Equal(t, "pipe", err, nil)
	defer reader.Close()
	testkit.Equal(t, "deadline", reader.SetReadDeadline(time.Now().Add(30*time.Second)), nil)

	command := exec.CommandContext(t.Context(), "sh", "-c", script)
	command.Cancel = nil
	command.Stdout = writer
	wait, err := Start(ctx, command, grace)
	testkit.Equal(t, "start", err, nil)
	_ = writer.Close()

	output := bufio.NewReader(reader)
	_, _ = output.ReadString('\n')
	act()
	_ = wait()

	rest, err := io.ReadAll(output)
	testkit.Equal(t, "the end of the output", err, nil)
	return string(rest)
}

func TestAChildGetsTheSignalAndTimeToCleanUp(t *testing.T) {
	ctx, stop := UntilSignal(t.Context())
	defer stop()

	const script = `(trap 'sleep 0.2; echo clean; exit' HUP; echo ready; while :; do sleep 0.05; done) & wait`
	got := afterReady(ctx, t, script, 5*time.Second, func() { _ = syscall.Kill(os.Getpid(), syscall.SIGHUP) })
	testkit.Equal(t, "output", got, "clean\n")
}

func TestAGroupThatWillNotEndIsKilled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()

	got := afterReady(ctx, t, `trap '' TERM; (sleep 60; echo late) & echo ready; wait`, 50*time.Millisecond, cancel)
	testkit.Equal(t, "output", got, "")
}

func TestChildrenLeftBehindAreEnded(t *testing.T) {
	got := afterReady(t.Context(), t, `(sleep 60; echo late) & echo ready`, 50*time.Millisecond, func() {})
	testkit.Equal(t, "output", got, "")
}
