package diagnose

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/transport"
	"fhauth/session/testkit"
)

// graded lists the errors and the warnings, each warning with a question mark.
func graded(findings []Finding) string {
	var ids []string
	for _, f := range findings {
		if f.Severity != Info {
			ids = append(ids, f.ID+map[Severity]string{Warning: "?"}[f.Severity])
		}
	}
	return strings.Join(ids, " ")
}

func (c call) saying(status int, message string) call {
	return c.withResponse(status, `{"message":"`+message+`"}`)
}

func (c call) withPath(from, to string) call {
	c.URL = strings.Replace(c.URL, from, to, 1)
	return c
}

func TestTheCauseFitsTheAnswer(t *testing.T) {
	noAddress := signIn().withHeader("X-Forwarded-For", "")
	noActivity := request().withHeader("X-Activity-ID", "")
	noToken := request().withHeader("X-User-Session-Token", "")
	expired := request().withToken(expiredToken)

	for i, c := range []struct {
		call call
		want string
	}{
		{noAddress.saying(401, "Authentication failed"), "bad-credentials header-missing?"},
		{noAddress.saying(401, "Missing header X-Forwarded-For"), "header-missing"},
		{noAddress.saying(401, "Account locked"), "account-locked header-missing?"},
		{noAddress.saying(400, "Bad request"), "header-missing"},
		{noAddress.saying(400, "accountType is not enabled"), "bad-request header-missing?"},
		{noActivity.saying(401, "No"), "unauthorized header-missing?"},
		{noActivity.saying(429, "Slow down"), "rate-limited header-missing?"},
		{noToken.saying(401, "Session expired"), "header-missing"},
		{noToken.saying(403, "Insufficient permissions"), "forbidden header-missing?"},
		{
			noToken.withToken(expiredToken).withHeader("X-Session-Active", "").saying(401, "Session expired"),
			"token-expired header-missing?",
		},
		{expired.saying(401, "Invalid token in the header"), "token-expired"},
		{request().withHeader("X-Tenant-ID", "globex").saying(403, "X-Tenant-ID header is wrong"), "tenant-mismatch"},
		{expired.saying(500, "Oops"), "server-error token-expired?"},
		{request().withOrigin("http://integration.finhub.cloud").saying(404, "No"), "unexpected-response plain-http"},
	} {
		testkit.Equal(t, fmt.Sprint("case ", i), graded(read(t, c.call.asHTTP(), Options{}).Findings), c.want)
	}
}

func TestOnlyAPlaceholderInTheHostExplainsAFailedConnection(t *testing.T) {
	const failure = "curl: (6) Could not resolve host: x"
	inHost := request().withOrigin("https://{{host}}").asCurl() + failure
	testkit.Equal(t, "in the host", graded(read(t, inHost, Options{}).Findings), "placeholder-left dns")

	inHeader := request().withToken("{{token}}").asCurl() + failure
	testkit.Equal(t, "in a header", graded(read(t, inHeader, Options{}).Findings), "dns placeholder-left?")
}

func TestAnInferredValueNeedsTheServersAgreement(t *testing.T) {
	suffixed := request().withHeader("X-Tenant-ID", "acme +0ms")
	other := request().withHeader("X-Tenant-ID", "globex")
	lacking := request().withHeader("X-Activity-ID", "")
	quoted := request().withHeader("X-Session-Active", "'true'")

	for i, c := range []struct {
		call        call
		status      int
		words, want string
	}{
		{suffixed, 200, "", ""},
		{suffixed, 0, "", "tenant-mismatch?"},
		{suffixed, 401, "No", "unauthorized"},
		{other, 200, "", ""},
		{other, 403, "No", "tenant-mismatch"},
		{lacking, 200, "", ""},
		{lacking, 0, "", "header-missing?"},
		{lacking, 400, "No", "header-missing? bad-request"},
		{request().withHeader("Authorization", freshToken), 401, "No", "header-invalid? unauthorized"},
		{lacking, 400, "Missing header X-Activity-ID", "header-missing"},
		{lacking.withToken(expiredToken).withHeader("X-Tenant-ID", ""), 401, "No", "token-expired"},
		{request().withHeader("Authorization", "Bearer "), 401, "No", "unauthorized"},
		{signIn().replaceInBody("password", "other"), 401, "Invalid credentials", "bad-credentials"},
		{lacking, 429, "No", "rate-limited"},
		{quoted, 400, "No", "bad-request"},
		{quoted, 400, "X-Session-Active is invalid", "header-invalid"},
		{request().withToken(expiredToken), 0, "", "token-expired"},
	} {
		item := capture.Item{Seen: capture.Whole}
		item.Seen.Inferred = true
		item.Request = c.call.Request
		if c.status != 0 {
			item.Response = &transport.Response{Status: c.status, Body: []byte(`{"message":"` + c.words + `"}`)}
		}
		testkit.Equal(t, fmt.Sprint("case ", i), graded(judgeItem(item, Options{Now: noon})), c.want)
	}
}

