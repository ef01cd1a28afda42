package flows_test

import (
	"errors"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"fhauth/flows"
	"fhauth/flows/finhub"
	"fhauth/session"
	"fhauth/session/store"
	"fhauth/session/testkit"
)

// signInAndBlockWrites leaves a session that can be read and locked, but not replaced.
func signInAndBlockWrites(f *fixture) (unblock func()) {
	dir := f.t.TempDir()
	f.store = store.New(dir, store.Plain, nil)
	f.signIn()

	obstacle := filepath.Join(dir, "session-integration.json.tmp")
	testkit.Must(f.t, os.MkdirAll(filepath.Join(obstacle, "in-the-way"), 0o700))
	return func() { testkit.Must(f.t, os.RemoveAll(obstacle)) }
}

func TestAPasswordIsNotSentIfItsRefusalCouldNotBeRecorded(t *testing.T) {
	f := newFixture(t, "integration")
	unblock := signInAndBlockWrites(f)
	f.clock.Advance(time.Hour)

	for range 6 {
		_, err := f.client().Usable(t.Context())
		testkit.Fails(t, err, "no password was sent", "free some space")
		testkit.Equal(t, "signed out", errors.Is(err, flows.ErrSignedOut), true)
	}
	testkit.Equal(t, "requests", len(f.requests), 1)

	unblock()
	_, err := f.client().Usable(t.Context())
	testkit.Must(t, err)
}

func TestATokenIsNotRotatedIfItCouldNotBeStored(t *testing.T) {
	f := newFixture(t, "integration")
	signInAndBlockWrites(f)
	f.clock.Advance(inWindow)

	out, err := f.client().Usable(t.Context())
	testkit.Must(t, err)
	testkit.Equal(t, "the token", out.Session.Token, firstToken)
	testkit.Contains(t, strings.Join(out.Warnings, ""), "could not be stored", "still good")

	_, err = f.client().Refresh(t.Context())
	testkit.Fails(t, err, "could not be stored")
	testkit.Equal(t, "requests", len(f.requests), 1)
}

func TestAnAutomaticSignInKeepsToRetryAfter(t *testing.T) {
	for _, status := range []int{http.StatusTooManyRequests, http.StatusServiceUnavailable} {
		f := newFixture(t, "integration")
		f.signIn()
		f.clock.Advance(time.Hour)
		f.header.Set("Retry-After", f.clock.Now().Add(2*time.Minute).Format(http.TimeFormat))
		f.answer(status, "")

		for range 6 {
			_, err := f.client().Usable(t.Context())
			testkit.Fails(t, err)
			f.clock.Advance(20 * time.Second)
		}
		testkit.Equal(t, "requests", len(f.requests), 2)

		f.answer(http.StatusOK, flatReply(secondToken, 3600))
		_, err := f.client().Usable(t.Context())
		testkit.Must(t, err)
	}
}

func TestARefusedTokenIsRememberedUntilItIsTakenAgain(t *testing.T) {
	f := newFixture(t, "integration")
	f.signIn()
	refusedAfter := func(status int, edits ...flows.HeaderEdit) time.Time {
		s, err := f.client().Session()
		testkit.Must(t, err)
		f.clock.Advance(time.Minute)
		f.answer(status, "{}")
		f.client().NoteAnswer(t.Context(), s, f.send(s, flows.Draft{Method: "GET", Path: "/api/v2/x", Edits: edits}))

		s, err = f.client().Session()
		testkit.Must(t, err)
		return s.RefusedAt()
	}

	withoutToken := flows.HeaderEdit{Name: finhub.AuthorizationHeader, Off: true}
	testkit.Equal(t, "the user's own doing", refusedAfter(http.StatusUnauthorized, withoutToken), time.Time{})
	testkit.Equal(t, "a 401", refusedAfter(http.StatusUnauthorized), testkit.Noon.Add(2*time.Minute))
	testkit.Equal(t, "a 500", refusedAfter(http.StatusInternalServerError), testkit.Noon.Add(2*time.Minute))
	testkit.Equal(t, "a 200", refusedAfter(http.StatusOK), time.Time{})

	f.answer(http.StatusUnauthorized, "{}")
	out, _ := f.client().Refresh(t.Context())
	testkit.Equal(t, "the last event", out.Session.Events[3].Kind, session.Refused)
}

func TestABareOrBrokenRefusalStillHoldsThePasswordBack(t *testing.T) {
	for status, length := range map[int]string{http.StatusTooManyRequests: "2", http.StatusUnauthorized: "500"} {
		f := newFixture(t, "integration")
		f.signIn()
		f.clock.Advance(time.Hour)
		f.header.Set("Content-Length", length)
		f.answer(status, "{}")

		for range 6 {
			_, err := f.client().Usable(t.Context())
			testkit.Fails(t, err)
		}
		testkit.Equal(t, "requests", len(f.requests), 2)
	}
}
