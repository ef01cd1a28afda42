package ui

import (
	"strings"
	"testing"
	"time"

	"fhauth/flows"
	"fhauth/flows/config"
	"fhauth/flows/demo"
	"fhauth/session/testkit"
)

// These tests change something behind the user's back.

const refreshDue = 56 * time.Minute

func (d *driver) signOutElsewhere() {
	testkit.Must(d.tb, d.Store.Delete(d.place.base.Name))
	d.place.reread()
	d.wait(0)
}

func TestTheHistorysCursorStaysOnItsEntry(t *testing.T) {
	d, server := connected(t, "integration")
	d.press("enter enter ctrl+u / a enter ctrl+u / b enter esc tab j")
	d.wait(refreshDue)
	d.press("R")
	testkit.Equal(t, "requests", server.seen[1:], []string{"GET /a", "GET /b", "POST /api/v2/auth/token/refresh", "GET /a"})
	d.shows("Response to GET /a")
}

func TestAConfirmedWriteUsesTheSessionAsItIsThen(t *testing.T) {
	d, server := connected(t, "production")
	d.press("enter enter esc m enter")
	d.wait(refreshDue)
	d.press("y")
	testkit.Equal(t, "token", server.header.Get("X-User-Session-Token"), d.link().session.Token)
	d.press("enter")
	d.signOutElsewhere()
	d.press("y")
	d.shows("nothing was sent")
	testkit.Equal(t, "requests", len(server.seen), 3)
}

func TestTypingGoesOnWhenTheSessionEnds(t *testing.T) {
	d, _ := connected(t, "integration")
	d.press("enter enter ctrl+u")
	d.signOutElsewhere()
	d.press("q 1")
	testkit.Equal(t, "path", d.request.path.Value(), "q1")
}

func TestOneChangeToASessionRunsAtATime(t *testing.T) {
	d, server := connected(t, "integration")
	d.press("enter")
	d.hold = true
	d.press("o o r")
	d.release()
	d.shows("Signed out", "not signed in")
	testkit.Equal(t, "requests", server.seen[1:], []string{"POST /api/v2/auth/logout"})
}

func TestAnEditedTokenGoesNowhereElse(t *testing.T) {
	d, _ := connected(t, "integration")
	d.press("enter enter tab j enter backspace enter ctrl+s x")
	d.shows("An edited header holds a token")
	testkit.Equal(t, "copies", len(d.copies), 0)

	other := &recorder{next: demo.New(time.Hour, d.clock.Now)}
	d.press("1 e ctrl+u")
	d.paste(testkit.Serve(t, other))
	d.press("enter enter enter enter enter")
	d.shows("200 OK")
	d.press("esc tab j j R")
	testkit.Equal(t, "from the history", other.header.Get("X-User-Session-Token"), d.link().session.Token)
}

func TestAnEnvironmentRemovedWhileItIsOpened(t *testing.T) {
	d := newDriver(t, Options{ConfigPath: testkit.File(t, "config.toml", "[env.acme]\nkind = 'sandbox'\n")})
	d.hold = true
	d.press("j j j j j d y enter")
	d.release()
	d.shows("[1 Environment]", "Removed acme")
}

func TestEditingAndCopyingAnEnvironmentLosesNothing(t *testing.T) {
	path := testkit.File(t, "config.toml", "[env.acme]\nkind = 'playground'\ntimeout = 5\nheaders = { X-A = 'b' }\n")
	d := newDriver(t, Options{ConfigPath: path, Env: "acme", Overrides: config.Overrides{
		Values: map[*flows.Field]string{flows.Password: "hunter2", flows.Tenant: "from-flag"},
	}})
	d.press("esc 1 e tab tab 7 enter")
	testkit.Equal(t, "the form", []string{d.place.form.Tenant, d.place.form.Password}, []string{"7", "hunter2"})
	d.press("n b tab ctrl+u " + strings.Join(strings.Split("sandbox", ""), " ") + " enter")
	testkit.Contains(t, testkit.Read(t, path), "[env.b]\nkind = \"sandbox\"\nbase_url = \"https://sandbox.", `timeout = "5s"`, `headers."X-A" = "b"`)
}
