package flows

import (
	"errors"
	"fmt"
	"net/url"
	"strconv"
	"strings"

	"fhauth/flows/finhub"
	"fhauth/session/text"
)

// parseBaseURL reads a base URL as people type it: with no scheme, a trailing
// slash, or the start of an API path. A gateway's prefix before that is kept.
func parseBaseURL(typed string) (*url.URL, error) {
	typed = strings.TrimSpace(typed)
	if !strings.Contains(typed, "://") {
		typed = "https://" + typed
	}

	base, err := url.Parse(typed)
	switch {
	case err != nil || !isWebAddress(base):
		return nil, errors.New("the base URL is no web address; write it as https://host or https://host:port/prefix")
	case base.User != nil:
		return nil, errors.New("the base URL holds a username or password; take them out")
	case base.RawQuery != "" || base.Fragment != "":
		return nil, errors.New("the base URL holds a ? or # part; take it out")
	}

	prefix := base.Path + "/"
	for _, api := range []string{"/api/v2/", finhub.V21Prefix} {
		prefix, _, _ = strings.Cut(prefix, api)
	}
	return &url.URL{Scheme: base.Scheme, Host: canonicalHost(base), Path: strings.TrimRight(prefix, "/")}, nil
}

func isWebAddress(u *url.URL) bool {
	isHTTP := u.Scheme == "http" || u.Scheme == "https"
	return isHTTP && u.Hostname() != "" && validPort(u.Port())
}

func validPort(port string) bool {
	if port == "" {
		return true
	}
	_, err := strconv.ParseUint(port, 10, 16)
	return err == nil
}

// canonicalHost spells the host and port of an origin in one way.
func canonicalHost(u *url.URL) string {
	defaultPort := ":443"
	if u.Scheme == "http" {
		defaultPort = ":80"
	}
	return strings.TrimSuffix(strings.ToLower(u.Host), defaultPort)
}

// resolve turns a path, or a full URL, into a URL at the base's origin. A token
// goes nowhere else.
func resolve(baseURL, target string) (string, error) {
	base, err := parseBaseURL(baseURL)
	if err != nil {
		return "", err
	}

	target, _, _ = strings.Cut(strings.TrimSpace(target), "#")
	if strings.ContainsFunc(target, text.Unsafe) {
		return "", errors.New("the path holds a line break or a control character; take it out")
	}
	if target == "" {
		return "", errors.New("the path is empty; give one such as /api/v2.1/wallets/customer/ID")
	}

	origin := base.Scheme + "://" + base.Host
	path, _, _ := strings.Cut(strings.ReplaceAll(target, `\`, "/"), "?")
	if strings.HasPrefix(path, "//") {
		return "", otherOriginError(origin)
	}

	scheme, _, found := strings.Cut(path, "://")
	isFullURL := found && !strings.Contains(scheme, "/")
	if !isFullURL {
		return origin + base.EscapedPath() + "/" + percentEncode(strings.TrimPrefix(target, "/")), nil
	}

	u, err := url.Parse(percentEncode(target))
	if err != nil || u.User != nil {
		return "", otherOriginError(origin)
	}
	if u.Scheme != base.Scheme || canonicalHost(u) != base.Host {
		return "", otherOriginError(origin)
	}
	return origin + u.RequestURI(), nil
}

// PathBelowBase gives what to put after the base URL to reach a path or a full URL.
func (p *Profile) PathBelowBase(target string) (string, error) {
	base, err := p.Base()
	if err != nil {
		return "", err
	}
	address, err := resolve(p.BaseURL, target)
	if err != nil {
		return "", err
	}

	path, isBelow := strings.CutPrefix(address, base.String()+"/")
	if !isBelow {
		return "", fmt.Errorf("that URL is not below the base URL, %s; give a path", base)
	}
	return "/" + path, nil
}

func otherOriginError(origin string) error {
	return fmt.Errorf("the token goes only to %s, and this names another host or port; "+
		"give a path that starts with one /", origin)
}

// percentEncode escapes only what a URL cannot hold, and leaves escapes alone.
func percentEncode(s string) string {
	var out strings.Builder
	for i := range len(s) {
		if needsEscape(s[i:]) {
			fmt.Fprintf(&out, "%%%02X", s[i])
		} else {
			out.WriteByte(s[i])
		}
	}
	return out.String()
}

// needsEscape reports whether a URL cannot hold the first byte of s.
func needsEscape(s string) bool {
	c := s[0]
	if c == '%' {
		escape := s[:min(len(s), len("%00"))]
		_, err := url.PathUnescape(escape)
		return err != nil
	}

	printable := c > ' ' && c <= '~'
	return !printable || strings.IndexByte("\"<>\\^`{|}", c) >= 0
}
