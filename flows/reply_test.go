package flows_test

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"fhauth/flows"
	"fhauth/flows/transport"
	"fhauth/session/testkit"
)

func TestEveryShapeOfReply(t *testing.T) {
	long := testkit.SessionToken(testkit.Noon, 24*time.Hour, "k")
	for reply, want := range map[string]struct {
		token string
		life  time.Duration
	}{
		`{"userSessionToken":"T","expires_in":3600,"refreshToken":"r"}`:                   {long, time.Hour},
		`{"code":200,"message":"Success","data":{"userSessionToken":"T","expiresIn":60}}`: {long, time.Minute},
		`{"bffToken":"other","userSessionToken":"T","expiresIn":120}`:                     {long, 2 * time.Minute},
		`{"access_token":"opaque","expires_in":"3599"}`:                                   {"opaque", 3599 * time.Second},
		`{"code":200,"data":{"token":"T","expiresAt":"2030-01-01T12:05:00.9745432"}}`:     {long, 24 * time.Hour},
		`{"code":200,"data":{"accessToken":"opaque","expiresAt":"2030-01-01T12:05:00"}}`:  {"opaque", 5 * time.Minute},
		"\ufeff" + `{"accessToken":"T","data":null}`:                                      {long, 24 * time.Hour},
	} {
		r := newRig(t, "integration")
		r.answer(http.StatusOK, strings.Replace(reply, `"T"`, `"`+long+`"`, 1))
		s := r.signIn()
		testkit.Equal(t, reply, []any{s.Token, s.Lifetime.Deadline.Sub(testkit.Noon)}, []any{want.token, want.life})
	}
}

func TestTheRestOfTheReply(t *testing.T) {
	r := newRig(t, "playground")
	r.profile.Tenant = ""
	r.answer(http.StatusOK, `{"access_token":"opaque","tenantId":9007199254740993,"isPasswordExpired":true,"isOneTimePasswordLogin":true,`+
		`"bffToken":"secret-1","credentials":[{"type":"x","token":"secret-2"}]}`)
	out, err := r.client().SignIn(t.Context())
	testkit.Must(t, err)
	testkit.Equal(t, "tenant", out.Session.Settings.Tenant, "9007199254740993")
	testkit.Contains(t, strings.Join(out.Warnings, " "), "password has expired", "one-time password")
	testkit.Lacks(t, fmt.Sprint(out.Session.Reply), "secret-1", "secret-2", "opaque")
	testkit.Equal(t, "deadline", out.Session.Lifetime.Deadline, time.Time{})
}

func TestAServerWithAnotherClock(t *testing.T) {
	for _, lead := range []time.Duration{90 * time.Second, -3 * time.Hour} {
		r := newRig(t, "integration")
		r.lead = lead
		r.answer(http.StatusOK, flatReply(testkit.SessionToken(testkit.Noon.Add(lead), 10*time.Minute, "k"), 3600))
		life := r.signIn().Lifetime
		testkit.Equal(t, "offset and lifetime", []time.Duration{life.Offset, life.Deadline.Sub(testkit.Noon)}, []time.Duration{lead, 10 * time.Minute})
	}
}

func TestRefusalsAreNamedAndSentOnce(t *testing.T) {
	for _, c := range []struct {
		status     int
		body, says string
	}{
		{200, "", "an empty body"},
		{200, "<html><title>Corporate &amp; login</title></html>", "an HTML page, “Corporate & login”"},
		{200, `{"success":false,"msg":"No such user"}`, "success: false; No such user"},
		{200, `{"code":403,"message":"Denied"}`, "Denied"},
		{200, `{"message":"Hello"}`, "no token in it: Hello"},
		{200, `{"access_token":"a\r\nX-Evil: 1"}`, "line break"},
		{200, `{"pad":"` + strings.Repeat("x", 1<<20) + `"}`, "limit of 1 MiB"},
		{200, strings.Repeat(`{"a":`, 600) + "1" + strings.Repeat("}", 600), "limit of 512"},
		{400, `{"message":"Bad","data":{"errors":[{"field":"username","message":"too short"}],"suggestions":["Add more"]}}`, "Bad; Add more; username: too short"},
		{401, `{"error":"invalid_grant","error_description":"hunter2 is wrong"}`, "invalid_grant; •••••••• is wrong"},
		{502, "upstream\n down", "the text “upstream down”"},
	} {
		r := newRig(t, "integration")
		r.answer(c.status, c.body)
		_, err := r.client().SignIn(t.Context())
		testkit.Fails(t, err, c.says)
		_, stored := r.client().Session()
		testkit.Equal(t, "requests, and no session", []any{len(r.seen), errors.Is(stored, flows.ErrSignedOut)}, []any{1, true})
	}
}

func TestLockouts(t *testing.T) {
	for body, want := range map[string]bool{
		`{"data":{"errorType":"ACCOUNT_LOCKED"}}`:                                  true,
		`{"message":"Account is locked"}`:                                          true,
		`{"data":{"attempts":5,"maxAttempts":5}}`:                                  true,
		`{"data":{"lockoutTime":"2030-01-01T12:30:00"}}`:                           true,
		`{"data":{"attempts":2,"maxAttempts":5,"lockoutDuration":"30 minutes"}}`:   false,
		`{"message":"The account will be locked after 3 more","lockoutTime":null}`: false,
		`{"message":"Request blocked"}`:                                            false,
	} {
		problem, _ := flows.ResponseProblem(&transport.Response{Status: http.StatusUnauthorized, Body: []byte(body)})
		testkit.Equal(t, body, problem.Locked, want)
	}
}

func FuzzReply(f *testing.F) {
	for _, seed := range []string{flatReply(firstToken, 1), `{"code":401,"data":{"errors":[{"field":"a"}],"attempts":"x"}}`, "<html><h1>x"} {
		f.Add(200, []byte(seed))
	}
	f.Fuzz(func(t *testing.T, status int, body []byte) {
		exchange := &transport.Exchange{Response: &transport.Response{Status: status, Body: body}}
		problem, failed := flows.ReplyProblem(exchange.Response, true)
		if failed && flows.SecretsIn(exchange).Redact(problem.Words) == "" {
			t.Error("a failure with no words")
		}
		if !failed {
			if _, found := flows.GrantIn(exchange); found.Raw == "" {
				t.Error("a success with no token")
			}
		}
	})
}
