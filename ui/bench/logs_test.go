//go:build linux

package bench

import (
	"bufio"
	"fmt"
	"strconv"
	"strings"
	"time"

	"fhauth/session/testkit"
)

// logFormat writes the record of the i-th call.
type logFormat func(i int, path, token string) string

// logOf writes a log of calls below an API's prefix, each with its own path, that take turns with some tokens.
func logOf(format logFormat, prefix string, size, tokens int) func(*bufio.Writer) {
	return func(out *bufio.Writer) {
		pool := make([]string, tokens)
		for i := range pool {
			pool[i] = testkit.SessionToken(testkit.Noon, time.Hour, strconv.Itoa(i))
		}

		record := func(i int) string {
			return format(i, prefix+"wallets/customer/"+strconv.Itoa(i), pool[i%tokens])
		}
		for i := fill(out, size, record); i < tokens; i++ { // every token appears, even past the size
			_, _ = out.WriteString(record(i))
		}
	}
}

func timeOf(i int) time.Time { return testkit.Noon.Add(time.Duration(i) * time.Millisecond) }

func stampOf(i int) string { return timeOf(i).Format("2006-01-02T15:04:05.000Z") }

// statusOf refuses one call in a hundred.
func statusOf(i int) int {
	if i%100 == 99 {
		return 401
	}
	return 200
}

func gatewayLines(i int, path, token string) string {
	const lines = "%s INFO gateway method=GET path=%s authorization=\"Bearer %s\"\n" +
		"%[1]s INFO gateway request=%[4]d status=200 bytes=231 took=12ms upstream=wallets-3\n"
	return fmt.Sprintf(lines, stampOf(i), path, token, i)
}

func jsonLine(i int, path, token string) string {
	const line = `{"time":%q,"level":"info","msg":"request","method":"GET","path":%q,"status":%d,` +
		`"duration_ms":%d,"headers":{"authorization":"Bearer %s"}}` + "\n"
	return fmt.Sprintf(line, stampOf(i), path, statusOf(i), i%90, token)
}

// accessLine is nginx's combined format, with the Authorization header added.
func accessLine(i int, path, token string) string {
	const line = `203.0.113.%d - - [%s] "GET %s HTTP/1.1" %d 231 "-" "okhttp/4.12.0" "Bearer %s"` + "\n"
	return fmt.Sprintf(line, i%250, timeOf(i).Format("02/Jan/2006:15:04:05 -0700"), path, statusOf(i), token)
}

// The awkward texts each hold one token, so that the peer has something to find.
func oneCall() string {
	token := testkit.SessionToken(testkit.Noon, time.Hour, "key")
	return "GET https://bank.example/api/v2/wallets Authorization: Bearer " + token + "\n"
}

const awkwardSize = 39 << 20 / 10 // 3.9 MiB

func plainLog(out *bufio.Writer) {
	fill(out, awkwardSize, func(i int) string {
		const line = "%s INFO [worker-%d] com.shop.OrderService - order %d saved (items=%d, took %d ms)\n"
		return fmt.Sprintf(line, stampOf(i), i%8, i, i%5, i%90)
	})
	_, _ = out.WriteString(oneCall())
}

func minifiedScript(out *bufio.Writer) {
	fill(out, awkwardSize, func(i int) string {
		const code = `function f%d(e,t){var n={id:%[1]d,headers:{accept:"*/*"},url:"/items/"+e};` +
			`return t.get(n.url,n).then(function(r){return r.status===200?r.data:[e,"none"]})};`
		return fmt.Sprintf(code, i)
	})
	_, _ = out.WriteString("\n" + oneCall())
}

func openBrackets(out *bufio.Writer) {
	const call = `requests.post("https://bank.example/api/v2/wallets", json=`
	_, _ = fmt.Fprint(out, oneCall(), call, strings.Repeat("(", 1_000_000), "\n")
}
