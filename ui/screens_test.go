package ui

import (
	"crypto/x509"
	"fmt"
	"image/color"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows/demo"
	"fhauth/session/testkit"
)

func answering(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header()["Date"] = nil
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

func TestTheCountdownAndAutomaticRefresh(t *testing.T) {
	d, server := connected(t, "integration")
	d.press("enter")
	d.shows("refresh in 54:00", "expires in 1:00:00")
	d.wait(54*time.Minute - time.Second)
	d.shows("refresh in 00:01")
	d.wait(time.Second)
	d.shows("refresh window open", "expires in 06:00")
	d.wait(89 * time.Second)
	testkit.Equal(t, "requests before a quarter of the window", len(server.seen), 1)
	d.wait(time.Second)
	d.shows("Renewed", "refresh in 54:00")

	d.press("a")
	d.wait(time.Hour - time.Second)
	d.shows("auto-refresh off", "expires in 00:01")
	d.wait(time.Hour) // as after a laptop's sleep
	d.press("r")
	d.shows("expired 1 h ago", "cannot be refreshed")
	testkit.Equal(t, "requests", len(server.seen), 2)
	d.press("s")
	d.shows("refresh in 54:00")
}

func TestAFailingRefreshIsTriedAFewTimes(t *testing.T) {
	d, server := connected(t, "integration")
	d.press("enter")
	server.next = answering(500, `{"message":"Down"}`)
	d.wait(54 * time.Minute)
	for range 100 {
		d.wait(5 * time.Second)
	}
	testkit.Equal(t, "requests", len(server.seen), 5)
	d.shows("Down")
}

func TestARefusalStaysInPlaceWithWhatWasTyped(t *testing.T) {
	for _, c := range []struct {
		status     int
		body, says string
	}{
		{400, `{"message":"Bad field"}`, "Check the fields"},
		{401, `{"message":"Bad field","data":{"errorType":"ACCOUNT_LOCKED"}}`, "30 minutes"},
		{403, `{"message":"Bad field"}`, "allow-list"},
		{429, `{"message":"Bad field"}`, "less often"},
		{500, `{"message":"Bad field"}`, "FinHub support"},
		{200, `<html><title>Bad field</title></html>`, "Check the base URL"},
	} {
		d, server := connected(t, "integration")
		server.next = answering(c.status, c.body)
		d.send(tea.WindowSizeMsg{Width: 200, Height: 24})
		d.press("enter")
		d.wait(time.Hour)
		d.shows("Bad field", c.says, demo.Username)
		testkit.Equal(t, "requests and password", []any{len(server.seen), d.place.form.Password}, []any{1, demo.Password})
	}
}

func TestAnEmptyFormNamesItsFields(t *testing.T) {
	d := newDriver(t, Options{Env: "integration"})
	d.press("enter")
	d.shows("Fill in what is required first: Tenant ID, Username, Password.")
}

func TestALateAnswerLandsNowhere(t *testing.T) {
	for _, interrupt := range []func(*driver){
		func(d *driver) { d.press("esc") },
		func(d *driver) { d.press("9") }, // another tenant
		func(d *driver) { d.click("1 Environment"); d.press("down enter") },
	} {
		d, _ := connected(t, "integration")
		d.hold = true
		d.press("enter")
		d.shows("signing in")
		answer := d.held[0]()
		d.held, d.hold = nil, false
		interrupt(d)
		d.run(func() tea.Msg { return answer })
		d.shows("not signed in", "[2 Sign in]")
	}
}

func TestATokenStaysWithItsEnvironment(t *testing.T) {
	d, server := connected(t, "integration")
	d.press("enter enter esc 1 down enter esc 4")
	d.shows("!! PRODUCTION !!", "needs a session")
	d.press("1 up e ctrl+u")
	d.paste("http://" + testkit.ClosedPort())
	d.press("enter enter")
	d.shows("not signed in")
	testkit.Equal(t, "requests", len(server.seen), 1)
}

func TestEditedHeadersEndWithTheirUser(t *testing.T) {
	d, server := connected(t, "integration")
	d.press("enter enter tab space")
	d.shows("Headers, 1 edited")
	server.next = answering(200, `{"token":"another"}`)
	d.press("2 9 enter enter enter")
	testkit.Equal(t, "tenant", server.header.Get("X-Tenant-ID"), demo.Tenant+"9")
}

func TestAPasteFiresNothing(t *testing.T) {
	d, server := connected(t, "integration")
	long := strings.Repeat("q1?", 2731)
	d.press("ctrl+u")
	d.paste(long + "\n")
	testkit.Equal(t, "tenant and requests", []any{d.place.form.Tenant, len(server.seen)}, []any{long, 0})
	d.press("ctrl+u")
	d.paste("a\r\nX-Evil: 1")
	d.press("enter")
	d.shows("Tenant ID (--tenant) holds a line break")
	testkit.Equal(t, "requests", len(server.seen), 0)
}

func TestProductionAsksBeforeAWrite(t *testing.T) {
	d, server := connected(t, "production")
	d.press("enter enter enter esc m enter")
	d.shows("Send to PRODUCTION?")
	d.press("enter n")
	testkit.Equal(t, "after no", server.seen[1:], []string{"GET /api/v2.1/wallets/customer/cust-456"})
	d.press("enter y")
	d.press("tab R")
	d.shows("Send to PRODUCTION?")
	testkit.Equal(t, "after yes", server.seen[2:], []string{"POST /api/v2.1/wallets/customer/cust-456"})
	for _, key := range []string{"esc 1", "2", "esc 3", "4", "esc 5"} {
		d.press(key)
		d.shows("!! PRODUCTION !!")
	}
}

func TestHeadersHistoryAndCopies(t *testing.T) {
	d, server := connected(t, "integration")
	d.press("enter")
	raw := d.link().session.Token
	d.press("y")
	testkit.Equal(t, "the claim", d.lastCopy(), demo.UserID)

	d.press("enter tab space n")
	d.paste("X-Extra: 1")
	d.press("enter ctrl+s")
	testkit.Equal(t, "headers", []string{server.header.Get("X-Tenant-ID"), server.header.Get("X-Extra")}, []string{"", "1"})
	d.shows("400 Bad Request", "X-Tenant-ID is missing")
	d.press("g d ctrl+s / B A L A N C E enter")
	d.shows("200 OK", `"balance"`)
	for key, want := range map[string]string{"y": `"wal-001"`, "H": "X-User-Session-Token: " + raw, "x": "Bearer $FHAUTH_TOKEN", "X": "Bearer " + raw} {
		d.press(key)
		testkit.Contains(t, d.lastCopy(), want)
	}

	d.press("tab j R")
	testkit.Equal(t, "sent again as it was", server.header.Get("X-Tenant-ID"), "")
	d.send(tea.WindowSizeMsg{Width: 200, Height: 60})
	d.press("G enter")
	d.shows("POST /api/v2/auth/token", `"password": "••••••••"`, `"userSessionToken": "‹token`)
	testkit.Lacks(t, d.screen(), demo.Password, "eyJ")
}

func TestANarrowResponsePaneDropsWholeFigures(t *testing.T) {
	d := staged(t, "{}")
	d.request.shown.Response.Status = http.StatusBadRequest
	for width, want := range map[int]string{110: " 400 Bad Request · 44 ms ╮", 120: " 400 Bad Request · 44 ms ╮", 130: " 400 Bad Request · 44 ms · 2 B ╮"} {
		d.send(tea.WindowSizeMsg{Width: width, Height: 36})
		d.shows(want)
	}
}

func TestTheHistoryIsBounded(t *testing.T) {
	d, server := connected(t, "integration")
	d.press("enter enter")
	server.next = answering(200, strings.Repeat("x", 100<<10))
	for range maxEntries + 5 {
		d.run(d.request.send(d.request.draft()))
	}
	kept := 0
	for _, e := range d.place.history.entries {
		kept += len(e.Response.Body)
	}
	testkit.Equal(t, "entries, and bodies within bounds", []any{len(d.place.history.entries), kept <= maxHistoryBytes+100<<10}, []any{maxEntries, true})

	server.next = answering(200, strings.Repeat("x", maxShown+1))
	d.press("enter")
	d.press("esc r")
	d.shows("Only the first 16 MiB is shown")
	testkit.Lacks(t, d.screen(), "no longer kept")
}

func TestSavedEnvironments(t *testing.T) {
	path := testkit.File(t, "config.toml", "# mine\n")
	d := newDriver(t, Options{ConfigPath: path})
	d.press("n a c m e tab right tab ctrl+u")
	d.paste("http://bank.example")
	d.press("enter")
	d.shows("refuses plain HTTP", "acme")
	d.press("ctrl+u")
	d.paste("https://bank.example")
	d.press("enter e tab tab 0 0 7 enter")
	testkit.Equal(t, "the file", testkit.Read(t, path), "# mine\n\n[env.acme]\nkind = \"production\"\nbase_url = \"https://bank.example\"\ntenant = \"007\"\n")
	d.press("enter")
	d.shows("!! PRODUCTION !!  acme", "007")
	d.press("esc 1 d y")
	testkit.Equal(t, "the file", testkit.Read(t, path), "# mine\n\n")

	newDriver(t, Options{ConfigPath: testkit.File(t, "config.toml", "\n[env")}).shows("line 2", "Integration")
}

func TestTheFormDescribesTheCertificate(t *testing.T) {
	ada := testkit.NewCA(t, "Bank CA").Issue(t, "ada", func(c *x509.Certificate) {
		c.NotBefore, c.NotAfter, c.ExtKeyUsage = testkit.Noon, testkit.Noon.AddDate(0, 0, 40), nil
	})
	d, _ := connected(t, "production")
	d.click("Certificate")
	d.paste(testkit.File(t, "ada.pem", ada.CertPEM()+ada.KeyPEM()))
	d.shows("ada (Acme), issued by Bank CA (Acme), has 40 days left", "misses Production's requirements")
}

func TestFromEvidenceToTokenAndRequest(t *testing.T) {
	theirs := testkit.SessionToken(testkit.Noon.Add(-2*time.Hour), time.Hour, "their-key")
	d, server := connected(t, "integration")
	d.press("enter 5")
	d.paste("curl https://integration.finhub.cloud/api/v2/demo/whoami -H 'Authorization: Bearer " + theirs + "' -H 'X-Tenant-ID: acme'\n")
	d.shows("token-expired")
	d.press("y")
	testkit.Contains(t, d.lastCopy(), "**Cause** (`token-expired`)")

	d.press("t K")
	d.paste("Zq-1234")
	d.press("enter")
	d.shows("The key must be in a file")
	testkit.Lacks(t, d.screen(), "Zq-")

	d.press("K ctrl+u")
	d.paste(testkit.File(t, "secret", testkit.Secret))
	d.press("enter")
	d.shows("From the evidence", "their-key", "signature valid")
	d.press("esc l enter")
	d.shows("200 OK")
	testkit.Equal(t, "whose token was sent", server.header.Get("X-User-Session-Token"), d.link().session.Token)

	d.press("esc 5 o")
	d.paste(testkit.File(t, "token.txt", theirs[:70]) + "\n")
	d.shows("token-truncated")
	d.paste("nothing to see")
	d.shows("not recognised")
}

func TestTheConnectionTest(t *testing.T) {
	d := newDriver(t, Options{})
	d.press("t")
	d.shows("TCP                 ok", "Clock               ok", "The way is clear")
}

func TestPaletteHelpMouseAndTheme(t *testing.T) {
	d := newDriver(t, Options{Mouse: true})
	d.click("2 Sign in")
	d.press("enter ?")
	d.shows("copy the token", "skip to window")
	d.press("esc ctrl+p r a w enter")
	d.shows("Raw JSON")
	d.press("v")
	d.send(tea.MouseWheelMsg{X: 5, Y: 10, Button: tea.MouseWheelDown})
	d.shows("› exp")
	d.press("M")
	testkit.Equal(t, "mouse", d.View().MouseMode, tea.MouseModeNone)

	fixed := newDriver(t, Options{Theme: "dark"})
	for _, each := range []*driver{d, fixed} {
		each.run(func() tea.Msg { return tea.BackgroundColorMsg{Color: color.White} })
	}
	testkit.Equal(t, "light, when following and when fixed", []bool{d.light, fixed.light}, []bool{true, false})
}

func TestTextFromATokenStaysText(t *testing.T) {
	d, server := connected(t, "integration")
	raw := testkit.Token(`{"name":"Zoë 山田","x\u001b[2J":"\u001b]52;c;AAAA\u0007\u202e","a":1,"a":2}`)
	server.next = answering(200, fmt.Sprintf(`{"access_token":%q,"expires_in":60}`, raw))
	d.press("enter j j")
	d.shows("Zoë 山田", `\x1b]52;c;AAAA\x07\u202e`, "duplicate!", "claim-duplicate")
	d.press("f")
	d.shows("tell its issuer")
	checkFrame(t, d)
}
