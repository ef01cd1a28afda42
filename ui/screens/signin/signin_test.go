package signin_test

import (
	"crypto/x509"
	"strings"
	"testing"
	"time"

	"fhauth/flows/demo"
	"fhauth/session/testkit"
	"fhauth/ui/uitest"
)

func TestMain(m *testing.M) { uitest.Main(m) }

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
		d, server := uitest.Connected(t, "integration")
		server.Handler = uitest.Answering(c.status, c.body)
		d.Resize(200, 24)

		d.Press("enter")
		d.Wait(time.Hour)
		d.Shows("Bad field", c.says, demo.Username)
		testkit.Equal(t, "requests", len(server.Requests), 1)
		testkit.Equal(t, "password", d.Form().Password, demo.Password)
	}
}

func TestAnEmptyFormNamesItsFields(t *testing.T) {
	d := uitest.New(t, uitest.Options{Env: "integration"})
	d.Press("enter")
	d.Shows("Fill in what is required first: Tenant ID, Username, Password.")
}

func TestALateAnswerLandsNowhere(t *testing.T) {
	for name, interrupt := range map[string]func(*uitest.Driver){
		"cancelled":      func(d *uitest.Driver) { d.Press("esc") },
		"another tenant": func(d *uitest.Driver) { d.Press("9") },
		"another environment": func(d *uitest.Driver) {
			d.Click("1 Environment")
			d.Press("down enter")
		},
	} {
		t.Run(name, func(t *testing.T) {
			d, _ := uitest.Connected(t, "integration")
			d.Hold = true
			d.Press("enter")
			d.Shows("signing in")

			answer := d.Held[0]()
			d.Held = nil
			d.Hold = false
			interrupt(d)
			d.Send(answer)
			d.Shows("not signed in", "[2 Sign in]")
		})
	}
}

func TestAPasteFiresNothing(t *testing.T) {
	d, server := uitest.Connected(t, "integration")
	long := strings.Repeat("q1?", 2731)
	d.Press("ctrl+u")
	d.Paste(long + "\n")
	testkit.Equal(t, "tenant", d.Form().Tenant, long)
	testkit.Equal(t, "requests", len(server.Requests), 0)

	d.Press("ctrl+u")
	d.Paste("a\r\nX-Evil: 1")
	d.Press("enter")
	d.Shows("Tenant ID holds a line break")
	testkit.Equal(t, "requests", len(server.Requests), 0)
}

func TestTheFormDescribesTheCertificate(t *testing.T) {
	ada := testkit.NewCA(t, "Bank CA").Issue(t, "ada", func(c *x509.Certificate) {
		c.NotBefore = testkit.Noon
		c.NotAfter = testkit.Noon.AddDate(0, 0, 40)
		c.ExtKeyUsage = nil
	})
	d, _ := uitest.Connected(t, "production")

	d.Click("Certificate")
	d.Paste(testkit.File(t, "ada.pem", ada.CertPEM()+ada.KeyPEM()))
	d.Shows("ada (Acme), issued by Bank CA (Acme), has 40 days left", "misses Production's requirements")
}

func TestTheFieldsFollowTheChoiceOfSignIn(t *testing.T) {
	d, _ := uitest.Connected(t, "production")
	d.Resize(160, 45)
	d.Click("Sign-in")
	testkit.Lacks(t, d.Screen(), "Organisation ID")

	d.Press("right")
	d.Shows("/api/v2.1/admin/organization/", "Organisation ID", "Tenant key")
	testkit.Lacks(t, d.Screen(), "Account type", "Customer ID")

	d.Press("left left")
	d.Shows("/api/auth/login", "Email")
	testkit.Lacks(t, d.Screen(), "Tenant key")

	d.Press("enter")
	d.Shows("The cards sign-in has no known refresh request")
	testkit.Lacks(t, d.Screen(), "refresh-key-missing", "wrong-environment")
}

func TestASecondFactorIsExplained(t *testing.T) {
	d, server := uitest.Connected(t, "integration")
	server.Handler = uitest.Answering(200, `{"token":"abc","twoFaInfo":[{"login":true}]}`)
	d.Resize(200, 24)
	d.Press("enter")
	d.Shows("asks for a second factor", "fhauth cannot finish")
}
