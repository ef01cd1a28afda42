package crosscheck

import (
	"testing"

	"fhauth/session/testkit"
)

func isReported(line string) bool { return len(signsIn(line)) > 0 && !reportsNothing(line, "") }

func TestFailuresAreSeenInAnyNotation(t *testing.T) {
	for _, line := range []string{
		"code: 401", "<Response [401]>", "accounts => 400", "3  /accounts  401.0  0.21", "StatusCode: TooManyRequests",
		"login,200,refresh,401", "HTTP401", "{'success': False}", "isPasswordExpired=true", "401", "TCP_MISS/503",
		"wallets: 403", "state=UNAUTHORIZED", "read timeout", "HRESULT 0x80072EE7", `{"sc":429}`, "200 -> 401",
		"Antwort vom Server: 401", "[401] /wallets", "took 12 ms, 403", "| wallets | 401 | 12 |", "outcome=401",
		"E       assert 401 == 200", "FAILED test_a.py::test_b - assert 403 == 200", "expected: <200> but was: <401>",
		"resp = <Response [401]>", "return code 401 from the bank", "import job failed: status 401",
	} {
		testkit.Equal(t, line, isReported(line), true)
	}
}

func TestWhatReportsNoFailureIsPassedOver(t *testing.T) {
	for _, line := range []string{
		"api on port 443", "request took 503 ms", "12:00:00,401 INFO request sent", "Content-Length: 404",
		"at Client.login (client.js:401:12)", `"GET /a HTTP/1.1" 200 401`, `{"amount":500,"account":"a"}`,
		"401 Unauthorized: 0",
		"timeout=30", "rejectUnauthorized: true", "if (response.status === 401) {", "✓ retries on 429 Too Many Requests",
		"*  SSL certificate verify result: self-signed certificate (18), continuing anyway.", "fetched 500 accounts",
		"postgres: connection refused", "GET /api/v2/wallets/404", "request 7c1e-401-b2", `"success": true`,
		"* TLSv1.3 (OUT), TLS alert, close notify (256):", "* Connection #0 to host a left intact", "Verify return code: 0 (ok)",
	} {
		testkit.Equal(t, line, isReported(line), false)
	}
}

func BenchmarkFind(b *testing.B) {
	const line = `10.0.0.7 - - [01/Jan/2030:12:00:00 +0000] "GET /api/v2/accounts HTTP/1.1" 200 431 "-" "shop/1.0"`
	b.SetBytes(int64(len(line)))
	for b.Loop() {
		signsIn(line)
	}
}
