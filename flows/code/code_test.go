package code_test

import (
	"strings"
	"testing"
	"time"

	"fhauth/flows"
	"fhauth/flows/code"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/testkit"
)

var whoami = flows.Draft{Method: "GET", Path: "/api/v2/demo/whoami"}

func profileOf(kind string) flows.Profile {
	return flows.NewProfile(kind, finhub.EnvironmentOfKind(kind))
}

func write(t *testing.T, language code.Language, profile flows.Profile, draft flows.Draft) code.Client {
	t.Helper()
	client, err := code.Write(language, profile, draft)
	testkit.Must(t, err)
	return client
}

func everyRoute() (profiles []flows.Profile) {
	for _, env := range finhub.Environments {
		profiles = append(profiles, profileOf(env.Kind))
		for _, route := range env.OnRequest {
			profile := profileOf(env.Kind)
			profile.SignIn = route.Name
			profiles = append(profiles, profile)
		}
	}
	return profiles
}

func TestAClientFollowsTheTable(t *testing.T) {
	for _, language := range code.Languages() {
		for _, profile := range everyRoute() {
			source := write(t, language, profile, whoami).Source
			route := profile.Route()
			testkit.Contains(t, source, "FinHubClient", `"`+route.Path+`"`, `"`+profile.BaseURL+`"`)
			testkit.Contains(t, source, profile.HeaderNames()...)
			testkit.Lacks(t, source, "{{.", "<no value>")

			refreshes := profile.Env.Refresh.Supported() && !route.IsV21()
			testkit.Equal(t, "it refreshes", strings.Contains(source, finhub.RefreshPath), refreshes)
			testkit.Equal(t, "it has v2's headers", strings.Contains(source, finhub.TokenHeader), !route.IsV21())

			testkit.Contains(t, source, "fhauth drill -- "+language.Run)
			testkit.Equal(t, "generated again", write(t, language, profile, whoami).Source, source)
		}
	}
}

func TestALibraryHasOnlyWhatItNeeds(t *testing.T) {
	for _, language := range code.Languages() {
		library, err := code.WritePackage(language, profileOf("playground"), "payments")
		testkit.Must(t, err)
		testkit.Contains(t, library.Source, "FinHubClient")
		testkit.Lacks(t, library.Source, "FHAUTH_", finhub.RefreshPath, "refreshKey", "refresh_key", "main(", "__main__")

		_, err = code.WritePackage(language, profileOf("playground"), "a b")
		testkit.Fails(t, err, "no name for a library")
	}
}

func TestSecretsComeFromVariables(t *testing.T) {
	token := testkit.SessionToken(testkit.Noon, time.Hour, "key")
	profile := profileOf("integration")
	profile.Tenant = "0012345"
	profile.Password = "hunter22"
	profile.Proxy = "http://ada:proxy-pass@127.0.0.1:1"
	profile.Headers = transport.Headers{{Name: "X-Api-Key", Value: "gateway-key"}, {Name: "X-Team", Value: "payments"}}
	draft := flows.Draft{
		Method: "POST",
		Path:   "/api/v2/x?t=" + token,
		Body:   `{"newPassword":"next-pass"}`,
		Edits: []flows.HeaderEdit{
			{Name: "Authorization", Value: new("Bearer " + token)},
			{Name: "X-Note", Value: new("it is hunter22")},
		},
	}

	for _, language := range code.Languages() {
		client := write(t, language, profile, draft)
		testkit.Contains(t, client.Source, `"0012345"`, `"payments"`)
		testkit.Lacks(t, client.Source+strings.Join(client.Notes, ""),
			"hunter22", "proxy-pass", "gateway-key", "next-pass", token[:20], token[len(token)-20:])
		testkit.Equal(t, "the variables", client.Secrets, []string{
			"FHAUTH_PROXY", "FHAUTH_PASSWORD", "FHAUTH_HEADER_X_API_KEY", "FHAUTH_HEADER_X_NOTE",
			"FHAUTH_REQUEST_PATH", "FHAUTH_REQUEST_BODY",
		})
		testkit.Contains(t, client.Notes[0], "leaves out your change to Authorization")
	}
}

func TestWhatCannotBeWritten(t *testing.T) {
	for want, draft := range map[string]flows.Draft{
		"no value for {walletId}": {Method: "GET", Path: "/api/v2.1/wallets/{walletId}/balance"},
		"another host":            {Method: "GET", Path: "https://other.example/api/v2/x"},
		"no HTTP method":          {Method: `GET"`, Path: "/x"},
		"not UTF-8":               {Method: "POST", Path: "/x", Body: "\xff"},
		"too much":                {Method: "POST", Path: "/x", Body: strings.Repeat("a", 40_000)},
	} {
		_, err := code.Write(code.Languages()[0], profileOf("integration"), draft)
		testkit.Fails(t, err, want)
	}
}
