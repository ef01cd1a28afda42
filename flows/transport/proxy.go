package transport

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strings"

	"golang.org/x/net/http/httpproxy"
)

// It does not repeat the address, which may hold a password.
const proxyForm = "write it as http://user:password@host:port, with any of / # ? % in the password percent-encoded"

var errProxyAddress = errors.New("the proxy's address is no URL; " + proxyForm)

// proxyVariableError names a variable that cannot be used.
type proxyVariableError struct{ name string }

func (e proxyVariableError) Error() string {
	return "the proxy that is set for all programs (" + e.name + ") is no usable URL, so nothing was sent; " + proxyForm
}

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

	// Go would pass over a variable that it cannot read and connect directly, so it is
	// asked only whether a proxy applies.
	const anyProxy = "proxy.invalid"
	variables := httpproxy.FromEnvironment()
	exemptions := httpproxy.Config{HTTPProxy: anyProxy, HTTPSProxy: anyProxy, NoProxy: variables.NoProxy}
	applies := exemptions.ProxyFunc()

	return func(request *http.Request) (*url.URL, error) {
		name := strings.ToUpper(request.URL.Scheme) + "_PROXY"
		if os.Getenv(name) == "" {
			name = strings.ToLower(name)
		}
		address := strings.TrimSpace(os.Getenv(name))
		if placeholder, _ := applies(request.URL); placeholder == nil || address == "" {
			return nil, nil
		}

		proxy, err := ParseProxy(address)
		if err != nil {
			return nil, proxyVariableError{name}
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
