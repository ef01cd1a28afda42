package curl

import (
	"strings"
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

func TestEachShellsQuotingGivesTheSameRequest(t *testing.T) {
	for _, command := range []string{
		"T=acme\ncurl https://bank.example/x \\\n -H \"X-Tenant-ID: $T\" -d '{\"a\":1}'",
		"curl \"https://bank.example/x\" ^\n -H \"X-Tenant-ID: acme\" -d ^\"^{^\\^\"a^\\^\":1^}^\"",
		"curl.exe https://bank.example/x `\n -H 'X-Tenant-ID: acme' -d \"{`\"a`\":1}\"",
	} {
		p := read(command)
		request := p.Parts[0].Request
		got := []string{request.Method, request.URL, request.Headers.Get("X-Tenant-ID"), request.Body}
		testkit.Equal(t, command, got, []string{"POST", "https://bank.example/x", "acme", `{"a":1}`})
		testkit.Equal(t, "left", strings.TrimSpace(p.Rest()), "")
	}
}

func TestWhatIsInAFileIsNotSeen(t *testing.T) {
	part := read("curl https://bank.example/x -H @headers.txt -d @body.json").Parts[0]
	testkit.Equal(t, "seen", part.Seen, capture.Seen{Headers: capture.Some})
}

func TestACertificateIsNoticed(t *testing.T) {
	testkit.Equal(t, "with", read("curl -E client.pem https://bank.example/x").Parts[0].NoCertificate, false)
	testkit.Equal(t, "without", read("curl https://bank.example/x").Parts[0].NoCertificate, true)
}

func TestProseAboutCurlIsNoCommand(t *testing.T) {
	testkit.Equal(t, "parts", len(read("We use curl 8.5.0, and it doesn't work.").Parts), 0)
}
