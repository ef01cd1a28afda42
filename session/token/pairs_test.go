package token_test

import (
	"testing"

	"fhauth/session/testkit"
	"fhauth/session/token"
)

func TestSecretsAreLearntFromNameAndValuePairs(t *testing.T) {
	var secrets token.Redactor
	secrets.LearnBody(`[{"key":"password","value":"pw-1234"},{"name":"X-Api-Key","value":"key-5678"},` +
		`{"key":"vault","type":"secret","value":"v-9012"},{"name":"currency","value":"EUR-1"}]`)

	got := secrets.Redact("the password pw-1234, key-5678, v-9012 and EUR-1")
	testkit.Equal(t, "text", got, "the password ••••••••, ••••••••, •••••••• and EUR-1")
}
