package cli

import (
	"context"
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
	wait, err := startWatched(ctx, []string{"cmd", "/c", "exit 7"}, watcher)
	interrupt()
	testkit.Must(t, err)
	testkit.Fails(t, wait(), "exit status 7") // its own, and not that of a kill
}
