package diagnose

import (
	"strconv"
	"strings"
	"testing"
	"time"

	"fhauth/session/testkit"
)

// spaced makes a HAR of calls that follow each other at even gaps.
func spaced(gap time.Duration, calls ...call) string {
	var entries []string
	for i, c := range calls {
		c.date = noon.Add(time.Duration(i) * gap)
		entry := c.harEntry(c.date)
		if c.status == 429 {
			entry = strings.Replace(entry, `{"name":"date"`, `{"name":"retry-after","value":"30"},{"name":"date"`, 1)
		}
		entries = append(entries, entry)
	}
	return har(entries...)
}

func TestExchangesAreJudgedByThoseBefore(t *testing.T) {
	refused := signIn().withResponse(401, `{"message":"Invalid credentials"}`)
	counted := signIn().withResponse(401, `{"data":{"attempts":1,"maxAttempts":5}}`)
	granted := signIn().withResponse(200, `{"userSessionToken":"`+freshToken+`","expires_in":600}`)
	limited := request().withResponse(429, `{}`)
	fine := request().withResponse(200, `{}`)
	signOut := refresh(freshToken).withResponse(200, `{}`)
	signOut.URL = strings.Replace(signOut.URL, "token/refresh", "logout", 1)

	for _, c := range []struct{ name, evidence, want string }{
		{"the same password", spaced(time.Second, refused, refused, refused), "bad-credentials password-retried"},
		{"another password", spaced(time.Second, refused, refused.replaceInBody("Neil", "Neal")), "bad-credentials"},
		{"one attempt, quoted twice", spaced(0, counted, counted), "bad-credentials"},
		{"after the lock-out", spaced(31*time.Minute, refused, refused), "bad-credentials"},
		{"accepted the second time", spaced(time.Second, refused, granted), "bad-credentials"},

		{"too soon", spaced(5*time.Second, limited, fine), "retry-after-ignored rate-limited"},
		{"on time", spaced(30*time.Second, limited, fine), "rate-limited"},
		{"another host", spaced(time.Second, limited, fine.withOrigin("https://gw.example.test")), "rate-limited"},

		{"three sign-ins", spaced(time.Minute, granted, granted, granted), "sign-in-repeated"},
		{"two", spaced(time.Minute, granted, granted), ""},
		{"each in the window", spaced(550*time.Second, granted, granted, granted), ""},
		{"two users", spaced(time.Minute, granted, granted.replaceInBody("ada", "bob"), granted), ""},
		{"a sign-out between", spaced(time.Minute, granted, granted, signOut, granted), ""},
	} {
		testkit.Equal(t, c.name, findingIDs(read(t, c.evidence, Options{}).Findings), c.want)
	}
}

func TestAnExchangeHasItsOwnFindings(t *testing.T) {
	refused := signIn().withResponse(401, `{}`)
	d := read(t, spaced(time.Second, refused, refused), Options{})
	testkit.Equal(t, "first", d.Exchanges[0].Findings, []string{"bad-credentials"})
	testkit.Equal(t, "second", d.Exchanges[1].Findings, []string{"bad-credentials", "password-retried"})
}

func TestMemoryIsBounded(t *testing.T) {
	var m memory[int]
	for i := range maxRemembered + 3 {
		m.put(digestOf(strconv.Itoa(i)), i)
	}
	testkit.Equal(t, "kept", len(m), 3)
}

func TestAWriteThatIsSentAgain(t *testing.T) {
	pay := request()
	pay.Method, pay.Body = "POST", `{"amount":"10.00"}`
	lost, paid := pay.withResponse(504, `{}`), pay.withResponse(200, `{}`)
	busy := signIn().withResponse(503, `{}`)
	get := request().withResponse(504, `{}`)
	get.Method = "GET"
	confirm := get
	base, _, _ := strings.Cut(get.URL, "/api/")
	confirm.URL = base + "/api/v2.1/consent/verification/verify/abc"

	for _, c := range []struct {
		name, evidence string
		want           bool
	}{
		{"after a 504", spaced(time.Second, lost, paid), true},
		{"failing again", spaced(time.Second, lost, lost), true},
		{"the GET that changes state", spaced(time.Second, confirm, confirm), true},
		{"quoted twice", spaced(0, lost, lost), false},
		{"another amount", spaced(time.Second, lost, paid.replaceInBody("10", "20")), false},
		{"after a refusal", spaced(time.Second, pay.withResponse(422, `{}`), paid), false},
		{"after a success", spaced(time.Second, paid, paid), false},
		{"a read", spaced(time.Second, get, get), false},
		{"a sign-in", spaced(time.Second, busy, busy), false},
	} {
		ids := findingIDs(read(t, c.evidence, Options{}).Findings)
		testkit.Equal(t, c.name, strings.Contains(ids, "write-repeated"), c.want)
	}
}
