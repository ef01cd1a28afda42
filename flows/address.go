package flows

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"net/url"
	"slices"
	"strconv"
	"strings"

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
	case err != nil || base.Hostname() == "" || base.Scheme != "http" && base.Scheme != "https" || !validPort(base.Port()):
		return nil, errors.New("the base URL is no web address; write it as https://host or https://host:port/prefix")
	case base.User != nil:
		return nil, errors.New("the base URL holds a username or password; take them out")
	case base.RawQuery != "" || base.Fragment != "":
		return nil, errors.New("the base URL holds a ? or # part; take it out")
	}
	prefix := base.Path + "/"
	for _, api := range []string{"/api/v2/", V21} {
		prefix, _, _ = strings.Cut(prefix, api)
	}
	return &url.URL{Scheme: base.Scheme, Host: hostOf(base), Path: strings.TrimRight(prefix, "/")}, nil
}

func validPort(port string) bool {
	_, err := strconv.ParseUint(port, 10, 16)
	return port == "" || err == nil
}

// hostOf spells the host and port of an origin in one way.
func hostOf(u *url.URL) string {
	usual := ":443"
	if u.Scheme == "http" {
		usual = ":80"
	}
	return strings.TrimSuffix(strings.ToLower(u.Host), usual)
}

// IsLoopback reports a host that is this machine.
func IsLoopback(hostname string) bool {
	address, err := netip.ParseAddr(hostname)
	return strings.EqualFold(hostname, "localhost") || err == nil && address.IsLoopback()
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
	origin, prefix := base.Scheme+"://"+base.Host, base.EscapedPath()
	foreign := fmt.Errorf("the token goes only to %s, and this names another host or port; give a path that starts with one /", origin)
	path, _, _ := strings.Cut(strings.ReplaceAll(target, `\`, "/"), "?")
	switch scheme, _, full := strings.Cut(path, "://"); {
	case strings.HasPrefix(path, "//"):
		return "", foreign
	case full && !strings.Contains(scheme, "/"):
		u, err := url.Parse(percentEncode(target))
		if err != nil || u.User != nil || u.Scheme != base.Scheme || hostOf(u) != base.Host {
			return "", foreign
		}
		return origin + u.RequestURI(), nil
	case target == "":
		return "", errors.New("the path is empty; give one such as /api/v2.1/wallets/customer/ID")
	}
	return origin + prefix + "/" + percentEncode(strings.TrimPrefix(target, "/")), nil
}

// percentEncode escapes only what a URL cannot hold, and leaves escapes alone.
func percentEncode(s string) string {
	var out strings.Builder
	for i := range len(s) {
		_, err := url.PathUnescape(s[i:min(i+3, len(s))])
		if c := s[i]; c <= ' ' || c >= 0x7f || strings.IndexByte("\"<>\\^`{|}", c) >= 0 || c == '%' && err != nil {
			fmt.Fprintf(&out, "%%%02X", c)
		} else {
			out.WriteByte(c)
		}
	}
	return out.String()
}

// APIPath is the part of a URL from /api/ on, without a gateway's prefix, the
// query or a trailing slash.
func APIPath(address string) string {
	address, _, _ = strings.Cut(address, "?")
	if _, rest, ok := strings.Cut(address, "://"); ok {
		_, address, _ = strings.Cut(rest, "/")
	}
	address = "/" + strings.TrimPrefix(address, "/")
	return strings.TrimRight(address[max(strings.LastIndex(address, "/api/v2"), 0):], "/")
}

// Matches reports whether path is the route's, whatever its parameters hold.
func (r Route) Matches(path string) bool {
	want, got := strings.Split(r.Path, "/"), strings.Split(path, "/")
	if len(want) != len(got) {
		return false
	}
	for i := range want {
		if want[i] != got[i] && !strings.HasPrefix(want[i], "{") {
			return false
		}
	}
	return true
}

// fillPath replaces each {parameter} that value has something for.
func fillPath(path string, value func(*Field) string) string {
	for _, f := range Fields {
		if name := "{" + f.WireName + "}"; f.WireName != "" && !f.Secret && strings.Contains(path, name) {
			path = strings.ReplaceAll(path, name, cmp.Or(url.PathEscape(value(f)), name))
		}
	}
	return path
}

// IsAuthentication reports a URL that signs in, refreshes or signs out, and whose
// reply may therefore hold tokens.
func IsAuthentication(address string) bool {
	path := APIPath(address)
	return path == RefreshPath || path == SignOutPath || slices.ContainsFunc(Environments, func(e *Environment) bool {
		return slices.ContainsFunc(e.Routes, func(r Route) bool { return r.Matches(path) })
	})
}
