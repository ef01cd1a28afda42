package finhub

import (
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"
)

// ChangingGets are the paths at which a GET changes state. They may hold {parameters}.
var ChangingGets = []string{"/api/v2.1/consent/verification/verify/{token}"}

// IsCall reports any request but a sign-in, a refresh or a sign-out.
func IsCall(method, address string) bool {
	endsSession := method == http.MethodDelete && IsSessionPath(APIPath(address))
	return !endsSession && !IsAuthentication(address)
}

// IsWrite reports a call that may change state, and so must be sent only once.
func IsWrite(method, address string) bool {
	switch method {
	case http.MethodHead, http.MethodOptions:
		return false
	case http.MethodGet:
		return isChangingGet(address)
	}
	return IsCall(method, address)
}

// isChangingGet errs towards yes on how the path is spelt.
func isChangingGet(address string) bool {
	spelt := APIPath(address)
	if plain, err := url.PathUnescape(spelt); err == nil {
		spelt = plain
	}
	spelt = strings.ToLower(path.Clean(spelt))

	return slices.ContainsFunc(ChangingGets, func(pattern string) bool {
		start, _, _ := strings.Cut(strings.ToLower(pattern), "{")
		return strings.Contains(spelt, start)
	})
}
