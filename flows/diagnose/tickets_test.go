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
			testkit.Equal(t, wrap(command, width), ids(read(t, wrap(command, width), Options{}).Findings), "")
		}
	}
}

func TestWhatTicketsReallyHold(t *testing.T) {
	const at = "2030-01-01T12:00:00Z "
	other := request().set("X-Tenant-ID", "other")
	trace := func(c call, reply string) string {
		c.Body = ""
		return c.set("Content-Length", "9").asHTTP() + reply
	}
	for evidence, want := range map[string]string{
		request().asCurl() + "Last week the connection timed out, but that is fixed.":          "",
		request().answered(401, "{}").asCurl() + "Error: it is not a connection refused issue": "unauthorized",
		"All we get is connection refused":                                                     "connection-refused",
		request().asCurl() + "java.net.ConnectException: Connection refused":                   "connection-refused",
		request().asHTTP() + "* OpenSSL SSL_read: tlsv13 alert certificate required":           "client-cert-missing",
		request().asCurl() + "curl: (22) The requested URL returned error: 403":                "forbidden",
		request().asCurl() + "<html>\n<head><title>403 Forbidden</title></head></html>":        "forbidden",
		signIn().asCurl() + `The answer is {"error":"invalid_grant"}`:                          "bad-credentials",
		request().answered(200, "<!DOCTYPE html><title>Log in</title></html>").asHTTP():        "unexpected-response",
		trace(refresh(ageing), "HTTP/1.1 401\n\n"+`{"message":"internalTokenKey is unknown"}`): "refresh-key-mismatch unauthorized",
		trace(signIn(), "HTTP/1.1 400\n\n"+`{"message":"grantType is required"}`):              "field-missing bad-request",
		request().carrying("[REDACTED]").asCurl():                                              "",

		"/usr/bin/" + other.asCurl(): "tenant-mismatch",
		strings.Replace(request().set("X-Session-Active", "no").asCmd(), "curl", "CURL", 1):               "header-invalid",
		strings.Replace(request().answered(403, "{}").asHAR(), `{"log":{`, `{"log":{"_recorder":"x",`, 1): "forbidden",
		other.Headers.String(): "tenant-mismatch",
		`fetch(url, {headers: {"X-Tenant-ID": "other", "Authorization": "Bearer ` + fresh + `"}})`: "tenant-mismatch",
		`fetch(url, {headers: {"X-Tenant-ID": tenant, "Authorization": "Bearer ` + fresh + `"}})`:  "",

		strings.Repeat(at+"GET /api/v2/x?token="+expired+"\n", 2):                                           "token-expired",
		at + "sending POST " + signIn().URL + "\n" + at + "Error: redis: connection refused\n" + at + fresh: "",
		at + "X-Tenant-ID=other " + fresh:                                                                   "tenant-mismatch",
		"2030-01-01 13:00:00 CET " + fresh:                                                                  "",
		`{"expiresAt":"2030-01-02T12:00:00","token":"` + fresh + `","time":"2030-01-01T12:00:00Z"}`:         "",
		at + "session=eyJ1c2VyIjoiYWRhIn0.ZxYz1A.c2lnbmF0dXJl\n" + at + fresh:                               "",
	} {
		testkit.Equal(t, evidence, ids(read(t, evidence, Options{}).Findings), want)
	}
}

func TestAMailIsJudgedAsOfItsDate(t *testing.T) {
	mail := func(after time.Duration) string {
		return "From: ada@example.com\nDate: " + noon.Add(after).Format(time.RFC1123Z) + "\n\n" + request().carrying(expired).asCurl()
	}
	testkit.Equal(t, "while the token was good", ids(read(t, mail(-30*time.Minute), Options{}).Findings), "")
	testkit.Equal(t, "before there was a token", ids(read(t, mail(-24*time.Hour), Options{}).Findings), "token-expired")
}

func TestSecretsThatOnlyTheServerNames(t *testing.T) {
	for _, words := range []string{
		"<password>Zq-1234</password>", "Field password: rejected value [Zq-1234]", "Bearer Zq-1234abcdefghijklmno is unknown", "/x;jsessionid=Zq-1234",
	} {
		testkit.Lacks(t, everything(read(t, request().answered(400, `{"message":"`+words+`"}`).asHAR(), Options{})), "Zq-")
	}
	testkit.Lacks(t, everything(read(t, "Error: with Zq-1234 I get connection refused", Options{})), "Zq-")
}
