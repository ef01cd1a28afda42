package source

import (
	"slices"
	"strings"
	"sync"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

var (
	apiPaths = []string{"/api/v2/", "/api/v2.1/", "/api/auth/login", "/oauth/token", "/oauth2/token"}

	// The fields of a sign-in, a refresh and a sign-out.
	bodyFields = strings.Fields("username password accountType grantType customerId customerKey customerSecret " +
		"tenantKey tenantSecret email tenantId client_id client_secret userSessionToken internalTokenKey")

	// Headers that are HTTP's own, and say nothing of whose request it is.
	commonHeaders = strings.Fields("authorization content-type user-agent accept accept-encoding content-length " +
		"cookie retry-after www-authenticate x-forwarded-for x-request-id x-correlation-id sec-ch-ua-platform")
)

// protocolHeaders are the letters of each header in the protocol's tables.
var protocolHeaders = sync.OnceValue(func() (names []string) {
	for _, env := range finhub.Environments {
		for _, rule := range env.Headers() {
			for _, name := range append([]string{rule.Name}, rule.Aliases...) {
				names = append(names, headerLetters(name))
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
})

// namesProtocol spares the reading of a text that cannot hold an exchange.
func namesProtocol(content string) bool {
	return finhub.Mentions(content) || strings.Contains(content, "api/v2") // after a base URL that ends in a slash
}

func containsAnyOf(s string, parts []string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(s, part) })
}

// nameLetters is a name without its case and its separators.
func nameLetters(name string) string {
	const longestName = 64
	return strings.Map(func(r rune) rune {
		switch {
		case r == '-' || r == '_' || r == ' ' || r == ':':
			return -1
		case 'A' <= r && r <= 'Z':
			return r + 'a' - 'A'
		}
		return r
	}, name[:min(len(name), longestName)])
}

func headerLetters(name string) string { return strings.TrimPrefix(nameLetters(name), "x") }

var headerShape = text.Pattern(`^[A-Za-z][\w-]{1,60} ?$`)

// isHeaderName reports a name that can only be a header's, wherever it stands.
func isHeaderName(name string) bool {
	lower := strings.ToLower(name)
	if slices.Contains(commonHeaders, lower) {
		return true
	}
	isPrefixed := strings.HasPrefix(lower, "x-") && headerShape().MatchString(name)
	return isPrefixed || (strings.Index(name, "-") > 0 && mayBeHeaderName(name))
}

// mayBeHeaderName reports one of FinHub's headers, or a near misspelling of one.
func mayBeHeaderName(name string) bool {
	const shortest = len("platform") - 1
	if len(name) < shortest {
		return false
	}

	letters := headerLetters(name)
	return slices.ContainsFunc(protocolHeaders(), func(known string) bool { return isOneSlipFrom(letters, known) })
}

// isOneSlipFrom allows a letter that is wrong, missing or extra, or two that changed places.
func isOneSlipFrom(a, b string) bool {
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for a != "" && b != "" && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	isSwap := len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
	return isSwap || (len(a) <= 1 && len(b) <= 1)
}

var fieldsByLetters = sync.OnceValue(func() map[string]string {
	fields := map[string]string{}
	for _, field := range bodyFields {
		fields[nameLetters(field)] = field
	}
	return fields
})

// fieldNamed gives the protocol's spelling of a body's field, or "".
func fieldNamed(name string) string { return fieldsByLetters()[nameLetters(name)] }

func isProtocolName(name string) bool {
	return name != "" && (isHeaderName(name) || mayBeHeaderName(name) || fieldNamed(name) != "") &&
		headerShape().MatchString(name)
}

// isAddress reports a URL or a path, which may start with a variable.
func isAddress(value string) bool {
	for _, start := range []string{"http://", "https://", "/", "api/", capture.Unknown, "{", "${"} {
		if strings.HasPrefix(value, start) {
			return !strings.ContainsAny(value, " \t\r\n") && !strings.HasPrefix(value, `{"`)
		}
	}
	return false
}

// isAPIAddress reports a URL or a path that may lead to one of FinHub's endpoints. Its headers may settle that.
func isAPIAddress(value string) bool {
	if !isAddress(value) || !strings.Contains(value, "/") {
		return false
	}
	path := finhub.APIPath(value)
	if path == "" || isAPIRoot(path) {
		return false
	}
	return containsAnyOf(path, apiPaths) || finhub.Owns(transport.Request{URL: value}, nil) == finhub.Own
}

func isAPIRoot(address string) bool {
	address = strings.TrimRight(address, "/")
	return strings.HasSuffix(address, "/api/v2") || strings.HasSuffix(address, "/api/v2.1") ||
		strings.HasSuffix(address, "/api")
}

// isBaseURL reports a URL that a path is still to be put after.
func isBaseURL(value string) bool {
	isURL := strings.HasPrefix(value, "http://") || strings.HasPrefix(value, "https://")
	return isURL && isAddress(value) && (finhub.APIPath(value) == "" || isAPIRoot(value))
}

// methodNamed gives the HTTP method that a word spells, or "".
func methodNamed(word string) string {
	if method := strings.ToUpper(word[:min(len(word), 8)]); slices.Contains(transport.Methods, method) {
		return method
	}
	return ""
}
