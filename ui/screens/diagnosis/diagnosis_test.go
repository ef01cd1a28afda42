package diagnosis_test

import (
	"strings"
	"testing"
	"time"

	"fhauth/flows/diagnose"
	"fhauth/session/testkit"
	"fhauth/ui/uitest"
)

func TestMain(m *testing.M) { uitest.Main(m) }

func TestFromEvidenceToTokenAndRequest(t *testing.T) {
	theirs := testkit.SessionToken(testkit.Noon.Add(-2*time.Hour), time.Hour, "their-key")
	d, server := uitest.Connected(t, "integration")
	d.Press("enter 5")
	d.Paste("curl https://integration.finhub.cloud/api/v2/demo/whoami " +
		"-H 'Authorization: Bearer " + theirs + "' -H 'X-Tenant-ID: acme'\n")
	d.Shows("token-expired")
	d.Press("y")
	testkit.Contains(t, d.LastCopy(), "**Finding:** `token-expired`")

	d.Press("enter enter")
	d.Command("verify")
	d.Paste("Zq-1234")
	d.Press("enter")
	d.Shows("The key must be in a file")
	testkit.Lacks(t, d.Screen(), "Zq-")

	d.Command("verify")
	d.Press("ctrl+u")
	d.Paste(testkit.File(t, "secret", testkit.Secret))
	d.Press("enter")
	d.Shows("From the evidence", "their-key", "signature valid")
	d.Press("esc")
	d.Command("load request")
	d.Press("enter")
	d.Shows("200 OK")
	testkit.Equal(t, "whose token was sent", server.LastHeader.Get("X-User-Session-Token"), d.Token())

	d.Press("esc 5")
	d.Command("open a file")
	d.Paste(testkit.File(t, "token.txt", theirs[:70]) + "\n")
	d.Shows("token-truncated")
	d.Paste("nothing to see")
	d.Shows("not recognised", "to copy a reply")
	d.Press("y")
	testkit.Contains(t, d.LastCopy(), "Please send us the failing request", "How to capture it")
}

func TestTheSampleOpensAsATimeline(t *testing.T) {
	d := uitest.New(t, uitest.Options{})
	d.Press("5")
	d.Shows("› try a sample")

	d.Press("enter")
	d.Shows("Your request", "Timeline", "sign-in", "refresh", "◂ first failure")
	testkit.Lacks(t, d.Screen(), "**", "###")

	d.Press("enter")
	d.Shows("Exchange at", "token-replaced")
	d.Press("esc shift+tab")
	d.Shows("Tokens differ in", "exp")

	d.Press("tab enter right")
	d.Shows("› open token", "load request")
	d.Press("enter")
	d.Shows("From the evidence")
}

func TestAPasteReadsAsItsFileDoes(t *testing.T) {
	sample := diagnose.Sample(testkit.Noon)
	d := uitest.New(t, uitest.Options{})
	d.Press("5")
	d.Paste(testkit.File(t, "trace.txt", sample) + "\n")
	d.Press("y")
	fromFile := d.LastCopy()

	d.Paste(strings.ReplaceAll(sample, "\n", "\r")) // as a terminal sends it
	d.Press("y")
	testkit.Equal(t, "the reply", d.LastCopy(), fromFile)
	testkit.Contains(t, fromFile, "token-replaced", "### Timeline", "refresh with token")
}
