package flows_test

import (
	"strings"
	"testing"

	"fhauth/flows"
	"fhauth/session"
	"fhauth/session/testkit"
)

func TestOnlyThePathAndWholeStringsHaveParameters(t *testing.T) {
	draft := flows.Draft{
		Path: "/a/{one}/{pet-id}.json/{one}?q={query}",
		Body: `{"{key}" : "{two}", "text": "dear {name}", "quoted": "\"{inner}\"", "list": ["{three}", "{}"]}`,
	}
	testkit.Equal(t, "unfilled", strings.Join(flows.Unfilled(draft), " "), "one pet-id two three")
}

func TestAValueStaysOneSegmentOrOneString(t *testing.T) {
	draft := flows.Draft{Path: "/a/{id}/b?q={id}", Body: `{"id": "{id}"}`}
	cases := []struct{ value, path, body string }{
		{`x/../y?z#"`, "/a/x%2F..%2Fy%3Fz%23%22/b?q={id}", `{"id": "x/../y?z#\""}`},
		{"%2e%2e", "/a/%252e%252e/b?q={id}", `{"id": "%2e%2e"}`},
		{"{other}", "/a/%7Bother%7D/b?q={id}", `{"id": "\u007bother}"}`},
		{"..", draft.Path, `{"id": ".."}`},
		{".", draft.Path, `{"id": "."}`},
		{"", draft.Path, draft.Body},
	}
	for _, c := range cases {
		filled := flows.Fill(draft, "id", c.value)
		testkit.Equal(t, "path", filled.Path, c.path)
		testkit.Equal(t, "body", filled.Body, c.body)
	}
}

func TestPlaygroundsClientIDIsNoCustomer(t *testing.T) {
	s := session.Session{Kind: "sandbox", Settings: session.Settings{CustomerID: "typed"}}
	testkit.Equal(t, "in Sandbox", flows.FillPath(s, "/{customer_id}"), "/typed")

	s.Kind = "playground"
	testkit.Equal(t, "in Playground", flows.FillPath(s, "/{customerId}"), "/{customerId}")

	s.Reply = []session.Detail{{Name: "customerId", Value: "replied"}}
	testkit.Equal(t, "from the reply", flows.FillPath(s, "/{customerId}"), "/replied")
}

func TestTheSessionsOwnValuesAreFilledInAQueryToo(t *testing.T) {
	s := session.Session{Settings: session.Settings{Tenant: "a&b"}}
	testkit.Equal(t, "path", flows.FillPath(s, "/x?t={tenantId}&q={other}"), "/x?t=a%26b&q={other}")
}
