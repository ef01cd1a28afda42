package timeout

import (
	"os"
	"os/signal"
	"syscall"
)

// SignalError means that the process was told to end.
type SignalError struct{ Signal syscall.Signal }

func (e SignalError) Error() string { return e.Signal.String() }

// UntilSignal returns what action returns, or a SignalError if the process is told to end
// first. The caller thus gets to put a terminal back as it was.
func UntilSignal[T any](action func() (T, error)) (T, error) {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT)
	defer signal.Stop(signals)

	select {
	case r := <-start(action):
		return r.value, r.err
	case received := <-signals:
		var zero T
		number, _ := received.(syscall.Signal)
		return zero, SignalError{number}
	}
}
