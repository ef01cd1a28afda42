//go:build unix

package e2e

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"fhauth/session/store"
	"fhauth/session/testkit"
)

// signInToRenewingServer answers every request with a new token that lasts longer than the last.
func signInToRenewingServer(t *testing.T, padding int) (u *User, requests *atomic.Int64) {
	t.Helper()
	requests = new(atomic.Int64)
	url := testkit.Serve(t, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		n := requests.Add(1)
		raw := testkit.Token(fmt.Sprintf(`{"internalTokenKey":"key-%d","pad":"%s"}`, n, strings.Repeat("x", padding)))
		_, _ = fmt.Fprintf(w, `{"userSessionToken":%q,"expires_in":%d}`, raw, 3600*n)
	}))
	u = NewUser(t)
	u.Must("FHAUTH_PASSWORD=x fhauth login --env integration --base-url " + url + accountFlags)
	return u, requests
}

func TestTwentyProcessesCauseOneRefresh(t *testing.T) {
	t.Parallel()
	u, requests := signInToRenewingServer(t, 0)
	sessions := store.New(u.Home, store.Plain, nil)
	s, err := sessions.Load("integration")
	testkit.Must(t, err)
	s.Lifetime.Start = time.Now().Add(-55 * time.Minute)
	s.Lifetime.Deadline = time.Now().Add(5 * time.Minute)
	testkit.Must(t, sessions.Update(s))

	results := make([]Result, 20)
	var all sync.WaitGroup
	for i := range results {
		all.Go(func() { results[i] = u.Run("fhauth token") })
	}

	all.Wait()
	renewed, _ := sessions.Load("integration")
	testkit.Equal(t, "requests: the sign-in and one refresh", requests.Load(), 2)
	testkit.Equal(t, "what they printed", slices.Compact(results), []Result{{Stdout: renewed.Token + "\n"}})
}

func TestAKillDuringAWriteLeavesAWholeFile(t *testing.T) {
	t.Parallel()
	u, _ := signInToRenewingServer(t, 200_000)
	temporary := filepath.Join(u.Home, "session-integration.json.tmp")
	writing := func() bool {
		_, err := os.Stat(temporary)
		return err == nil
	}

	const wantCaught = 5
	const maxAttempts = 500
	caught := 0
	for attempt := 0; caught < wantCaught && attempt < maxAttempts; attempt++ {
		_ = os.Remove(temporary)
		cmd := u.Command("fhauth", "refresh")
		ended := new(atomic.Bool)
		testkit.Must(t, cmd.Start())
		var waiting sync.WaitGroup
		waiting.Go(func() {
			_ = cmd.Wait()
			ended.Store(true)
		})

		for !ended.Load() && !writing() {
			runtime.Gosched()
		}
		_ = cmd.Process.Kill()
		waiting.Wait()
		if writing() {
			caught++
		}
		u.Must("fhauth status")
	}

	testkit.Equal(t, "kills that fell inside a write", caught, wantCaught)
	u.Must("fhauth refresh | grep Renewed")
}

func TestAFullDiskLeavesTheOldFile(t *testing.T) {
	t.Parallel()
	u, _ := signInToRenewingServer(t, 5000)
	before := u.Must("fhauth token")
	u.Fails("ulimit -f 1; fhauth refresh", 1, "no refresh was asked for", "free some space")
	u.Fails("ulimit -f 1; FHAUTH_PASSWORD=x fhauth login", 2, "cannot be stored")
	testkit.Equal(t, "token", u.Must("fhauth token"), before)
}
