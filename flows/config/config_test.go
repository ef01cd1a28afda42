package config_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"fhauth/flows"
	"fhauth/flows/config"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/testkit"
)

func loadProfile(t *testing.T, path, name string) flows.Profile {
	t.Helper()
	profiles, err := config.Load(path)
	testkit.Must(t, err)
	p, err := config.Find(profiles, name)
	testkit.Must(t, err)
	return p
}

func TestVersionOneOpensHoweverItWasSaved(t *testing.T) {
	content := testkit.Read(t, "testdata/v1/config.toml")
	windows := strings.ReplaceAll(content, "\n", "\r\n")
	for _, saved := range []string{content, "\ufeff" + windows, testkit.UTF16(windows)} {
		path := testkit.File(t, "config.toml", saved)
		acme := loadProfile(t, path, "ACME")
		admin := loadProfile(t, path, "admin v2.1")
		testkit.Equal(t, "acme", acme.Settings, session.Settings{
			BaseURL:      "https://finhub.acme.example/gateway",
			Tenant:       "1234567",
			Username:     "ada@example.com",
			AccountType:  "b2c",
			GrantType:    "client_credentials",
			CustomerID:   "c-1",
			ForwardedFor: "203.0.113.7",
			Cert:         "~/certs/acme.pem",
			CertKey:      "~/certs/acme.key",
			CACert:       filepath.Join(filepath.Dir(path), "ca.pem"),
			Proxy:        "http://proxy.example:3128",
		})
		testkit.Equal(t, "kind", acme.Env.Kind, "production")
		testkit.Equal(t, "timeout", acme.Timeout, 5*time.Second)
		testkit.Equal(t, "headers", acme.Headers.String(), "X-Team: payments\nX-Shard: 7\n")

		testkit.Equal(t, "organisation ID", admin.OrganizationID, "o-1")
		testkit.Equal(t, "user ID", admin.UserID, "u-1")
		testkit.Equal(t, "tenant key", admin.TenantKey, "k-1")
		testkit.Equal(t, "admin's headers", admin.Headers, transport.Headers{{Name: "platform", Value: "mobile"}})

		testkit.Equal(t, "playground", loadProfile(t, path, "playground").Insecure, true)
	}
}

func TestAMistakeIsReportedWithItsLineAndNeverOverwritten(t *testing.T) {
	const head = "# mine\n[env.acme]\nkind = \"integration\"\n"
	tests := map[string]string{
		head + `tenant = "open`:                       "line 4:",
		head + "tenant = 0012345":                     `line 4:`,
		head + "kind = \"sandbox\"":                   "line 4:",
		head + `cert = "C:\Users\ada"`:                "single quotes",
		head + `tennant = "x"`:                        "line 4: tennant is no setting",
		head + `password = "hunter2"`:                 "line 4: this file holds no secrets",
		head + `tenant = ["a"]`:                       "line 4: tenant takes one value",
		head + "insecure = true":                      "line 4: insecure",
		head + `base_url = "http://bank.example"`:     "line 4: Integration refuses plain HTTP",
		head + `headers = { X-A = "a\nb" }`:           "line 4: the value of X-A",
		"\n[env.acme]\nkind = \"staging\"":            `line 3: "staging" is no kind`,
		"\n[env.acme]\ntenant = 1":                    "line 2: acme has no kind",
		"[env.production]\nkind = \"playground\"":     "line 2: production is built in",
		"tenant = 1":                                  "line 1: tenant is outside",
		head + "[env.Acme]\nkind = \"integration\"\n": "line 4: Acme differs from acme",
	}
	for content, says := range tests {
		path := testkit.File(t, "config.toml", content)
		profiles, err := config.Load(path)
		testkit.Fails(t, err, path, says)
		testkit.Lacks(t, err.Error(), "hunter2")
		testkit.Equal(t, "the built-in ones", len(profiles), len(finhub.Environments))

		fresh, _ := config.NewProfile("fresh", "integration")
		testkit.Fails(t, config.Save(t.Context(), path, nil, fresh), "nothing was saved")
		testkit.Equal(t, "the file", testkit.Read(t, path), content)
	}
}

