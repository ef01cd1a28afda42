package logline

import (
	"strings"
	"testing"
	"time"

	"fhauth/session/testkit"
)

var now = time.Date(2026, 12, 21, 0, 0, 0, 0, time.UTC)

func describe(stamp Stamp) string {
	switch {
	case stamp.Unread:
		return "unread"
	case stamp.Time.IsZero():
		return ""
	case stamp.Zoned:
		return stamp.Time.Format(time.DateTime) + "Z"
	}
	return stamp.Time.Format(time.DateTime)
}

const (
	local = "2026-12-20 12:47:46"
	zoned = local + "Z"
)

func TestTimes(t *testing.T) {
	for line, want := range map[string]string{
		"2026-12-20T12:47:46.768Z":                        zoned,
		"2026-12-20 12:47:46,768 x":                       local,
		"2026/12/20 12:47:46:768 UTC":                     zoned,
		"2026-12-20T13:47:46+0100":                        zoned,
		"2026-12-20 13:47:46.5+01":                        zoned,
		"2026-12-20 13:47:46 +0100 CET":                   zoned,
		"2026-12-20 12:47:46 Zebra":                       local,
		"::1 - - [20/Dec/2026:07:47:46 -0500]":            zoned,
		"[Sun Dec 20 12:47:46.768123 2026] [ssl:x]":       local,
		"Sun, 20 Dec 2026 12:47:46 GMT":                   zoned,
		"Sun Dec 20 2026 13:47:46 GMT+0100":               zoned,
		"Dec 20 12:47:46 host":                            local,
		"Dec  2 12:47:46 host":                            "2026-12-02 12:47:46",
		"I1220 12:47:46.768123 1 a.go:1]":                 local,
		"12-20 12:47:46.768 2026 2030 D":                  local,
		"12/20/2026 12:47:46 PM":                          local,
		"1/2/2026, 1:47:46\u202fPM":                       "2026-01-02 13:47:46",
		"Dec 20, 2026 12:47:46 AM":                        "2026-12-20 00:47:46",
		"December 20, 2026 @ 12:47:46.768":                local,
		"20/12/2026 12:47:46":                             local,
		"20.12.2026 12:47:46":                             local,
		"1797770866 x":                                    zoned,
		"1797770866768 x":                                 zoned,
		`{"exp":"2027-01-01 00:00:00","ts":1797770866.7}`: zoned,
		"03/04/2026 12:47:46":                             "unread",
		"2026-02-30 12:47:46":                             "unread",
		"2026-12-20 25:47:46":                             "unread",
		"17977708667 x":                                   "",
		"12:47:46 and 00:11:22:33:44:55":                  "",
	} {
		testkit.Equal(t, line, describe(Find([]byte(line), now)), want)
	}
}

func TestTimeAllocatesNothing(t *testing.T) {
	texts := []string{"2026-12-20T12:47:46Z x", "a [20/Dec/2026:12:47:46 +0000]", `{"time":1797770866768}`}
	for _, text := range texts {
		line := []byte(text)
		testkit.Equal(t, text, testing.AllocsPerRun(10, func() { Time(line, now) }), 0.0)
	}
}

