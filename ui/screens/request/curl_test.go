package request_test

import (
	"testing"

	"fhauth/session/testkit"
	"fhauth/ui/uitest"
)

func TestThePickedShellLasts(t *testing.T) {
	d, _ := uitest.Connected(t, "integration")
	d.Press("enter 4 ctrl+x")
	d.Shows("Copy as curl for", "cmd", "PowerShell", "in use")
	d.CheckFrame(t)

	d.Press("down enter")
	testkit.Contains(t, d.LastCopy(), "curl.exe", "%FHAUTH_TOKEN%")
	testkit.Lacks(t, d.LastCopy(), d.Token())

	d.Press("esc X")
	testkit.Contains(t, d.LastCopy(), `curl.exe "http`, d.Token())

	d.Press("ctrl+x down down enter X x")
	testkit.Contains(t, d.LastCopy(), "${env:FHAUTH_TOKEN}")
}

func TestARefusedExportSaysWhy(t *testing.T) {
	d, _ := uitest.Connected(t, "integration")
	d.Press("enter 4 tab tab")
	d.Paste("a\nb")
	d.Press("ctrl+x down enter")
	d.Shows("cannot be exported for cmd", "line break")
}
