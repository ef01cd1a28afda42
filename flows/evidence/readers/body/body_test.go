package body

import (
	"testing"

	"fhauth/flows/evidence/readers"
	"fhauth/session/testkit"
)

func read(content string) *readers.Pass {
	p := readers.NewPass(content, testkit.Noon)
	Read(p)
	return p
}

func TestAReplyIsReadAfterAFewWords(t *testing.T) {
	p := read("The answer is: {\"code\": 401,\n\"message\": \"Authentication failed\"}\nWhy?")
	testkit.Equal(t, "kind", p.Parts[0].Kind, readers.Body)
	testkit.Equal(t, "has a status", p.Parts[0].Response.HasStatus(), false)
	testkit.Contains(t, string(p.Parts[0].Response.Body), "Authentication failed")
	testkit.Equal(t, "left", p.Rest(), "\n\nWhy?\n")
}

func TestAnErrorPageHasItsStatusInItsTitle(t *testing.T) {
	p := read("<html>\n<head><title>502 Bad Gateway</title></head>\n</html>")
	testkit.Equal(t, "status", p.Parts[0].Response.Status, 502)
}

func TestOtherJSONIsOnlyPossiblyABody(t *testing.T) {
	p := readers.NewPass("< HTTP/2 403\n{\"message\":\"Forbidden\"}", testkit.Noon)
	p.Use(0, 1)
	Read(p)
	testkit.Equal(t, "kind", p.Parts[0].Kind, readers.PossibleBody)
	testkit.Equal(t, "used", p.Used(1), false)
}

func TestValuesInCodeAndLogsAreNoBodies(t *testing.T) {
	for _, content := range []string{
		`    return {"code": 401, "message": "no"}`,
		"stub(\n  {\"code\": 401, \"message\": \"no\"}\n)",
		`{"level":"error","code":401,"message":"no"}`,
	} {
		testkit.Equal(t, content, len(read(content).Parts), 0)
	}
}
