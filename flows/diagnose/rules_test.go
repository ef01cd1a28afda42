package diagnose

import (
	"crypto/x509"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"fhauth/flows/finhub"
	"fhauth/session/testkit"
	"fhauth/session/token"
)

// tokenWithClaims makes a healthy token with more claims, which come last and so count.
func tokenWithClaims(more string) string {
	return testkit.Token(fmt.Sprintf(`{"tenantId":"acme","internalTokenKey":"the-refresh-key",%s}`, more))
}

func unixAfter(after time.Duration) string { return fmt.Sprint(noon.Add(after).Unix()) }

// faultCase is evidence that raises a finding first, and evidence like it that does not raise it.
type faultCase[T any] struct{ fault, nearMiss T }

// callFaults has, for each id, a call that raises it first and a near miss.
func callFaults() map[string]faultCase[call] {
	exp := `"exp":` + unixAfter(time.Hour)
	with := request().withToken
	refused := func(status int, message string) call {
		return request().withResponse(status, `{"message":"`+message+`"}`)
	}

	playground := "http://playground.finhub.cloud:8080"
	secret := signIn().replaceInBody(`"username"`, `"customerSecret":"s3cret-value","username"`)
	attempts := func(n string) call {
		return signIn().withResponse(401, `{"data":{"attempts":`+n+`,"maxAttempts":5}}`)
	}

	return map[string]faultCase[call]{
		"token-expired": {
			fault:    with(expiredToken).withResponse(401, `{}`),
			nearMiss: with(tokenWithClaims(`"exp":` + unixAfter(time.Second))),
		},
		"token-not-yet-valid": {
			fault:    with(tokenWithClaims(exp + `,"nbf":` + unixAfter(time.Minute))),
			nearMiss: with(tokenWithClaims(exp + `,"nbf":` + unixAfter(0))),
		},
		"token-truncated": {
			fault:    with(freshToken[:len(freshToken)-9]),
			nearMiss: with(freshToken + "="),
		},
		"token-malformed": {
			fault:    with(testkit.Token(`[]`)),
			nearMiss: with(testkit.Token(`{}`)),
		},
		"token-opaque": {
			fault:    with("3c68d5a6-d567-4ec7").withResponse(401, `{}`),
			nearMiss: with(freshToken).withResponse(401, `{}`),
		},
		"token-encrypted": {
			fault:    with(testkit.Segment(`{"alg":"dir","enc":"A256GCM"}`) + "..aXY.Y2lwaGVy.dGFnZ2dnZ2dnZ2dnZ2dnZw"),
			nearMiss: with(tokenWithClaims(exp + `,"enc":"x"`)),
		},
		"token-unsigned": {
			fault:    with(testkit.Segment(`{"alg":"none"}`) + "." + testkit.Segment("{"+exp+"}") + "."),
			nearMiss: with(tokenWithClaims(exp + `,"alg":"none"`)),
		},
		"time-in-milliseconds": {
			fault:    with(tokenWithClaims(exp + "000")),
			nearMiss: with(tokenWithClaims(exp + ".5")),
		},
		"no-expiry": {
			fault:    with(tokenWithClaims(`"EXP":1`)),
			nearMiss: with(tokenWithClaims(exp)),
		},
		"claim-duplicate": {
			fault:    with(tokenWithClaims(exp + `,"tenantId":"acme"`)),
			nearMiss: with(tokenWithClaims(exp + `,"EXP":2`)),
		},
		"claim-type": {
			fault:    with(tokenWithClaims(`"exp":"` + unixAfter(time.Hour) + `"`)),
			nearMiss: with(tokenWithClaims(`"exp":1.9e9`)),
		},
		"refresh-key-missing": {
			fault:    refresh(testkit.Token(`{"exp":` + unixAfter(time.Minute) + `}`)),
			nearMiss: refresh(ageingToken),
		},
		"wrong-environment": {
			fault:    with(tokenWithClaims(exp+`,"iss":"bff"`)).withResponse(401, `{}`),
			nearMiss: with(tokenWithClaims(exp+`,"iss":"other"`)).withResponse(401, `{}`),
		},

		"tenant-mismatch": {
			fault:    request().withHeader("X-Tenant-ID", "Acme").withResponse(403, `{}`),
			nearMiss: with(testkit.Token(`{"tenantId":7,`+exp+`}`)).withHeader("X-Tenant-ID", "7"),
		},
		"token-mismatch": {
			fault:    request().withHeader("Authorization", "Bearer "+ageingToken),
			nearMiss: request().withHeader("Authorization", "bearer "+freshToken),
		},
		"header-missing": {
			fault:    request().withHeader("X-Activity-ID", "").withResponse(400, `{}`),
			nearMiss: request().withHeader("X-Request-ID", ""),
		},
		"header-invalid": {
			fault:    request().withHeader("X-User-Session-Token", "Bearer "+freshToken),
			nearMiss: request().withHeader("Content-Type", "application/json; charset=utf-8"),
		},
		"placeholder-left": {
			fault:    with("{{token}}").withResponse(401, `{}`),
			nearMiss: signIn().replaceInBody("O'Neil", "{{O'Neil}}"),
		},
		"field-missing": {
			fault:    signIn().replaceInBody("grantType", "grant_type"),
			nearMiss: signIn().replaceInBody("grantType", "grant_type").withOrigin(playground),
		},
		"field-invalid": {
			fault:    signIn().replaceInBody(`"b2b"`, "7"),
			nearMiss: signIn().replaceInBody("b2b", "TENANT_USER"),
		},
		"secret-in-body": {
			fault:    secret,
			nearMiss: secret.withOrigin("https://api.finhub.cloud"),
		},
		"plain-http": {
			fault:    request().withOrigin("http://integration.finhub.cloud"),
			nearMiss: request().withOrigin("http://127.0.0.1:8787"),
		},
		"refresh-too-early": {
			fault:    refresh(freshToken),
			nearMiss: refresh(testkit.SessionToken(noon.Add(-54*time.Minute), time.Hour, "the-refresh-key")),
		},
		"refresh-unsupported": {
			fault:    refresh(ageingToken).withOrigin(playground),
			nearMiss: request().withOrigin(playground),
		},
		"refresh-key-mismatch": {
			fault:    refresh(ageingToken).replaceInBody("the-refresh-key", "an-older-key"),
			nearMiss: refresh(ageingToken),
		},

		"bad-request": {
			fault:    refused(400, "No"),
			nearMiss: refused(200, "Bad request fixed"),
		},
		"bad-credentials": {
			fault:    attempts("4"),
			nearMiss: refused(401, "Invalid credentials"),
		},
		"account-locked": {
			fault:    attempts("5"),
			nearMiss: attempts("4"),
		},
		"unauthorized": {
			fault:    request().withResponse(200, `{"code":401,"message":"No"}`),
			nearMiss: attempts("1"),
		},
		"forbidden": {
			fault:    refused(403, "No"),
			nearMiss: refused(404, "No"),
		},
		"two-factor": {
			fault:    signIn().withResponse(200, `{"twoFaInfo":[{"login":false},{"login":true}]}`),
			nearMiss: request().withResponse(200, `{"twoFaInfo":[{"login":true}]}`),
		},
		"rate-limited": {
			fault:    refused(429, "Slow down"),
			nearMiss: refused(400, "Too many fields"),
		},
		"server-error": {
			fault:    request().withResponse(502, "<html><title>Bad Gateway</title></html>"),
			nearMiss: request().withResponse(200, `{"code":200}`),
		},
		"unexpected-response": {
			fault:    signIn().withResponse(200, "<html><title>Wi-Fi login</title></html>"),
			nearMiss: request().withResponse(204, ""),
		},
		"client-cert-missing": {
			fault:    request().withResponse(400, "<html><title>No required SSL certificate was sent</title></html>"),
			nearMiss: refused(400, "No header"),
		},
	}
}

