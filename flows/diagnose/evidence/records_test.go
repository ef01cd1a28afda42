package evidence

import (
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"fhauth/flows/transport"
	"fhauth/session/testkit"
)

var logToken = testkit.SessionToken(testkit.Noon, time.Hour, "key")

// fillLog replaces the short names that keep the logs in these tests readable.
func fillLog(log string) string {
	return strings.NewReplacer(
		"@T", "2030-01-01T12:00:00Z", "@P", "/api/v2.1/w/7", "@S", "/api/v2/auth/token", "@J", logToken,
	).Replace(log)
}

// logSummary writes each item on a line, with only what it has.
func logSummary(items []Item) string {
	var lines []string
	for _, item := range items {
		parts := []string{item.Sent.Format(time.TimeOnly), item.Request.Method, item.Request.URL}
		if item.Response != nil {
			parts = append(parts, strconv.Itoa(item.Response.Status), string(item.Response.Body))
			parts = append(parts, item.Response.Headers.String())
		}
		parts = append(parts, item.Request.Headers.String(), item.Token, item.Tenant)
		if item.Repeats > 0 {
			parts = append(parts, fmt.Sprintf("+%d to %s", item.Repeats, item.LastSent.Format(time.TimeOnly)))
		}
		lines = append(lines, strings.Join(strings.Fields(strings.Join(parts, " ")), " "))
	}
	return strings.Join(lines, "\n")
}

const refusedAtNoon = "12:00:00 GET @P 401"

var logForms = []struct{ name, log, want string }{
	{"combined", `::1 - - [01/Jan/2030:13:00:00 +0100] "GET @P HTTP/1.1" 401 200 "https://a.test/" "b"`, refusedAtNoon},
	{
		"custom access log",
		`::1 [01/Jan/2030:12:00:00 +0000] "GET @P HTTP/2.0" 502 9 upstream_status=401 tenant="07" "Bearer @J"`,
		refusedAtNoon + " Authorization: Bearer @J 07",
	},
	{"ALB", `https @T app/lb 10.0.0.1:2 10.0.0.2:80 0.0 0.1 0.0 401 401 34 366 "GET @P HTTP/1.1" "b"`, refusedAtNoon},
	{"HAProxy", `::1:3 [01/Jan/2030:12:00:00.655] in b/s 1/0/3/6/9 401 275 - - ---- "GET @P HTTP/1.1"`, refusedAtNoon},
	{"gin", `[GIN] @T | 401 | 1ms | ::1 | GET "@P"`, refusedAtNoon},
	{
		"IIS",
		"#Software: IIS\n#Fields: date time cs-method cs-uri-stem s-port sc-status\n2030-01-01 12:00:00 GET @P 443 401",
		refusedAtNoon,
	},
	{
		"logfmt", `ts=@T method=POST path=@S status=401 error=ACCOUNT_LOCKED`,
		`12:00:00 POST @S 401 {"message":"ACCOUNT_LOCKED","errorType":"ACCOUNT_LOCKED"}`,
	},
	{"an error that may hold anything", `ts=@T method=GET path=@P status=401 error="tried Pw-91zq!y"`, refusedAtNoon},
	{"klog", `W0101 12:00:00.000000       1 client.go:42] GET @P 401`, refusedAtNoon},
	{"US date", `1/1/2030 12:00:00 PM GET @P -> 401`, refusedAtNoon},
	{"arrow", `@T WARN GET @P -> 401 (200 ms)`, refusedAtNoon},
	{"a duration first", `@T WARN GET @P 200 ms, status 401`, refusedAtNoon},
	{
		"with its reply", `@T GET @P failed: 401 {"code":401,"message":"No"}`,
		refusedAtNoon + ` {"code":401,"message":"No"}`,
	},
	{
		"next line", "@T method=GET path=@P x-user-session-token=@J\n@T request=1 status=401 bytes=2",
		refusedAtNoon + " X-User-Session-Token: @J",
	},
	{
		"request ID",
		"@T req_id=a method=GET path=@P\n@T req_id=b method=GET path=/health\n" +
			"@T req_id=a status=401\n@T req_id=b status=500",
		refusedAtNoon,
	},
	{
		"pino", `{"level":30,"time":1893499200000,"req":{"id":1,"method":"GET","url":"@P"},"res":{"statusCode":401}}`,
		refusedAtNoon,
	},
	{"zap", `{"level":"warn","ts":1893499200.5,"msg":"call","method":"GET","path":"@P","status":401}`, refusedAtNoon},
	{
		"Serilog", `{"@t":"@T","@mt":"{Uri}","RequestPath":"/pay","HttpMethod":"GET","Uri":"@P","StatusCode":401}`,
		refusedAtNoon,
	},
	{
		"ECS", `{"@timestamp":"@T","http.request.method":"get","url":{"path":"@P"},"http.response.status_code":401}`,
		refusedAtNoon,
	},
	{"GCP", `{"httpRequest":{"requestMethod":"GET","requestUrl":"@P","status":401},"timestamp":"@T"}`, refusedAtNoon},
	{"array", "[\n {\n  \"time\": \"@T\",\n  \"status\": 401,\n  \"token\": \"@J\"\n }\n]", "12:00:00 401 @J"},
	{
		"Elasticsearch",
		`{"took":3,"hits":{"total":1,"hits":[{"_source":{"@timestamp":"@T","message":"GET @P -> 401"}}]}}`,
		refusedAtNoon,
	},
	{
		"CloudWatch",
		`{"events":[{"timestamp":1893499200000,"message":"{\"method\":\"GET\",\"url\":\"@P\",\"status\":401}"}]}`,
		refusedAtNoon,
	},
	{
		"Insights", `{"results":[[{"field":"@timestamp","value":"@T"},{"field":"@message","value":"GET @P 401"}]]}`,
		refusedAtNoon,
	},
	{"Loki", `{"data":{"result":[{"stream":{},"values":[["1893499200000000000","GET @P 401"]]}]}}`, refusedAtNoon},
	{"Splunk", `{"preview":false,"result":{"_raw":"GET @P 401","_time":"@T"}}`, refusedAtNoon},
	{"CSV", "Time;Method;Path;Status Code\n@T;GET;@P;401", refusedAtNoon},
	{"a status by its name", "Time,Method,Path,StatusCode\n@T,GET,@P,Unauthorized", refusedAtNoon},
	{"TSV", "timestamp\tmessage\n@T\tGET @P -> 401", refusedAtNoon},
	{
		"JSON in CSV", "date,message\n" + `@T,"{""method"":""GET"",` + "\n" + `""url"":""@P"",""status"":401}"`,
		refusedAtNoon,
	},
	{
		"other traffic", "@T GET /favicon.ico 404\n@T GET https://b.test/api/v2/x 500\n@T GET @P 200",
		"12:00:00 GET @P 200",
	},
	{
		"repeats", "2030-01-01T12:00:09Z GET /api/v2.1/w/8 401\n@T GET @P 401",
		"12:00:00 GET /api/v2.1/w/8 401 +1 to 12:00:09",
	},
	{
		"a token's end divides its uses",
		"@T GET @P 401 t=@J\n2030-01-01T12:59:59Z GET @P 401 t=@J\n2030-01-01T13:00:00Z GET @P 401 t=@J",
		refusedAtNoon + " @J +1 to 12:59:59\n13:00:00 GET @P 401 @J",
	},
	{
		"sign-ins and what follows a 429 stand alone",
		"@T POST @S 200\n@T POST @S 429 retry_after=30\n@T GET @P 200\n@T GET @P 200",
		"12:00:00 POST @S 200\n12:00:00 POST @S 429 Retry-After: 30\n12:00:00 GET @P 200\n12:00:00 GET @P 200",
	},
}

