package ui_test

import (
	"testing"

	"fhauth/session/testkit"
	"fhauth/ui/uitest"
)

func TestALegacyConfigOpensWithAWarning(t *testing.T) {
	path := testkit.File(t, "config.toml", "[env.acme]\nkind = \"integration\"\nusername = \"Ji\xf8\xed\"\n")
	d := uitest.New(t, uitest.Options{ConfigPath: path})
	testkit.Contains(t, d.Screen(), "acme", "Line 3 of", "UTF-8")
}
