package evidence

import (
	"strings"
	"testing"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/readers"
	"fhauth/flows/evidence/readers/curl"
	"fhauth/session/testkit"
)

func TestHeadersInsideAnotherLineAreNotAllSeen(t *testing.T) {
	handOn := func(p *readers.Pass) {
		p.HandOn(0, "curl https://api.finhub.cloud/api/v2/wallets -H 'Accept: */*'")
	}

	passes := new(scanner).runReaders(readers.NewPass("a line", testkit.Noon), []readers.Reader{curl.Read, handOn}, 0)
	inner := passes[len(passes)-1]
	testkit.Equal(t, "parts", len(inner), 1)
	testkit.Equal(t, "headers seen", inner[0].Seen.Headers, capture.Some)
}

func TestJSONThatIsNestedTooDeepIsRefusedByName(t *testing.T) {
	const depth = 20_000
	content := strings.Repeat(`{"a":`, depth) + "1" + strings.Repeat("}", depth)

	_, err := Scan(t.Context(), strings.NewReader(content), 0, receiverOf(func(capture.Item) {}))
	testkit.Fails(t, err, "nested")
}
