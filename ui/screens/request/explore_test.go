package request_test

import (
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"fhauth/session/testkit"
	"fhauth/ui/uitest"
)

func lastRequest(server *uitest.Recorder) string { return server.Requests[len(server.Requests)-1] }

func choose(d *uitest.Driver, words string) {
	d.Press("ctrl+o")
	d.Paste(words)
	d.Press("enter")
}

func TestTheCatalogueShowsDetailsAndStaysInAWideWindow(t *testing.T) {
	d, _ := uitest.Connected(t, "integration")
	d.Press("enter enter ctrl+o")
	d.Paste("master balance")
	d.Shows("POST /api/v2.1/wallets/balance", "not documented here")

	d.Press("esc")
	testkit.Lacks(t, d.Screen(), "Endpoints")
	d.Resize(160, 45)
	d.Shows("Endpoints", "Headers", "Response")
}

func TestAReplyLeadsToTheNextCall(t *testing.T) {
	d, server := uitest.Connected(t, "integration")
	d.Press("enter enter enter")
	d.Shows("ctrl+n → Read a wallet's balance")

	d.Press("ctrl+n enter")
	d.Shows("Which {walletId}?", "wal-001", "Payroll")
	d.Press("enter enter")
	testkit.Equal(t, "request", lastRequest(server), "GET /api/v2.1/wallets/wal-001/balance")
}

func TestAnUnfilledParameterIsAskedForAndNeverSent(t *testing.T) {
	d, server := uitest.Connected(t, "integration")
	d.Press("enter enter")
	choose(d, "read an order")
	d.Shows("{accountId}", "A wallet's ID")

	d.Press("esc enter . . enter")
	d.Shows("would lead to another path")
	testkit.Equal(t, "requests", len(server.Requests), 1)

	d.Press("ctrl+u w enter o enter")
	testkit.Equal(t, "request", lastRequest(server), "GET /api/v2.1/fintrans/w/orders/o")
}

func TestAnIDThatNoReplyHasGivenLeadsToTheCallsAboutIt(t *testing.T) {
	d, server := uitest.Connected(t, "integration")
	d.Press("enter enter enter")
	choose(d, "transfer")
	d.Press("enter enter")
	d.Shows("{beneficiaryId}", "press ctrl+o")
	testkit.Lacks(t, d.Screen(), "minor units")

	d.Press("ctrl+o")
	d.Shows("/ beneficiary")
	d.Press("enter enter enter")
	testkit.Equal(t, "request", lastRequest(server), "GET /api/v2.1/fintrans/wal-001/beneficiaries")
}

func TestAnEndpointsNotesAreShownForTheValueThatTheySpeakOf(t *testing.T) {
	d, _ := uitest.Connected(t, "integration")
	d.Press("enter enter enter")
	choose(d, "execute a prepared transfer")
	d.Press("enter enter p enter")
	d.Shows("{authenticationCode}", "Ask for a payment consent first")

	d.Press("ctrl+o")
	d.Shows("type any words")
}

func TestAnEarlierResponseIsNamedByTheEndOfItsPath(t *testing.T) {
	d, _ := uitest.Connected(t, "integration")
	d.Press("enter enter ctrl+u")
	d.Paste("/api/v2.1/fintrans/wal-001/beneficiaries")
	d.Press("enter ctrl+u")
	d.Shows("Response to GET …", "/beneficiaries ─")
}

func TestATypedBodyIsNotReplacedUnasked(t *testing.T) {
	d, _ := uitest.Connected(t, "integration")
	d.Press("enter enter tab tab")
	d.Paste(`{"mine": 1}`)
	choose(d, "change a password")
	d.Shows("You have typed a body")
	d.Press("enter")
	d.Shows("changePassword", `{"mine": 1}`)

	choose(d, "reset login")
	d.Press("down enter")
	d.Shows(`"userId": "user-123"`)
}

func TestAnEndpointsOwnHeadersComeAndGoWithIt(t *testing.T) {
	d, server := uitest.Connected(t, "integration")
	d.Press("enter enter")
	choose(d, "{organizationId}/verify")
	d.Press("o enter")
	d.Shows("needs a value for the header's X-User-Roles")
	d.Press("enter")
	testkit.Equal(t, "from the session", server.LastHeader.Get("X-User-ID"), "user-123")

	choose(d, "consent templates")
	d.Press("enter")
	testkit.Equal(t, "for another endpoint", server.LastHeader.Get("X-User-ID"), "")
}

func TestProductionAsksBeforeTheGetThatChangesState(t *testing.T) {
	d, server := uitest.Connected(t, "production")
	d.Press("enter enter")
	for _, path := range []string{
		"/api/v2.1/consent/verification/verify/abc",
		"/api/v2.1//consent/verification/%76erify/abc/?x=1",
	} {
		d.Press("ctrl+u")
		d.Paste(path)
		d.Press("enter")
		d.Shows("Send to PRODUCTION?")
		d.Press("esc")
	}
	testkit.Equal(t, "requests", len(server.Requests), 1)
}

func TestTheFocusedPaneGrowsAndZooms(t *testing.T) {
	d, _ := uitest.Connected(t, "integration")
	d.Press("enter enter enter")
	d.Shows("X-Tenant-ID", "deviceId", "200 OK")

	d.Press("tab")
	d.Shows("[x] X-Tenant-ID", "[x] deviceId")

	d.Press("tab esc z")
	testkit.Lacks(t, d.Screen(), "Body")
	d.Press("esc")
	d.Shows("Body")
}

func TestSearchShowsItsCount(t *testing.T) {
	d := uitest.Staged(t, http.StatusOK, `{"a": "x x", "b": "X"}`)
	d.Press("esc / x enter")
	d.Shows("match 1 of 3")
	d.Press("n n")
	d.Shows("match 3 of 3")
	d.Press("n")
	d.Shows("match 1 of 3")
	d.Press("/ q enter")
	d.Shows("no match")
}

func TestAResponseIsSavedAsItCame(t *testing.T) {
	const body = "{\"a\":1,\r\n\"b\":\"\xff\"}"
	path := filepath.Join(t.TempDir(), "reply.json")
	testkit.Must(t, os.WriteFile(path, []byte("older"), 0o600))

	d := uitest.Staged(t, http.StatusOK, body)
	d.Command("save response")
	d.Press("ctrl+u")
	d.Paste(path)
	d.Press("enter")
	d.Shows("Replace the file?")
	testkit.Equal(t, "before yes", testkit.Read(t, path), "older")

	d.Press("left enter")
	testkit.Equal(t, "after yes", testkit.Read(t, path), body)
}
