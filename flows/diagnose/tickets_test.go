package diagnose

import (
	"strings"
	"testing"
	"time"

	"fhauth/session/testkit"
)

func TestAMailWrappedAtAnyWidthStaysHealthy(t *testing.T) {
	// As a mail client does, it breaks only at spaces.
	wrap := func(s string, width int) string {
		var out strings.Builder
		for line := range strings.Lines(s) {
			column := 0
			for _, word := range strings.SplitAfter(line, " ") {
				column += len(word)
				if column > width && column > len(word) {
					out.WriteString("\n")
					column = len(word)
				}
				out.WriteString(word)
			}
		}
		return out.String()
	}

	for width := 60; width <= 80; width++ {
		for _, command := range []string{request().asCurl(), request().asCmd()} {
			testkit.Equal(t, wrap(command, width), findingIDs(read(t, wrap(command, width), Options{}).Findings), "")
		}
	}
}

func TestWhatTicketsReallyHold(t *testing.T) {
	const at = "2030-01-01T12:00:00Z "
	other := request().withHeader("X-Tenant-ID", "other")
	trace := func(c call, reply string) string {
		c.Body = ""
		return c.withHeader("Content-Length", "9").asHTTP() + reply
	}

	for _, c := range []struct{ evidence, want string }{
		{request().asCurl() + "Last week the connection timed out, but that is fixed.", ""},
		{request().withResponse(401, "{}").asCurl() + "Error: it is not a connection refused issue", "unauthorized"},
		{"All we get is connection refused", "connection-refused"},
		{request().asCurl() + "java.net.ConnectException: Connection refused", "connection-refused"},
		{request().asHTTP() + "* OpenSSL SSL_read: tlsv13 alert certificate required", "client-cert-missing"},
		{request().asCurl() + "curl: (22) The requested URL returned error: 403", "forbidden"},
		{request().asCurl() + "<html>\n<head><title>403 Forbidden</title></head></html>", "forbidden"},
		{signIn().asCurl() + `The answer is {"error":"invalid_grant"}`, "bad-credentials"},
		{request().withResponse(200, "<!DOCTYPE html><title>Log in</title></html>").asHTTP(), "unexpected-response"},
		{
			trace(refresh(ageingToken), "HTTP/1.1 401\n\n"+`{"message":"internalTokenKey is unknown"}`),
			"refresh-key-mismatch",
		},
		{trace(signIn(), "HTTP/1.1 400\n\n"+`{"message":"grantType is required"}`), "field-missing"},
		{request().withToken("[REDACTED]").asCurl(), ""},

		{"/usr/bin/" + other.asCurl(), "tenant-mismatch"},
		{
			strings.Replace(request().withHeader("X-Session-Active", "no").asCmd(), "curl", "CURL", 1),
			"header-invalid",
		},
		{
			strings.Replace(request().withResponse(403, "{}").asHAR(), `{"log":{`, `{"log":{"_recorder":"x",`, 1),
			"forbidden",
		},
		{other.Headers.String(), "tenant-mismatch"},
		{
			`fetch(url, {headers: {"X-Tenant-ID": "other", "Authorization": "Bearer ` + freshToken + `"}})`,
			"tenant-mismatch",
		},
		{`fetch(url, {headers: {"X-Tenant-ID": tenant, "Authorization": "Bearer ` + freshToken + `"}})`, ""},

		{
			`r = requests.post("` + signIn().URL + `", headers=mine, json=login)` +
				"\nif not r.ok:\n    raise SystemExit(\"401 Unauthorized\")\n",
			"",
		},
		{
			`PS C:\> Invoke-RestMethod -Method Post -Uri "` + signIn().URL + `" -Headers $mine -Body $login` +
				"\nInvoke-RestMethod : The remote server returned an error: (401) Unauthorized.\n",
			"bad-credentials",
		},
		{
			`{"level":50,"time":1893499200000,"err":{"config":{"method":"post","url":"` + signIn().URL + `"},` +
				`"request":{"_header":"POST /api/v2/auth/token HTTP/1.1\r\nHost: x\r\n\r\n"},"status":401}}`,
			"bad-credentials",
		},

		{strings.Repeat(at+"GET /api/v2/x?token="+expiredToken+"\n", 2), "token-expired"},
		{
			at + "sending POST " + signIn().URL + "\n" + at + "Error: redis: connection refused\n" + at + freshToken,
			"",
		},
		{at + "X-Tenant-ID=other " + freshToken, "tenant-mismatch"},
		{"2030-01-01 13:00:00 CET " + freshToken, ""},
		{`{"expiresAt":"2030-01-02T12:00:00","token":"` + freshToken + `","time":"2030-01-01T12:00:00Z"}`, ""},
		{at + "session=eyJ1c2VyIjoiYWRhIn0.ZxYz1A.c2lnbmF0dXJl\n" + at + freshToken, ""},
	} {
		testkit.Equal(t, c.evidence, findingIDs(read(t, c.evidence, Options{}).Findings), c.want)
	}
}

func TestAMailIsJudgedAsOfItsDate(t *testing.T) {
	mail := func(after time.Duration) string {
		date := noon.Add(after).Format(time.RFC1123Z)
		return "From: ada@example.com\nDate: " + date + "\n\n" + request().withToken(expiredToken).asCurl()
	}
	testkit.Equal(t, "while the token was good", findingIDs(read(t, mail(-30*time.Minute), Options{}).Findings), "")
	testkit.Equal(t, "before there was a token", findingIDs(read(t, mail(-24*time.Hour), Options{}).Findings),
		"token-expired")
}

func TestSecretsThatOnlyTheServerNames(t *testing.T) {
	for _, words := range []string{
		"<password>Zq-1234</password>",
		"Field password: rejected value [Zq-1234]",
		"Bearer Zq-1234abcdefghijklmno is unknown",
		"/x;jsessionid=Zq-1234",
	} {
		c := request().withResponse(400, `{"message":"`+words+`"}`)
		testkit.Lacks(t, reportAndJSON(read(t, c.asHAR(), Options{})), "Zq-")
	}
	testkit.Lacks(t, reportAndJSON(read(t, "Error: with Zq-1234 I get connection refused", Options{})), "Zq-")
}

func TestAnUnreadStreamIsNotTheServersBody(t *testing.T) {
	dump := "Response {\n  status: 401,\n  body: ReadableStream { locked: false, state: 'readable' },\n" +
		"  url: '" + signIn().URL + "'\n}\n{ code: 401, message: 'Account is locked' }\n"
	report := read(t, dump, Options{}).Report()
	testkit.Contains(t, report, "`Account is locked`")
	testkit.Lacks(t, report, "readable")
}
