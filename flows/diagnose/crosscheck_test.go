package diagnose_test

import (
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fhauth/flows/diagnose"
	"fhauth/session/testkit"
)

// answeredFailures are the findings that rest on a refusal or a failed connection alone.
var answeredFailures = []string{
	"unauthorized", "forbidden", "bad-credentials", "account-locked", "rate-limited", "server-error", "two-factor",
	"password-expired", "dns", "connection-refused", "timeout", "proxy", "connection-failed", "client-cert-missing",
	"client-cert-rejected", "server-cert-untrusted", "server-cert-expired", "server-cert-hostname",
}

func TestAFailureAmongHealthyEvidenceIsNeverHealthy(t *testing.T) {
	paths, err := filepath.Glob(corpusFolder + "/*/*" + wantSuffix)
	testkit.Must(t, err)

	var healthy, failing []corpusCase
	for _, path := range paths {
		switch c := loadCase(t, strings.TrimSuffix(path, wantSuffix)); {
		case !c.isPlainText():
		case c.label == "healthy":
			healthy = append(healthy, c)
		case slices.Contains(answeredFailures, c.label) && c.options.Env == nil:
			failing = append(failing, c)
		}
	}
	testkit.Equal(t, "there are cases of both kinds", len(healthy) > 0 && len(failing) > 0, true)

	random := rand.New(rand.NewPCG(1, 2)) //nolint:gosec // seeded, so that a failure can be repeated
	for _, failure := range failing {
		for _, where := range []string{"before", "inside", "after"} {
			host := healthy[random.IntN(len(healthy))]
			lines := slices.Collect(strings.Lines(strings.TrimSuffix(host.evidence, "\n") + "\n"))
			at := map[string]int{"inside": random.IntN(len(lines)), "after": len(lines)}[where]

			r := host.diagnose(t, slices.Insert(lines, at, failure.evidence+"\n")...)
			if r.err == nil && r.Verdict == diagnose.Healthy {
				t.Errorf("%s, after line %d of %s, is called healthy", failure.path, at, host.path)
			}
		}
	}
}

func TestUnreadNamesTheLineOfTheUsersFile(t *testing.T) {
	const answered = "2030-01-01T12:00:00Z GET https://integration.finhub.cloud/api/v2/accounts 200\n"
	const stray = "2030-01-01T12:00:01Z wallet sync => 403\n"
	c := corpusCase{options: diagnose.Options{Now: testkit.Noon}}

	for want, evidence := range map[string]string{
		"line 2,":     answered + stray,
		"line 4,":     "Hello,\n\n> " + answered + "> " + stray,
		"line 40001,": strings.Repeat(answered, 40000) + stray + strings.Repeat(answered, 2000),
	} {
		r := c.diagnose(t, evidence)
		testkit.Must(t, r.err)
		testkit.Equal(t, "verdict", r.Verdict, diagnose.Incomplete)
		testkit.Contains(t, strings.Join(r.Unread, "\n"), want)
	}
}