func TestARefusalOfAnUnknownRequestAsksForIt(t *testing.T) {
	first := read(t, "HTTP/1.1 401 Unauthorized\n\n", Options{}).Findings[0]
	testkit.Equal(t, "the id", first.ID, "unauthorized")
	testkit.Contains(t, first.Message, "whether a sign-in or a later call")
	testkit.Contains(t, first.Fix, "Send the request")
}

func TestAReturnedTokenIsNotEarlyByAnInferredTime(t *testing.T) {
	item := capture.Item{Seen: capture.Whole}
	item.Seen.Inferred = true
	item.Request = signIn().Request
	item.Sent = noon.Add(-time.Hour)
	item.Response = &transport.Response{Status: 200, Body: []byte(`{"userSessionToken":"` + freshToken + `"}`)}
	testkit.Lacks(t, findingIDs(judgeItem(item, Options{Now: noon})), "token-not-yet-valid")
}

func TestACountedTryHadABody(t *testing.T) {
	empty := signIn()
	empty.Body = ""
	const answer = `{"code":401,"message":"Invalid username or password","data":{"attempts":1,"maxAttempts":5}}`
	d := read(t, empty.withResponse(401, answer).asHTTP(), Options{})
	testkit.Equal(t, "findings", graded(d.Findings), "bad-credentials")
}

func TestAdviceFitsTheRefusal(t *testing.T) {
	const page = "<html><title>Error</title></html>"
	for _, c := range []struct {
		call            call
		id, says, omits string
	}{
		{signIn().withPath("/api/v2", "/api/v2/api/v2").saying(404, "No"), "unexpected-response", "twice", "gateway"},
		{request().saying(409, "Exists"), "bad-request", "already went through", "gateway"},
		{request().saying(429, "Slow"), "rate-limited", "spread the requests", "sign in"},
		{signIn().saying(429, "Slow"), "rate-limited", "sign in less often", "spread"},
		{request().withResponse(502, page), "server-error", "proxy", "server's side"},
		{request().withResponse(403, page), "forbidden", "firewall", "permissions"},
		{request().withResponse(400, `{"code":500,"message":"No"}`), "bad-request", "HTTP 400", "500"},
		{signIn().replaceInBody("grantType", "grant_type"), "field-missing", "Rename `grant_type` to `grantType`", "Send"},
	} {
		first := read(t, c.call.asHTTP(), Options{}).Findings[0]
		testkit.Equal(t, c.says, first.ID, c.id)
		testkit.Contains(t, first.Message+first.Fix, c.says)
		testkit.Lacks(t, first.Message+first.Fix, c.omits)
	}

	renamed := read(t, signIn().replaceInBody("grantType", "grant_type").asHTTP(), Options{})
	testkit.Equal(t, "the value is kept", renamed.Findings[0].Corrections[0].Should, "password")
}

