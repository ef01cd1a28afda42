// Package process runs a user's command so that it can be ended with all its children.
package process

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"syscall"
	"time"
)

// pollInterval is how often a group that is ending is looked at. No system tells of a group's end.
const pollInterval = 20 * time.Millisecond

// signalled is the cause of a context that a signal ended.
type signalled struct{ signal os.Signal }

func (s signalled) Error() string { return "stopped by a signal: " + s.signal.String() }

// UntilSignal gives a context that ends when this program is asked to. A command that was
// started with it, or with one derived from it, gets the same signal.
func UntilSignal(parent context.Context) (ctx context.Context, stop func()) {
	ctx, cancel := context.WithCancelCause(parent)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT)

	go func() {
		select {
		case received := <-signals:
			cancel(signalled{received})
		case <-ctx.Done():
		}
	}()
	return ctx, func() {
		signal.Stop(signals)
		cancel(nil)
	}
}

// Start starts a command from exec.Command in a group of its own. When ctx ends, the whole group
// is asked to end, and what is left of it after the grace is killed. So are children that the
// command leaves behind. Wait must be called; it gives the command's own result, once all have ended.
func Start(ctx context.Context, command *exec.Cmd, grace time.Duration) (wait func() error, err error) {
	setApart(command)
	command.WaitDelay = grace // a child may hold a pipe open

	err = command.Start()
	switch {
	case errors.Is(err, exec.ErrDot): // cmd would run it, so a Windows user expects that
		return nil, fmt.Errorf("the command is in this folder, not on the PATH; write it as .%c%s",
			os.PathSeparator, command.Args[0])
	case err != nil:
		return nil, fmt.Errorf("the command cannot be started: %w; check its name", err)
	}

	running, exited := context.WithCancel(ctx)
	ended := make(chan struct{})
	go func() {
		<-running.Done()
		group{command.Process}.end(signalFor(ctx), grace)
		close(ended)
	}()

	return func() error {
		err := command.Wait()
		exited()
		<-ended
		if errors.Is(err, exec.ErrWaitDelay) {
			return nil // the command itself succeeded
		}
		return err
	}, nil
}

func signalFor(ctx context.Context) os.Signal {
	if cause, ok := errors.AsType[signalled](context.Cause(ctx)); ok {
		return cause.signal
	}
	return syscall.SIGTERM
}

// group is a command with its children.
type group struct{ leader *os.Process }

func (g group) end(request os.Signal, grace time.Duration) {
	g.ask(request)

	deadline := time.Now().Add(grace)
	for g.isAlive() {
		if time.Now().After(deadline) {
			g.kill()
			return
		}
		time.Sleep(pollInterval)
	}
}
