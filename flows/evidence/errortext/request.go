package errortext

import (
	"strings"

	"fhauth/flows/transport"
	"fhauth/session/text"
)

var (
	// urllib3 gives the URL in pieces.
	connectionPool = text.Pattern(`(HTTPS?)ConnectionPool\(host='([^']+)', port=(\d+)\): ` +
		`Max retries exceeded with url: (\S+)`)
	nginxRequest = text.Pattern(`request: "([A-Z]+) (\S+) HTTP/[\d.]+"(?:, upstream: "([^"]+)")?`)
	// Only the usual methods, since "connect to" is none.
	webAddress = text.Pattern(`(?:\b(?i:(` + strings.Join(transport.Methods, "|") + `))` +
		`\]?(?: request for| to)? ["\[]?)?` +
		"(https?://[^\\s\"'`<>\\]\\\\]+)")
	// Clients link to their manuals from their errors.
	manual = text.Pattern(`^https?://(?:curl\.(?:haxx\.)?se|developer\.mozilla\.org|httpstatuses\.com|` +
		`[\w.]*readthedocs\.io|[\w.]*microsoft\.com|aka\.ms|github\.com|nodejs\.org)/`)
)

// FindRequest gives the method and the URL that an error names, as far as it does.
func FindRequest(line string) transport.Request {
	line = clip(line)
	if match := connectionPool().FindStringSubmatch(line); match != nil {
		return transport.Request{URL: poolURL(strings.ToLower(match[1]), match[2], match[3], match[4])}
	}
	if match := nginxRequest().FindStringSubmatch(line); match != nil {
		if match[3] != "" {
			return transport.Request{Method: match[1], URL: match[3]}
		}
		return transport.Request{Method: match[1], URL: match[2]}
	}

	// A URL in the server's body is not the request's.
	line, _, _ = strings.Cut(line, `{"`)
	for _, match := range webAddress().FindAllStringSubmatch(line, -1) {
		address := trimPunctuation(match[2])
		_, path, _ := strings.Cut(strings.SplitN(match[2], "://", 2)[1], "/")
		// An origin on its own is as often a proxy's or a page's.
		if strings.Trim(path, ".,:;)") != "" && !manual().MatchString(address) {
			return transport.Request{Method: strings.ToUpper(match[1]), URL: address}
		}
	}
	return transport.Request{}
}

func poolURL(scheme, host, port, target string) string {
	if !strings.HasPrefix(target, "/") {
		return target // the pool is a proxy's
	}

	isDefaultPort := (scheme == "https" && port == "443") || (scheme == "http" && port == "80")
	if !isDefaultPort {
		host += ":" + port
	}
	return scheme + "://" + host + target
}

// trimPunctuation takes off what the sentence put after a URL, but not the brace of a placeholder.
func trimPunctuation(address string) string {
	address = strings.TrimRight(address, ".,:;)")
	if strings.Count(address, "}") > strings.Count(address, "{") {
		return strings.TrimSuffix(address, "}")
	}
	return address
}
