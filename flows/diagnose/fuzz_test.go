package diagnose

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"fhauth/session/testkit"
	"fhauth/session/text"
)

// fuzzRead feeds one parser, by way of seeds in its form.
func fuzzRead(f *testing.F, seeds ...string) {
	f.Helper()
	for _, seed := range seeds {
		f.Add(seed)
	}

	f.Fuzz(func(t *testing.T, evidence string) {
		d, err := Read(t.Context(), strings.NewReader(evidence), 0, Options{Now: noon})
		if err != nil {
			return
		}
		if _, err := json.Marshal(d); err != nil {
			t.Error(err)
		}
		if report := d.Report(); text.VisibleLines(report) != report {
			t.Errorf("the report is not plain text: %q", report)
		}
	})
}

// FuzzCorpus starts from every case of the corpus, so it reaches each reader and dialect.
func FuzzCorpus(f *testing.F) {
	wants, err := filepath.Glob("testdata/corpus/*/*.want")
	testkit.Must(f, err)
	fuzzRead(f, mapStrings(wants, func(want string) string {
		return testkit.Read(f, strings.TrimSuffix(want, ".want"))
	})...)
}

var refusedRefresh = refresh(expiredToken).withResponse(401, `{"message":"No"}`)

func FuzzCurl(f *testing.F) {
	fuzzRead(f, refusedRefresh.asCurl(), signIn().asCmd(),
		"A=b\ncurl -sd@x -u a:b $'h\\x74tp://x/'\"$A$(b)\" -E c:d `\n--url=x/y")
}

func FuzzHTTP(f *testing.F) {
	trace := "* Connected to x port 80\n> CONNECT x HTTP/1.1\n< HTTP/1.1 407\n" +
		"> GET / HTTP/2\n> A: b\n>\n< HTTP/2 400\n<\n<html></html>"
	fuzzRead(f, refusedRefresh.asHTTP(), trace, `{"code":401}`)
}

func FuzzHAR(f *testing.F) {
	fuzzRead(f, refusedRefresh.asHAR(), har(signIn().withResponse(200, `{"token":"a"}`).harEntry(noon)))
}

func FuzzLog(f *testing.F) {
	fuzzRead(f, "2030-01-01 12:00:00+02:00 "+freshToken+"\n[01/Jan/2030:12:00:00 -0100] "+expiredToken+
		"\nJan  1 12:00:00 "+freshToken[4:]+"\n{\"ts\":1893456000}"+freshToken)
}

func FuzzMail(f *testing.F) {
	fuzzRead(f, quotedPrintable(refusedRefresh.asCurl()), testkit.UTF16(freshToken),
		"MIME-Version: 1.0\nContent-Type: multipart/alternative; boundary=b\n\n"+
			"--b\nContent-Type: text/html\n\n<p>curl &quot;http://x/y&quot;</p>\n--b--")
}

func FuzzCertificate(f *testing.F) {
	fuzzRead(f, "-----BEGIN CERTIFICATE-----\nMIIBCgKCAQEA\n-----END CERTIFICATE-----\n")
}

const fuzzURL = "https://integration.finhub.cloud/api/v2/auth/token"

func FuzzPostman(f *testing.F) {
	fuzzRead(f,
		`{"info":{"_postman_id":"a","schema":"https://schema.getpostman.com/json/collection/v2.1.0/collection.json"},`+
			`"variable":[{"key":"a","value":"{{a}}"}],`+
			`"auth":{"type":"bearer","bearer":[{"key":"token","value":"{{a}}"}]},`+
			`"item":[{"item":[{"request":{"method":"POST","url":{"raw":"`+fuzzURL+`"},`+
			`"header":[{"key":"A","value":"b"}],`+
			`"body":{"mode":"raw","raw":"{}"}},"response":[{"code":401,"body":"{}"}]}]}]}`,
		`{"values":[{"key":"a","value":"b","enabled":true}],"_postman_variable_scope":"environment"}`,
		`{"collection":{"info":{}},"run":{"executions":[{"request":{"method":"GET","url":{"protocol":"https",`+
			`"host":["a"],"path":["api","v2"]}},`+
			`"response":{"code":401,"stream":{"type":"Buffer","data":[123,125]}}}]}}`)
}

