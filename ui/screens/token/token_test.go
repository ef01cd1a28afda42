package token_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"fhauth/session/testkit"
	"fhauth/session/token"
	"fhauth/ui/uitest"
	"fhauth/ui/widget"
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

	d.Command("auto-refresh")
	d.Wait(time.Hour - time.Second)
	d.Shows("auto-refresh off", "expires in 00:01")
	d.Wait(time.Hour) // as after a laptop's sleep
	d.Press("r")
	d.Shows("expired 1 h ago", "cannot be refreshed")
	testkit.Equal(t, "requests", len(server.Requests), 2)
	d.Press("enter")
	d.Shows("refresh in 54:00")
}

func TestTheLargeDigitsCountToWhatTheirLabelSays(t *testing.T) {
	showsLarge := func(d *uitest.Driver, label, left string) {
		t.Helper()
		digits := widget.Digits(left)
		d.Shows(digits...)
		d.Find(regexp.QuoteMeta(digits[0]) + " +" + label + " " + left)
	}

	d, _ := uitest.Connected(t, "integration")
	d.Press("enter")
	showsLarge(d, "refresh window in", "54:00")
	d.Wait(54*time.Minute - time.Second)
	showsLarge(d, "refresh window in", "00:01")
	d.Wait(time.Second)
	showsLarge(d, "expires in", "06:00")

	d, server := uitest.Connected(t, "integration")
	server.Handler = uitest.Answering(200, `{"access_token":"opaque-and-so-without-a-key","expires_in":600}`)
	d.Press("enter")
	showsLarge(d, "expires in", "10:00")
	d.Shows("no refresh")
}

func TestTypedWordsChangeNothing(t *testing.T) {
	for _, words := range []string{"hello world", "sorry, wrong window", "yes sign out now", "password"} {
		d, server := uitest.Connected(t, "integration")
		d.Press("enter")
		before := d.Token()

		d.Type(words)
		testkit.Equal(t, "requests after "+words, len(server.Requests), 1)
		testkit.Equal(t, "the token", d.Token(), before)
		testkit.Equal(t, "auto-refresh", d.Workspace.AutoRefresh, true)
	}
}

func TestSigningOutAsks(t *testing.T) {
	d, server := uitest.Connected(t, "integration")
	d.Press("enter")
	d.Command("sign out")
	d.Shows("Sign out of Integration?")
	d.Press("enter")
	testkit.Equal(t, "requests", len(server.Requests), 1)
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
	for range 2 {
		d.Command("sign out")
		d.Press("left enter")
	}
	d.Press("r enter")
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
	d.Press("shift+tab")
	d.Shows("tell its issuer")
	d.CheckFrame(t)
}

func TestTheBarStartsFullAndDrains(t *testing.T) {
	d, _ := uitest.Connected(t, "integration")
	d.Press("enter")
	d.Command("auto-refresh")
	spentCells := func() int { return strings.Count(d.Screen(), "░") }

	testkit.Equal(t, "at first", spentCells(), 0)
	d.Wait(30 * time.Minute)
	half := spentCells()
	d.Wait(30 * time.Minute)
	testkit.Equal(t, "half way", half, spentCells()/2)
	testkit.Equal(t, "it has a length", half > 20, true)
}

func TestTheTokenIsMaskedUntilAskedFor(t *testing.T) {
	d, _ := uitest.Connected(t, "integration")
	d.Resize(160, 45)
	d.Press("enter")
	start := d.Token()[:60]
	d.Shows("header.payload.signature", "••••.••••")
	testkit.Lacks(t, d.Screen(), start)

	d.Press("m")
	d.Shows(start)
	d.CheckFrame(t)
	d.Press("1 3")
	testkit.Lacks(t, d.Screen(), start)
}

func TestTheSessionsStory(t *testing.T) {
	d, server := uitest.Connected(t, "integration")
	d.Press("enter r enter")
	d.Wait(uitest.RefreshDue)
	server.Handler = uitest.Answering(401, `{"message":"No such session"}`)
	d.Press("4 enter esc 3 tab tab tab")

	d.Shows("refused by the server", "The server refused this token at")
	d.Shows("enter sign in again")
	story := regexp.MustCompile(`Expires|Window opens|Refused with 401|Renewed  |Refresh declined|Signed in`)
	testkit.Equal(t, "the story", story.FindAllString(d.Screen(), -1), []string{
		"Expires", "Window opens", "Refused with 401", "Renewed  ", "Refresh declined", "Signed in",
	})
}

func TestALongValueLeavesTheColumnsStraight(t *testing.T) {
	d, server := uitest.Connected(t, "integration")
	raw := testkit.Token(`{"sub":"a","iss":"https://` + strings.Repeat("long.", 30) + `example","tenantId":"山田"}`)
	server.Handler = uitest.Answering(200, fmt.Sprintf(`{"access_token":%q,"expires_in":60}`, raw))
	d.Press("enter")

	columnOf := func(claim string) int {
		before, _, _ := strings.Cut(d.Find(`(?m)^.*`+claim+` .*`), token.Meaning(claim))
		return widget.Width(before)
	}
	testkit.Equal(t, "beside the long value", columnOf("iss"), columnOf("sub"))
	testkit.Equal(t, "beside wide characters", columnOf("tenantId"), columnOf("sub"))
}

func TestTheDemoSkipsToJustBeforeTheWindow(t *testing.T) {
	d := uitest.New(t, uitest.Options{})
	d.Press("enter enter")
	d.Shows(":skip jumps to the window")
	d.Command("skip")
	d.Shows("refresh window in 00:03")
	d.Wait(3 * time.Second)
	d.Shows("refresh window open")
	d.Wait(3 * time.Second)
	d.Shows("Renewed")
}