func TestSavingKeepsEverythingElse(t *testing.T) {
	const before = `# My environments
[env.acme] # the big one
kind   = "integration"
tenant = 1234567   # from onboarding
username = "ada"
headers = { X-A = "1" }

# Do not touch
[env.other]
kind = 'sandbox'
`
	const after = `# My environments
[env.acme] # the big one
kind   = "integration"
tenant = "0012345"   # from onboarding
headers = { X-A = "1" }
cert = "~\\a \"b\".p12"

# Do not touch
[env.other]
kind = 'sandbox'

[env."new one"]
kind = "production"
base_url = "https://bank.example"
`
	tests := map[string]func(string) string{
		"plain":   func(s string) string { return s },
		"Windows": func(s string) string { return testkit.UTF16(strings.ReplaceAll(s, "\n", "\r\n")) },
	}
	for name, encode := range tests {
		path := testkit.File(t, "config.toml", encode(before))
		old := loadProfile(t, path, "acme")
		changed := old
		changed.Tenant = "0012345"
		changed.Username = ""
		changed.Cert = `~\a "b".p12`
		testkit.Must(t, config.Save(t.Context(), path, &old, changed))
		fresh, _ := config.NewProfile("new one", "production")
		fresh.BaseURL = "https://bank.example"
		fresh.Password = "hunter2"
		testkit.Must(t, config.Save(t.Context(), path, nil, fresh))
		testkit.Equal(t, name, testkit.Read(t, path), encode(after))

		testkit.Fails(t, config.Save(t.Context(), path, nil, fresh), "already saved")
		testkit.Must(t, config.Remove(t.Context(), path, "ACME"))
		testkit.Must(t, config.Remove(t.Context(), path, "new one"))
		testkit.Equal(t, name, testkit.Read(t, path),
			encode("# My environments\n\n# Do not touch\n[env.other]\nkind = 'sandbox'\n\n"))
	}
}

func TestSavingGoesThroughALinkAndKeepsSecretsOut(t *testing.T) {
	target := testkit.File(t, "dotfile.toml", "# no line break")
	link := filepath.Join(t.TempDir(), "config.toml")
	testkit.Must(t, os.Symlink(target, link))
	p, _ := config.NewProfile("acme", "integration")
	p.Proxy = "http://ada:hunter2@proxy.example"
	testkit.Fails(t, config.Save(t.Context(), link, nil, p), "no secrets")
	p.Proxy = ""
	testkit.Must(t, config.Save(t.Context(), link, nil, p))
	testkit.Contains(t, testkit.Read(t, target), "# no line break\n\n[env.acme]\n")
}

func TestWhoHasTheSay(t *testing.T) {
	configured := flows.NewProfile("acme", finhub.EnvironmentOfKind("sandbox"))
	configured.Tenant = "from-file"
	configured.CACert = "old.pem"
	stored := session.Session{
		Kind:       "sandbox",
		Configured: configured.Settings,
		Settings: session.Settings{
			BaseURL:        "https://from-flag.example",
			Tenant:         "from-flag",
			Username:       "ada",
			OrganizationID: "o-1",
			CACert:         "old.pem",
			Proxy:          "proxy:1",
		},
	}
	testkit.Equal(t, "with no flags", config.Resolve(configured, &stored, config.Overrides{}).Settings, stored.Settings)

	configured.CACert = "edited.pem"
	flags := config.Overrides{Values: map[*finhub.Field]string{finhub.CustomerID: " c-1 ", finhub.Proxy: ""}}
	testkit.Equal(t, "with flags and an edit", config.Resolve(configured, &stored, flags).Settings, session.Settings{
		BaseURL:    "https://from-flag.example",
		Tenant:     "from-flag",
		Username:   "ada",
		CustomerID: "c-1",
		CACert:     "edited.pem",
	})

	configured.BaseURL = "https://moved.example"
	moved := config.Resolve(configured, &stored, config.Overrides{})
	testkit.Fails(t, moved.CheckOwns(stored), "another base URL")
}

func FuzzConfig(f *testing.F) {
	f.Add(testkit.Read(f, "testdata/v1/config.toml"))
	f.Add("env.acme.kind = 'demo'\n[[env.b]]\n")
	f.Add("[env]\nacme = { kind = 'demo', tenant = '''a''' }")
	f.Fuzz(func(t *testing.T, content string) {
		path := testkit.File(t, "config.toml", content)
		profiles, err := config.Load(path)
		if err != nil {
			return
		}
		old := profiles[len(profiles)-1]
		changed := old
		changed.Tenant = "changed"
		if config.Save(t.Context(), path, &old, changed) != nil {
			testkit.Equal(t, "the file after a refusal", testkit.Read(t, path), content)
		} else {
			testkit.Equal(t, "tenant", loadProfile(t, path, old.Name).Tenant, "changed")
		}
	})
}

func TestASavedSignInMustBeOffered(t *testing.T) {
	profiles, err := config.Load(testkit.File(t, "config.toml", "[env.production]\nsign_in = \"cards\"\n"))
	testkit.Must(t, err)
	production, err := config.Find(profiles, "production")
	testkit.Must(t, err)
	testkit.Equal(t, "path", production.Route().Path, "/api/auth/login")

	_, err = config.Load(testkit.File(t, "config.toml", "[env.integration]\nsign_in = \"cards\"\n"))
	testkit.Fails(t, err, "line 2", "does not offer the cards sign-in")
}

func TestAFileInALegacyCodePageIsNotRewritten(t *testing.T) {
	const content = "[environments.a]\nkind = \"sandbox\"\n\n[environments.b]\nkind = \"sandbox\"\nusername = \"Ji\xf8\xed\"\n"
	path := testkit.File(t, "config.toml", content)

	err := config.Remove(t.Context(), path, "a")
	testkit.Fails(t, err, "nothing was saved", "Line 6")
	testkit.Equal(t, "the file", testkit.Read(t, path), content)
}
