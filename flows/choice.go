package flows

import (
	"fmt"
	"slices"
	"strings"

	"fhauth/flows/finhub"
)

// Route is the way that this profile signs in.
func (p *Profile) Route() finhub.Route {
	if chosen := p.Env.RouteNamed(p.SignIn); chosen != nil {
		return *chosen
	}

	isGiven := func(f *finhub.Field) bool { return f.Given(p) != "" }
	routes := p.Env.Routes
	for _, route := range routes {
		if slices.ContainsFunc(route.SelectedBy, isGiven) {
			return route
		}
	}
	return routes[len(routes)-1]
}

// CheckSignIn refuses a choice of route that the environment does not offer.
func (p *Profile) CheckSignIn() error {
	name := strings.ToLower(finhub.SignIn.Get(p))
	switch {
	case name == finhub.Automatic, p.Env.RouteNamed(name) != nil:
		return nil
	case !slices.Contains(finhub.SignIn.Choices, name):
		return fmt.Errorf("%q is no sign-in; use one of %s", p.SignIn, strings.Join(finhub.SignIn.Choices, ", "))
	}
	return fmt.Errorf("%s does not offer the %s sign-in; use Sandbox, Production or the Demo for it, "+
		"or set the sign-in to %s", p.Env.Title, name, finhub.Automatic)
}

// Uses reports whether a field has a part in the chosen sign-in, or with none chosen,
// in any that the fields could select.
func (p *Profile) Uses(f *finhub.Field) bool {
	if chosen := p.Env.RouteNamed(p.SignIn); chosen != nil {
		return p.Env.UsesIn(f, []finhub.Route{*chosen})
	}
	return p.Env.UsesIn(f, p.Env.Routes)
}

// Label is what the profile's route calls a field.
func (p *Profile) Label(f *finhub.Field) string {
	if label := p.Route().Param(f).Label; label != "" {
		return label
	}
	return f.Label
}
