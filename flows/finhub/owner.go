package finhub

import (
	"bytes"
	"encoding/base64"
	"net/http"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/tidwall/gjson"

	"fhauth/flows/transport"
	"fhauth/session/text"
)

// Ownership says whether an exchange is a call to FinHub's API.
type Ownership int

// The answers.
const (
	Unclear Ownership = iota // nothing that is shown tells either way
	Foreign                  // someone else's, or no call to an API: not to be judged
	Own                      // FinHub's
)

// maxSignBytes is as much of a body as is searched for a sign of FinHub.
const maxSignBytes = 4 << 10

// ownPaths are those that make a request FinHub's at any host. The rest of /api/v2/ does not:
// help desks and trackers have it too, and /api/v2/organizations, though with no shareholders.
var ownPaths = []string{V21Prefix, "/api/v2/auth/", "/api/v2/wallet", "/api/v2/session/", "/api/v2/demo/"}

// pathsBelowBase start the paths of a client that logs them without their base.
var pathsBelowBase = []string{"/auth/", "/wallet"}

var assetExtensions = []string{
	".js", ".mjs", ".css", ".map", ".html", ".png", ".jpg", ".jpeg", ".gif", ".svg", ".ico", ".webp", ".woff", ".woff2",
	".ttf",
}

// Owns says whose an exchange is. Any one of FinHub's hosts, paths, headers, fields, claims or error
// codes makes it FinHub's. Any part of the request may be missing, and the response may be nil.
func Owns(request transport.Request, response *transport.Response) Ownership {
	to := placeOf(request.URL)
	hasOwnHeader := slices.ContainsFunc(request.Headers, func(h transport.Header) bool { return IsOwnHeader(h.Name) })
	switch {
	case isPreflight(request, hasOwnHeader), to.isDocumentation(), to.isAsset():
		return Foreign
	case hasOwnHeader, to.isFinHubs():
		return Own
	case isOwnToken(request.Headers.Get(AuthorizationHeader)), hasOwnField(request.Body):
		return Own
	case response != nil && isOwnReply(response.Body, to):
		return Own
	case to.mayBeFinHubs():
		return Unclear
	case to.path == "" && request.Method == "":
		return Unclear // all that a failed connection shows is a host, which may be a gateway or misspelt
	}
	return Foreign
}

// resources start the names of what FinHub's pages and catalogue have below the API's version.
var resources = []string{
	"account", "balance", "beneficiar", "card", "consent", "customer", "fintrans", "payment", "transaction", "transfer",
}

// NamesResource reports an APIPath that FinHub could well serve, though it is not FinHub's alone.
func NamesResource(path string) bool {
	below, isV2 := strings.CutPrefix(path, "/api/v2/")
	return isV2 && slices.ContainsFunc(resources, func(name string) bool { return strings.HasPrefix(below, name) })
}

// isPreflight reports a browser's question before a call. A log shows only its method.
func isPreflight(request transport.Request, hasOwnHeader bool) bool {
	if request.Method != http.MethodOptions {
		return false
	}

	_, asks := request.Headers.Lookup("Access-Control-Request-Method")
	_, isAuthorised := request.Headers.Lookup(AuthorizationHeader)
	return asks || (!hasOwnHeader && !isAuthorised)
}

// place is where a request went, as far as its URL shows.
type place struct {
	host       string // empty if none is shown
	path       string // with any gateway's prefix
	isTemplate bool   // a variable stands for the base URL, which may hold a part of the path
}

func placeOf(address string) place {
	authority, path := splitAddress(address)
	if authority == "" {
		// As in "api.example/path" and "{{baseUrl}}/path", but not "api/v2/path".
		if first, rest := cutAtSlash(path); strings.ContainsAny(first, ".:") || isVariable(first) {
			authority, path = first, rest
		}
	}

	if isVariable(authority) {
		return place{path: path, isTemplate: true}
	}
	if path != "" && path[0] != '/' {
		path = "/" + path
	}
	return place{host: hostnameOf(authority), path: path}
}

// isVariable reports what no host's name could be, such as $BASE, {{url}} or a reader's mark for the unknown.
func isVariable(authority string) bool {
	for _, c := range []byte(authority[strings.LastIndexByte(authority, '@')+1:]) {
		if c == '$' || c == '{' || c == '%' || c == '<' || c >= utf8.RuneSelf {
			return true
		}
	}
	return false
}

