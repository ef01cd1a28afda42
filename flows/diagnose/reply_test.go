package diagnose_test

import (
	"regexp"
	"slices"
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
	reportedFact   = regexp.MustCompile("(?m)^- \\*\\*(?:Host|Tenant ID|Activity ID|Request ID|Retry-After):\\*\\* `(.*)`$")
	reportedHeader = regexp.MustCompile(`(?m)^[- ] [\w-]+: (.*)$`) // in the diff, where + marks ours
	ownMarks       = regexp.MustCompile(`<[^>]*>|‹[^›]*›|…|•+`)
	notSpelling    = regexp.MustCompile(`[^A-Za-z0-9]+`)
)

// isEncoded reports evidence whose values cannot be searched for as they stand.
func (c corpusCase) isEncoded() bool {
	marks := []string{"quoted-printable", "base64", "=> Send header"} // the last has hex between the pieces of a line
	return !c.isPlainText() || slices.ContainsFunc(marks, func(mark string) bool { return strings.Contains(c.evidence, mark) })
}

func TestAReportInventsNoStatusAndNoHeader(t *testing.T) {
	// A value may be wrapped, quoted or escaped in the evidence.
	spelling := func(s string) string { return notSpelling.ReplaceAllString(s, "") }

	eachCase(t, func(t *testing.T, c corpusCase) {
		if c.isEncoded() {
			return
		}

		report := c.diagnose(t, c.evidence).reply()
		_, diff, _ := strings.Cut(report, "```diff")
		diff, _, _ = strings.Cut(diff, "```")
		claims := slices.Concat(
			reportedStatus.FindAllStringSubmatch(report, -1),
			reportedFact.FindAllStringSubmatch(report, -1),
			reportedHeader.FindAllStringSubmatch(diff, -1),
		)

		evidence := spelling(c.evidence)
		for _, claim := range claims {
			for _, piece := range ownMarks.Split(claim[1], -1) {
				if !strings.Contains(evidence, spelling(piece)) {
					t.Errorf("%q is not in the evidence", claim[0])
				}
			}
		}
	})
}