// textFaults does the same for what only some evidence can show.
func textFaults() map[string]faultCase[string] {
	failing := func(line string) string { return request().asCurl() + line }
	skewed := func(by time.Duration) string {
		return har(request().withResponse(200, "{}").harEntry(noon.Add(by)))
	}

	recovered := failing("* connect to ::1 port 443 failed: Connection refused\nHTTP/2 200\n")
	return map[string]faultCase[string]{
		"password-expired": {
			fault:    `{"token":"` + freshToken + `","isPasswordExpired":true}`,
			nearMiss: `{"token":"` + freshToken + `","isPasswordExpired":false}`,
		},
		"evidence-damaged": {
			fault:    strings.TrimSuffix(request().asHAR(), "]}}") + `,{"request":{"me`,
			nearMiss: request().asHAR(),
		},
		"clock-skew": {
			fault:    skewed(90 * time.Second),
			nearMiss: skewed(4 * time.Second),
		},
		"dns": {
			fault:    failing("curl: (6) Could not resolve host: x"),
			nearMiss: failing("curl: (5) Could not resolve proxy: x"),
		},
		"proxy": {
			fault:    failing("curl: (56) CONNECT tunnel failed, response 407"),
			nearMiss: failing("> CONNECT x:443 HTTP/1.1\n>\n< HTTP/1.1 200 OK\n<\n"),
		},
		"connection-refused": {
			fault:    failing("curl: (7) Failed to connect to x port 443"),
			nearMiss: recovered,
		},
		"timeout": {
			fault:    strings.Replace(request().asHAR(), `"status":0`, `"status":0,"_error":"net::ERR_TIMED_OUT"`, 1),
			nearMiss: failing("We set a timeout of 30 s."),
		},
		"connection-failed": {
			fault:    failing("curl: (52) Empty reply from server"),
			nearMiss: recovered,
		},
		"server-cert-untrusted": {
			fault:    "curl: (60) SSL certificate problem: self-signed certificate",
			nearMiss: "curl: (60) SSL certificate problem: certificate has expired",
		},
		"server-cert-expired": {
			fault:    "curl: (60) SSL certificate problem: certificate has expired",
			nearMiss: "curl: (56) sslv3 alert certificate expired",
		},
		"server-cert-hostname": {
			fault:    "curl: (60) SSL: no alternative certificate subject name matches",
			nearMiss: "PKIX path building failed",
		},
		"client-cert-rejected": {
			fault:    "curl: (56) tlsv1 alert unknown ca",
			nearMiss: "curl: (56) tlsv13 alert certificate required",
		},
	}
}

