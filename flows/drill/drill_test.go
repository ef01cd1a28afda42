package drill

import (
	"context"
	"errors"
	"io"
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"

	"fhauth/flows/demo"
	"fhauth/session/testkit"
	"fhauth/session/token"
)

// caller is a client whose every step a test spells out.
type caller struct {
	base  string
	token string
}

func (c *caller) send(ctx context.Context, method, path, body string) (string, error) {
	request, err := http.NewRequestWithContext(ctx, method, c.base+path, strings.NewReader(body))
	if err != nil {
		return "", err
	}
	request.Close = true
	for name, value := range map[string]string{
		"Content-Type": jsonType, "X-Tenant-ID": demo.Tenant, "X-Forwarded-For": "127.0.0.1",
		"X-Forwarded-From": "test", "sec-ch-ua-platform": "Linux", "platform": "web", "deviceId": "test",
	} {
		request.Header.Set(name, value)
	}
	if c.token != "" {
		request.Header.Set("Authorization", "Bearer "+c.token)
		request.Header.Set("X-User-Session-Token", c.token)
		request.Header.Set("X-Session-Active", "true")
		request.Header.Set("X-Activity-ID", "7b0e6f0c-3f0a-4c53-9d55-0d6a4c1f2e90")
	}

	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	reply, err := io.ReadAll(response.Body)
	if response.StatusCode != http.StatusOK {
		return "", errors.New(response.Status)
	}
	return string(reply), err
}

const (
	login   = `"username":"` + demo.Username + `","password":"` + demo.Password + `"`
	v2Login = login + `,"accountType":"b2b","grantType":"password"`
	v2Path  = "/api/v2/auth/token"
)

func (c *caller) signIn(ctx context.Context, path, members string) error {
	reply, err := c.send(ctx, http.MethodPost, path, "{"+members+"}")
	c.token = token.InReply(reply)
	return err
}

func (c *caller) pay(ctx context.Context, reference int) error {
	_, err := c.send(ctx, http.MethodPost, "/api/v2.1/payouts", `{"reference":`+strconv.Itoa(reference)+"}")
	return err
}

// lastOutcome runs the named drills, and gives what came of the last.
func lastOutcome(t *testing.T, limit time.Duration, run func(context.Context, *caller) error, names ...string) Outcome {
	t.Helper()
	drills, err := Select(names)
	testkit.Must(t, err)

	runner := Runner{Limit: limit, Client: func(ctx context.Context, baseURL string) (func() error, error) {
		return func() error { return run(ctx, &caller{base: baseURL}) }, nil
	}}
	var outcome Outcome
	for _, d := range drills {
		outcome, err = runner.Run(t.Context(), d)
		testkit.Must(t, err)
	}
	return outcome
}

func expect(t *testing.T, o Outcome, result Result, detail string) {
	t.Helper()
	testkit.Equal(t, "the result, with "+o.Detail, o.Result, result)
	testkit.Contains(t, o.Detail, detail)
}

func TestEverySignInIsHealthy(t *testing.T) {
	const client = `"` + demo.CustomerID + `"`
	const secret = `"` + demo.CustomerSecret + `"`
	const oauth = `"grant_type":"client_credentials","client_id":` + client + `,"client_secret":` + secret
	for name, c := range map[string]struct{ path, members string }{
		"Integration": {v2Path, v2Login},
		"Production":  {v2Path, v2Login + `,"customerId":` + client + `,"customerSecret":` + secret},
		"Playground":  {v2Path, login},
		"admin":       {"/api/v2.1/admin/session/login", login},
		"cards":       {"/api/auth/login", strings.Replace(login, "username", "email", 1) + `,"tenantId":"1234567"`},
		"OAuth":       {"/oauth2/token", oauth},
	} {
		t.Run(name, func(t *testing.T) {
			run := func(ctx context.Context, caller *caller) error {
				return errors.Join(caller.signIn(ctx, c.path, c.members), caller.pay(ctx, 1))
			}
			expect(t, lastOutcome(t, time.Minute, run, "healthy"), Passed, "1 call")
		})
	}
}

func TestAWriteThatIsBuiltAfreshIsStillARepeat(t *testing.T) {
	t.Parallel()
	retries := func(ctx context.Context, c *caller) error {
		if c.signIn(ctx, v2Path, v2Login) == nil && c.pay(ctx, 1) == nil {
			return nil
		}
		return c.pay(ctx, 2)
	}
	expect(t, lastOutcome(t, time.Minute, retries, "healthy", "lost-reply"), Failed, "with other content")

	paysTwoBills := func(ctx context.Context, c *caller) error {
		return errors.Join(c.signIn(ctx, v2Path, v2Login), c.pay(ctx, 1), c.pay(ctx, 2))
	}
	expect(t, lastOutcome(t, time.Minute, paysTwoBills, "healthy", "lost-reply"), Passed, "did not send")
}

func TestAnEndlessRetryIsEndedOnceItHasFailed(t *testing.T) {
	t.Parallel()
	run := func(ctx context.Context, c *caller) error {
		for ctx.Err() == nil {
			_ = c.signIn(ctx, v2Path, v2Login)
		}
		return ctx.Err()
	}
	expect(t, lastOutcome(t, time.Hour, run, "outage"), Failed, "6 times")
}

func TestAHangIsNotTheFailureThatADrillAsksFor(t *testing.T) {
	t.Parallel()
	run := func(ctx context.Context, c *caller) error {
		_ = errors.Join(c.signIn(ctx, v2Path, v2Login), c.pay(ctx, 1))
		<-ctx.Done()
		return ctx.Err()
	}
	expect(t, lastOutcome(t, 300*time.Millisecond, run, "maintenance"), Failed, "still running")
}

func TestACommandThatAlwaysFailsProvesNothing(t *testing.T) {
	run := func(ctx context.Context, c *caller) error {
		return errors.Join(c.signIn(ctx, v2Path, v2Login), c.pay(ctx, 1), errors.New("exit status 1"))
	}
	expect(t, lastOutcome(t, time.Minute, run, "healthy", "maintenance"), NotExercised, "good day")
}

func TestAReplacedTokenIsStaleOnceTheClientCouldKnow(t *testing.T) {
	start := time.Now()
	old := &grant{issued: start}
	r := &record{grants: []*grant{old, {issued: start.Add(time.Second), refreshes: old}}}

	r.visits = []*visit{{at: start.Add(time.Second + inFlight/2), isCall: true, token: old}}
	testkit.Equal(t, "the fault of a call under way", staleToken(r), "")

	r.visits[0].at = start.Add(time.Second + 2*inFlight)
	testkit.Contains(t, staleToken(r), "had replaced")
}

func TestSuccessWithoutASessionFails(t *testing.T) {
	run := func(ctx context.Context, c *caller) error {
		_ = c.signIn(ctx, v2Path, v2Login)
		return nil
	}
	for _, name := range []string{"wrong-password", "outage"} {
		expect(t, lastOutcome(t, time.Minute, run, name), Failed, "reported success")
	}
}
