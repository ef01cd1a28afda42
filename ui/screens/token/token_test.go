package token_test

import (
	"fmt"
	"testing"
	"time"

	"fhauth/session/testkit"
	"fhauth/ui/uitest"
)

func TestMain(m *testing.M) { uitest.Main(m) }

func TestTheCountdownAndAutomaticRefresh(t *testing.T) {
	d, server := uitest.Connected(t, "integration")
	d.Press("enter")
	d.Shows("refresh in 54:00", "expires in 1:00:00")
	d.Wait(54*time.Minute - time.Second)
	d.Shows("refresh in 00:01")
	d.Wait(time.Second)
	d.Shows("refresh window open", "expires in 06:00")
	d.Wait(89 * time.Second)
	testkit.Equal(t, "requests before a quarter of the window", len(server.Requests), 1)
	d.Wait(time.Second)
	d.Shows("Renewed", "refresh in 54:00")

	d.Press("a")
	d.Wait(time.Hour - time.Second)
	d.Shows("auto-refresh off", "expires in 00:01")
	d.Wait(time.Hour) // as after a laptop's sleep
	d.Press("r")
	d.Shows("expired 1 h ago", "cannot be refreshed")
	testkit.Equal(t, "requests", len(server.Requests), 2)
	d.Press("s")
	d.Shows("refresh in 54:00")
}

func TestAFailingRefreshIsTriedAFewTimes(t *testing.T) {
	d, server := uitest.Connected(t, "integration")
	d.Press("enter")
	server.Handler = uitest.Answering(500, `{"message":"Down"}`)

	d.Wait(54 * time.Minute)
	for range 100 {
		d.Wait(5 * time.Second)
	}
	testkit.Equal(t, "requests", len(server.Requests), 5)
	d.Shows("Down")
}

func TestOneChangeToASessionRunsAtATime(t *testing.T) {
	d, server := uitest.Connected(t, "integration")
	d.Press("enter")

	d.Hold = true
	d.Press("o o r")
	d.Release()
	d.Shows("Signed out", "not signed in")
	testkit.Equal(t, "requests", server.Requests[1:], []string{"POST /api/v2/auth/logout"})
}

func TestTextFromATokenStaysText(t *testing.T) {
	d, server := uitest.Connected(t, "integration")
	raw := testkit.Token(`{"name":"Zoë 山田","x\u001b[2J":"\u001b]52;c;AAAA\u0007\u202e","a":1,"a":2}`)
	server.Handler = uitest.Answering(200, fmt.Sprintf(`{"access_token":%q,"expires_in":60}`, raw))

	d.Press("enter j j")
	d.Shows("Zoë 山田", `\x1b]52;c;AAAA\x07\u202e`, "duplicate!", "claim-duplicate")
	d.Press("f")
	d.Shows("tell its issuer")
	d.CheckFrame(t)
}
