package catalogue

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"

	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/testkit"
)

func TestTheBuiltInListHoldsTogether(t *testing.T) {
	var l list
	testkit.Must(t, toml.NewDecoder(strings.NewReader(finHubList)).DisallowUnknownFields().Decode(&l))

	placeholder := regexp.MustCompile(`\{([\w-]+)\}`)
	used := map[string]bool{}
	calls := map[string]bool{}
	for _, e := range BuiltIn(true).Endpoints {
		call := e.Method + " " + e.Path
		testkit.Equal(t, call+" is listed twice", calls[call], false)
		calls[call] = true

		testkit.Equal(t, call+" has a method", slices.Contains(transport.Methods, e.Method), true)
		testkit.Equal(t, call+" has a summary", e.Summary != "", true)
		testkit.Equal(t, call+" has a valid body", e.Body == nil || json.Valid(e.Body), true)
		testkit.Equal(t, call+" invents a body", e.Body != nil && slices.Contains(e.Undocumented, BodyPart), false)
		testkit.Equal(t, call+" signs in or out", finhub.IsAuthentication(e.Path) || finhub.IsSessionPath(e.Path), false)

		for _, match := range placeholder.FindAllStringSubmatch(e.Path, -1) {
			isIt := func(p Parameter) bool { return p.Name == match[1] && p.In == InPath }
			testkit.Equal(t, call+" lists "+match[0], slices.ContainsFunc(e.Parameters, isIt), true)
		}
		for _, match := range placeholder.FindAllStringSubmatch(string(e.Body), -1) {
			used[match[1]] = true
		}
		for _, p := range e.Parameters {
			used[p.Name] = true
		}
	}

	declared := map[string]bool{}
	for name := range l.Parameters {
		declared[name] = true
	}
	testkit.Equal(t, "the parameters that are used, against those declared", used, declared)
}

func TestTheDemosOwnRoutesAreOnlyForTheDemo(t *testing.T) {
	testkit.Equal(t, "with", len(BuiltIn(true).Search("whoami")), 1)
	testkit.Equal(t, "without", len(BuiltIn(false).Search("whoami")), 0)
}

func TestSearchTakesAnyWordsInAnyOrder(t *testing.T) {
	for words, want := range map[string]string{
		"":                  "/api/v2.1/wallets/customer/{customerId}",
		"BALANCE":           "/api/v2.1/wallets/{walletId}/balance",
		"transfer  execute": "/api/v2.1/fintrans/{accountId}/types/{operationType}/execute",
		"director delete":   "/api/v2.1/customer/organization/{organizationId}/directors/{directorId}",
		"cards money":       "/api/v2.1/fincard/virtual/card/deposit",
	} {
		testkit.Equal(t, words, BuiltIn(false).Search(words)[0].Path, want)
	}
	testkit.Equal(t, "no match", len(BuiltIn(false).Search("balance", "giraffe")), 0)
}

func TestMatchPrefersALiteralSegment(t *testing.T) {
	c := &Catalogue{Endpoints: []Endpoint{
		{Method: "GET", Path: "/wallets/{id}"},
		{Method: "GET", Path: "/wallets/mine"},
	}}

	e, values := c.Match("get", "/wallets/w-1?full=true")
	testkit.Equal(t, "the endpoint", e.Path, "/wallets/{id}")
	testkit.Equal(t, "its values", values, map[string]string{"id": "w-1"})

	e, _ = c.Match("GET", "/wallets/mine")
	testkit.Equal(t, "the endpoint", e.Path, "/wallets/mine")

	e, _ = c.Match("POST", "/wallets/mine")
	testkit.Equal(t, "another method", e == nil, true)
}

func TestAStartingBodyIsLaidOut(t *testing.T) {
	body := BuiltIn(false).Search("execute prepared")[0].StartingBody()
	testkit.Equal(t, "its start", strings.Split(body, "\n")[:2], []string{"{", `  "preparedOrderId": "{preparedOrderId}",`})
}
