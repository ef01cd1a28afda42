package tokens

import (
	"testing"
	"time"

	"fhauth/flows/evidence/readers"
	"fhauth/session/testkit"
)

var raw = testkit.SessionToken(testkit.Noon, time.Hour, "key")

func onlyPart(t *testing.T, content string) *readers.Part {
	t.Helper()
	p := readers.NewPass(content, testkit.Noon)
	Read(p)
	if len(p.Parts) != 1 {
		t.Fatalf("found %d parts", len(p.Parts))
	}
	return p.Parts[0]
}

func TestALoggedTokenIsCounted(t *testing.T) {
	part := onlyPart(t, "2030-01-01T12:30:00Z using "+raw+"\n2030-01-01T12:00:00Z using "+raw)
	testkit.Equal(t, "uses", part.Uses, 2)
	testkit.Equal(t, "first use", part.FirstUse, testkit.Noon)
	testkit.Equal(t, "last use", part.Sent, testkit.Noon.Add(30*time.Minute))
}

func TestAPastedTokenTakesTheTenantBesideIt(t *testing.T) {
	part := onlyPart(t, "X-Tenant-ID: 0012\nand the token is "+raw+".")
	testkit.Equal(t, "token", part.Token, raw)
	testkit.Equal(t, "tenant", part.Tenant, "0012")
	testkit.Equal(t, "uses", part.Uses, 0)
}

func TestAnOpaqueWordCountsOnlyByItself(t *testing.T) {
	testkit.Equal(t, "kind", onlyPart(t, "Bearer 4f9a1c77e2b05d31").Kind, readers.Hearsay)
}
