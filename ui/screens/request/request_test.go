package request_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"fhauth/flows/demo"
	"fhauth/flows/workspace"
	"fhauth/session/testkit"
	"fhauth/ui/uitest"
)

func TestMain(m *testing.M) { uitest.Main(m) }

func TestEditedHeadersEndWithTheirUser(t *testing.T) {
	d, server := uitest.Connected(t, "integration")
	d.Press("enter enter tab space")
	d.Shows("Headers, 1 edited")

	server.Handler = uitest.Answering(200, `{"token":"another"}`)
	d.Press("2 9 enter enter enter")
	testkit.Equal(t, "tenant", server.LastHeader.Get("X-Tenant-ID"), demo.Tenant+"9")
}

func TestAnEditedTokenGoesNowhereElse(t *testing.T) {
	d, _ := uitest.Connected(t, "integration")
	d.Press("enter enter tab j enter backspace enter ctrl+s y")
	d.Shows("An edited header holds a token")
	testkit.Equal(t, "copies", len(d.Copies), 0)

	other := &uitest.Recorder{Handler: demo.New(time.Hour, d.Clock.Now)}
	d.Press("1 e ctrl+u")
	d.Paste(testkit.Serve(t, other))
	d.Press("enter enter enter enter enter")
	d.Shows("200 OK")
	testkit.Equal(t, "at the other server", other.LastHeader.Get("X-User-Session-Token"), d.Token())

	d.Press("esc shift+tab")
	testkit.Equal(t, "requests in its history", strings.Count(d.Screen(), "GET /api"), 1)
}

func TestProductionAsksBeforeAWrite(t *testing.T) {
	d, server := uitest.Connected(t, "production")
	d.Press("enter enter enter shift+tab right enter")
	d.Shows("Send to PRODUCTION?")
	d.Press("enter")
	testkit.Equal(t, "after no", server.Requests[1:], []string{"GET /api/v2.1/wallets/customer/cust-456"})

	d.Press("enter left enter shift+tab shift+tab")
	d.Command("send again history")
	d.Shows("Send to PRODUCTION?")
	testkit.Equal(t, "after yes", server.Requests[2:], []string{"POST /api/v2.1/wallets/customer/cust-456"})

	for _, keys := range []string{"esc 1", "2", "esc 3", "4", "esc 5"} {
		d.Press(keys)
		d.Shows("!! PRODUCTION !!")
	}
}

func TestAConfirmedWriteUsesTheSessionAsItIsThen(t *testing.T) {
	d, server := uitest.Connected(t, "production")
	d.Press("enter enter shift+tab right enter")
	d.Wait(uitest.RefreshDue)
	d.Press("left enter")
	testkit.Equal(t, "token", server.LastHeader.Get("X-User-Session-Token"), d.Token())

	d.Press("enter")
	d.SignOutElsewhere()
	d.Press("left enter")
	d.Shows("nothing was sent")
	testkit.Equal(t, "requests", len(server.Requests), 3)
}

func TestTypingGoesOnWhenTheSessionEnds(t *testing.T) {
	d, _ := uitest.Connected(t, "integration")
	d.Press("enter enter ctrl+u")
	d.SignOutElsewhere()
	d.Press("q 1")

	d.Press("enter enter enter") // sign in again, and come back
	d.Shows("GET      q1 ")
}

func TestHeadersHistoryAndCopies(t *testing.T) {
	d, server := uitest.Connected(t, "integration")
	d.Press("enter")
	d.Press("y")
	testkit.Equal(t, "the claim", d.LastCopy(), demo.UserID)

	d.Press("enter tab space a")
	d.Paste("X-Extra: 1")
	d.Press("enter ctrl+s")
	testkit.Equal(t, "the header that is off", server.LastHeader.Get("X-Tenant-ID"), "")
	testkit.Equal(t, "the new header", server.LastHeader.Get("X-Extra"), "1")
	d.Shows("400 Bad Request", "X-Tenant-ID is missing")

	d.Press("g d left enter ctrl+s / B A L A N C E enter")
	d.Shows("200 OK", `"balance"`)
	for words, want := range map[string]string{
		"copy response":   `"wal-001"`,
		"header block":    "X-User-Session-Token: " + d.Token(),
		"curl without":    "Bearer $FHAUTH_TOKEN",
		"curl live token": "Bearer " + d.Token(),
	} {
		d.Command(words)
		testkit.Contains(t, d.LastCopy(), want)
	}

	d.Press("shift+tab j")
	d.Command("send again history")
	testkit.Equal(t, "sent again as it was", server.LastHeader.Get("X-Tenant-ID"), "")
	d.Resize(200, 60)
	d.Press("G enter")
	d.Shows("POST /api/v2/auth/token", `"password": "••••••••"`, `"userSessionToken": "‹token`)
	testkit.Lacks(t, d.Screen(), demo.Password, "eyJ")
}

func TestTheHistorysCursorStaysOnItsEntry(t *testing.T) {
	d, server := uitest.Connected(t, "integration")
	d.Press("enter enter ctrl+u / a enter ctrl+u / b enter esc shift+tab j")
	d.Wait(uitest.RefreshDue)
	d.Command("send again history")

	want := []string{"GET /a", "GET /b", "POST /api/v2/auth/token/refresh", "GET /a"}
	testkit.Equal(t, "requests", server.Requests[1:], want)
	d.Shows("Response to GET /a")
}

func TestTheHistoryIsBounded(t *testing.T) {
	const bodySize = 100 << 10
	d, server := uitest.Connected(t, "integration")
	d.Press("enter enter")
	server.Handler = uitest.Answering(200, strings.Repeat("x", bodySize))
	for range workspace.MaxEntries + 5 {
		d.Press("enter")
	}

	entries := d.Workspace.Chosen().History.Entries
	kept := 0
	for _, entry := range entries {
		kept += len(entry.Response.Body)
	}
	testkit.Equal(t, "entries", len(entries), workspace.MaxEntries)
	testkit.Equal(t, "bodies within bounds", kept <= workspace.MaxHistoryBytes+bodySize, true)

	server.Handler = uitest.Answering(200, strings.Repeat("x", workspace.MaxResponse+1))
	d.Press("enter")
	d.Press("esc r enter")
	d.Shows("Only the first 16 MiB is shown")
	testkit.Lacks(t, d.Screen(), "no longer kept")
}

func TestANarrowResponsePaneDropsWholeFigures(t *testing.T) {
	d := uitest.Staged(t, http.StatusBadRequest, "{}")
	d.Press("tab")
	for width, want := range map[int]string{
		110: " 400 Bad Request ╮",
		120: " 400 Bad Request · 44 ms ╮",
		130: " 400 Bad Request · 44 ms · 2 B ╮",
	} {
		d.Resize(width, 36)
		d.Shows(want)
	}
}