func TestPrefixes(t *testing.T) {
	for prefix, want := range map[string]string{
		"api-1  | ":   "",
		"0|api    | ": "",
		"2026-12-20T12:47:46.768123456Z stdout F ":                                        zoned,
		"[pod/api-7d/app] 2026-12-20T12:47:46Z ":                                          zoned,
		"Dec 20 12:47:46 web1 java[812]: ":                                                local,
		"Dec 20 12:47:46 web1 payments: ":                                                 local,
		"12:47:46.768 [main] DEBUG org.apache.http.wire - ":                               "",
		"12:47:46.768 [main] DEBUG org.apache.http.wire -- ":                              "",
		"2026/12/20 12:47:46:768 UTC [DEBUG] wire - ":                                     zoned,
		"2026-12-20 12:47:46.768 DEBUG 412 --- [nio-8080-exec-1] c.a.FinHubClient   : ":   local,
		"2026-12-20T12:47:46.768Z  INFO 1 --- [pay] [           main] o.a.http.wire   : ": zoned,
		"2026-12-20 12:47:46,768 INFO  [com.acme.Client] (default task-1) ":               local,
		"2026-12-20 12:47:46 DEBUG Client:42 - ":                                          local,
		"2026-12-20 12:47:46,768 - acme.pay - INFO - ":                                    local,
		"2026-12-20 12:47:46.768 | INFO     | pay:send:12 - ":                             local,
		"DEBUG:urllib3.connectionpool:":                                                   "",
		"[12:47:46 INF] ":                                                                 "",
		"2026-12-20 13:47:46.768 +01:00 [INF] ":                                           zoned,
		"I1220 12:47:46.768123       1 client.go:42] ":                                    local,
		"2026/12/20 12:47:46 main.go:42: ":                                                local,
		"12-20 12:47:46.768  4321  4350 D OkHttp  : ":                                     local,
		"12-20 12:47:46.768  4321  4350 I Network: ":                                      local,
		"D/OkHttp( 4321): ":                                                               "",
		"2026-12-20T12:47:46.768+00:00 app[web.1]: ":                                      zoned,
		"2026-12-20T12:47:46.768Z\t6f1c-42aa\tINFO\t":                                     zoned,
		"test\tRun it\t2026-12-20T12:47:46.7681234Z ":                                     zoned,
		"[2026-12-20T12:47:46.768Z] ":                                                     zoned,
		"[2026-12-20 12:47:46] production.ERROR: ":                                        local,
		"> > 2026-12-20 12:47:46 INFO ":                                                   local,
		"03/04/2026 12:47:46 INFO ":                                                       "unread",
		"api-1 | 2026-12-20T12:47:46Z 2026-12-20 13:47:46 [main] INFO c.a.Client - ":      zoned,
	} {
		for _, message := range []string{
			"X-Tenant-ID: acme", "platform: web", "  indented", "401 - Unauthorized",
			"--> POST https://bank.example/x", "",
			`{"a": 1}`, `[{"a": 1}]`, "java.net.ConnectException: Connection refused", "> Host: a",
			"Sign-in has failed - why",
		} {
			line := Strip(prefix+message, now)[0]
			testkit.Equal(t, prefix+message, []string{line.Text, describe(line.Stamp)}, []string{message, want})
		}
	}
}

func TestWhatIsNoPrefixStays(t *testing.T) {
	for _, text := range []string{
		"Date: Sun, 20 Dec 2026 12:47:46 GMT", `  "expiresAt": "2026-12-20T12:47:46Z",`, "> GET / HTTP/1.1",
		"cat x | jq .", "[Errno 111] Connection refused", "Error: no", "error: no", "    | a | b |", "I think - no",
	} {
		testkit.Equal(t, text, Strip(text, now), []Line{{Text: text, Raw: text}})
	}
}

func TestRecordsOfSeveralLines(t *testing.T) {
	for content, want := range map[string]string{
		"Dec 20, 2026 12:47:46 PM okhttp3.internal.Platform log\nINFO: message":               "|message",
		"2026-12-20 12:47:46 info: System.Net.Http.HttpClient.Default[100]\n      message":    "|      message",
		"2026-12-20 12:47:46 stdout P mess\n2026-12-20 12:47:46 stdout F age":                 "|message",
		`{"log":"INFO \u003e a\r\n","stream":"stderr","time":"2026-12-20 12:47:46"}` + "\n b": "> a| b",
	} {
		var texts []string
		for _, line := range Strip(content, now) {
			texts = append(texts, line.Text)
			testkit.Equal(t, content, describe(line.Stamp), local)
		}
		testkit.Equal(t, content, strings.Join(texts, "|"), want)
	}
}

func BenchmarkTime(b *testing.B) {
	line := []byte("2026-12-20T12:47:46.768Z INFO GET /api/v2/accounts 200")
	for b.Loop() {
		Time(line, now)
	}
}
