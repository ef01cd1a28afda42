package diagnose_test

import (
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"fhauth/flows/diagnose"
	"fhauth/session/testkit"
)

// reply is what support would send.
func (r result) reply() string {
	if r.err != nil {
		return diagnose.ReplyTo(r.err)
	}
	return r.Report()
}

var thirdParty = regexp.MustCompile(`FinHub support|[Aa]sk FinHub|Next, get|\(--[a-z]`)

func TestEveryCaseHasAShortReplyFromSupport(t *testing.T) {
	eachCase(t, func(t *testing.T, c corpusCase) {
		r := c.diagnose(t, c.evidence)
		reply := r.reply()
		opening, _, _ := strings.Cut(reply, "\n### ")
		if words := len(strings.Fields(opening)); words == 0 || words > 80 {
			t.Errorf("the opening has %d words:\n%s", words, opening)
		}
		testkit.Equal(t, "words that support would not say", thirdParty.FindString(reply), "")
		testkit.Lacks(t, reply, c.hides...)

		if r.err != nil || r.Verdict == diagnose.Incomplete {
			testkit.Contains(t, reply, "Please send us", "### How to capture it")
		}
		if r.err == nil && len(r.Unread) > 0 {
			testkit.Contains(t, reply, "### Not read")
			testkit.Lacks(t, reply, "No fault found")
		}
	})
}

var (
	reportedStatus = regexp.MustCompile(`\b(?:HTTP|body with code) (\d{3})\b`)
	reportedFact   = regexp.MustCompile("(?m)^- \\*\\*(?:Host|\\w+ ID|Retry-After):\\*\\* `(.*)`$")
	reportedHeader = regexp.MustCompile(`(?m)^[- ] [\w-]+: (.*)$`) // in the diff, where + marks ours
	betweenPieces  = regexp.MustCompile(`<[^>]*>|‹[^›]*›|[…• :]`)  // our placeholders and masks too
	notDigits      = regexp.MustCompile(`\D+`)
	notSpelling    = regexp.MustCompile(`[^A-Za-z0-9]+`)
)

// isEncoded reports evidence whose values cannot be searched for as they stand.
func (c corpusCase) isEncoded() bool {
	marks := []string{"quoted-printable", "base64", "=> Send header"} // the last has hex between the pieces of a line
	isMarked := slices.ContainsFunc(marks, func(mark string) bool { return strings.Contains(c.evidence, mark) })
	return isMarked || !c.isPlainText()
}

func TestAReportInventsNoStatusAndNoHeader(t *testing.T) {
	// A value may be wrapped, quoted or escaped in the evidence, or stand in two places as a host and its port do.
	spelling := func(s string) string { return strings.ToLower(notSpelling.ReplaceAllString(s, "")) }

	eachCase(t, func(t *testing.T, c corpusCase) {
		if c.isEncoded() {
			return
		}

		report := c.diagnose(t, c.evidence).reply()
		evidence := spelling(c.evidence)
		for _, claim := range reportedStatus.FindAllStringSubmatch(report, -1) {
			status, err := strconv.Atoi(claim[1])
			testkit.Must(t, err)

			byNumber := slices.Contains(notDigits.Split(c.evidence, -1), claim[1])
			name := spelling(http.StatusText(status))
			byName := status != http.StatusOK && name != "" && strings.Contains(evidence, name)
			testkit.Equal(t, claim[0]+" is in the evidence", byNumber || byName, true)
		}

		_, diff, _ := strings.Cut(report, "```diff")
		diff, _, _ = strings.Cut(diff, "```")
		values := reportedFact.FindAllStringSubmatch(report, -1)
		values = append(values, reportedHeader.FindAllStringSubmatch(diff, -1)...)
		for _, claim := range values {
			for _, piece := range betweenPieces.Split(claim[1], -1) {
				testkit.Equal(t, claim[0]+" is in the evidence", strings.Contains(evidence, spelling(piece)), true)
			}
		}
	})
}

