package flows_test

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"fhauth/flows"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/testkit"
)

func TestEveryShapeOfReply(t *testing.T) {
	dayToken := testkit.SessionToken(testkit.Noon, 24*time.Hour, "k")
	tests := []struct {
		reply    string
		token    string
		lifetime time.Duration
	}{
		{
			reply:    `{"userSessionToken":"T","expires_in":3600,"refreshToken":"r"}`,
			token:    dayToken,
			lifetime: time.Hour,
		},
		{
			reply:    `{"code":200,"message":"Success","data":{"userSessionToken":"T","expiresIn":60}}`,
			token:    dayToken,
			lifetime: time.Minute,
		},
		{
			reply:    `{"bffToken":"other","userSessionToken":"T","expiresIn":120}`,
			token:    dayToken,
			lifetime: 2 * time.Minute,
		},
		{
			reply:    `{"access_token":"opaque","expires_in":"3599"}`,
			token:    "opaque",
			lifetime: 3599 * time.Second,
		},
		{
			reply:    `{"code":200,"data":{"token":"T","expiresAt":"2030-01-01T12:05:00.9745432"}}`,
			token:    dayToken,
			lifetime: 24 * time.Hour,
		},
		{
			reply:    `{"code":200,"data":{"accessToken":"opaque","expiresAt":"2030-01-01T12:05:00"}}`,
			token:    "opaque",
			lifetime: 5 * time.Minute,
		},
		{
			reply:    "\ufeff" + `{"accessToken":"T","data":null}`,
			token:    dayToken,
			lifetime: 24 * time.Hour,
		},
	}
	for _, test := range tests {
		f := newFixture(t, "integration")
		f.answer(http.StatusOK, strings.Replace(test.reply, `"T"`, `"`+dayToken+`"`, 1))
		s := f.signIn()
		testkit.Equal(t, test.reply+": token", s.Token, test.token)
		testkit.Equal(t, test.reply+": lifetime", s.Lifetime.Deadline.Sub(testkit.Noon), test.lifetime)
	}
}

func TestTheRestOfTheReply(t *testing.T) {
	f := newFixture(t, "playground")
	f.profile.Tenant = ""
	f.answer(http.StatusOK, `{"access_token":"opaque","tenantId":9007199254740993,`+
		`"isPasswordExpired":true,"isOneTimePasswordLogin":true,`+
		`"bffToken":"secret-1","credentials":[{"type":"x","token":"secret-2"}]}`)
	out, err := f.client().SignIn(t.Context())
	testkit.Must(t, err)
	testkit.Equal(t, "tenant", out.Session.Settings.Tenant, "9007199254740993")
	testkit.Contains(t, strings.Join(out.Warnings, " "), "password has expired", "one-time password")
	testkit.Lacks(t, fmt.Sprint(out.Session.Reply), "secret-1", "secret-2", "opaque")
	testkit.Equal(t, "deadline", out.Session.Lifetime.Deadline, time.Time{})
}

func TestAServerWithAnotherClock(t *testing.T) {
	for _, clockOffset := range []time.Duration{90 * time.Second, -3 * time.Hour} {
		f := newFixture(t, "integration")
		f.clockOffset = clockOffset
		f.answer(http.StatusOK,
			flatReply(testkit.SessionToken(testkit.Noon.Add(clockOffset), 10*time.Minute, "k"), 3600))
		life := f.signIn().Lifetime
		testkit.Equal(t, "offset", life.Offset, clockOffset)
		testkit.Equal(t, "lifetime", life.Deadline.Sub(testkit.Noon), 10*time.Minute)
	}
}

func TestRefusalsAreNamedAndSentOnce(t *testing.T) {
	tests := []struct {
		status     int
		body, says string
	}{
		{status: 200, says: "an empty body"},
		{
			status: 200,
			body:   "<html><title>Corporate &amp; login</title></html>",
			says:   "an HTML page, “Corporate & login”",
		},
		{
			status: 200,
			body:   `{"success":false,"msg":"No such user"}`,
			says:   "success: false; No such user",
		},
		{
			status: 200,
			body:   `{"code":403,"message":"Denied"}`,
			says:   "Denied",
		},
		{
			status: 200,
			body:   `{"message":"Hello"}`,
			says:   "no token in it: Hello",
		},
		{
			status: 200,
			body:   `{"access_token":"a\r\nX-Evil: 1"}`,
			says:   "line break",
		},
		{
			status: 200,
			body:   `{"pad":"` + strings.Repeat("x", 1<<20) + `"}`,
			says:   "limit of 1 MiB",
		},
		{
			status: 200,
			body:   strings.Repeat(`{"a":`, 600) + "1" + strings.Repeat("}", 600),
			says:   "limit of 512",
		},
		{
			status: 400,
			body: `{"message":"Bad","data":{"errors":[{"field":"username","message":"too short"}],` +
				`"suggestions":["Add more"]}}`,
			says: "Bad; Add more; username: too short",
		},
		{
			status: 401,
			body:   `{"error":"invalid_grant","error_description":"hunter2 is wrong"}`,
			says:   "invalid_grant; •••••••• is wrong",
		},
		{
			status: 500,
			body:   `{"message":"hunter... is not in postgres://ada:s3cret@db/bank?ssl=1 for lt121000011101001000"}`,
			says:   "••••••••... is not in postgres://db/bank for ‹IBAN›",
		},
		{
			status: 502,
			body:   "upstream\n down",
			says:   "the text “upstream down”",
		},
	}
	for _, test := range tests {
		f := newFixture(t, "integration")
		f.answer(test.status, test.body)
		_, err := f.client().SignIn(t.Context())
		testkit.Fails(t, err, test.says)
		testkit.Equal(t, "requests", len(f.requests), 1)

		_, err = f.client().Session()
		testkit.Equal(t, "no session", errors.Is(err, flows.ErrSignedOut), true)
	}
}

func TestLockouts(t *testing.T) {
	tests := map[string]bool{
		`{"data":{"errorType":"ACCOUNT_LOCKED"}}`:                                  true,
		`{"message":"Account is locked"}`:                                          true,
		`{"data":{"attempts":5,"maxAttempts":5}}`:                                  true,
		`{"data":{"lockoutTime":"2030-01-01T12:30:00"}}`:                           true,
		`{"data":{"attempts":2,"maxAttempts":5,"lockoutDuration":"30 minutes"}}`:   false,
		`{"message":"The account will be locked after 3 more","lockoutTime":null}`: false,
		`{"message":"Request blocked"}`:                                            false,
	}
	for body, want := range tests {
		problem, _ := finhub.ResponseProblem(&transport.Response{Status: http.StatusUnauthorized, Body: []byte(body)})
		testkit.Equal(t, body, problem.Locked, want)
	}
}

func FuzzReply(f *testing.F) {
	seeds := []string{
		flatReply(firstToken, 1),
		`{"code":401,"data":{"errors":[{"field":"a"}],"attempts":"x"}}`,
		"<html><h1>x",
	}
	for _, seed := range seeds {
		f.Add(200, []byte(seed))
	}

	f.Fuzz(func(t *testing.T, status int, body []byte) {
		exchange := &transport.Exchange{Response: &transport.Response{Status: status, Body: body}}
		problem, failed := finhub.ReplyProblem(exchange.Response, true)
		if failed && exchange.Secrets().Redact(problem.Message) == "" {
			t.Error("a failure with no words")
		}
		if !failed {
			if _, found := finhub.GrantIn(exchange); found.Raw == "" {
				t.Error("a success with no token")
			}
		}
	})
}