func TestEachFaultIsFirstInEveryForm(t *testing.T) {
	for id, pair := range callFaults() {
		for form, evidence := range pair.fault.forms() {
			testkit.Equal(t, id+" as "+form, firstID(read(t, evidence, Options{}).Findings), id)
		}
		for _, evidence := range pair.nearMiss.forms() {
			testkit.Lacks(t, findingIDs(read(t, evidence, Options{}).Findings), id)
		}
	}
	for id, pair := range textFaults() {
		testkit.Equal(t, id, firstID(read(t, pair.fault, Options{}).Findings), id)
		testkit.Lacks(t, findingIDs(read(t, pair.nearMiss, Options{}).Findings), id)
	}
}

func TestSignatureInvalid(t *testing.T) {
	for secret, want := range map[string]string{testkit.Secret: "", "another": "signature-invalid"} {
		keys, _ := token.LoadKeys(testkit.File(t, "secret", secret))
		testkit.Equal(t, secret, findingIDs(read(t, request().asCurl(), Options{Keys: keys}).Findings), want)
	}
}

func TestClientCertificates(t *testing.T) {
	ca := testkit.NewCA(t, "CA")
	production := finhub.EnvironmentOfKind("production")
	unfit := ca.Issue(t, "ada", func(c *x509.Certificate) {
		c.Subject.Organization = nil
		c.ExtKeyUsage = nil
		c.NotAfter = time.Now().AddDate(2, 0, 0)
	}).Cert
	findings := Certificate(unfit, production, time.Now())
	testkit.Equal(t, "unfit", findingIDs(findings), "client-cert-unfit")
	testkit.Contains(t, findings[0].Message, "organisation", "client-authentication", "one year")
	testkit.Equal(t, "in Integration",
		findingIDs(Certificate(unfit, finhub.EnvironmentOfKind("integration"), time.Now())), "")
	testkit.Equal(t, "fit", findingIDs(Certificate(ca.Issue(t, "ada").Cert, production, time.Now())), "")

	d := read(t, ca.Issue(t, "ada", testkit.Expired).CertPEM(), Options{At: time.Now()})
	testkit.Equal(t, "expired", findingIDs(d.Findings), "client-cert-expired")
}

func TestEveryRuleHasACaseAndIsDocumented(t *testing.T) {
	testedApart := []string{
		"signature-invalid", "client-cert-unfit", "client-cert-expired",
		"password-retried", "retry-after-ignored", "sign-in-repeated", "token-replaced", "write-repeated",
	}
	var want, documented []string
	for _, r := range rules {
		want = append(want, r.id)
		_, asCall := callFaults()[r.id]
		_, asText := textFaults()[r.id]
		if !asCall && !asText && !slices.Contains(testedApart, r.id) {
			t.Errorf("%s has no test case", r.id)
		}
	}

	idCell := regexp.MustCompile("(?m)^\\| `([a-z-]+)` \\|")
	for _, row := range idCell.FindAllStringSubmatch(testkit.Read(t, "../../docs/findings.md"), -1) {
		documented = append(documented, row[1])
	}

	slices.Sort(want)
	slices.Sort(documented)
	testkit.Equal(t, "the ids in docs/findings.md", documented, want)
}