func TestTheLastOpenFailureLeads(t *testing.T) {
	granted := signIn().withResponse(200, `{"userSessionToken":"`+freshToken+`"}`)
	wrongPassword := signIn().saying(401, "Invalid credentials")
	expired := request().withToken(expiredToken).saying(401, "Session expired")
	fine := request().withResponse(200, "{}")
	denied := request().withPath("/api/v2", "/api/v2/other").saying(403, "Insufficient permissions")

	for want, calls := range map[string][]call{
		"forbidden token-expired":      {expired, granted, fine, denied},
		"forbidden bad-credentials":    {denied, wrongPassword, granted},
		"bad-credentials unauthorized": {wrongPassword, request().saying(401, "No")},
		"server-error token-expired":   {expired, signIn().saying(500, "Oops")},
	} {
		testkit.Equal(t, want, findingIDs(read(t, spaced(time.Second, calls...), Options{}).Findings), want)
	}

	d := read(t, spaced(time.Second, expired, granted, fine), Options{})
	testkit.Contains(t, d.Findings[0].Cause, "A later try succeeded.")
}

func TestAReplacedTokenIsTheCause(t *testing.T) {
	newer := testkit.SessionToken(noon, time.Hour, "the-next-key")
	reply := func(token string) string { return `{"userSessionToken":"` + token + `","expires_in":3600}` }
	renewed := refresh(ageingToken).withResponse(200, reply(newer))
	old := request().withToken(ageingToken)

	for _, c := range []struct {
		name, want string
		calls      []call
	}{
		{"by a refresh", "token-replaced", []call{renewed, old.saying(401, "Session expired")}},
		{"by a sign-in", "token-replaced", []call{
			signIn().withResponse(200, reply(ageingToken)), signIn().withResponse(200, reply(newer)), old.saying(401, "No"),
		}},
		{"still accepted", "", []call{renewed, old.withResponse(200, "{}")}},
		{"refused for another reason", "bad-request", []call{renewed, old.saying(400, "No such IBAN")}},
		{"something else expired", "bad-request", []call{renewed, old.saying(400, "The consent has expired")}},
		{"the new one refused", "unauthorized", []call{renewed, request().withToken(newer).saying(401, "No")}},
		{"the same one returned", "unauthorized", []call{
			refresh(ageingToken).withResponse(200, reply(ageingToken)), old.saying(401, "No"),
		}},
	} {
		testkit.Equal(t, c.name, graded(read(t, spaced(time.Second, c.calls...), Options{}).Findings), c.want)
	}

	d := read(t, Sample(noon), Options{})
	testkit.Equal(t, "the sample", findingIDs(d.Findings), "token-replaced")
	kinds := mapStrings(d.Findings[0].Related, func(e Exchange) string { return string(e.Kind) })
	testkit.Equal(t, "its timeline", kinds, []string{"sign-in", "refresh", "request"})
}

func TestRepeatedSignInsShowInAnAccessLog(t *testing.T) {
	log := func(gap time.Duration, statuses ...int) (lines string) {
		for i, status := range statuses {
			at := noon.Add(time.Duration(i) * gap).Format("02/Jan/2006:15:04:05 -0700")
			const format = `10.0.0.7 - - [%s] "%s HTTP/1.1" %d 312 "-" "ledger/1"` + "\n"
			lines += fmt.Sprintf(format, at, "POST /api/v2/auth/token", status)
			lines += fmt.Sprintf(format, at, "GET /api/v2/wallets", 200)
		}
		return lines
	}

	for want, evidence := range map[string]string{
		"sign-in-repeated?":             log(time.Minute, 200, 200, 200, 200),
		"sign-in-repeated rate-limited": log(time.Minute, 200, 200, 200, 429),
		"rate-limited":                  log(time.Minute, 200, 429),
		"":                              log(time.Hour, 200, 200, 200, 200),
	} {
		testkit.Equal(t, want, graded(read(t, evidence, Options{}).Findings), want)
	}
}

func TestALoneRequestAtAnUnknownHost(t *testing.T) {
	const refused = "GET /api/v2/%s HTTP/1.1\nHost: gw.example\n\nHTTP/1.1 401 Unauthorized\n"
	d := read(t, fmt.Sprintf(refused, "accounts"), Options{})
	testkit.Equal(t, "a path that FinHub has", graded(d.Findings), "unauthorized header-missing?")

	d = read(t, fmt.Sprintf(refused, "tickets"), Options{})
	testkit.Equal(t, "another's", []any{d.Verdict, len(d.Findings)}, []any{Incomplete, 0})
	testkit.Contains(t, d.Evidence, "1 more skipped")
}
