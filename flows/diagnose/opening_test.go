package diagnose

import (
	"strings"
	"testing"

	"fhauth/session/testkit"
)

func TestAReportOpensWithWhatHappenedWhyAndWhatToChange(t *testing.T) {
	c := request().withToken(expiredToken).withResponse(401, `{"message":"Token expired"}`)
	d := read(t, c.asHAR(), Options{})
	opening, _, _ := strings.Cut(d.Report(), "\n")

	testkit.Equal(t, "verdict", d.Verdict, FaultFound)
	testkit.Contains(t, opening, "Your request `GET /api/", "was refused with HTTP 401", "expired", "Sign in again")
	testkit.Lacks(t, opening, "token-expired", "#", "**")
}

func TestSilenceIsNotTakenForHealth(t *testing.T) {
	cases := map[string]struct{ evidence, says, asks string }{
		"a token":   {freshToken, "Only a token could be read", "get the failing request"},
		"a request": {request().asCurl(), "its answer is not in the evidence", "get the server's answer"},
	}
	for name, c := range cases {
		d := read(t, c.evidence, Options{})
		testkit.Equal(t, name, d.Verdict, Incomplete)
		testkit.Contains(t, d.Summary, c.says, c.asks)
		testkit.Lacks(t, d.Report(), noFault)
	}

	answered := read(t, request().withResponse(200, `{"data":[]}`).asHAR(), Options{})
	testkit.Equal(t, "a request and its answer", answered.Verdict, Healthy)
}

func TestAFixIsInTheTermsOfTheCustomersClient(t *testing.T) {
	cases := map[string]string{
		`verify="ca.pem"`: "requests.exceptions.SSLError: " +
			"HTTPSConnectionPool(host='integration.finhub.cloud', port=443): " +
			"[SSL: CERTIFICATE_VERIFY_FAILED] certificate verify failed: unable to get local issuer certificate",
		"keytool": "javax.net.ssl.SSLHandshakeException: PKIX path building failed: " +
			"unable to find valid certification path",
		"--cacert": "curl: (60) SSL certificate problem: unable to get local issuer certificate",
	}
	for own, evidence := range cases {
		report := read(t, evidence, Options{}).Report()
		testkit.Contains(t, report, own)
		for other := range cases {
			if other != own {
				testkit.Lacks(t, report, other)
			}
		}
	}
}

func TestAPastedPasswordIsToBeChanged(t *testing.T) {
	const advice = "held the password in plain text, so please change it"
	testkit.Contains(t, read(t, signIn().asCurl(), Options{}).Report(), advice)

	for _, stand := range []string{"********", "<password>", "{{password}}"} {
		c := signIn()
		c.Body = `{"username":"ada","password":"` + stand + `","accountType":"b2b","grantType":"password"}`
		testkit.Lacks(t, read(t, c.asCurl(), Options{}).Report(), advice)
	}
}

func TestAnExpectedTenantDoesNotPassForOneThatWasSent(t *testing.T) {
	report := read(t, freshToken, Options{Tenant: "other"}).Report()
	testkit.Contains(t, report, "**Expected tenant:** `other`", "**Token's tenant:** `acme`")
	testkit.Lacks(t, report, "**Tenant ID:**")
}

func TestTheServersReferenceIsKept(t *testing.T) {
	c := request().withResponse(500, `{"message":"Failed for ada@example.com","traceId":"ref-7781"}`)
	report := read(t, c.asHAR(), Options{}).Report()
	testkit.Contains(t, report, "**Reference:** `ref-7781`")
	testkit.Lacks(t, report, "ada@example.com")
}

func TestTheSampleHasTwoTokensAndFailsAtItsEnd(t *testing.T) {
	d := read(t, Sample(noon), Options{})
	testkit.Equal(t, "finding", firstID(d.Findings), "token-replaced")

	var failed []bool
	for _, e := range d.Exchanges {
		failed = append(failed, e.Failed)
	}
	testkit.Equal(t, "failures", failed, []bool{false, false, false, true})

	pair, _ := d.TokenPair()
	var differing []string
	for _, claim := range pair.Differences {
		differing = append(differing, claim.Name)
	}
	testkit.Equal(t, "claims that differ", differing, []string{"internalTokenKey", "iat", "exp"})
}

func TestAReportHasCaveatsOnlyWhileTheCauseIsOpen(t *testing.T) {
	const askIfUncured = "If it still fails, please send us the request's headers"
	const logLine = `10.0.0.1 - - [01/Jan/2030:12:00:00 +0000] "GET /api/v2/wallets HTTP/1.1" 401 12 "-" "app/1"`
	open := read(t, logLine, Options{}).Report()
	testkit.Contains(t, open, "(HTTP 401 Unauthorized).", askIfUncured, "Unknown or assumed")
	testkit.Lacks(t, open, "body is not in the evidence")

	c := request().withToken(expiredToken).withResponse(401, `{"message":"Token expired"}`)
	testkit.Lacks(t, read(t, c.asHAR(), Options{}).Report(), "If it still fails", "Unknown or assumed")
}
