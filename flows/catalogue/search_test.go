package catalogue

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"
	"testing"

	"fhauth/session/testkit"
)

// leadsWith checks each phrase's first result against a pattern for "METHOD path".
func leadsWith(t *testing.T, c *Catalogue, wants map[string]string) {
	t.Helper()
	for phrase, want := range wants {
		first := "nothing"
		if found := c.Search(phrase); len(found) > 0 {
			first = found[0].Method + " " + found[0].Path
		}
		if !regexp.MustCompile(want + "$").MatchString(first) {
			t.Errorf("%q leads with %s, want %s", phrase, first, want)
		}
	}
}

func TestANewcomersWordsLeadWithWhatWasMeant(t *testing.T) {
	leadsWith(t, BuiltIn(false), map[string]string{
		"create customer":     "individual/registration",
		"send money":          "fintrans/.*/prepare",
		"payment":             "fintrans/.*/prepare",
		"iban":                "POST .*fintrans/.*/beneficiaries",
		"sepa":                "fintrans/.*/prepare",
		"balance":             "GET .*/balance",
		"new company":         "organization/registration",
		"kyc":                 "POST .*(/verifications|individual/.*/verification)",
		"card pin":            "card/info/sensitive",
		"payee":               "fintrans/.*/beneficiaries",
		"statement":           "wallets/(customer-)?transactions",
		"log out":             "nothing",
		"add beneficiary":     "POST .*fintrans/.*/beneficiaries",
		"list accounts":       "wallets/customer/{customerId}",
		"transaction history": "wallets/(customer-)?transactions",
		"payment status":      "orders/{orderId}",
		"top up":              "fintrans/.*/prepare",
		"withdraw":            "fintrans/.*/prepare",
		"new card":            "v2/openCard",
		"forgot password":     "login/reset",
		"2fa":                 "createTFAOption",
		"upload passport":     "POST .*(individual|verifications)/.*/documents",
		"delete webhook":      "DELETE .*subscriptions/{id}",
		"accept terms":        "individual/.*/consents/{consentType}",
		"make a payment":      "fintrans/.*/prepare",
		"check my balance":    "GET .*/balance",
		"execute":             "fintrans/.*/execute",
		"wallet":              "wallets/customer/{customerId}",
		"activating a user":   "individual/{customerId}/activation",
	})
}

func TestSearchNeedsNoKeywords(t *testing.T) {
	leadsWith(t, &Catalogue{Endpoints: []Endpoint{
		{Method: "GET", Path: "/customers/{id}/invoices", Summary: "Invoices of a customer"},
		{Method: "GET", Path: "/customers"},
		{Method: "POST", Path: "/customers/{id}/bankAccounts", Body: json.RawMessage(`{"details": {"iban": ""}}`)},
		{Method: "POST", Path: "/customers"},
		{Method: "DELETE", Path: "/customers/{id}"},
		{Method: "PATCH", Path: "/companies/{id}", Summary: "Updates a company"},
		{Method: "GET", Path: "/счета", Summary: "Список счетов"},
	}}, map[string]string{
		"create customer":      "POST /customers",
		"list the customers":   "GET /customers",
		"remove a customer":    "DELETE /customers/{id}",
		"IBAN":                 "bankAccounts",
		"new bank account":     "bankAccounts",
		"editing companies":    "PATCH /companies/{id}",
		"customer's invoicing": "invoices",
		"список":               "счета",
		"create giraffe":       "nothing",
		"???":                  "nothing",
	})
}

func TestAnyPieceOfAnEndpointsLineFindsIt(t *testing.T) {
	c := BuiltIn(true)
	for _, e := range c.Endpoints {
		isIt := func(other Endpoint) bool { return other.Method == e.Method && other.Path == e.Path }
		for _, piece := range []string{e.Group, e.Method + " " + e.Path, e.Path[7:], strings.ToUpper(e.Summary[1:9])} {
			testkit.Equal(t, piece+" finds "+e.Path, slices.ContainsFunc(c.Search(piece), isIt), true)
		}
		testkit.Equal(t, e.Path+" leads for its own title", isIt(c.Search(e.Summary)[0]), true)
		testkit.Equal(t, e.Path+" leads for its own path", isIt(c.Search(e.Method, e.Path)[0]), true)
	}
}