func FuzzNewmanOutput(f *testing.F) {
	fuzzRead(f, "newman\n\n→ Sign in\n  POST "+fuzzURL+" [401 Unauthorized, 200B, 9ms]\n",
		"→ Sign in\n  POST "+fuzzURL+"\n  401 Unauthorized ★ 9ms time\n  ┌ ↑ raw ★ 2B\n  │ {}\n  └\n"+
			"  ┌ ↓ application/json ★ 2B\n  │ {}\n  └\n")
}

func FuzzWireLog(f *testing.F) {
	fuzzRead(f,
		"12:00:00.000 [main] DEBUG wire - http-outgoing-0 >> \"POST /api/v2/auth/token HTTP/1.1[\\r][\\n]\"\n"+
			"12:00:00.000 [main] DEBUG wire - http-outgoing-0 << \"HTTP/1.1 401 No[\\r][\\n]\"\n",
		"--> POST "+fuzzURL+"\nA: b\n\n{}\n--> END POST (2-byte body)\n<-- 401 "+fuzzURL+" (9ms)\n<-- END HTTP\n",
		"send: b'GET /api/v2/x HTTP/1.1\\r\\nHost: a\\r\\n\\r\\n'\nreply: 'HTTP/1.1 401 No\\r\\n'\nheader: A: b\n",
		"=> Send header, 16 bytes (0x10)\n0000: GET / HTTP/1.1\n<= Recv header, 12 bytes (0xc)\n"+
			"0000: 48 54 54 50 2f 32 20 34 30 31 0d 0a             HTTP/2 401..\n",
		"---request begin---\rGET / HTTP/1.1\r\rHost: a\r\r\r\r---request end---\r")
}

func FuzzLogRecords(f *testing.F) {
	fuzzRead(f,
		`10.0.0.1 - - [01/Jan/2030:12:00:00 +0000] "POST /api/v2/auth/token HTTP/1.1" 401 9 "-" "curl/8"`,
		`2030/01/01 12:00:00 [error] 1#1: *1 upstream timed out, request: "GET / HTTP/1.1", upstream: "`+fuzzURL+`"`,
		`{"time":"2030-01-01T12:00:00Z","url":"`+fuzzURL+`","status":401}`+"\n"+`{"msg":"a"}`,
		`[{"@timestamp":1893499200000,"path":"/api/v2/x","statusCode":401}]`,
		"time,method,url,status\n1/1/2030 12:00:00 PM,POST,\""+fuzzURL+"\",401\n")
}

func FuzzClientErrors(f *testing.F) {
	fuzzRead(f,
		"Traceback (most recent call last):\n  File \"a.py\", line 1\n"+
			"requests.exceptions.HTTPError: 401 Client Error: Unauthorized for url: "+fuzzURL,
		"TypeError: fetch failed\n  [cause]: Error: connect ECONNREFUSED 127.0.0.1:443",
		"javax.net.ssl.SSLHandshakeException: PKIX path building failed\n\tat a.B.c(B.java:1)",
		`Post "`+fuzzURL+`": tls: failed to verify certificate: x509: certificate has expired`)
}

func FuzzNamedValues(f *testing.F) {
	fuzzRead(f,
		"base = '"+fuzzURL+"'\nrequests.post(f'{base}', headers={'X-Tenant-ID': t}, json={\"password\": \"a\" + b})",
		"AxiosError: {\n  config: { url: '"+fuzzURL+"', data: '{\"username\":\"a\"}' },\n"+
			"  response: { status: 401 }\n}",
		"$h = @{ \"Authorization\" = \"Bearer $t\" }\nInvoke-RestMethod -Uri "+fuzzURL+" `\n -Headers $h")
}
