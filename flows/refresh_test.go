package flows_test

import (
	"errors"
	"net/http"
	"strings"
	"testing"
	"time"

	"fhauth/flows"
	"fhauth/session/testkit"
)

const inWindow = 55 * time.Minute

var secondToken = testkit.SessionToken(testkit.Noon.Add(inWindow), time.Hour, "key-2")

func TestRenewedOrDeclined(t *testing.T) {
	long := testkit.SessionToken(testkit.Noon, 24*time.Hour, "key-1")
	for name, c := range map[string]struct {
		token, reply string
		after        time.Duration
		wantToken    string
		wantEnd      time.Duration
		says         string
	}{
		"a new token":             {firstToken, flatReply(secondToken, 3600), inWindow, secondToken, inWindow + time.Hour, "Renewed"},
		"the same token":          {long, flatReply(long, 3600), inWindow, long, inWindow + time.Hour, "Renewed"},
		"no token":                {long, `{"data":{"expiresIn":3600}}`, inWindow, long, inWindow + time.Hour, "Renewed"},
		"too early":               {long, flatReply(long, 3003), 10 * time.Minute, long, time.Hour, "opens at 12:54:00 UTC"},
		"the server's is not due": {long, `{"expires_in":300}`, inWindow, long, time.Hour, "did not move"},
		"no lifetime at all":      {long, `{"message":"still valid"}`, inWindow, long, time.Hour, "did not move"},
		"exp still ends it":       {firstToken, flatReply(firstToken, 3600), inWindow, firstToken, time.Hour, "own exp"},
	} {
		r := newRig(t, "integration")
		r.answer(http.StatusOK, flatReply(c.token, 3600))
		before := r.signIn()
		r.clock.Advance(c.after)
		r.answer(http.StatusOK, c.reply)
		out, err := r.client().Refresh(t.Context())
		testkit.Must(t, err)
		testkit.Contains(t, out.Summary, c.says)

		stored, _ := r.client().Session()
		testkit.Equal(t, name, []any{stored.Token, stored.Lifetime.Deadline.Sub(testkit.Noon)}, []any{c.wantToken, c.wantEnd})
		testkit.Equal(t, name+": kept", []string{stored.ActivityID, stored.Detail("customerId")}, []string{before.ActivityID, "c-9"})
		if !out.Renewed {
			testkit.Equal(t, name+": window", stored.Lifetime.RefreshAt(), before.Lifetime.RefreshAt())
		}
	}
}

func TestWhereThereIsNoRefreshNothingIsSent(t *testing.T) {
	playground, keyless, expired := newRig(t, "playground"), newRig(t, "integration"), newRig(t, "integration")
	keyless.answer(http.StatusOK, flatReply(testkit.Token(`{"sub":"a"}`), 3600))
	for r, says := range map[*rig]string{playground: "does not support refresh", keyless: "no internalTokenKey", expired: "expired"} {
		r.signIn()
		if r == expired {
			r.clock.Advance(time.Hour)
		}
		_, err := r.client().Refresh(t.Context())
		testkit.Fails(t, err, says)
		testkit.Equal(t, "requests", len(r.seen), 1)
	}
}

func TestUsableRefreshesFromTheWindowsEdge(t *testing.T) {
	r := newRig(t, "integration")
	r.signIn()
	r.answer(http.StatusOK, flatReply(secondToken, 3600))
	for _, step := range []struct {
		by   time.Duration
		want string
	}{{54*time.Minute - 1, firstToken}, {1, secondToken}, {time.Minute, secondToken}} {
		r.clock.Advance(step.by)
		out, err := r.client().Usable(t.Context())
		testkit.Must(t, err)
		testkit.Equal(t, "token", out.Session.Token, step.want)
	}
	testkit.Equal(t, "requests", len(r.seen), 2)
}

func TestAFailedRefreshStillGivesAGoodToken(t *testing.T) {
	r := newRig(t, "integration")
	r.signIn()
	r.clock.Advance(inWindow)
	r.answer(http.StatusInternalServerError, `{"message":"no key-1 for `+firstToken+`"}`)
	out, err := r.client().Usable(t.Context())
	testkit.Must(t, err)
	testkit.Equal(t, "token", out.Session.Token, firstToken)
	testkit.Contains(t, strings.Join(out.Warnings, ""), "500", "still good for 5 min")
	testkit.Lacks(t, strings.Join(out.Warnings, ""), "key-1", firstToken)
}

func TestRetryAfterIsKept(t *testing.T) {
	r := newRig(t, "integration")
	r.signIn()
	r.clock.Advance(inWindow)
	r.header.Set("Retry-After", "120")
	r.answer(http.StatusTooManyRequests, "")
	for _, step := range []struct {
		by       time.Duration
		requests int
	}{{0, 2}, {119 * time.Second, 2}, {time.Second, 3}} {
		r.clock.Advance(step.by)
		out, err := r.client().Usable(t.Context())
		testkit.Must(t, err)
		testkit.Equal(t, "requests and warnings", []int{len(r.seen), len(out.Warnings)}, []int{step.requests, 1})
	}
}

func TestAHangingRefreshGivesUpInTimeToUseTheToken(t *testing.T) {
	r := newRig(t, "integration")
	r.signIn()
	r.clock.Advance(time.Hour - 2*time.Second)
	r.mu.Lock() // which keeps the server from answering
	defer r.mu.Unlock()
	out, err := r.client().Usable(t.Context())
	testkit.Must(t, err)
	testkit.Contains(t, out.Warnings[0], "timed out after 1s", "still good")
}

func TestAfterExpiryAPasswordIsTriedOnce(t *testing.T) {
	r := newRig(t, "integration")
	r.signIn()
	r.clock.Advance(time.Hour)
	try := func(password string, wantRequests int) error {
		t.Helper()
		r.profile.Password = password
		_, err := r.client().Usable(t.Context())
		testkit.Equal(t, "requests", len(r.seen), wantRequests)
		return err
	}
	testkit.Fails(t, try("", 1), "expired")
	r.answer(http.StatusServiceUnavailable, "")
	testkit.Fails(t, try("stale", 2), "503") // which says nothing of the password
	r.answer(http.StatusUnauthorized, `{"message":"Invalid credentials"}`)
	testkit.Fails(t, try("stale", 3), "Invalid credentials")
	err := try("stale", 3)
	testkit.Fails(t, err, "not sent again")
	testkit.Equal(t, "signed out", errors.Is(err, flows.ErrSignedOut), true)
	r.answer(http.StatusOK, flatReply(secondToken, 3600))
	testkit.Must(t, try("corrected", 4))
}

func TestSignOutForgetsWhateverTheServerSays(t *testing.T) {
	r := newRig(t, "integration")
	r.signIn()
	r.answer(http.StatusInternalServerError, "")
	out, err := r.client().SignOut(t.Context())
	testkit.Must(t, err)
	testkit.Contains(t, out.Summary+out.Warnings[0], "locally", "500")
	_, err = r.client().Session()
	testkit.Fails(t, err, "not signed in")
}
