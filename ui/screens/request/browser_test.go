package request_test

import (
	"testing"

	"fhauth/session/testkit"
	"fhauth/ui/uitest"
)

func TestTitlesAndPathsAreWholeInASmallWindow(t *testing.T) {
	d, _ := uitest.Connected(t, "integration")
	d.Resize(80, 24)
	d.Press("enter enter ctrl+o")
	d.Shows("wallets ┄", "reserved")

	d.Paste("payment consent")
	d.Shows("/fintrans/{accountId}/ ", " payment-consents/types/ ", " {operationType} ")
	testkit.Lacks(t, d.Screen(), "┄")
}

func TestASearchForSigningOutSaysWhereThatIs(t *testing.T) {
	d, _ := uitest.Connected(t, "integration")
	d.Press("enter enter ctrl+o")
	d.Paste("log out")
	d.Shows("Nothing matches", "fhauth signs in and out")
}

func TestTabReachesTheDetailsToScrollThem(t *testing.T) {
	d, _ := uitest.Connected(t, "integration")
	d.Resize(80, 24)
	d.Press("enter enter ctrl+o")
	d.Paste("create customer")
	testkit.Lacks(t, d.Screen(), "public pages")

	d.Press("tab pgdown pgdown pgdown pgdown pgdown pgdown")
	d.Shows("public pages")

	d.Press("ctrl+o ctrl+o")
	d.Shows("type any words")
}

func TestAReplyOffersAFewCallsAndKeepsTheRestWithinReach(t *testing.T) {
	d, _ := uitest.Connected(t, "integration")
	d.Press("enter enter enter ctrl+n")
	d.Shows("List whom an account may pay", " more…")
	testkit.Lacks(t, d.Screen(), "Add someone to pay")

	d.Paste("someone")
	d.Shows("Add someone to pay")

	d.Press("ctrl+u down down down down enter")
	d.Shows("also leads to", "Add someone to pay")
}
