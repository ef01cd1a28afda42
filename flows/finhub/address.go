package finhub

import (
	"net/netip"
	"strings"
)

// APIPath is the part of a URL from /api/ on, without a gateway's prefix, the
// query or a trailing slash.
func APIPath(address string) string {
	_, path := splitAddress(address)
	if path != "" && path[0] != '/' {
		path = "/" + path
	}
	if start := strings.LastIndex(path, "/api/v2"); start >= 0 {
		path = path[start:]
	}

	path = strings.TrimRight(path, "/")
	if strings.HasSuffix(path, cardsPath) {
		return cardsPath
	}
	return path
}

// DoubledPrefix is the /api/v2 or the like that a URL has just before its APIPath, as when both
// the base URL and the path hold it. It is "" if there is none.
func DoubledPrefix(address string) string {
	_, path := splitAddress(address)
	before := strings.TrimRight(path[:max(strings.LastIndex(path, "/api/v2"), 0)], "/")
	for _, prefix := range []string{"/api/v2", "/api/v2.1", "/api"} {
		if strings.HasSuffix(before, prefix) {
			return prefix
		}
	}
	return ""
}

// splitAddress takes a URL apart without parsing it, since evidence has many that would not parse.
// With no scheme, all of it is the path. The query is left out.
func splitAddress(address string) (authority, path string) {
	address, _, _ = strings.Cut(address, "?")
	_, rest, hasScheme := strings.Cut(address, "://")
	if !hasScheme {
		return "", address
	}
	return cutAtSlash(rest)
}

func cutAtSlash(s string) (before, fromSlash string) {
	if i := strings.IndexByte(s, '/'); i >= 0 {
		return s[:i], s[i:]
	}
	return s, ""
}

// hostnameOf takes the user, the port and a final dot from a URL's authority.
func hostnameOf(authority string) string {
	host := authority[strings.LastIndexByte(authority, '@')+1:]
	if bracketed, isIPv6 := strings.CutPrefix(host, "["); isIPv6 {
		host, _, _ = strings.Cut(bracketed, "]")
		return host
	}

	host, _, _ = strings.Cut(host, ":")
	return strings.TrimSuffix(host, ".")
}

// IsLoopback reports a host that is this machine.
func IsLoopback(hostname string) bool {
	if strings.EqualFold(hostname, "localhost") {
		return true
	}
	if !strings.HasPrefix(hostname, "127.") && !strings.Contains(hostname, ":") {
		return false // a name, which is costly to parse for its error
	}

	address, err := netip.ParseAddr(hostname)
	return err == nil && address.IsLoopback()
}
