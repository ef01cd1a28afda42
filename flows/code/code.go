// Package code writes a client for an environment, in one source file. Routes and
// headers come from the table of environments; a template has only the mechanics.
package code

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"fhauth/flows"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/redact"
	"fhauth/session/token"
)

// renewAt is the share of a lifetime after which a client renews: a quarter of the way
// into the window, since the server's opens a moment after its own.
const renewAt = 0.925

// Client is a source file, which holds no secret.
type Client struct {
	Source  string
	Secrets []string // the variables that must be set before it runs
	Drill   string   // the command that drills it
	Notes   []string // where it differs from what was asked for
}

// writer gathers what a template needs.
type writer struct {
	filling  filling
	language Language
	profile  *flows.Profile
	secrets  redact.Redactor
	client   Client
}

// Write writes a client that signs in as the profile would, and makes the draft's request.
func Write(language Language, profile flows.Profile, draft flows.Draft) (Client, error) {
	w, err := newWriter(language, &profile)
	if err != nil {
		return Client{}, err
	}
	if err := w.addRequest(draft); err != nil {
		return Client{}, err
	}

	w.client.Drill = "fhauth drill -- " + language.Run
	return w.finish()
}

// WritePackage writes the client alone, as a library of that name.
func WritePackage(language Language, profile flows.Profile, name string) (Client, error) {
	if err := language.checkPackage(name); err != nil {
		return Client{}, err
	}
	w, err := newWriter(language, &profile)
	if err != nil {
		return Client{}, err
	}

	w.filling.Package = name
	return w.finish()
}

func newWriter(language Language, profile *flows.Profile) (*writer, error) {
	if err := profile.CheckValues(); err != nil {
		return nil, err
	}

	w := &writer{language: language, profile: profile}
	for _, f := range finhub.Fields {
		if f.Secret {
			w.secrets.Add(redact.Secret{Value: f.Given(profile)})
		}
	}

	w.filling = filling{
		Environment:  profile.Env.Title,
		Timeout:      cmp.Or(profile.Timeout, transport.DefaultTimeout),
		RenewAt:      renewAt,
		SessionIDs:   finhub.SessionIDs,
		TokenFields:  token.ReplyFields,
		ChangingGets: finhub.ChangingGets,
	}
	w.addSignIn()
	w.addSettings()
	w.noteCertificate()
	return w, w.addHeaders()
}

func (w *writer) finish() (client Client, err error) {
	w.filling.Secrets = w.client.Secrets
	w.filling.Drill = w.client.Drill
	w.client.Source, err = w.filling.render(w.language)
	return w.client, err
}

func (w *writer) note(note string) { w.client.Notes = append(w.client.Notes, note) }

// needSecret names a variable that must be set before the client runs.
func (w *writer) needSecret(variable string) {
	if !slices.Contains(w.client.Secrets, variable) {
		w.client.Secrets = append(w.client.Secrets, variable)
	}
}

// addSettings gives the client those that it has a use for, with what the profile says as their defaults.
func (w *writer) addSettings() {
	p := *w.profile
	base, _ := p.Base() // checked by newWriter
	p.BaseURL = base.String()
	if proxy, err := transport.ParseProxy(p.Proxy); err == nil {
		p.Proxy = proxy.String()
	}
	if p.HasProxyPassword() {
		p.Proxy = session.ProxyWithoutPassword(p.Proxy)
		w.needSecret(finhub.Variable(finhub.Proxy.Name))
	}

	for _, f := range finhub.Fields {
		if !w.uses(f) {
			continue
		}

		s := setting{Name: f.Name, Variable: finhub.Variable(f.Name), Label: p.Label(f), Secret: f.Secret}
		s.Required = p.Requires(f) && f != finhub.Cert // the caller's own HTTP client may have one
		switch {
		case f.File:
			s.Default = flows.ExpandPath(f.Get(&p))
		case !f.Secret:
			s.Default = f.Get(&p)
		case s.Required:
			w.needSecret(s.Variable)
		}
		w.filling.Settings = append(w.filling.Settings, s)
	}

	if p.Insecure {
		w.note("The client always checks the server's certificate, so it may need a CA file.")
	}
}

// uses reports a field of the connection, or one that the sign-in or a path reads. The route is written into the code.
func (w *writer) uses(f *finhub.Field) bool {
	if f.WireName == "" || f == finhub.Tenant {
		return f != finhub.SignIn && w.profile.Uses(f)
	}

	members := slices.Concat(w.filling.Credentials, w.filling.PathIDs, w.filling.KnownIDs)
	return slices.ContainsFunc(members, func(m member) bool { return m.Setting == f.Name })
}

func (w *writer) addSignIn() {
	p := w.profile
	route := p.Route()
	w.filling.SignInPath = route.Path

	sendsOptional := slices.ContainsFunc(route.Body, func(param finhub.Param) bool {
		return param.Requirement == finhub.Optional && param.Field.Given(p) != ""
	})
	for _, param := range route.Body {
		if param.Requirement != finhub.Optional || sendsOptional {
			sent := member{Name: param.WireName(), Setting: param.Field.Name, Optional: !p.Requires(param.Field)}
			w.filling.Credentials = append(w.filling.Credentials, sent)
		}
	}

	for _, f := range finhub.Fields {
		if strings.Contains(route.Path, "{"+f.WireName+"}") {
			w.filling.PathIDs = append(w.filling.PathIDs, member{Name: f.WireName, Setting: f.Name})
		}
		if slices.Contains(finhub.SessionIDs, f.WireName) && p.Uses(f) && !f.NamesOAuthClient(p.Env.Kind) {
			w.filling.KnownIDs = append(w.filling.KnownIDs, member{Name: f.WireName, Setting: f.Name, Optional: true})
		}
	}

	w.filling.EndsByDelete = route.EndsByDelete
	if route.IsV21() {
		return
	}
	w.filling.SignOutPath = finhub.SignOutPath
	if p.Env.Refresh.Supported() {
		w.filling.RefreshPath = finhub.RefreshPath
	}
}

// noteCertificate says how to convert a certificate that the language cannot read.
func (w *writer) noteCertificate() {
	cannotRead := func(what, command string) {
		w.note("The " + w.language.Title + " client cannot read " + what + ". Convert it with: openssl " + command)
	}
	if ca := flows.ExpandPath(w.profile.CACert); ca != "" && transport.FormatOf(ca) == transport.DER {
		cannotRead("a DER CA file", "x509 -inform der -in FILE -out ca.pem")
	}
	cert := flows.ExpandPath(w.profile.Cert)
	if cert == "" {
		return
	}

	_, err := transport.LoadIdentity(cert, flows.ExpandPath(w.profile.CertKey), "")
	isEncrypted := errors.Is(err, transport.ErrPassphraseNeeded)
	switch format := transport.FormatOf(cert); {
	case format == transport.DER:
		cannotRead("a DER certificate", "x509 -inform der -in FILE -out client.pem")
	case format == transport.PKCS12 && !w.language.readsPKCS12:
		cannotRead("PKCS#12", "pkcs12 -in FILE -nodes -out client.pem")
	case format == transport.PEM && isEncrypted && !w.language.readsEncryptedKey:
		cannotRead("an encrypted PEM key", "pkey -in FILE -out client.key")
	case isEncrypted:
		w.needSecret(finhub.Variable(finhub.CertPassword.Name))
	}
}
