package request_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"fhauth/flows/demo"
	"fhauth/flows/transport"
	"fhauth/session/testkit"
	"fhauth/ui/screen"
	"fhauth/ui/uitest"
)

const inDoubt = "may have been carried out"

// withPayment has POST /pay ready, with the cursor in the path, for a server that answers with status.
func withPayment(t *testing.T, status int) (*uitest.Driver, *uitest.Recorder) {
	t.Helper()
	d, server := uitest.Connected(t, "integration")
	d.Press("enter enter ctrl+u / p a y shift+tab right tab tab tab")
	d.Paste(`{"amount":71}`)
	d.Press("shift+tab shift+tab")
	server.Handler = uitest.Answering(status, "{}")
	return d, server
}

func payments(server *uitest.Recorder) int {
	return strings.Count(strings.Join(server.Requests, "\n"), "POST /pay")
}

func TestTheSameWriteAsksHoweverItIsSentAgain(t *testing.T) {
	for name, again := range map[string]func(*uitest.Driver){
		"enter":            func(d *uitest.Driver) { d.Press("enter") },
		"in the body":      func(d *uitest.Driver) { d.Press("tab tab ctrl+s") },
		"laid out anew":    func(d *uitest.Driver) { d.Press("tab tab enter space ctrl+s") },
		"after another":    func(d *uitest.Driver) { d.Press("ctrl+w x enter ctrl+w p a y enter") },
		"a header is off":  func(d *uitest.Driver) { d.Press("tab space ctrl+s") },
		"from the history": func(d *uitest.Driver) { d.Press("tab tab tab"); d.Command("send again history") },
	} {
		t.Run(name, func(t *testing.T) {
			d, server := withPayment(t, http.StatusOK)
			d.Press("enter")
			again(d)
			d.Shows("Send it again?", "200 OK", "┃ POST http://", "┃ The same write")
			d.Press("enter")
			testkit.Equal(t, "after a doubled enter", payments(server), 1)

			d.Press("ctrl+s left enter")
			testkit.Equal(t, "after yes", payments(server), 2)
		})
	}
}

func TestOnlyARefusedWriteGoesAgainUnasked(t *testing.T) {
	for status, want := range map[int]int{http.StatusBadRequest: 2, http.StatusBadGateway: 1, http.StatusCreated: 1} {
		d, server := withPayment(t, status)
		d.Press("enter enter")
		testkit.Equal(t, http.StatusText(status), payments(server), want)
	}
}

func TestTheConsentsGetIsAWrite(t *testing.T) {
	d, server := withPayment(t, http.StatusOK)
	d.Press("shift+tab left tab ctrl+u")
	d.Paste("/api/v2.1/consent/verification/verify/abc")
	d.Press("enter enter")
	d.Shows("Send it again?")
	testkit.Equal(t, "requests", len(server.Requests), 2)
}

func TestEnterDoesNotSendAWriteThatWasLeft(t *testing.T) {
	d, server := withPayment(t, http.StatusOK)
	d.Press("esc enter 3 enter enter")
	d.Shows("Send this write?")
	d.Press("enter")
	testkit.Equal(t, "in the response, and from Token", payments(server), 0)

	d.Press("tab shift+tab enter")
	testkit.Equal(t, "once the focus has moved", payments(server), 1)
}

func TestEachPlaceHasItsOwnRequest(t *testing.T) {
	for name, way := range map[string]struct{ there, back string }{
		"environment": {"esc 1 up enter enter", "esc 1 down enter"},
		"tenant":      {"esc 2 9 enter", "esc 2 backspace enter"},
	} {
		t.Run(name, func(t *testing.T) {
			d, server := withPayment(t, http.StatusOK)
			server.Handler = uitest.Answering(http.StatusOK, `{"token":"another","customerId":"c-1","walletId":"w-71"}`)
			d.Press("enter " + way.there + " enter enter")
			testkit.Equal(t, "payments", payments(server), 1)
			d.Shows("GET ")
			d.Press("tab tab tab")
			testkit.Lacks(t, d.Screen(), "/pay", "body (")

			d.Press(way.back + " 4")
			d.Shows("POST     /pay", "200 OK", "body (13 B)")
			testkit.Equal(t, "IDs", len(d.Workspace.Chosen().Candidates("walletId")), 1)
			d.Press("enter")
			d.Shows("Send it again?")
		})
	}
}

