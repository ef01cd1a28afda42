package request_test

import (
	"path/filepath"
	"testing"

	"fhauth/flows/demo"
	"fhauth/session/testkit"
	"fhauth/ui/uitest"
)

func TestTheRequestBecomesAClient(t *testing.T) {
	d, _ := uitest.Connected(t, "integration")
	d.Press("enter 4")
	d.Command("own client")
	d.Shows("Your client", "[Python]", "import base64")
	d.CheckFrame(t)

	d.Press("right y")
	testkit.Contains(t, d.LastCopy(), "export class FinHubClient", "/api/v2.1/wallets/customer/"+demo.CustomerID)
	testkit.Lacks(t, d.LastCopy(), demo.Password, d.Token())

	path := filepath.Join(t.TempDir(), "client.mjs")
	d.Press("enter")
	d.Shows("finhub-client.mjs")
	d.Press("ctrl+u")
	d.Paste(path)
	d.Press("enter")
	testkit.Equal(t, "the file", testkit.Read(t, path), d.LastCopy())
}
