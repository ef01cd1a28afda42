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
	dayToken := testkit.SessionToken(testkit.Noon, 24*time.Hour, "key-1")
	tests := map[string]struct {
		token, reply string
		after        time.Duration
		wantToken    string
		wantEnd      time.Duration
		says         string
	}{
		"a new token": {
			token:     firstToken,
			reply:     flatReply(secondToken, 3600),
			after:     inWindow,
			wantToken: secondToken,
			wantEnd:   inWindow + time.Hour,
			says:      "Renewed",
		},
		"the same token": {
			token:     dayToken,
			reply:     flatReply(dayToken, 3600),
			after:     inWindow,
			wantToken: dayToken,
			wantEnd:   inWindow + time.Hour,
			says:      "Renewed",
		},
		"no token": {
			token:     dayToken,
			reply:     `{"data":{"expiresIn":3600}}`,
			after:     inWindow,
			wantToken: dayToken,
			wantEnd:   inWindow + time.Hour,
			says:      "Renewed",
		},
		"too early": {
			token:     dayToken,
			reply:     flatReply(dayToken, 3003),
			after:     10 * time.Minute,
			wantToken: dayToken,
			wantEnd:   time.Hour,
			says:      "opens at 12:54:00 UTC",
		},
		"the server's is not due": {
			token:     dayToken,
			reply:     `{"expires_in":300}`,
			after:     inWindow,
			wantToken: dayToken,
			wantEnd:   time.Hour,
			says:      "did not move",
		},
		"no lifetime at all": {
			token:     dayToken,
			reply:     `{"message":"still valid"}`,
			after:     inWindow,
			wantToken: dayToken,
			wantEnd:   time.Hour,
			says:      "did not move",
		},
		"exp still ends it": {
			token:     firstToken,
			reply:     flatReply(firstToken, 3600),
			after:     inWindow,
			wantToken: firstToken,
			wantEnd:   time.Hour,
			says:      "own exp",
		},
	}
	for name, test := range tests {
		f := newFixture(t, "integration")
		f.answer(http.StatusOK, flatReply(test.token, 3600))
		before := f.signIn()
		f.clock.Advance(test.after)
		f.answer(http.StatusOK, test.reply)
		out, err := f.client().Refresh(t.Context())
		testkit.Must(t, err)
		testkit.Contains(t, out.Summary, test.says)

		stored, _ := f.client().Session()
		testkit.Equal(t, name+": token", stored.Token, test.wantToken)
		testkit.Equal(t, name+": deadline", stored.Lifetime.Deadline.Sub(testkit.Noon), test.wantEnd)
		testkit.Equal(t, name+": activity", stored.ActivityID, before.ActivityID)
		testkit.Equal(t, name+": customer", stored.Detail("customerId"), "c-9")
		if !out.Renewed {
			testkit.Equal(t, name+": window", stored.Lifetime.RefreshAt(), before.Lifetime.RefreshAt())
		}
	}
}

func TestWhereThereIsNoRefreshNothingIsSent(t *testing.T) {
	playground := newFixture(t, "playground")
	keyless := newFixture(t, "integration")
	expired := newFixture(t, "integration")
	keyless.answer(http.StatusOK, flatReply(testkit.Token(`{"sub":"a"}`), 3600))
	tests := map[*fixture]string{
		playground: "does not support refresh",
		keyless:    "no internalTokenKey",
		expired:    "expired",
	}
	for f, says := range tests {
		f.signIn()
		if f == expired {
			f.clock.Advance(time.Hour)
		}
		_, err := f.client().Refresh(t.Context())
		testkit.Fails(t, err, says)
		testkit.Equal(t, "requests", len(f.requests), 1)
	}
}

