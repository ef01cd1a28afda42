package evidence

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/transport"
	"fhauth/session/redact"
	"fhauth/session/testkit"
)

const (
	noon        = "2030-01-01T12:00:00Z"
	healthyLine = noon + " INFO GET /api/v2.1/wallets/7 -> 200\n"
	idleLine    = noon + " INFO the nightly stock count goes on\n"
)

// pastBudget repeats a line until it is more than the readers get for nothing.
func pastBudget(line string) string { return strings.Repeat(line, 2*freeBudget/len(line)) }

// countByStatus counts requests, with those that an item stands for.
func countByStatus(items []capture.Item) map[int]int {
	counts := map[int]int{}
	for _, item := range items {
		if item.Response != nil {
			counts[item.Response.Status] += 1 + item.Repeats
		}
	}
	return counts
}

func TestEveryRecordOfASearchResultOnOneLongLineCountsOnce(t *testing.T) {
	const hit = `{"_source":{"@timestamp":"` + noon + `","method":"GET","path":"/api/v2.1/wallets/7","status":%d}}`
	healthy := fmt.Sprintf(hit, 200) + ","
	repeats := 2 * maxLine / len(healthy)

	items, _ := scanText(t, `{"hits":{"hits":[`+strings.Repeat(healthy, repeats)+fmt.Sprintf(hit, 401)+"]}}")
	testkit.Equal(t, "requests", countByStatus(items), map[int]int{200: repeats, 401: 1})
}

func TestAClientsErrorIsReadAmongManyRecords(t *testing.T) {
	const failure = noon + ` ERROR Get "https://bank.example/api/v2.1/wallets/7": tls: failed to verify certificate: ` +
		"x509: certificate signed by unknown authority\n"
	healthy := pastBudget(healthyLine)
	items, remarks := scanText(t, healthy+failure+healthy)

	i := slices.IndexFunc(items, func(item capture.Item) bool { return item.Failure != nil })
	testkit.Equal(t, "a failure is found", i >= 0, true)
	testkit.Equal(t, "cause", items[i].Failure.Cause, transport.ServerCertUntrusted)
	testkit.Equal(t, "successes", countByStatus(items), map[int]int{200: 2 * strings.Count(healthy, "\n")})
	testkit.Equal(t, "unread", len(remarks.Unread), 0)
}

func TestATraceIsReadBehindErrorsThatAreAllAlike(t *testing.T) {
	const trace = "GET /api/v2/wallets HTTP/1.1\nHost: api.finhub.cloud\n\nHTTP/1.1 403 Forbidden\n"
	noise := strings.Repeat(noon+" ERROR the stock count failed\n", totalBudget/20)

	items, remarks := scanText(t, noise+trace)
	testkit.Equal(t, "requests", countByStatus(items), map[int]int{403: 1})
	testkit.Contains(t, strings.Join(remarks.Notes, " "), "worded alike")
}

func TestWhatIsPastTheBudgetIsNamedByItsLine(t *testing.T) {
	var log strings.Builder
	log.WriteString(healthyLine)
	for i := 0; log.Len() < totalBudget+2*maxExcerpt; i++ {
		word := strings.NewReplacer("0", "x", "1", "y").Replace(fmt.Sprintf("%b", i))
		fmt.Fprintf(&log, "%s ERROR %s%s", noon, word, strings.Repeat("\n"+idleLine, 20))
	}

	_, remarks := scanText(t, log.String())
	testkit.Contains(t, strings.Join(remarks.Unread, " "), "too long: from line ")
}

func TestTheTextAfterAnExportIsReadToo(t *testing.T) {
	const entry = `{"request":{"method":"GET","url":"https://api.finhub.cloud/api/v2/wallets"},"response":{"status":200}}`
	entries := strings.Repeat(entry+",\n", 2*blockSize/len(entry)) + entry

	items, _ := scanText(t, `See: {"log":{"entries":[`+entries+"]}} and then\nHTTP/1.1 403 Forbidden\n")
	testkit.Equal(t, "requests", countByStatus(items), map[int]int{200: strings.Count(entries, "\n") + 1, 403: 1})
}

func TestASecretIsLearntWhereverABlockEnds(t *testing.T) {
	const pair = "{\"name\": \"password\",\n \"value\": \"marmaladesky\"}\n"
	for _, before := range []int{0, blockSize - len(pair) + 10, 3 * blockSize} {
		var secrets redact.Redactor
		content := strings.Repeat("\n", before) + pair + "HTTP/1.1 401 Unauthorized\n"
		receiver := Receiver{Now: testkit.Noon, Secrets: &secrets, Keep: func(capture.Item) {}}

		_, err := Scan(t.Context(), strings.NewReader(content), 0, receiver)
		testkit.Must(t, err)
		testkit.Lacks(t, secrets.Redact("refused marmaladesky today"), "marmaladesky")
	}
}

func TestASecretIsLearntWhereNoReaderLooks(t *testing.T) {
	const entry = `{"request":{"method":"GET","url":"https://api.finhub.cloud/api/v2/wallets"},"response":{"status":200}}`
	for name, content := range map[string]string{
		"behind a damaged export": `{"log":{"entries":[` + entry + ", }" + strings.Repeat("\n", 3*blockSize) +
			"password=marmaladesky\n",
		"in a column of a W3C log": "#Version: 1.0\n#Fields: time cs-uri-stem sc-status password\n" +
			noon + " /api/v2.1/wallets/7 200 marmaladesky\n",
	} {
		receiver := receiverOf(func(capture.Item) {})
		_, err := Scan(t.Context(), strings.NewReader(content), 0, receiver)
		testkit.Must(t, err)
		testkit.Equal(t, name, receiver.Secrets.Redact("refused marmaladesky"), "refused "+redact.Mask)
	}
}

func TestAListOfRecordsThatIsCutOffSaysSo(t *testing.T) {
	const hit = `{"@timestamp":"` + noon + `","method":"GET","path":"/api/v2.1/wallets/7","status":200}`

	_, remarks := scanText(t, "["+hit+","+hit+"]")
	testkit.Equal(t, "damage to a whole list", remarks.Damage, "")

	_, remarks = scanText(t, "["+hit+","+hit[:len(hit)/2])
	testkit.Contains(t, remarks.Damage, "cut off")
}

func TestATimeHoldsOnlyForTheLinesNearIt(t *testing.T) {
	const untimed = "GET /api/v2.1/wallets/7 -> 401\n"
	for distance, hasTime := range map[int]bool{maxUntimed: true, maxUntimed + 1: false} {
		c := cutter{timed: &classifyLines(idleLine, testkit.Noon)[0]}
		l := &classifyLines(untimed, testkit.Noon)[0]
		l.number = distance

		c.stamp(l)
		testkit.Equal(t, fmt.Sprint("a time after ", distance, " lines"), !l.Time.IsZero(), hasTime)
	}
}
