package finhub

import (
	"slices"
	"strings"
	"sync"
)

// The paths that every v2 environment shares.
const (
	tokenPath   = "/api/v2/auth/token" //nolint:gosec // a path, not a credential
	RefreshPath = "/api/v2/auth/token/refresh"
	SignOutPath = "/api/v2/auth/logout"

	ChangePasswordPath = "/api/v2/auth/changePassword" //nolint:gosec // likewise
)

// V21Prefix is what every path of API v2.1 starts with.
const V21Prefix = "/api/v2.1/"

// V21Issuers are the iss claims of API v2.1's tokens.
var V21Issuers = []string{"bff", "muse-proxy-bff"}

const cardsPath = "/api/auth/login"

// Route is one way to sign in.
type Route struct {
	Name       string   // by which a user chooses it; only API v2.1's have one
	Path       string   // may hold {parameters}, named as Field.WireName
	SelectedBy []*Field // it applies if any of these is filled, or if there are none
	Body       []Param

	// Headers go with the sign-in and with the token that it gives, at whichever
	// host. Without them, the environment's do.
	Headers HeaderRules

	TenantOptional bool     // the reply names the tenant
	Forbidden      []*Field // documented as not to be sent
	EndsByDelete   bool     // DELETE on Path and /{sessionId} signs out
	IsOAuth        bool     // the body may be a form, and the pages say nothing of the token's headers
}

// Param is one member of a sign-in body.
type Param struct {
	Field       *Field
	Requirement Requirement
	Name        string // if not the field's own
	Label       string // likewise
	Paired      bool   // the route's paired members may be left out, but only together
}

// WireName is the member's name in the body.
func (p Param) WireName() string {
	if p.Name != "" {
		return p.Name
	}
	return p.Field.WireName
}

var (
	login      = []Param{{Field: Username, Requirement: Required}, {Field: Password, Requirement: Required}}
	oauthLogin = slices.Concat(login, []Param{
		{Field: AccountType, Requirement: Required},
		{Field: GrantType, Requirement: Required},
	})

	integrationRoutes = []Route{{Path: tokenPath, Body: oauthLogin, Forbidden: []*Field{CustomerID, CustomerSecret}}}

	adminRoute = Route{
		Name:         "admin",
		Path:         "/api/v2.1/admin/organization/{organizationId}/users/{userId}/sessions",
		SelectedBy:   []*Field{OrganizationID},
		Body:         v21Login(Expected), // the guide requires the tenant's key, and the reference has none
		Headers:      V21Headers,
		EndsByDelete: true,
	}
	individualRoute = Route{
		Name:         "individual",
		Path:         "/api/v2.1/customer/individual/{customerId}/users/{userId}/sessions",
		Body:         v21Login(Required),
		Headers:      V21Headers,
		EndsByDelete: true,
	}
	businessRoute = Route{
		Name:         "business",
		Path:         "/api/v2.1/customer/organization/{organizationId}/users/{userId}/sessions",
		Body:         v21Login(Required),
		Headers:      V21Headers,
		EndsByDelete: true,
	}
	cardsRoute = Route{
		Name: "cards",
		Path: cardsPath,
		Body: []Param{
			{Field: Username, Requirement: Required, Name: "email", Label: "Email"},
			{Field: Password, Requirement: Required},
			{Field: Tenant, Requirement: Required},
		},
		Headers: sync.OnceValue(cardsRules),
	}

	v21Routes = []Route{adminRoute, individualRoute, businessRoute, cardsRoute}

	// sharedRoutes belong to no one environment. fhauth sends those that an
	// environment lists too; a diagnosis knows them all.
	sharedRoutes = slices.Concat(v21Routes, []Route{
		{Path: "/api/v2.1/admin/session/login", Body: login, Headers: V21Headers},
		oauthRoute("/oauth/token"),
		oauthRoute("/oauth2/token"),
	})
)

func v21Login(tenantKeys Requirement) []Param {
	paired := tenantKeys != Required
	return slices.Concat(login, []Param{
		{Field: TenantKey, Requirement: tenantKeys, Paired: paired},
		{Field: TenantSecret, Requirement: tenantKeys, Paired: paired},
	})
}

