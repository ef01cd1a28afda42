package diagnose

import (
	"crypto/x509"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"fhauth/flows"
	"fhauth/session/testkit"
	"fhauth/session/token"
)

// claims makes a healthy token with more claims, which come last and so count.
func claims(more string) string {
	return testkit.Token(fmt.Sprintf(`{"tenantId":"acme","internalTokenKey":"the-refresh-key",%s}`, more))
}

func seconds(after time.Duration) string { return fmt.Sprint(noon.Add(after).Unix()) }

// callFaults has, for each id, a call that raises it first and a near miss.
func callFaults() map[string][2]call {
	exp := `"exp":` + seconds(time.Hour)
	with := request().carrying
	refused := func(status int, message string) call { return request().answered(status, `{"message":"`+message+`"}`) }
	playground := "http://playground.finhub.cloud:8080"
	secret := signIn().sending(`"username"`, `"customerSecret":"s3cret-value","username"`)
	attempts := func(n string) call { return signIn().answered(401, `{"data":{"attempts":`+n+`,"maxAttempts":5}}`) }
	return map[string][2]call{
		"token-expired":        {with(expired).answered(401, `{}`), with(claims(`"exp":` + seconds(time.Second)))},
		"token-not-yet-valid":  {with(claims(exp + `,"nbf":` + seconds(time.Minute))), with(claims(exp + `,"nbf":` + seconds(0)))},
		"token-truncated":      {with(fresh[:len(fresh)-9]), with(fresh + "=")},
		"token-malformed":      {with(testkit.Token(`[]`)), with(testkit.Token(`{}`))},
		"token-opaque":         {with("3c68d5a6-d567-4ec7").answered(401, `{}`), with(fresh).answered(401, `{}`)},
		"token-encrypted":      {with(testkit.Segment(`{"alg":"dir","enc":"A256GCM"}`) + "..aXY.Y2lwaGVy.dGFnZ2dnZ2dnZ2dnZ2dnZw"), with(claims(exp + `,"enc":"x"`))},
		"token-unsigned":       {with(testkit.Segment(`{"alg":"none"}`) + "." + testkit.Segment("{"+exp+"}") + "."), with(claims(exp + `,"alg":"none"`))},
		"time-in-milliseconds": {with(claims(exp + "000")), with(claims(exp + ".5"))},
		"no-expiry":            {with(claims(`"EXP":1`)), with(claims(exp))},
		"claim-duplicate":      {with(claims(exp + `,"tenantId":"acme"`)), with(claims(exp + `,"EXP":2`))},
		"claim-type":           {with(claims(`"exp":"` + seconds(time.Hour) + `"`)), with(claims(`"exp":1.9e9`))},
		"refresh-key-missing":  {refresh(testkit.Token(`{"exp":` + seconds(time.Minute) + `}`)), refresh(ageing)},
		"wrong-environment":    {with(claims(exp+`,"iss":"bff"`)).answered(401, `{}`), with(claims(exp+`,"iss":"other"`)).answered(401, `{}`)},

		"tenant-mismatch":      {request().set("X-Tenant-ID", "Acme").answered(403, `{}`), with(testkit.Token(`{"tenantId":7,`+exp+`}`)).set("X-Tenant-ID", "7")},
		"token-mismatch":       {request().set("Authorization", "Bearer "+ageing), request().set("Authorization", "bearer "+fresh)},
		"header-missing":       {request().set("X-Activity-ID", "").answered(400, `{}`), request().set("X-Request-ID", "")},
		"header-invalid":       {request().set("X-User-Session-Token", "Bearer "+fresh), request().set("Content-Type", "application/json; charset=utf-8")},
		"placeholder-left":     {with("{{token}}").answered(401, `{}`), signIn().sending("O'Neil", "{{O'Neil}}")},
		"field-missing":        {signIn().sending("grantType", "grant_type"), signIn().sending("grantType", "grant_type").at(playground)},
		"field-invalid":        {signIn().sending(`"b2b"`, "7"), signIn().sending("b2b", "TENANT_USER")},
		"secret-in-body":       {secret, secret.at("https://api.finhub.cloud")},
		"plain-http":           {request().at("http://integration.finhub.cloud"), request().at("http://127.0.0.1:8787")},
		"refresh-too-early":    {refresh(fresh), refresh(testkit.SessionToken(noon.Add(-54*time.Minute), time.Hour, "the-refresh-key"))},
		"refresh-unsupported":  {refresh(ageing).at(playground), request().at(playground)},
		"refresh-key-mismatch": {refresh(ageing).sending("the-refresh-key", "an-older-key"), refresh(ageing)},

		"bad-request":         {refused(400, "No"), refused(200, "Bad request fixed")},
		"bad-credentials":     {attempts("4"), refused(401, "Invalid credentials")},
		"account-locked":      {attempts("5"), attempts("4")},
		"unauthorized":        {request().answered(200, `{"code":401,"message":"No"}`), attempts("1")},
		"forbidden":           {refused(403, "No"), refused(404, "No")},
		"rate-limited":        {refused(429, "Slow down"), refused(400, "Too many fields")},
		"server-error":        {request().answered(502, "<html><title>Bad Gateway</title></html>"), request().answered(200, `{"code":200}`)},
		"unexpected-response": {signIn().answered(200, "<html><title>Wi-Fi login</title></html>"), request().answered(204, "")},
		"client-cert-missing": {request().answered(400, "<html><title>No required SSL certificate was sent</title></html>"), refused(400, "No header")},
	}
}

