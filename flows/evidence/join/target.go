package join

import (
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

// urlVariable is Unknown, or a variable of a shell, a template or a format string.
var urlVariable = text.Pattern(capture.Unknown + `|\$?\{+[^{}]*\}+|\$\w+|%\w+%|<[^<>]*>`)

// maxTargetLength is how much of a URL is compared.
const maxTargetLength = 1024

// target is where a request went, as far as a URL shows it.
type target struct {
	host string // without its port; empty if unknown
	path string // empty if unknown, and may have Unknown in it
}

func parseTarget(url string) target {
	url = urlVariable().ReplaceAllString(url[:min(len(url), maxTargetLength)], capture.Unknown)
	url, _, _ = strings.Cut(url, "?")
	if _, rest, ok := strings.Cut(url, "://"); ok {
		url = rest
	}

	authority, path, _ := strings.Cut(url, "/")
	path = strings.TrimRight("/"+path, "/")
	if strings.Contains(authority, capture.Unknown) {
		return target{path: capture.Unknown + path} // a base URL may have a path of its own
	}

	host, _, _ := strings.Cut(authority[strings.LastIndexByte(authority, '@')+1:], ":")
	return target{host: strings.ToLower(host), path: path}
}

// detail ranks URLs by how much they show.
func (t target) detail() (score int) {
	for _, shown := range []bool{t.host != "", strings.Contains(t.path, "/"), isKnown(t.path)} {
		if shown {
			score++
		}
	}
	return score
}

// sameTarget reports that nothing which both requests show tells them apart.
func sameTarget(a, b transport.Request) bool {
	if isKnown(a.Method) && isKnown(b.Method) && !strings.EqualFold(a.Method, b.Method) {
		return false
	}

	first := parseTarget(a.URL)
	second := parseTarget(b.URL)
	if first.host != "" && second.host != "" && first.host != second.host {
		return false
	}
	isUnknown := first.path == "" || second.path == ""
	return isUnknown || pathFits(first.path, second.path) || pathFits(second.path, first.path)
}

// pathFits matches a path against a pattern in which Unknown stands for anything.
func pathFits(pattern, path string) bool {
	pieces := strings.Split(pattern, capture.Unknown)
	last := len(pieces) - 1
	rest, ok := strings.CutPrefix(path, pieces[0])
	if !ok || last == 0 {
		return ok && rest == ""
	}

	for _, piece := range pieces[1:last] {
		if _, rest, ok = strings.Cut(rest, piece); !ok {
			return false
		}
	}
	return strings.HasSuffix(rest, pieces[last])
}

func isKnown(value string) bool { return value != "" && !strings.Contains(value, capture.Unknown) }
