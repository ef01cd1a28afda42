package diagnosis_test

import (
	"testing"
	"time"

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
	testkit.Contains(t, d.LastCopy(), "**Cause** (`token-expired`)")

	d.Press("t K")
	d.Paste("Zq-1234")
	d.Press("enter")
	d.Shows("The key must be in a file")
	testkit.Lacks(t, d.Screen(), "Zq-")

	d.Press("K ctrl+u")
	d.Paste(testkit.File(t, "secret", testkit.Secret))
	d.Press("enter")
	d.Shows("From the evidence", "their-key", "signature valid")
	d.Press("esc l enter")
	d.Shows("200 OK")
	testkit.Equal(t, "whose token was sent", server.LastHeader.Get("X-User-Session-Token"), d.Token())

	d.Press("esc 5 o")
	d.Paste(testkit.File(t, "token.txt", theirs[:70]) + "\n")
	d.Shows("token-truncated")
	d.Paste("nothing to see")
	d.Shows("not recognised")
}
