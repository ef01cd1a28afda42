package config_test

import (
	"testing"

	"fhauth/flows/config"
	"fhauth/session/testkit"
)

const acmeHead = "[env.acme]\nkind = \"integration\"\n"

func TestALookAlikeIsNamedWithItsLine(t *testing.T) {
	for line, name := range map[string]string{
		"tenant\u00a0= \"a\"":                 "no-break space (U+00A0)",
		"tenant =\u00a0\"a\"":                 "no-break space",
		"\u00a0\u00a0tenant = \"a\"":          "no-break space",
		"tenant = \"a\"\u202f":                "no-break space (U+202F)",
		"\u00a0":                              "no-break space",
		"timeout = \"5\u00a0s\"":              "no-break space",
		"tenant = \"a\u200b\"":                "zero-width space",
		"cert = \"\u202aC:/a.pem\"":           "text direction",
		"timeout = 5\u00a0":                   "no-break space",
		"insecure = false\u200b":              "zero-width space",
		"ten\u200bant = \"a\"":                "zero-width space",
		"\"tenant\u2060\" = \"a\"":            "word joiner",
		"\ufefftenant = \"a\"":                "byte-order mark",
		"tenant\u3000= \"a\"":                 "typographic space",
		"tenant = “a”":                        "curly quote (U+201C)",
		"tenant = ‘a’":                        "curly quote",
		"tenant = \"a”":                       "curly quote (U+201D)",
		"tenant ＝ \"a\"":                      "full-width ＝",
		"t\u0435nant = \"a\"":                 "Cyrillic letter",
		"username = Žofia":                    "the character Ž",
		"[env.other\u00a0]":                   "no-break space",
		"headers = {\u00a0A = \"b\" }":        "no-break space",
		"headers = { A = \"é\",\u00a0B = 1 }": "no-break space (U+00A0) stands at column 21",
	} {
		t.Run(line, func(t *testing.T) {
			_, err := config.Load(testkit.File(t, "config.toml", acmeHead+line+"\n"))
			testkit.Fails(t, err, "line 3", name)
			testkit.Lacks(t, err.Error(), "Â", "â", "ï")
		})
	}
}

func TestTypographyIsKeptWhereItMayBeMeant(t *testing.T) {
	content := acmeHead + "# “ours”\u00a0– really\nusername = \"o’brien\"\ntenant = \"a–b\"\ncert = \"~/Ada’s\u00a0– keys.pem\"\n"
	acme := loadProfile(t, testkit.File(t, "config.toml", content), "acme")
	testkit.Equal(t, "username", acme.Username, "o’brien")
	testkit.Equal(t, "tenant", acme.Tenant, "a–b")
	testkit.Equal(t, "certificate", acme.Cert, "~/Ada’s\u00a0– keys.pem")
}

func TestAStrayByteLeavesTheRestAsItIs(t *testing.T) {
	for _, content := range []string{"# Zo\xeb\nusername = \"zoë\"\n", "username = \"zo\xeb\"\n"} {
		acme := loadProfile(t, testkit.File(t, "config.toml", acmeHead+content), "acme")
		testkit.Equal(t, "username", acme.Username, "zoë")
	}
}