func TestAWriteFromEvidenceAsks(t *testing.T) {
	d, server := withPayment(t, http.StatusOK)
	theirs := transport.Request{Method: http.MethodPost, URL: "https://bank.example/pay", Body: "{}"}
	d.Send(screen.Later(screen.Send(screen.LoadRequest{Request: theirs})))
	d.Press("tab shift+tab enter")
	d.Shows("loaded from")
	testkit.Equal(t, "before yes", payments(server), 0)

	d.Press("left enter")
	testkit.Equal(t, "after yes", payments(server), 1)
}

func TestEscLeavesAWriteInDoubt(t *testing.T) {
	d, _ := withPayment(t, http.StatusOK)
	d.Hold = true
	d.Press("enter")
	held := len(d.Held)
	d.Press("enter ctrl+s")
	testkit.Equal(t, "work after a second enter", len(d.Held), held)

	d.Press("esc")
	d.Release()
	d.Shows(inDoubt)
	d.Press("tab tab tab")
	d.Shows(inDoubt + ": POST /pay")
	d.Press("ctrl+s")
	d.Shows("Send it again?")
}

func TestAWriteWithNoReplyIsInDoubt(t *testing.T) {
	d, server := withPayment(t, http.StatusOK)
	server.Handler = http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) })
	d.Press("enter tab tab tab")
	d.Shows(inDoubt + ": POST /pay")
	d.Press("ctrl+s")
	d.Shows("Send it again?")
}

func TestLeavingAWriteUnderWaySaysSo(t *testing.T) {
	d, server := withPayment(t, http.StatusOK)
	d.Resize(160, 45)
	d.Hold = true
	d.Press("enter tab q")
	d.Shows("Quit without the answer?")

	d.Press("esc 1 up enter")
	d.Shows("has not yet answered POST /pay", inDoubt)
	d.Release()
	d.Shows("was answered: 200 OK")
	testkit.Equal(t, "payments", payments(server), 1)
	testkit.Equal(t, "its own history", d.Workspace.Named("integration").History.Entries[0].Draft.Path, "/pay")
}

func TestSigningOutUnderAWriteSaysSo(t *testing.T) {
	d, _ := withPayment(t, http.StatusOK)
	d.Resize(160, 45)
	d.Hold = true
	d.Press("enter")
	d.Hold = false
	d.SignOutElsewhere()
	d.Shows(inDoubt)
}

func TestASecretInAReplyIsMaskedUntilAskedFor(t *testing.T) {
	link := testkit.SessionToken(testkit.Noon, time.Minute, demo.UserID)
	d := uitest.Staged(t, http.StatusOK, `{"code":200,"magicLinkToken":"`+link+`","password":"Zq7secret"}`)
	d.Press("esc")
	d.Shows(`"magicLinkToken": "‹token`, `"code": 200`, "m shows secrets")
	d.Press("y")
	testkit.Lacks(t, d.Screen()+d.LastCopy(), "eyJ", "Zq7secret")

	d.Press("m y")
	d.Shows("eyJ")
	testkit.Contains(t, d.LastCopy(), link)
	d.Press("m e ctrl+u")
	d.Paste("/verify/" + link)
	d.Press("home")
	testkit.Lacks(t, d.Screen(), "eyJ")
}

func TestASlipIsUndone(t *testing.T) {
	d, _ := uitest.Connected(t, "integration")
	d.Press("enter enter ctrl+w ctrl+w")
	d.Shows("/api/v2.1/wallets/  ")
	d.Press("ctrl+u ctrl+_ x")
	d.Shows("/api/v2.1/wallets/x ")

	d.Press("tab tab a b enter c d left ctrl+u ctrl+_ X Y")
	d.Shows("ab", "cXYd")
	d.Command("undo body")
	d.Shows("cd ")
}
