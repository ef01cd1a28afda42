package diagnose

import (
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"net/http"
	"strings"
	"time"
)

// Sample is made-up evidence to try the diagnosis on: a client that refreshes
// its token, and then goes on sending the old one.
func Sample(now time.Time) string {
	start := now.Add(-70 * time.Minute).Truncate(time.Second)
	minute := func(n time.Duration) time.Time { return start.Add(n * time.Minute) }
	first := sampleToken(start, "key-1")
	second := sampleToken(minute(56), "key-2")

	const wallets = "GET /api/v2.1/wallets/customer/cust-456"
	const credentials = `{"username":"ada","password":"********","accountType":"b2b","grantType":"password"}`
	granted := func(token string) string { return `{"userSessionToken":"` + token + `","expires_in":3600}` }

	return strings.Join([]string{
		sampleRequest("POST /api/v2/auth/token", "", credentials),
		sampleResponse(http.StatusOK, start, granted(first)),
		sampleRequest(wallets, first, ""),
		sampleResponse(http.StatusOK, minute(20), `{"code":200,"data":[]}`),
		sampleRequest("POST /api/v2/auth/token/refresh", first,
			`{"userSessionToken":"`+first+`","internalTokenKey":"key-1"}`),
		sampleResponse(http.StatusOK, minute(56), granted(second)),
		sampleRequest(wallets, first, ""),
		sampleResponse(http.StatusUnauthorized, minute(64), `{"code":401,"message":"Session expired"}`),
	}, "\n")
}

func sampleToken(issued time.Time, key string) string {
	encode := base64.RawURLEncoding.EncodeToString
	claims := fmt.Sprintf(`{"sub":"ada","tenantId":"1234567","internalTokenKey":%q,"iat":%d,"exp":%d}`,
		key, issued.Unix(), issued.Add(time.Hour).Unix())
	signature := sha256.Sum256([]byte(claims))
	return encode([]byte(`{"alg":"HS256"}`)) + "." + encode([]byte(claims)) + "." + encode(signature[:])
}

func sampleRequest(target, token, body string) string {
	lines := []string{
		target + " HTTP/1.1",
		"Host: integration.finhub.cloud",
		"Content-Type: application/json",
		"X-Tenant-ID: 1234567",
		"User-Agent: sample/1.0",
		"sec-ch-ua-platform: Linux",
		"X-Forwarded-For: 203.0.113.7",
	}
	if token != "" {
		lines = append(lines,
			"X-User-Session-Token: "+token,
			"Authorization: Bearer "+token,
			"X-Session-Active: true",
			"X-Activity-ID: 0b9e7a52-3c1d-4f6e-8a7b-5c4d3e2f1a0b",
			"X-Forwarded-From: sample",
			"platform: web",
			"deviceId: sample-1",
		)
	}
	return strings.Join(lines, "\n") + "\n\n" + body + "\n"
}

func sampleResponse(status int, date time.Time, body string) string {
	return fmt.Sprintf("HTTP/1.1 %d %s\nDate: %s\n\n%s\n",
		status, http.StatusText(status), date.UTC().Format(http.TimeFormat), body)
}
