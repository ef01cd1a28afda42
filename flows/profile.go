package flows

import (
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/text"
)

// Profile is an environment with all that the user has said about it.
type Profile struct {
	Name string
	Env  *finhub.Environment
	session.Settings
	session.Secrets

	Saved      bool             // config.toml has an entry for it
	Configured session.Settings // what that entry and the table say
	Headers    transport.Headers
	Timeout    time.Duration
	OpenAPI    string // the file to use as the catalogue
	Remember   bool   // keep the secrets in the keyring
	DeviceID   string

	unlocked *unlockedIdentity // set by Unlock
}

// NewProfile starts a profile from a row of the table.
func NewProfile(name string, env *finhub.Environment) Profile {
	settings := session.Settings{BaseURL: env.BaseURL}
	return Profile{Name: name, Env: env, Settings: settings, Configured: settings}
}

// Values tells the fields where the profile keeps them.
func (p *Profile) Values() finhub.Values {
	return finhub.Values{Settings: &p.Settings, Secrets: &p.Secrets}
}

// Fill takes the secrets that the profile does not have yet.
func (p *Profile) Fill(secrets session.Secrets) {
	from := Profile{Secrets: secrets}
	for _, f := range finhub.Fields {
		if f.Secret && f.Given(p) == "" {
			f.SetExactly(p, f.Given(&from))
		}
	}
}

// Title is the profile's name for people.
func (p *Profile) Title() string {
	if p.Name == p.Env.Kind {
		return p.Env.Title
	}
	return p.Name
}

// Requires reports whether signing in needs a value for the field.
func (p *Profile) Requires(f *finhub.Field) bool {
	if f == finhub.Cert {
		// Plain HTTP, which only loopback is allowed, has no place for one.
		return p.Env.ClientCert == finhub.Required && !p.plainHTTP()
	}

	route := p.Route()
	if route.Param(f).Paired {
		isGiven := func(param finhub.Param) bool { return param.Paired && param.Field.Given(p) != "" }
		return slices.ContainsFunc(route.Body, isGiven)
	}
	return f == finhub.BaseURL || route.RequirementOf(f) >= finhub.Expected
}

// Missing lists the required fields that are still empty.
func (p *Profile) Missing() []*finhub.Field {
	missing := []*finhub.Field{}
	for _, f := range finhub.Fields {
		if p.Requires(f) && f.Get(p) == "" {
			missing = append(missing, f)
		}
	}
	return missing
}

// FieldError is a value that cannot be used.
type FieldError struct {
	Field *finhub.Field
	Err   error
}

func (e *FieldError) Error() string { return e.Err.Error() }
func (e *FieldError) Unwrap() error { return e.Err }

// CheckValues refuses values that could not be sent, and passes over empty ones.
func (p *Profile) CheckValues() error {
	for _, f := range finhub.Fields {
		if err := checkFieldValue(f, f.Given(p)); err != nil {
			return &FieldError{f, err}
		}
	}

	if err := p.CheckSignIn(); err != nil {
		return &FieldError{finhub.SignIn, err}
	}
	if p.Insecure && !p.Env.AllowsInsecureTLS {
		return fmt.Errorf("an unchecked certificate (--insecure) is for Playground only; "+
			"for %s, give the server's CA file (--cacert)", p.Env.Title)
	}
	if p.Proxy != "" {
		if _, err := transport.ParseProxy(p.Proxy); err != nil {
			return &FieldError{finhub.Proxy, err}
		}
	}
	if p.CertKey != "" && p.Cert == "" {
		return &FieldError{finhub.Cert, errors.New("a key was given without its client certificate; give that too (--cert)")}
	}

	_, err := p.Base()
	return err
}

func checkFieldValue(f *finhub.Field, value string) error {
	if f.File {
		if err := text.CheckPath("value of "+f.Label+" ("+f.Source()+")", value); err != nil {
			return err
		}
	}
	if !f.Secret && strings.ContainsFunc(value, text.Unsafe) {
		return fmt.Errorf("%s (%s) holds a line break or a control character; take it out", f.Label, f.Source())
	}
	if !f.File && !utf8.ValidString(value) {
		return fmt.Errorf("%s (%s) is not UTF-8 text; enter it again", f.Label, f.Source())
	}
	return nil
}

// Base is the base URL in its clean form, if the environment allows it.
func (p *Profile) Base() (*url.URL, error) {
	base, err := parseBaseURL(p.BaseURL)
	if err != nil {
		return nil, &FieldError{finhub.BaseURL, err}
	}
	if err := checkBaseURL(p.Env, base); err != nil {
		return nil, &FieldError{finhub.BaseURL, err}
	}
	return base, nil
}

func checkBaseURL(e *finhub.Environment, base *url.URL) error {
	exposed := base.Scheme == "http" && !finhub.IsLoopback(base.Hostname())
	if exposed && !e.AllowsInsecureTLS {
		return fmt.Errorf("%s refuses plain HTTP, which would expose the password; use https://%s", e.Title, base.Host)
	}
	if e.IsProduction {
		return nil
	}

	owner := finhub.EnvironmentAt(base)
	if owner != nil && owner.IsProduction {
		return fmt.Errorf("%s is Production's host; use the Production environment there, with its safeguards",
			base.Host)
	}
	return nil
}

func (p *Profile) plainHTTP() bool {
	base, err := parseBaseURL(p.BaseURL)
	return err == nil && base.Scheme == "http"
}

// InsecureWarning says how the password could be read on its way, or gives "".
func (p *Profile) InsecureWarning() string {
	switch {
	case p.Env.AllowsInsecureTLS && p.plainHTTP():
		return "This is plain HTTP: the password travels unencrypted."
	case p.Insecure:
		return "The server's certificate is not checked: anyone on the way could read the password."
	}
	return ""
}

// CheckOwns refuses a session that was issued for another place or person.
func (p *Profile) CheckOwns(s session.Session) error {
	base := p.BaseURL
	if clean, err := parseBaseURL(base); err == nil {
		base = clean.String()
	}

	parts := []struct{ what, stored, wanted string }{
		{"kind", s.Kind, p.Env.Kind},
		{"base URL", s.Settings.BaseURL, base},
		{"tenant", s.Settings.Tenant, p.Tenant},
		{"user", s.Settings.Username, p.Username},
	}
	for _, part := range parts {
		if part.wanted != "" && part.wanted != part.stored {
			return signedOut("not signed in there: the %s session is for another %s, %s",
				p.Name, part.what, part.stored)
		}
	}
	return nil
}
