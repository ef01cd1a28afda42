package flows

import (
	"fmt"
	"slices"
	"strings"

	"fhauth/session"
)

// automatic is the choice that leaves the route to the environment and the fields given.
const automatic = "auto"

// Route is the way that this profile signs in.
func (p *Profile) Route() Route {
	if chosen := p.Env.routeNamed(p.SignIn); chosen != nil {
		return *chosen
	}

	isGiven := func(f *Field) bool { return f.Given(p) != "" }
	routes := p.Env.Routes
	for _, route := range routes {
		if slices.ContainsFunc(route.SelectedBy, isGiven) {
			return route
		}
	}
	return routes[len(routes)-1]
}

func (e *Environment) routeNamed(name string) *Route {
	for i := range e.OnRequest {
		if strings.EqualFold(e.OnRequest[i].Name, name) {
			return &e.OnRequest[i]
		}
	}
	return nil
}

// IssuerOf is the route that issued a session, or nil if the environment's own rules apply to it.
func (e *Environment) IssuerOf(s session.Session) *Route { return e.routeNamed(s.Route) }

// CheckSignIn refuses a choice of route that the environment does not offer.
func (p *Profile) CheckSignIn() error {
	name := strings.ToLower(SignIn.Get(p))
	switch {
	case name == automatic, p.Env.routeNamed(name) != nil:
		return nil
	case !slices.Contains(SignIn.Choices, name):
		return fmt.Errorf("%q is no sign-in; use one of %s", p.SignIn, strings.Join(SignIn.Choices, ", "))
	}
	return fmt.Errorf("%s does not offer the %s sign-in; use Sandbox, Production or the Demo for it, "+
		"or set the sign-in to %s", p.Env.Title, name, automatic)
}

// Uses reports whether a field has a part in any of the environment's sign-ins.
func (e *Environment) Uses(f *Field) bool { return e.uses(f, slices.Concat(e.Routes, e.OnRequest)) }

// Uses reports whether a field has a part in the chosen sign-in, or with none chosen,
// in any that the fields could select.
func (p *Profile) Uses(f *Field) bool {
	if chosen := p.Env.routeNamed(p.SignIn); chosen != nil {
		return p.Env.uses(f, []Route{*chosen})
	}
	return p.Env.uses(f, p.Env.Routes)
}

func (e *Environment) uses(f *Field, routes []Route) bool {
	switch {
	case f == Cert, f == CertKey, f == CertPassword:
		return e.ClientCert != Unused
	case f == SignIn:
		return len(e.OnRequest) > 0
	case f == Tenant, f.WireName == "":
		return true
	}
	return slices.ContainsFunc(routes, func(r Route) bool { return r.requirement(f) != Unused })
}

// Label is what the profile's route calls a field.
func (p *Profile) Label(f *Field) string {
	if label := p.Route().param(f).Label; label != "" {
		return label
	}
	return f.Label
}
