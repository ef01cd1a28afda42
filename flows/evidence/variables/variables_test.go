package variables

import (
	"testing"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/readers"
	"fhauth/session/testkit"
)

func TestFill(t *testing.T) {
	r := NewResolver("Bruno", &readers.Remarks{})
	r.Values = map[string]string{"a": "1{{b}}", "b": "2", "loop": "{{loop}}", "token": "stale"}
	r.ReadScripts(`bru.setEnvVar("token", res.body.token)`)
	testkit.Equal(t, "with no environment", r.Fill("{{other}}"), capture.Unknown)

	r.HasEnvironment = true
	for template, want := range map[string]string{
		"{{a}} {{ _.b }} <<b>>": "12 2 2",
		"{{other}}":             "{{other}}",
		"{{token}}":             capture.Unknown,
		"{{loop}}":              capture.Unknown,
		"{{process.env.KEY}}":   capture.Unknown,
		"{% uuid 'v4' %}":       capture.Unknown,
	} {
		testkit.Equal(t, template, r.Fill(template), want)
	}
}