func TestHealthyEvidenceHasNoFindings(t *testing.T) {
	reply := `{"userSessionToken":"` + testkit.SessionToken(noon, time.Hour, "k") + `","expires_in":3600}`
	for _, c := range []call{
		request(),
		request().withResponse(200, `{"data":[]}`),
		signIn(),
		signIn().withResponse(200, reply),
		refresh(ageingToken),
	} {
		for form, evidence := range c.forms() {
			d := read(t, evidence, Options{Tenant: "acme"})
			testkit.Equal(t, c.URL+" as "+form, []string{findingIDs(d.Findings), d.Environment},
				[]string{"", "integration"})
			testkit.Contains(t, d.Report(), "Unknown or assumed")
			testkit.Equal(t, "an all-clear", strings.Contains(d.Report(), "No fault found"), len(d.Unread) == 0)
		}
	}
}

func TestAGuessIsNoError(t *testing.T) {
	audited := refresh(ageingToken).
		withHeader("X-Request-ID", request().Headers.Get("X-Activity-ID")).
		withHeader("X-Session-ID", "s").
		withHeader("X-Correlation-ID", "c")
	for _, c := range []struct {
		want, env string
		call      call
	}{
		{"header-missing", "integration", request().withHeader("Authorization", "")},
		{"field-invalid", "integration", signIn().replaceInBody("b2b", "business")},
		{"refresh-unsupported", "sandbox", refresh(ageingToken)},
		{"refresh-key-mismatch", "production", audited.replaceInBody("the-refresh-key", "another-key")},
	} {
		d := read(t, c.call.asHTTP(), Options{Env: finhub.EnvironmentOfKind(c.env)})
		testkit.Equal(t, c.want, []any{firstID(d.Findings), d.Failed()}, []any{c.want, false})
	}
}

func TestFindingsShowTheirEvidence(t *testing.T) {
	for _, c := range []struct{ says, evidence string }{
		{"expired 14 min before this request", request().withToken(expiredToken).asHAR()},
		{"expired 14 min ago", expiredToken},
		{"X-Tenant-ID is `Acme`, the token says `acme`", request().withHeader("X-Tenant-ID", "Acme").asCurl()},
		{
			"X-User-Session-Token and Authorization are still a placeholder, `{{token}}`",
			request().withToken("{{token}}").asCurl(),
		},
		{
			"(spelled X_Tenant_Id) is missing",
			request().withHeader("X-Tenant-ID", "").withHeader("X_Tenant_Id", "acme").asCurl(),
		},
		{"Attempts left: 3 of 5", signIn().withResponse(401, `{"data":{"attempts":2,"maxAttempts":5}}`).asHTTP()},
		{"Retry-After: 30 s", "HTTP/2 429\nretry-after: 30\n"},
		{
			"The server's clock is 3 h behind the client's.",
			har(request().withResponse(200, "").harEntry(noon.Add(3 * time.Hour))),
		},
	} {
		testkit.Contains(t, read(t, c.evidence, Options{}).Findings[0].Message, c.says)
	}
}

func TestARefusedPasswordWithASpaceIsPointedOut(t *testing.T) {
	spaced := signIn().replaceInBody(`"password":"`, `"password":" `)
	d := read(t, spaced.withResponse(401, "{}").asHTTP(), Options{})
	testkit.Equal(t, "refused", findingIDs(d.Findings), "bad-credentials field-invalid")
	testkit.Equal(t, "not known to be", findingIDs(read(t, spaced.asHTTP(), Options{}).Findings), "")
}

func TestWhichTimeCounts(t *testing.T) {
	later := Options{At: noon.Add(2 * time.Hour)}
	for _, c := range []struct {
		evidence string
		options  Options
		source   TimeSource
		want     string
	}{
		{request().asCurl(), Options{}, FromClock, ""},
		{request().asCurl(), later, FromOption, "token-expired"},
		{request().asHAR(), later, FromEvidence, ""},
	} {
		d := read(t, c.evidence, c.options)
		testkit.Equal(t, "source and findings", []any{d.AsOfSource, findingIDs(d.Findings)}, []any{c.source, c.want})
	}
}
