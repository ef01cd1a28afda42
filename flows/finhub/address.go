package finhub

import (
	"net/netip"
	"strings"
)

// APIPath is the part of a URL from /api/ on, without a gateway's prefix, the
// query or a trailing slash.
func APIPath(address string) string {
	address, _, _ = strings.Cut(address, "?")
	if _, rest, ok := strings.Cut(address, "://"); ok {
		_, address, _ = strings.Cut(rest, "/")
	}
	address = "/" + strings.TrimPrefix(address, "/")
	if start := strings.LastIndex(address, "/api/v2"); start >= 0 {
		address = address[start:]
	}

	address = strings.TrimRight(address, "/")
	if strings.HasSuffix(address, cardsPath) {
		return cardsPath
	}
	return address
}

// IsLoopback reports a host that is this machine.
func IsLoopback(hostname string) bool {
	if strings.EqualFold(hostname, "localhost") {
		return true
	}
	address, err := netip.ParseAddr(hostname)
	return err == nil && address.IsLoopback()
}
