package ui_test

import (
	"strings"
	"testing"

	"fhauth/flows/diagnose"
	"fhauth/session/testkit"
	"fhauth/ui/uitest"
)

func TestAnUnmarkedPasteIsOnePaste(t *testing.T) {
	sample := diagnose.Sample(testkit.Noon)
	d, server := uitest.Connected(t, "integration")
	d.Press("enter 5")
	d.Paste(sample)
	d.Press("y")
	want := d.LastCopy()

	for _, start := range []string{"o", "esc"} { // in the field, and where each letter is a key
		for _, lineEnd := range []string{"\r", "\n", "\r\n"} {
			d.Paste("nothing")
			d.Press("5 " + start + " 5 ctrl+u")
			d.Copies = nil
			d.PasteUnmarked(strings.ReplaceAll(sample, "\n", lineEnd))
			d.Press("y")
			testkit.Equal(t, "the copies", d.Copies, []string{want})
		}
	}

	d.PasteUnmarked("curl https://integration.finhub.cloud/api/v2/x -H 'X-Tenant-ID: 1'")
	d.Shows("curl command")
	testkit.Equal(t, "requests", len(server.Requests), 1)
}

func TestKeysTypedAheadStayKeys(t *testing.T) {
	d := uitest.New(t, uitest.Options{})
	d.PasteUnmarked("5\r")
	d.PasteUnmarked("jjjjjjjjjjjjjjjjjjjj")
	d.Shows("Timeline")
	d.PasteUnmarked("\t" + testkit.File(t, "token.txt", testkit.Token(`{"exp":1}`)) + "\r")
	d.Shows("token-expired")
}

func TestAnUnmarkedPasteStaysInTheBody(t *testing.T) {
	d, _ := uitest.Connected(t, "integration")
	d.Press("enter 4 tab tab")
	d.PasteUnmarked("{\r\t\"amount\": 1,\r\t\"to\": \"x\"\r}")
	d.Shows(`"amount": 1,`, `"to": "x"`)
	testkit.Equal(t, "the copies", d.Copies, nil)
}

func TestAnUnmarkedPasteSendsNothing(t *testing.T) {
	const mail = "the token follows\rok\ry\rregards\r"
	d, server := uitest.Connected(t, "integration")
	d.PasteUnmarked(mail)
	testkit.Equal(t, "sign-ins", len(server.Requests), 0)

	d, server = uitest.Connected(t, "integration")
	d.Press("enter")
	d.PasteUnmarked(mail)
	d.PasteUnmarked("some words on one line")
	d.Shows("Lifetime")
	testkit.Equal(t, "requests", len(server.Requests), 1)
}

func TestASteadyStreamOfKeysIsNotHeldBack(t *testing.T) {
	d := uitest.New(t, uitest.Options{})
	d.HoldDown("j", 6)
	d.Shows("› Sandbox")
}