func oauthRoute(path string) Route {
	return Route{
		Path: path,
		Body: []Param{
			{Field: GrantType, Requirement: Required, Name: "grant_type"},
			// These may come as Basic authentication instead.
			{Field: CustomerID, Requirement: Optional, Name: "client_id"},
			{Field: CustomerSecret, Requirement: Optional, Name: "client_secret"},
		},
		Headers:        func() []HeaderRule { return []HeaderRule{authorizationRule(Required)} },
		TenantOptional: true,
		IsOAuth:        true,
	}
}

// IsV21 reports one of API v2.1's sign-ins, none of which has a refresh.
func (r Route) IsV21() bool { return r.Name != "" }

// Param finds a field in the body. One that is not there is Unused.
func (r Route) Param(f *Field) Param {
	for _, param := range r.Body {
		if param.Field == f {
			return param
		}
	}
	return Param{Field: f}
}

// Matches reports whether path is the route's, whatever its parameters hold.
func (r Route) Matches(path string) bool {
	for pattern := r.Path; ; {
		fixed, rest, hasParameter := strings.Cut(pattern, "{")
		if !hasParameter {
			return path == fixed
		}
		if !strings.HasPrefix(path, fixed) {
			return false
		}
		_, path = cutAtSlash(path[len(fixed):])
		_, pattern = cutAtSlash(rest)
	}
}

// RouteAt finds the environment's own route with this API path, or gives nil.
func (e *Environment) RouteAt(path string) *Route { return routeAt(e.Routes, path) }

// SharedRouteAt finds a route that belongs to no one environment, or gives nil.
func SharedRouteAt(path string) *Route { return routeAt(sharedRoutes, path) }

func routeAt(routes []Route, path string) *Route {
	for i := range routes {
		if routes[i].Matches(path) {
			return &routes[i]
		}
	}
	return nil
}

// IsSessionPath reports the API path of one v2.1 session, where DELETE signs out.
func IsSessionPath(path string) bool {
	route := SharedRouteAt(path[:max(strings.LastIndexByte(path, '/'), 0)])
	return route != nil && route.EndsByDelete
}

// IsAuthentication reports a URL that signs in, refreshes or signs out, and whose
// reply may therefore hold tokens.
func IsAuthentication(address string) bool {
	path := APIPath(address)
	if !authenticationEnds()[lastSegment(path)] {
		return false // as most lines of a log are
	}
	if path == RefreshPath || path == SignOutPath || SharedRouteAt(path) != nil {
		return true
	}
	return slices.ContainsFunc(Environments, func(e *Environment) bool { return e.RouteAt(path) != nil })
}

// authenticationEnds are the last segments of those paths, none of which is a parameter.
var authenticationEnds = sync.OnceValue(func() map[string]bool {
	ends := map[string]bool{lastSegment(RefreshPath): true, lastSegment(SignOutPath): true}
	for _, env := range Environments {
		for _, route := range slices.Concat(env.Routes, sharedRoutes) {
			ends[lastSegment(route.Path)] = true
		}
	}
	return ends
})

func lastSegment(path string) string { return path[strings.LastIndexByte(path, '/')+1:] }

// openPaths start the paths that FinHub's pages call without a session.
var openPaths = []string{
	ChangePasswordPath,
	"/api/v2.1/consent/verification/verify/",
	"/api/v2.1/test/webhook-receiver",
	"/api/v2.1/fincard/virtual/webhook/callback",
}

// IsOpenPath reports an API path that may be called without a session.
func IsOpenPath(path string) bool {
	return slices.ContainsFunc(openPaths, func(start string) bool { return strings.HasPrefix(path, start) })
}

// RequirementOf says how much the route wants a field, in its body, its path or a header.
func (r Route) RequirementOf(f *Field) Requirement {
	requiredTenant := f == Tenant && !r.TenantOptional
	inPath := f.WireName != "" && strings.Contains(r.Path, "{"+f.WireName+"}")
	if requiredTenant || inPath {
		return Required
	}
	return r.Param(f).Requirement
}
