package errortext

import (
	"net/http"
	"strings"

	"fhauth/flows/finhub"
	"fhauth/flows/transport"
)

// BehindGateway gives the failed connection that a proxy's own line names as the cause of its
// 502 or 503, or nil. The status is then the proxy's, and says nothing of FinHub.
func BehindGateway(status int, line string) *transport.Failure {
	if status != http.StatusBadGateway && status != http.StatusServiceUnavailable {
		return nil
	}

	// What a reply's body says is the server's own trouble.
	if body, _ := FindBody(line); body != nil && finhub.ReadBody(string(body)).IsReplyShaped {
		line, _, _ = strings.Cut(line, "{")
	}

	symptom := FindSymptom(line)
	if spaced := FindSymptom(strings.ReplaceAll(line, "_", " ")); spaced != nil && spaced.Outranks(symptom) {
		symptom = spaced // Envoy writes no spaces
	}
	if symptom == nil {
		return nil
	}

	failure := symptom.Failure()
	failure.Message = "a proxy on the way answered in FinHub's place: " +
		strings.Replace(failure.Message, "the client reported", "it reported", 1)
	return failure
}
