package config

import (
	"cmp"
	"time"

	"fhauth/flows"
	"fhauth/flows/demo"
	"fhauth/session"
)

// Overrides are what flags and variables say. They beat everything else.
type Overrides struct {
	Values   map[*flows.Field]string
	Insecure *bool
	Remember *bool
	Timeout  time.Duration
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
	if p.Env.IsDemo {
		p.Tenant, p.Username = cmp.Or(p.Tenant, demo.Tenant), cmp.Or(p.Username, demo.Username)
		p.Fill(session.Secrets{Password: demo.Password})
	}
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
	return p
}

func inherit(p *flows.Profile, stored session.Session, o Overrides) {
	used, then := flows.Profile{Settings: stored.Settings}, flows.Profile{Settings: stored.Configured}
	changed := func(fields ...*flows.Field) bool {
		for _, f := range fields {
			if value, ok := o.Values[f]; ok && value != f.Given(&used) {
				return true
			}
		}
		return false
	}
	// These IDs choose the route, so they must not carry over to someone else.
	someoneElse := changed(flows.Username, flows.UserID, flows.CustomerID, flows.OrganizationID)
	_, newCert := o.Values[flows.Cert]
	newCert = newCert && flows.ExpandPath(o.Values[flows.Cert]) != used.Cert || p.Cert != then.Cert
	for _, f := range flows.Fields {
		switch {
		case f.Secret, f.Given(p) != f.Given(&then):
		case someoneElse && (f == flows.CustomerID || f == flows.OrganizationID):
		case newCert && f == flows.CertKey:
		default:
			f.Set(p, f.Given(&used))
		}
	}
}
