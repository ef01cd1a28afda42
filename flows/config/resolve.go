package config

import (
	"time"

	"fhauth/flows"
	"fhauth/flows/demo"
	"fhauth/flows/finhub"
	"fhauth/session"
)

// Overrides are what flags and variables say. They beat everything else.
type Overrides struct {
	Values   map[*finhub.Field]string
	Insecure *bool
	Remember *bool
	Timeout  time.Duration
	OpenAPI  *string
}

// Resolve settles a profile: a flag or variable first, then what the stored
// session was signed in with, then the file. A setting that was edited in the
// file since that sign-in beats the session.
func Resolve(p flows.Profile, stored *session.Session, o Overrides) flows.Profile {
	if stored != nil && stored.Kind == p.Env.Kind {
		inherit(&p, *stored, o)
	}

	for f, value := range o.Values {
		f.Set(&p, value)
	}

	FillDemoAccount(&p)
	if stored != nil && p.CheckOwns(*stored) == nil {
		p.Remember = stored.Remembered
		if stored.Configured.Insecure == p.Configured.Insecure {
			p.Insecure = stored.Settings.Insecure
		}
	}
	if o.Insecure != nil {
		p.Insecure = *o.Insecure
	}
	if o.Remember != nil {
		p.Remember = *o.Remember
	}
	if o.Timeout > 0 {
		p.Timeout = o.Timeout
	}
	if o.OpenAPI != nil {
		p.OpenAPI = *o.OpenAPI
	}
	return p
}

// FillDemoAccount gives a Demo what its sign-in needs and it does not have yet.
func FillDemoAccount(p *flows.Profile) {
	if !p.Env.IsDemo {
		return
	}

	account := map[*finhub.Field]string{
		finhub.Tenant:         demo.Tenant,
		finhub.Username:       demo.Username,
		finhub.Password:       demo.Password,
		finhub.CustomerID:     demo.CustomerID,
		finhub.OrganizationID: demo.OrganizationID,
		finhub.UserID:         demo.UserID,
		finhub.TenantKey:      demo.TenantKey,
		finhub.TenantSecret:   demo.TenantSecret,
	}
	for f, value := range account {
		if p.Uses(f) && f.Given(p) == "" {
			f.Set(p, value)
		}
	}
}

// inherit takes what the stored session was signed in with, where that still applies.
func inherit(p *flows.Profile, stored session.Session, o Overrides) {
	signedInWith := flows.Profile{Env: p.Env, Settings: stored.Settings}
	configuredThen := flows.Profile{Settings: stored.Configured}

	// What chooses the route must not carry over to someone else.
	someoneElse := o.changesAny(&signedInWith, finhub.Username, finhub.UserID, finhub.CustomerID, finhub.OrganizationID)

	cert, certGiven := o.Values[finhub.Cert]
	certOverridden := certGiven && flows.ExpandPath(cert) != signedInWith.Cert
	certEdited := p.Cert != configuredThen.Cert
	newCert := certOverridden || certEdited

	// A plain session file leaves out the password that config.toml may have.
	if session.ProxyWithoutPassword(p.Proxy) == configuredThen.Proxy {
		if signedInWith.Proxy == configuredThen.Proxy {
			signedInWith.Proxy = p.Proxy
		}
		configuredThen.Proxy = p.Proxy
	}

	for _, f := range finhub.Fields {
		editedSince := f.Given(p) != f.Given(&configuredThen)
		choosesRoute := f == finhub.SignIn || f == finhub.CustomerID || f == finhub.OrganizationID
		switch {
		case f.Secret, editedSince:
		case someoneElse && choosesRoute:
		case newCert && f == finhub.CertKey:
		default:
			f.Set(p, f.Given(&signedInWith))
		}
	}

	// The customer ID is an OAuth client's in API v2, and the customer's own in v2.1.
	if choice, given := o.Values[finhub.SignIn]; given {
		finhub.SignIn.Set(p, choice)
	}
	if p.Route().IsV21() != signedInWith.Route().IsV21() {
		p.CustomerID = p.Configured.CustomerID
	}
}

// changesAny reports whether an override differs from the profile in one of the fields.
func (o Overrides) changesAny(p *flows.Profile, fields ...*finhub.Field) bool {
	for _, f := range fields {
		if value, ok := o.Values[f]; ok && value != f.Given(p) {
			return true
		}
	}
	return false
}
