package request_test

import (
	"testing"

	"fhauth/session/testkit"
	"fhauth/ui/uitest"
)

func TestThePickedShellLasts(t *testing.T) {
	d, _ := uitest.Connected(t, "integration")
	d.Press("enter 4")
	d.Command("another shell")
	d.Shows("Copy as curl for", "cmd", "PowerShell", "in use")
	d.CheckFrame(t)

	d.Press("down enter")
	testkit.Contains(t, d.LastCopy(), "curl.exe", "%FHAUTH_TOKEN%")
	testkit.Lacks(t, d.LastCopy(), d.Token())

	d.Command("curl live token")
	testkit.Contains(t, d.LastCopy(), `curl.exe "http`, d.Token())

	d.Command("another shell")
	d.Press("down down enter")
	d.Command("curl live token")
	d.Press("tab y")
	testkit.Contains(t, d.LastCopy(), "${env:FHAUTH_TOKEN}")
}

func TestARefusedExportSaysWhy(t *testing.T) {
	d, _ := uitest.Connected(t, "integration")
	d.Press("enter 4 tab tab")
	d.Paste("a\nb")
	d.Command("another shell")
	d.Press("down enter")
	d.Shows("cannot be exported for cmd", "line break")
}
