// Package finhub is what is known of the protocol: its environments, routes, headers and fields,
// what a reply says, and whether an exchange is FinHub's. It does no I/O.
package finhub

import (
	"net/url"
	"slices"
	"strings"
	"time"

	"fhauth/session"
)

// Environment is one row of the table. The form, the requests, the header pane
// and the diagnosis all read it, so a new environment is a new row.
type Environment struct {
	Kind    string // its name in flags and files
	Title   string
	Summary string
	BaseURL string
	Hosts   []string // other hosts that FinHub's pages give for it

	Lifetimes []time.Duration // as documented; a countdown comes from the reply
	Refresh   Support
	Issuers   []string // the iss claims of its tokens, where they are known

	IsProduction      bool // real money: writes ask first, and the certificate has rules
	AllowsInsecureTLS bool // plain HTTP and an unchecked certificate are allowed
	IsDemo            bool // served by fhauth itself
	ClientCert        Requirement
	AllowList         string

	Routes    []Route     // the first that applies is used
	OnRequest []Route     // chosen by name
	Headers   HeaderRules // unless the route has its own
}

// Support says whether FinHub does something, and how we know.
type Support int

// The degrees of support.
const (
	Unsupported  Support = iota // documented not to
	Undocumented                // no format was found, so fhauth does not try
	Assumed                     // taken to work as elsewhere
	Documented                  // documented to
)

// Supported reports something that fhauth acts on.
func (s Support) Supported() bool { return s >= Assumed }

// Requirement is how much a server wants something.
type Requirement int

// The degrees of requirement.
const (
	Unused   Requirement = iota
	Optional             // accepted, and not sent unless the user asks
	Expected             // sent, though FinHub's own pages sometimes leave it out
	Required
)

// DemoAddress is where `fhauth demo` listens unless it is told otherwise.
const DemoAddress = "127.0.0.1:8787"

// Environments is the table, in the order that it is shown.
var Environments = []*Environment{
	{
		Kind:       "demo",
		Title:      "Demo",
		BaseURL:    "http://" + DemoAddress,
		IsDemo:     true,
		Summary:    "A demo server on this machine. It needs no account, and follows Integration's rules.",
		Lifetimes:  []time.Duration{2 * time.Minute},
		Refresh:    Documented,
		ClientCert: Optional,
		AllowList:  "none",
		Routes:     integrationRoutes,
		OnRequest:  v21Routes,
		Headers:    v2Headers(Required, Optional),
	},
	{
		Kind:              "playground",
		Title:             "Playground",
		BaseURL:           "http://playground.finhub.cloud:8080",
		AllowsInsecureTLS: true,
		// Its pages also give gateway.finhub.cloud, but so do Production's.
		Hosts: []string{"gateway.sandbox.finhub.cloud", "sandbox.finhub.cloud"},
		Summary: "FinHub's place for first experiments. " +
			"Client credentials go in the request, if you have them.",
		Lifetimes:  []time.Duration{10000 * time.Second},
		Refresh:    Unsupported,
		ClientCert: Unused,
		AllowList:  "not mentioned",
		Routes: []Route{
			{
				Path:       "/api/v2/auth/sandbox/token",
				SelectedBy: []*Field{CustomerID, CustomerSecret},
				Body: slices.Concat(login, []Param{
					{Field: AccountType, Requirement: Required},
					// The guide and the reference name the client ID differently.
					{Field: CustomerID, Requirement: Expected},
					{Field: CustomerID, Requirement: Expected, Name: "customerKey"},
					{Field: CustomerSecret, Requirement: Required},
				}),
			},
			{Path: tokenPath, Body: login, TenantOptional: true},
		},
		Headers: v2Headers(Expected, Unused),
	},
	{
		Kind:       "integration",
		Title:      "Integration",
		BaseURL:    "https://integration.finhub.cloud",
		Summary:    "Production's rules with test data. FinHub holds your client credentials, so they are never sent.",
		Lifetimes:  []time.Duration{time.Hour},
		Refresh:    Documented,
		ClientCert: Optional,
		AllowList:  "possible",
		Routes:     integrationRoutes,
		Headers:    v2Headers(Required, Optional),
	},
	{
		Kind:         "production",
		Title:        "Production",
		BaseURL:      "https://api.finhub.cloud",
		IsProduction: true,
		Summary:      "Real customers and real money. Anything but GET, HEAD and OPTIONS asks before it is sent.",
		Lifetimes:    []time.Duration{30 * time.Minute, time.Hour},
		Refresh:      Assumed,
		ClientCert:   Required,
		AllowList:    "required",
		Routes: []Route{{
			Path: tokenPath,
			Body: slices.Concat(oauthLogin, []Param{
				{Field: CustomerID, Requirement: Optional},
				{Field: CustomerSecret, Requirement: Optional},
			}),
		}},
		OnRequest: v21Routes,
		Headers:   v2Headers(Required, Required, requestIDRule),
	},
	{
		Kind:       "sandbox",
		Title:      "Sandbox",
		BaseURL:    "https://sandbox.finhub.cloud",
		Issuers:    V21Issuers,
		Summary:    "API v2.1. Sign in as an admin, an individual or a business, or to the card API.",
		Lifetimes:  []time.Duration{time.Hour},
		Refresh:    Undocumented,
		ClientCert: Optional,
		AllowList:  "optional",
		Routes:     []Route{adminRoute, individualRoute},
		OnRequest:  v21Routes,
		Headers:    V21Headers,
	},
}