func TestLogsGiveTheSameItemsHeldAndStreamed(t *testing.T) {
	for _, form := range logForms {
		log := fillLog(form.log) + "\n"
		items, _ := scanText(t, log)
		testkit.Equal(t, form.name, logSummary(items), fillLog(form.want))

		items = nil
		s := scanner{now: testkit.Noon, sink: func(item Item) { items = append(items, item) }}
		testkit.Must(t, s.readLargeLog(strings.NewReader(log), 0))
		testkit.Equal(t, form.name+", streamed", logSummary(items), fillLog(form.want))
	}
}

func TestASearchResultOnOneLongLineIsStreamed(t *testing.T) {
	const hit = `{"_source":{"@timestamp":"@T","method":"GET","path":"@P","status":%d}}`
	healthy := fillLog(fmt.Sprintf(hit, 200)) + ","
	repeats := maxText / len(healthy)
	items, _ := scanText(t, `{"hits":{"hits":[`+strings.Repeat(healthy, repeats+1)+fillLog(fmt.Sprintf(hit, 401))+"]}}")
	want := fmt.Sprintf("12:00:00 GET @P 200 +%d to 12:00:00\n%s", repeats, refusedAtNoon)
	testkit.Equal(t, "items", logSummary(items), fillLog(want))
}

func TestAStreamedLogStillShowsATLSError(t *testing.T) {
	healthy := strings.Repeat(fillLog("@T INFO GET @P -> 200\n"), maxText/80)
	failure := fillLog(`@T ERROR Get "https://bank.example@P": tls: failed to verify certificate: ` +
		"x509: certificate signed by unknown authority\n")
	items, summary := scanText(t, healthy+failure+healthy)

	last := items[len(items)-1]
	if last.Failure == nil {
		t.Fatalf("no failure in:\n%s", logSummary(items))
	}
	testkit.Equal(t, "cause", last.Failure.Cause, transport.ServerCertUntrusted)
	testkit.Contains(t, strings.Join(summary.Unread, " "), "only around the first failures")
}

func TestATimeThatCannotBeReadIsSaid(t *testing.T) {
	for _, log := range []string{
		`{"time":"the day before","method":"GET","path":"@P","status":401}`,
		`03/04/2030 12:00:00 GET @P -> 401`,
	} {
		items, summary := scanText(t, fillLog(log))
		testkit.Equal(t, log, items[0].Seen.TimeUnread, true)
		testkit.Contains(t, strings.Join(summary.Unread, " "), "time of some records")
	}
}

func TestAStatusThatCannotBeReadIsSaid(t *testing.T) {
	_, summary := scanText(t, fillLog("time,method,path,status\n@T,GET,@P,4xx\n"))
	testkit.Contains(t, strings.Join(summary.Unread, " "), "status of some records")
}

func TestATokenInAnExchangeIsNotJudgedAgain(t *testing.T) {
	items, _ := scanText(t,
		fillLog("We hold @J\n\ncurl https://bank.example@S/refresh -d '{\"userSessionToken\":\"@J\"}'\n"))
	testkit.Equal(t, "items", len(items), 1)
}