// textFaults does the same for what only some evidence can show.
func textFaults() map[string][2]string {
	failing := func(line string) string { return request().asCurl() + line }
	skewed := func(by time.Duration) string { return har(request().answered(200, "{}").harEntry(noon.Add(by))) }
	recovered := failing("* connect to ::1 port 443 failed: Connection refused\nHTTP/2 200\n")
	return map[string][2]string{
		"password-expired":      {`{"token":"` + fresh + `","isPasswordExpired":true}`, `{"token":"` + fresh + `","isPasswordExpired":false}`},
		"evidence-damaged":      {strings.TrimSuffix(request().asHAR(), "]}}") + `,{"request":{"me`, request().asHAR()},
		"clock-skew":            {skewed(90 * time.Second), skewed(4 * time.Second)},
		"dns":                   {failing("curl: (6) Could not resolve host: x"), failing("curl: (5) Could not resolve proxy: x")},
		"proxy":                 {failing("curl: (56) CONNECT tunnel failed, response 407"), failing("> CONNECT x:443 HTTP/1.1\n>\n< HTTP/1.1 200 OK\n<\n")},
		"connection-refused":    {failing("curl: (7) Failed to connect to x port 443"), recovered},
		"timeout":               {strings.Replace(request().asHAR(), `"status":0`, `"status":0,"_error":"net::ERR_TIMED_OUT"`, 1), failing("We set a timeout of 30 s.")},
		"connection-failed":     {failing("curl: (52) Empty reply from server"), recovered},
		"server-cert-untrusted": {"curl: (60) SSL certificate problem: self-signed certificate", "curl: (60) SSL certificate problem: certificate has expired"},
		"server-cert-expired":   {"curl: (60) SSL certificate problem: certificate has expired", "curl: (56) sslv3 alert certificate expired"},
		"server-cert-hostname":  {"curl: (60) SSL: no alternative certificate subject name matches", "PKIX path building failed"},
		"client-cert-rejected":  {"curl: (56) tlsv1 alert unknown ca", "curl: (56) tlsv13 alert certificate required"},
	}
}

func TestEachFaultIsFirstInEveryForm(t *testing.T) {
	for id, pair := range callFaults() {
		for form, evidence := range pair[0].forms() {
			testkit.Equal(t, id+" as "+form, first(read(t, evidence, Options{}).Findings), id)
		}
		for _, evidence := range pair[1].forms() {
			testkit.Lacks(t, ids(read(t, evidence, Options{}).Findings), id)
		}
	}
	for id, pair := range textFaults() {
		testkit.Equal(t, id, first(read(t, pair[0], Options{}).Findings), id)
		testkit.Lacks(t, ids(read(t, pair[1], Options{}).Findings), id)
	}
}

func TestSignatureInvalid(t *testing.T) {
	for secret, want := range map[string]string{testkit.Secret: "", "another": "signature-invalid"} {
		keys, _ := token.LoadKeys(testkit.File(t, "secret", secret))
		testkit.Equal(t, secret, ids(read(t, request().asCurl(), Options{Keys: keys}).Findings), want)
	}
}

func TestClientCertificates(t *testing.T) {
	ca, production := testkit.NewCA(t, "CA"), flows.EnvironmentOfKind("production")
	unfit := ca.Issue(t, "ada", func(c *x509.Certificate) {
		c.Subject.Organization, c.ExtKeyUsage, c.NotAfter = nil, nil, time.Now().AddDate(2, 0, 0)
	}).Cert
	findings := Certificate(unfit, production, time.Now())
	testkit.Equal(t, "unfit", ids(findings), "client-cert-unfit")
	testkit.Contains(t, findings[0].Message, "organisation", "client-authentication", "one year")
	testkit.Equal(t, "in Integration", ids(Certificate(unfit, flows.EnvironmentOfKind("integration"), time.Now())), "")
	testkit.Equal(t, "fit", ids(Certificate(ca.Issue(t, "ada").Cert, production, time.Now())), "")
	testkit.Equal(t, "expired", ids(read(t, ca.Issue(t, "ada", testkit.Expired).CertPEM(), Options{At: time.Now()}).Findings), "client-cert-expired")
}