func TestRepliesByKind(t *testing.T) {
	const (
		call   = "GET /api/v2/accounts HTTP/1.1\nHost: integration.finhub.cloud\n"
		signIn = "POST /api/v2/auth/token HTTP/1.1\nHost: integration.finhub.cloud\nX-Tenant-ID: acme\n" +
			"User-Agent: app\nsec-ch-ua-platform: Linux\nX-Forwarded-For: 10.0.0.1\nContent-Type: application/json\n\n" +
			`{"username":"ada","password":"%s","accountType":"b2b","grantType":"password"}` +
			"\n\nHTTP/1.1 401 Unauthorized\n\n%s\n\n"
	)
	locked := fmt.Sprintf(signIn, "first-Try-1", `{"message":"Failed","data":{"attempts":1,"maxAttempts":5}}`) +
		fmt.Sprintf(signIn, "other-Try-2", `{"message":"Account is locked"}`)

	cases := map[string]struct {
		evidence     string
		shows, lacks []string
	}{
		"support's voice, and one exchange's facts": {
			locked, []string{"we can unlock it", "### Timeline"}, []string{"Attempts left", "FinHub support"},
		},
		"like findings": {
			call + "X-Session-Active: yes\nX-Activity-ID: 5\nX-Tenant-ID: acme\n\n",
			[]string{"X-Session-Active is `yes` and X-Activity-ID is `5`, which", "(true) and X-Activity-ID (a UUID)."},
			nil,
		},
		"more than an opening holds": {
			"curl https://integration.finhub.cloud/api/v2/accounts -u ada:Hidden-Dragon-77 -H 'X-Session-Active: yes' " +
				"-H 'X-Activity-ID: 5' -H 'Content-Type: text/plain' -H \"X-Tenant-ID: 'a'\" " +
				"-H 'X-User-Session-Token: a, b'",
			[]string{"### More on this"},
			nil,
		},
		"a long message": {
			"HTTP/1.1 403 Forbidden\n\n" + `{"message":"` + strings.Repeat("no ", 100) + `"}`,
			[]string{"no no…`. Check the tenant ID"},
			nil,
		},
		"a code in the body": {
			"HTTP/1.1 400 Bad Request\n\n" + `{"code":500,"message":"No"}`, []string{"HTTP 400"}, []string{"HTTP 500"},
		},
		"a code in a body that is printed apart": {
			"requests.exceptions.HTTPError: 400 Client Error: Bad Request for url: " +
				"https://sandbox.finhub.cloud/api/v2/x\n" +
				`{"code":500,"message":"No"}`,
			[]string{"HTTP 400 Bad Request, `No`"},
			[]string{"our side"},
		},
		"a Host and a Retry-After": {
			`{"method":"GET","path":"/api/v2/accounts","headers":{"host":"sandbox.finhub.cloud"},"status":429,` +
				`"response_headers":{"retry-after":"30"}}`,
			[]string{"Playground (from the host)", "**Retry-After:** `30`"},
			[]string{"No host"},
		},
		"a header that the client adds": {
			"curl https://integration.finhub.cloud/api/v2/auth/token -H 'X-Tenant-ID: acme' -d '{}'",
			[]string{"Content-Type is not set, so the client sends"},
			[]string{"- Content-Type: "},
		},
		"nothing to judge": {
			"our Ruby job stopped working, password: Hidden-Dragon-77",
			[]string{"Please send us", "In Ruby", "please change it"},
			[]string{"Dragon"},
		},
		"another service": {
			"curl https://api.example.com/users", []string{"no call to FinHub", "With curl"}, []string{"X-Tenant-ID"},
		},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			reply := corpusCase{options: diagnose.Options{Now: testkit.Noon}}.diagnose(t, c.evidence).reply()
			testkit.Contains(t, reply, c.shows...)
			testkit.Lacks(t, reply, c.lacks...)
		})
	}

	forTheRunner := corpusCase{options: diagnose.Options{Now: testkit.Noon}}.diagnose(t, locked)
	testkit.Contains(t, forTheRunner.Summary, "ask FinHub support to unlock it")
}
