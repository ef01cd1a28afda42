package evidence

import (
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"fhauth/flows/evidence/capture"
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
func logSummary(items []capture.Item) string {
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