// EnvironmentOfKind finds a row by its name in any letter case, or gives nil.
func EnvironmentOfKind(kind string) *Environment {
	for _, e := range Environments {
		if strings.EqualFold(e.Kind, strings.TrimSpace(kind)) {
			return e
		}
	}
	return nil
}

// EnvironmentAt finds the row that a URL at one of FinHub's hosts belongs to, or
// gives nil. Where rows share a host, the API's version decides.
func EnvironmentAt(address *url.URL) (found *Environment) {
	hostname := strings.ToLower(strings.TrimSuffix(address.Hostname(), "."))
	if !slices.Contains(apiHosts(), hostname) {
		return nil
	}

	for _, e := range Environments {
		servesHost := placeOf(e.BaseURL).host == hostname || slices.Contains(e.Hosts, hostname)
		if e.IsDemo || !servesHost {
			continue
		}
		found = e
		if apiVersion(e.Routes[0].Path) == apiVersion(APIPath(address.Path)) {
			break
		}
	}
	return found
}

func apiVersion(path string) string {
	version, _, _ := strings.Cut(strings.TrimPrefix(path, "/api/"), "/")
	return version
}

// Kinds lists the names of the built-in environments.
func Kinds() []string {
	kinds := make([]string, len(Environments))
	for i, e := range Environments {
		kinds[i] = e.Kind
	}
	return kinds
}

// RouteNamed finds a route that a user may choose, or gives nil.
func (e *Environment) RouteNamed(name string) *Route {
	for i := range e.OnRequest {
		if strings.EqualFold(e.OnRequest[i].Name, name) {
			return &e.OnRequest[i]
		}
	}
	return nil
}

// IssuerOf is the route that issued a session, or nil if the environment's own rules apply to it.
func (e *Environment) IssuerOf(s session.Session) *Route { return e.RouteNamed(s.Route) }

// Uses reports whether a field has a part in any of the environment's sign-ins.
func (e *Environment) Uses(f *Field) bool { return e.UsesIn(f, slices.Concat(e.Routes, e.OnRequest)) }

// UsesIn reports whether a field has a part in any of these routes.
func (e *Environment) UsesIn(f *Field, routes []Route) bool {
	switch {
	case f == Cert, f == CertKey, f == CertPassword:
		return e.ClientCert != Unused
	case f == SignIn:
		return len(e.OnRequest) > 0
	case f == Tenant, f.WireName == "":
		return true
	}
	return slices.ContainsFunc(routes, func(r Route) bool { return r.RequirementOf(f) != Unused })
}

// WhyNoRefresh says why a session cannot be refreshed, or gives "" if it can.
func (e *Environment) WhyNoRefresh(s session.Session) string {
	switch {
	case e.Refresh == Undocumented:
		return e.Title + " has no known refresh request"
	case e.IssuerOf(s) != nil:
		return "the " + s.Route + " sign-in has no known refresh request"
	case !e.Refresh.Supported():
		return e.Title + " does not support refresh"
	case !s.Lifetime.Renewable:
		return "this token has no internalTokenKey, which refresh needs"
	}
	return ""
}

// AsksBefore reports a request that the user must confirm, since it may change
// real data.
func (e *Environment) AsksBefore(method, address string) bool {
	method = strings.ToUpper(strings.TrimSpace(method))
	onlyReads := slices.Contains([]string{"GET", "HEAD", "OPTIONS"}, method) && !IsWrite(method, address)
	return e.IsProduction && !onlyReads
}
