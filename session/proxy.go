package session

import "strings"

// ProxyPassword gives the span of the password in a proxy's address, which need
// not be complete or valid. The span is empty if there is none.
func ProxyPassword(address string) (start, end int) {
	if i := strings.Index(address, "://"); i >= 0 {
		start = i + len("://")
	}
	end = strings.LastIndexByte(address, '@')
	colon := strings.IndexByte(address[start:], ':')
	if colon < 0 || end < start+colon {
		return 0, 0
	}
	return start + colon + 1, end
}

// ProxyWithoutPassword gives a proxy's address with only the username left in it.
func ProxyWithoutPassword(address string) string {
	if start, end := ProxyPassword(address); start > 0 {
		return address[:start-1] + address[end:]
	}
	return address
}

// HasProxyPassword reports a password in the proxy's address.
func (s Settings) HasProxyPassword() bool { return ProxyWithoutPassword(s.Proxy) != s.Proxy }

// DropProxyPassword makes a session fit for a file that is not encrypted.
func (s *Session) DropProxyPassword() {
	s.Settings.Proxy = ProxyWithoutPassword(s.Settings.Proxy)
	s.Configured.Proxy = ProxyWithoutPassword(s.Configured.Proxy)
}