func TestEveryRuleHasACaseAndIsDocumented(t *testing.T) {
	var want, documented []string
	for _, r := range rules {
		want = append(want, r.id)
		_, asCall := callFaults()[r.id]
		_, asText := textFaults()[r.id]
		if !asCall && !asText && !slices.Contains([]string{"signature-invalid", "client-cert-unfit", "client-cert-expired"}, r.id) {
			t.Errorf("%s has no test case", r.id)
		}
	}
	for _, row := range regexp.MustCompile("(?m)^\\| `([a-z-]+)` \\|").FindAllStringSubmatch(testkit.Read(t, "../../docs/findings.md"), -1) {
		documented = append(documented, row[1])
	}
	slices.Sort(want)
	slices.Sort(documented)
	testkit.Equal(t, "the ids in docs/findings.md", documented, want)
}

func TestHealthyEvidenceHasNoFindings(t *testing.T) {
	reply := `{"userSessionToken":"` + testkit.SessionToken(noon, time.Hour, "k") + `","expires_in":3600}`
	for _, c := range []call{request(), request().answered(200, `{"data":[]}`), signIn(), signIn().answered(200, reply), refresh(ageing)} {
		for form, evidence := range c.forms() {
			d := read(t, evidence, Options{Tenant: "acme"})
			testkit.Equal(t, c.URL+" as "+form, []string{ids(d.Findings), d.Environment}, []string{"", "integration"})
			testkit.Contains(t, d.Report(), "none found", "Unknown or assumed")
		}
	}
}

func TestAGuessIsNoError(t *testing.T) {
	audited := refresh(ageing).set("X-Request-ID", request().Headers.Get("X-Activity-ID")).set("X-Session-ID", "s").set("X-Correlation-ID", "c")
	for _, c := range []struct {
		want, env string
		call      call
	}{
		{"header-missing", "integration", request().set("Authorization", "")},
		{"field-invalid", "integration", signIn().sending("b2b", "business")},
		{"refresh-unsupported", "sandbox", refresh(ageing)},
		{"refresh-key-mismatch", "production", audited.sending("the-refresh-key", "another-key")},
	} {
		d := read(t, c.call.asHTTP(), Options{Env: flows.EnvironmentOfKind(c.env)})
		testkit.Equal(t, c.want, []any{first(d.Findings), d.Failed()}, []any{c.want, false})
	}
}

func TestFindingsShowTheirEvidence(t *testing.T) {
	for says, evidence := range map[string]string{
		"expired 14 min before this request":                                          request().carrying(expired).asHAR(),
		"expired 14 min ago":                                                          expired,
		"X-Tenant-ID is `Acme`, the token says `acme`":                                request().set("X-Tenant-ID", "Acme").asCurl(),
		"X-User-Session-Token and Authorization are still a placeholder, `{{token}}`": request().carrying("{{token}}").asCurl(),
		"(spelled X_Tenant_Id) is missing":                                            request().set("X-Tenant-ID", "").set("X_Tenant_Id", "acme").asCurl(),
		"Attempts left: 3 of 5":                                                       signIn().answered(401, `{"data":{"attempts":2,"maxAttempts":5}}`).asHTTP(),
		"Retry-After: 30 s":                                                           "HTTP/2 429\nretry-after: 30\n",
		"The server's clock is 3 h behind the client's.":                              har(request().answered(200, "").harEntry(noon.Add(3 * time.Hour))),
	} {
		testkit.Contains(t, read(t, evidence, Options{}).Findings[0].Message, says)
	}
}

func TestARefusedPasswordWithASpaceIsPointedOut(t *testing.T) {
	spaced := signIn().sending(`"password":"`, `"password":" `)
	testkit.Equal(t, "refused", ids(read(t, spaced.answered(401, "{}").asHTTP(), Options{}).Findings), "bad-credentials field-invalid")
	testkit.Equal(t, "not known to be", ids(read(t, spaced.asHTTP(), Options{}).Findings), "")
}

func TestWhichTimeCounts(t *testing.T) {
	later := Options{At: noon.Add(2 * time.Hour)}
	for _, c := range []struct {
		evidence string
		options  Options
		source   TimeSource
		ids      string
	}{
		{request().asCurl(), Options{}, FromClock, ""},
		{request().asCurl(), later, FromOption, "token-expired"},
		{request().asHAR(), later, FromEvidence, ""},
	} {
		d := read(t, c.evidence, c.options)
		testkit.Equal(t, "source and findings", []any{d.AsOfSource, ids(d.Findings)}, []any{c.source, c.ids})
	}
}
