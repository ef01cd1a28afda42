package evidence

import (
	"compress/zlib"
	"errors"
	"strings"
	"testing"

	"fhauth/flows/evidence/capture"
	"fhauth/session/testkit"
)

// scanText reads some evidence as of testkit.Noon, and fails the test if it is refused.
func scanText(tb testing.TB, content string) (items []capture.Item, summary Summary) {
	tb.Helper()
	keep := func(item capture.Item) { items = append(items, item) }
	summary, err := Scan(tb.Context(), strings.NewReader(content), int64(len(content)), testkit.Noon, keep)
	testkit.Must(tb, err)
	return items, summary
}

func TestATokenThatInflatesPastTheLimitIsNamed(t *testing.T) {
	var payload strings.Builder
	writer := zlib.NewWriter(&payload)
	_, err := writer.Write(make([]byte, 2<<20))
	testkit.Must(t, errors.Join(err, writer.Close()))
	raw := testkit.Sign(testkit.Segment(`{"alg":"HS256","zip":"DEF"}`) + "." + testkit.Segment(payload.String()))

	_, summary := scanText(t, "curl https://bank.example/api/v2/x -H 'Authorization: Bearer "+raw+"'")
	testkit.Contains(t, strings.Join(summary.Unread, " "), "limit of 1 MiB")
}

func TestEmptyInputIsCalledEmpty(t *testing.T) {
	_, err := Scan(t.Context(), strings.NewReader("\n"), 1, testkit.Noon, func(capture.Item) {})
	testkit.Fails(t, err, "is empty")
}