func (p place) isDocumentation() bool { return strings.EqualFold(p.host, "docs."+domain) }

func (p place) isAsset() bool {
	dot := strings.LastIndexByte(p.path, '.')
	if dot < 0 || strings.Contains(p.path, "/api/") {
		return false
	}
	return slices.Contains(assetExtensions, p.path[dot:])
}

// isNear reports this machine, where a mock or a proxy stands in for FinHub, or a host that is not shown.
func (p place) isNear() bool { return p.host == "" || IsLoopback(p.host) }

func (p place) isV2() bool {
	return strings.Contains(p.path, "/api/v2/") || strings.HasSuffix(p.path, "/api/v2")
}

// isSharedSignIn reports a sign-in's path that many an API has, such as /oauth2/token.
func (p place) isSharedSignIn() bool { return SharedRouteAt(APIPath(p.path)) != nil }

func (p place) isBelowBase() bool {
	return slices.ContainsFunc(pathsBelowBase, func(start string) bool { return strings.HasPrefix(p.path, start) })
}

func (p place) isFinHubs() bool {
	if p.isV2() && (p.isNear() || strings.Contains(p.path, "/shareholders")) {
		return true
	}
	if slices.ContainsFunc(ownPaths, func(own string) bool { return strings.Contains(p.path, own) }) {
		return true
	}
	if !namesFinHub(p.host) {
		return p.isV2() && namesFinHub(p.path) // a gateway's prefix
	}

	// Any other host of that name may be a portal, whose pages are no calls.
	isAPIHost := slices.ContainsFunc(apiHosts(), func(host string) bool { return strings.EqualFold(host, p.host) })
	return isAPIHost || p.path == "" || strings.Contains(p.path, "/api/") || p.isSharedSignIn() || p.isBelowBase()
}

func (p place) mayBeFinHubs() bool {
	return p.isTemplate || (p.isNear() && (p.path == "" || p.isSharedSignIn() || p.isBelowBase()))
}

// apiHosts are the hosts that FinHub's pages give for its API.
var apiHosts = sync.OnceValue(func() []string {
	hosts := []string{"gateway." + domain}
	for _, e := range Environments {
		if !e.IsDemo {
			hosts = append(append(hosts, placeOf(e.BaseURL).host), e.Hosts...)
		}
	}
	return hosts
})

func namesFinHub(s string) bool {
	const lowerCaseBit = 0x20
	for i := range len(s) {
		if s[i]|lowerCaseBit == name[0] && text.HasPrefixFold(s[i:], name) {
			return true
		}
	}
	return false
}

// ownClaims stand in the claims of FinHub's tokens alone: a v2 token's key, and the issuers and audiences of v2.1.
var ownClaims = []string{
	`"internalTokenKey"`, `"iss":"bff"`, `"iss": "bff"`, `"muse-proxy-bff"`, `"bff-clients"`, `"finhub-services"`,
}

// isOwnToken reports a JWT, bare or after Bearer, that has one of FinHub's claims.
func isOwnToken(value string) bool {
	_, payload, isJWT := strings.Cut(value, ".ey")
	if !isJWT {
		return false
	}
	start := len(value) - len(payload) - len("ey")
	payload, _, _ = strings.Cut(value[start:], ".")

	var room [1 << 10]byte
	claims, _ := base64.RawURLEncoding.AppendDecode(room[:0], []byte(payload)) // as far as it can be read
	for _, claim := range ownClaims {
		if bytes.Contains(claims, []byte(claim)) {
			return true
		}
	}
	return false
}

func hasOwnField(body string) bool {
	body = body[:min(len(body), maxSignBytes)]
	return slices.ContainsFunc(ownFields, func(field string) bool { return strings.Contains(body, field) })
}

// isOwnReply looks only at JSON: a script or a page may name the codes that it handles.
func isOwnReply(body []byte, to place) bool {
	body = bytes.TrimSpace(body[:min(len(body), maxSignBytes)])
	if !bytes.HasPrefix(body, []byte("{")) {
		return false
	}

	start := string(body)
	if hasOwnField(start) || ErrorCodeIn(start) != "" {
		return true
	}

	// Neither /api/v2/ nor an error's envelope is FinHub's alone, but the two together are.
	return to.isV2() && isErrorStatus(int(gjson.Get(start, "code").Int())) && gjson.Get(start, "message").Exists()
}
