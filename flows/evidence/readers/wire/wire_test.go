package wire

import (
	"net/http"
	"testing"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/readers"
	"fhauth/session/testkit"
)

func read(content string) *readers.Pass {
	p := readers.NewPass(content, testkit.Noon)
	Read(p)
	return p
}

func readsAsSample(content string) bool {
	parts := read(content).Parts
	if len(parts) != 1 || parts[0].Response == nil {
		return false
	}
	part := parts[0]
	return part.Request.URL == "https://bank.example/api/v2/x" && part.Response.Status == http.StatusUnauthorized
}

func TestEachDialectIsNeededForItsSample(t *testing.T) {
	for i, row := range dialects {
		testkit.Equal(t, row.sample, readsAsSample(row.sample), true)

		dialects[i].read = func(*reader) bool { return false }
		testkit.Equal(t, "without its dialect:"+row.sample, readsAsSample(row.sample), false)
		dialects[i] = row
	}
}

func TestAMessageEndsWhereTheMailGoesOn(t *testing.T) {
	p := read(`Hello,
POST /api/v2/auth/token HTTP/1.1
Host: bank.example

{"username":
 "ada"}
What is wrong?`)

	testkit.Equal(t, "body", p.Parts[0].Request.Body, "{\"username\":\n\"ada\"}")
	testkit.Equal(t, "seen", p.Parts[0].Seen, capture.Seen{Headers: capture.All, Body: capture.All})
	testkit.Equal(t, "left", p.Rest(), "Hello,\n\n\n\n\n\nWhat is wrong?\n")
}

func TestHeadersThatAreCutOffAreNotAll(t *testing.T) {
	p := read("--> GET https://bank.example/api/v2/x\nX-Tenant-ID: acme")
	testkit.Equal(t, "seen", p.Parts[0].Seen.Headers, capture.Some)
}

func TestALoneStatusCountsOnlyBelowACommand(t *testing.T) {
	const content = "curl https://bank.example/api/v2/x\nStatus: 401"
	testkit.Equal(t, "parts", len(read(content).Parts), 0)

	p := readers.NewPass(content, testkit.Noon)
	p.Use(0, 1)
	Read(p)
	testkit.Equal(t, "status", p.Parts[0].Response.Status, http.StatusUnauthorized)
}
