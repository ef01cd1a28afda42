package cli

import (
	"context"
	"errors"
	"testing"
	"time"

	"fhauth/flows/watch"
	"fhauth/session/testkit"
)

// The console passes ctrl+c to the command itself, which then has time to finish.
func TestAnInterruptedCommandIsLeftToEnd(t *testing.T) {
	watcher, err := watch.Start(t.Context(), watch.Options{Now: time.Now, DemoLifetime: time.Hour, Ports: []uint16{0}})
	testkit.Must(t, err)
	defer watcher.Close()

	ctx, interrupt := context.WithCancel(t.Context())
	wait, err := startWatched(ctx, []string{"cmd", "/c", "exit"}, watcher)
	interrupt()
	testkit.Must(t, err)
	if err := wait(); !errors.Is(err, context.Canceled) {
		t.Errorf("the command ended with %v", err)
	}
}
