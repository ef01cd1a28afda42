package catalogue

import (
	"slices"
	"strings"
	"unicode"

	"fhauth/session/text"
)

// IDName is the name to look up for a parameter of this path. It is the
// parameter's own, but the {id} of /orders/{id} is an order's.
func IDName(path, parameter string) string {
	before, _, found := strings.Cut(path, "/{"+parameter+"}")
	if !found || text.FoldName(parameter) != "id" {
		return parameter
	}

	names := idNames(resourceOf(before))
	if len(names) == 0 {
		return parameter
	}
	return names[0]
}

// idNames gives the folded names of a resource's ID: for "payment-consents",
// paymentconsentid and consentid.
func idNames(resource string) []string {
	if resource == "" {
		return nil
	}

	names := []string{singular(text.FoldName(resource)) + "id"}
	startsWord := func(r rune) bool { return r == '-' || r == '_' || unicode.IsUpper(r) }
	if last := strings.LastIndexFunc(resource, startsWord); last > 0 && last < len(resource)-1 {
		names = append(names, singular(text.FoldName(resource[last:]))+"id")
	}
	return names
}

// resourceOf guesses what a path is about, from its last run of words: "wallets"
// for /wallets/customer/7, and "wallet" for /customers/7/wallet.
func resourceOf(path string) string {
	path, _, _ = strings.Cut(path, "?")
	if strings.HasSuffix(path, "/customer/individual/registration") {
		return "customer"
	}

	var last string
	for _, segment := range slices.Backward(strings.Split(path, "/")) {
		isValue := strings.ContainsAny(segment, "0123456789{%@:")
		switch {
		case isValue && last != "":
			return last
		case isValue || namesNoResource(segment):
		case singular(segment) != segment:
			return segment
		case last == "":
			last = segment
		}
	}
	return last
}

func namesNoResource(segment string) bool {
	words := []string{"", "api", "types", "search", "list", "all", "me", "current", "create", "new", "details"}
	return slices.Contains(words, strings.ToLower(segment)) || strings.HasPrefix(segment, "findBy")
}

// isEnvelope reports a member that only wraps what was asked for.
func isEnvelope(name string) bool {
	wrappers := []string{
		"data", "items", "records", "content", "result", "results", "list", "rows", "value", "values", "payload",
		"response", "body", "entries", "elements", "embedded", "edges", "node", "nodes", "page",
	}
	return slices.Contains(wrappers, text.FoldName(name))
}

func singular(noun string) string {
	endsIn := func(endings ...string) bool {
		return slices.ContainsFunc(endings, func(ending string) bool { return strings.HasSuffix(noun, ending) })
	}

	switch {
	case endsIn("ss", "us", "sis"):
		return noun
	case endsIn("ies") && !endsIn("movies", "cookies"):
		return strings.TrimSuffix(noun, "ies") + "y"
	case endsIn("sses", "xes", "ches", "shes", "statuses", "aliases"):
		return strings.TrimSuffix(noun, "es")
	}
	return strings.TrimSuffix(noun, "s")
}
