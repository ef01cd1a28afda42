package evidence

import (
	"strings"
	"testing"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/readers"
	"fhauth/session/redact"
	"fhauth/session/testkit"
)

func receiverOf(keep func(capture.Item)) Receiver {
	return Receiver{Now: testkit.Noon, Secrets: new(redact.Redactor), Keep: keep}
}

// scanText reads some evidence as of testkit.Noon, and fails the test if it is refused.
func scanText(tb testing.TB, content string) (items []capture.Item, summary readers.Remarks) {
	tb.Helper()
	keep := func(item capture.Item) { items = append(items, item) }
	summary, err := Scan(tb.Context(), strings.NewReader(content), int64(len(content)), receiverOf(keep))
	testkit.Must(tb, err)
	return items, summary
}

func TestEmptyInputIsCalledEmpty(t *testing.T) {
	_, err := Scan(t.Context(), strings.NewReader("\n"), 1, receiverOf(func(capture.Item) {}))
	testkit.Fails(t, err, "is empty")
}
