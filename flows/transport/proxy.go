package transport

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// Neither error repeats the address, which may hold a password.
var (
	errProxyAddress = errors.New("the proxy's address is no URL; write it as http://user:password@host:port, " +
		"with any of / # ? % in the password percent-encoded")
	errProxyVariable = errors.New("HTTPS_PROXY or HTTP_PROXY holds no usable URL")
)

// ParseProxy reads a proxy's address, where http:// may be left out.
func ParseProxy(address string) (*url.URL, error) {
	if !strings.Contains(address, "://") {
		address = "http://" + address
	}

	proxy, err := url.Parse(address)
	if err != nil || proxy.Hostname() == "" {
		return nil, errProxyAddress
	}

	knownScheme := slices.Contains([]string{"http", "https", "socks5", "socks5h"}, proxy.Scheme)
	unescapedPassword := strings.Contains(proxy.Path+proxy.RawQuery+proxy.Fragment, "@")
	if !knownScheme || unescapedPassword {
		return nil, errProxyAddress
	}
	return proxy, nil
}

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

// WithoutPassword gives a proxy's address with only the username left in it.
func WithoutPassword(address string) string {
	if start, end := ProxyPassword(address); start > 0 {
		return address[:start-1] + address[end:]
	}
	return address
}

// ProxyFor names the proxy that a request to target would go through, without
// its credentials, or gives "".
func (c *Client) ProxyFor(target *url.URL) string {
	if proxy, _ := c.transport.Proxy(&http.Request{URL: target}); proxy != nil {
		return proxy.Host
	}
	return ""
}

// proxyFunc uses a proxy that was named for every address. The variables follow
// Go's rules, under which loopback is always reached directly.
func proxyFunc(address string) (func(*http.Request) (*url.URL, error), error) {
	if address != "" {
		proxy, err := ParseProxy(address)
		return http.ProxyURL(proxy), err
	}

	return func(request *http.Request) (*url.URL, error) {
		proxy, err := http.ProxyFromEnvironment(request)
		if proxy != nil {
			proxy, err = ParseProxy(proxy.String())
		}
		if err != nil {
			return nil, errProxyVariable
		}
		return proxy, nil
	}, nil
}

// tunnelError is a proxy's refusal to open a tunnel.
type tunnelError struct{ status int }

func (e tunnelError) Error() string {
	response := Response{Status: e.status}
	return response.StatusLine()
}

func checkTunnel(_ context.Context, _ *url.URL, _ *http.Request, response *http.Response) error {
	if response.StatusCode != http.StatusOK {
		return tunnelError{response.StatusCode}
	}
	return nil
}
