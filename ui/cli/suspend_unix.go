//go:build unix

package cli

import (
	"os"
	"os/signal"
	"syscall"
	"time"
)

// stopUntilContinued does what ctrl+z would outside raw mode.
func stopUntilContinued() {
	continued := make(chan os.Signal, 1)
	signal.Notify(continued, syscall.SIGCONT)
	defer signal.Stop(continued)

	_ = syscall.Kill(0, syscall.SIGTSTP)
	select {
	case <-continued:
	case <-time.After(time.Second): // with no shell to go back to, the signal is dropped
	}
}
