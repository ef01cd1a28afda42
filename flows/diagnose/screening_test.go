package diagnose

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"fhauth/flows/evidence"
	"fhauth/flows/evidence/capture"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/testkit"
)

// mostly gives the usual value, or now and then one of the odd ones.
func mostly[T any](r *rand.Rand, usual T, odd ...T) T {
	if r.IntN(12) > 0 {
		return usual
	}
	return odd[r.IntN(len(odd))]
}

func randomToken(r *rand.Rand) string {
	issued := testkit.Noon.Add(mostly(r, -time.Minute, -time.Hour, -2*time.Hour, time.Hour, 0)).Unix()
	expires := issued + mostly[int64](r, 3600, 10_000, 86_400, 60, 61)
	id := fmt.Sprintf(`"%x"`, r.Uint32())
	raw := testkit.Token(fmt.Sprintf(`{"sub":%s,"tenantId":%s,"internalTokenKey":%s,"iat":%d,"exp":%s%s}`,
		mostly(r, id, "7", `"a\"b"`, "null"),
		mostly(r, `"acme"`, `"other"`, `""`, "42"),
		mostly(r, id, `""`, "1"),
		issued,
		fmt.Sprintf(mostly(r, "%d", `"%d"`, "%d000", "%d.5", "-%d"), expires),
		mostly(r, "", `,"exp":1000000000`, `,"nbf":1999999999`, `,"sub":"x"`, `,"iss":"x"`, `,"a":{"exp":1}`, ","),
	))

	at := r.IntN(len(raw))
	return mostly(r, raw, raw[:at], raw+"AAAA", raw+".x", raw[:at]+"A"+raw[at+1:], raw[:at]+"*"+raw[at+1:])
}

func randomUse(r *rand.Rand) capture.Item {
	item := capture.Item{Tenant: mostly(r, "", "acme", "other")}
	item.Sent = testkit.Noon
	if r.IntN(3) == 0 {
		item.Token = randomToken(r)
		item.Uses = 2
		item.FirstUse = testkit.Noon.Add(mostly(r, 0, -time.Hour))
		return item
	}

	id := mostly(r, fmt.Sprint(r.Uint32()), "null", "{id}", "YOUR_ID",
		"00000000-0000-0000-0000-000000000000", "7?a={b}")
	item.Request = transport.Request{
		Method: "GET",
		URL:    mostly(r, "", "http://bank.example", "https://bank.example") + "/api/v2.1/wallets/customer/" + id,
		Headers: transport.Headers{{
			Name:  mostly(r, finhub.AuthorizationHeader, finhub.TokenHeader),
			Value: mostly(r, "Bearer ", "", "Bearer Bearer ") + randomToken(r),
		}},
	}
	item.Seen.Headers = mostly(r, capture.Some, capture.All)
	item.Response = mostly(r, &transport.Response{Status: 200}, nil, &transport.Response{Status: 401})
	return item
}

func TestWhatScreeningPassesHasNoFinding(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2)) //nolint:gosec // seeded, so that a failure repeats
	for _, options := range []Options{{}, {Tenant: "acme", Env: finhub.Environments[0]}} {
		c := newScreening(newJudge(options))
		passed := 0
		for range 10_000 {
			item := randomUse(r)
			if c.add(item); !c.hasLatest {
				continue
			}

			passed++
			if findings := judgeItem(item, options); len(findings) > 0 {
				t.Fatalf("passed %+v, which has %s", item, findingIDs(findings))
			}
		}
		if passed < 1000 {
			t.Errorf("only %d items passed", passed)
		}
	}
}

func TestScreeningChangesNoResultAndAllocatesNothing(t *testing.T) {
	options := Options{Now: testkit.Noon}
	full := newJudge(options)
	c := newScreening(newJudge(options))

	var log strings.Builder
	for i := range 2 * maxListed {
		raw := testkit.SessionToken(testkit.Noon, time.Hour, fmt.Sprint(i))
		at := testkit.Noon.Add(time.Duration(i) * time.Second).Format(time.RFC3339)
		fmt.Fprintf(&log, "%s GET /api/v2.1/wallets/customer/%d 200 Bearer %s\n", at, i, raw)
	}
	_, err := evidence.Scan(t.Context(), strings.NewReader(log.String()), 0, testkit.Noon, func(item capture.Item) {
		full.add(item)
		c.add(item)
	})
	testkit.Must(t, err)
	testkit.Equal(t, "the last item passed", c.hasLatest, true)

	c.finish()
	result := func(j *judge) []any { return []any{j.requests, j.distinctTokens, j.uses, j.last.at, len(j.findings)} }
	testkit.Equal(t, "result", result(c.judge), result(full))
	testkit.Equal(t, "allocations", testing.AllocsPerRun(10, func() { c.add(c.latest) }), 0.0)
}