func TestUsableRefreshesFromTheWindowsEdge(t *testing.T) {
	f := newFixture(t, "integration")
	f.signIn()
	f.answer(http.StatusOK, flatReply(secondToken, 3600))
	steps := []struct {
		advance time.Duration
		want    string
	}{
		{advance: 54*time.Minute - 1, want: firstToken},
		{advance: 1, want: secondToken},
		{advance: time.Minute, want: secondToken},
	}
	for _, step := range steps {
		f.clock.Advance(step.advance)
		out, err := f.client().Usable(t.Context())
		testkit.Must(t, err)
		testkit.Equal(t, "token", out.Session.Token, step.want)
	}

	testkit.Equal(t, "requests", len(f.requests), 2)
}

func TestAFailedRefreshStillGivesAGoodToken(t *testing.T) {
	f := newFixture(t, "integration")
	f.signIn()
	f.clock.Advance(inWindow)
	f.answer(http.StatusInternalServerError, `{"message":"no key-1 for `+firstToken+`"}`)
	out, err := f.client().Usable(t.Context())
	testkit.Must(t, err)
	testkit.Equal(t, "token", out.Session.Token, firstToken)
	testkit.Contains(t, strings.Join(out.Warnings, ""), "500", "still good for 5 min")
	testkit.Lacks(t, strings.Join(out.Warnings, ""), "key-1", firstToken)
}

func TestRetryAfterIsKept(t *testing.T) {
	f := newFixture(t, "integration")
	f.signIn()
	f.clock.Advance(inWindow)
	f.header.Set("Retry-After", "120")
	f.answer(http.StatusTooManyRequests, "")
	steps := []struct {
		advance  time.Duration
		requests int
	}{
		{advance: 0, requests: 2},
		{advance: 119 * time.Second, requests: 2},
		{advance: time.Second, requests: 3},
	}
	for _, step := range steps {
		f.clock.Advance(step.advance)
		out, err := f.client().Usable(t.Context())
		testkit.Must(t, err)
		testkit.Equal(t, "requests", len(f.requests), step.requests)
		testkit.Equal(t, "warnings", len(out.Warnings), 1)
	}
}

func TestAHangingRefreshGivesUpInTimeToUseTheToken(t *testing.T) {
	f := newFixture(t, "integration")
	f.signIn()
	f.clock.Advance(time.Hour - 2*time.Second)
	f.mu.Lock() // which keeps the server from answering
	defer f.mu.Unlock()
	out, err := f.client().Usable(t.Context())
	testkit.Must(t, err)
	testkit.Contains(t, out.Warnings[0], "timed out after 1s", "still good")
}

func TestAfterExpiryAPasswordIsTriedOnce(t *testing.T) {
	f := newFixture(t, "integration")
	f.signIn()
	f.clock.Advance(time.Hour)
	try := func(password string, wantRequests int) error {
		t.Helper()
		f.profile.Password = password
		_, err := f.client().Usable(t.Context())
		testkit.Equal(t, "requests", len(f.requests), wantRequests)
		return err
	}
	testkit.Fails(t, try("", 1), "expired")

	f.answer(http.StatusServiceUnavailable, "")
	testkit.Fails(t, try("stale", 2), "503") // which says nothing of the password

	f.answer(http.StatusUnauthorized, `{"message":"Invalid credentials"}`)
	testkit.Fails(t, try("stale", 3), "Invalid credentials")

	err := try("stale", 3)
	testkit.Fails(t, err, "not sent again")
	testkit.Equal(t, "signed out", errors.Is(err, flows.ErrSignedOut), true)

	f.answer(http.StatusOK, flatReply(secondToken, 3600))
	testkit.Must(t, try("corrected", 4))
}

func TestSignOutForgetsWhateverTheServerSays(t *testing.T) {
	f := newFixture(t, "integration")
	f.signIn()
	f.answer(http.StatusInternalServerError, "")
	out, err := f.client().SignOut(t.Context())
	testkit.Must(t, err)
	testkit.Contains(t, out.Summary+out.Warnings[0], "locally", "500")
	_, err = f.client().Session()
	testkit.Fails(t, err, "not signed in")
}
