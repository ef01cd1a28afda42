// Package code writes a client for an environment, in one source file. Routes and
// headers come from the table of environments; a template has only the mechanics.
package code

import (
	"cmp"
	"errors"
	"fmt"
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
const renewAt = "0.925"

// Client is a source file, which holds no secret.
type Client struct {
	Source  string
	Secrets []string // the variables that must be set before it runs
	Notes   []string // where it differs from what was asked for
}

// writer gathers what a template needs.
type writer struct {
	filling  filling
	language Language
	profile  *flows.Profile
	secrets  redact.Redactor
	required []string // the variables that the client cannot do without
	client   Client
}

// Write writes a client that signs in as the profile would, and makes the draft's request.
func Write(language Language, profile flows.Profile, draft flows.Draft) (Client, error) {
	if err := profile.CheckValues(); err != nil {
		return Client{}, err
	}

	w := &writer{
		language: language,
		profile:  &profile,
		required: []string{finhub.Variable(finhub.BaseURL.Name)},
	}
	for _, f := range finhub.Fields {
		if f.Secret {
			w.secrets.Add(redact.Secret{Value: f.Given(&profile)})
		}
	}

	w.addDefaults()
	w.addSignIn()
	w.addHeaders()
	if err := w.addRequest(draft); err != nil {
		return Client{}, err
	}
	w.noteCertificate()

	w.filling.Environment = profile.Env.Title
	w.filling.RenewAt = renewAt
	w.filling.TokenFields = w.quoteAll(token.ReplyFields)
	w.filling.Required = w.quoteAll(w.required)
	w.filling.Secrets = strings.Join(w.client.Secrets, ", ")

	source, err := w.filling.render(language)
	if err != nil {
		return Client{}, err
	}
	w.client.Source = source
	return w.client, nil
}

func (w *writer) add(list *entries, name, expression string) {
	*list = append(*list, entry{Name: w.language.quote(name), Value: expression})
}

func (w *writer) note(note string) { w.client.Notes = append(w.client.Notes, note) }

func (w *writer) quoteAll(values []string) string {
	quoted := make([]string, len(values))
	for i, value := range values {
		quoted[i] = w.language.quote(value)
	}
	return strings.Join(quoted, ", ")
}

// field is the expression that reads a field's variable.
func (w *writer) field(f *finhub.Field) string {
	variable := finhub.Variable(f.Name)
	switch {
	case !w.profile.Requires(f):
		return fmt.Sprintf(w.language.setting, variable)
	case f.Secret:
		return w.secret(variable)
	}
	return w.require(variable)
}

func (w *writer) require(variable string) string {
	if !slices.Contains(w.required, variable) {
		w.required = append(w.required, variable)
	}
	return fmt.Sprintf(w.language.required, variable)
}

func (w *writer) secret(variable string) string {
	if !slices.Contains(w.client.Secrets, variable) {
		w.client.Secrets = append(w.client.Secrets, variable)
	}
	return w.require(variable)
}

func (w *writer) addDefaults() {
	p := *w.profile
	base, _ := p.Base() // checked by Write
	p.BaseURL = base.String()
	if proxy, err := transport.ParseProxy(p.Proxy); err == nil {
		p.Proxy = proxy.String()
	}
	if p.HasProxyPassword() {
		p.Proxy = session.ProxyWithoutPassword(p.Proxy)
		w.client.Secrets = append(w.client.Secrets, finhub.Variable(finhub.Proxy.Name))
	}

	for _, f := range finhub.Fields {
		value := f.Get(&p)
		if f.File {
			value = flows.ExpandPath(value)
		}
		isClientSetting := p.Uses(f) && f != finhub.SignIn // the route is written into the code
		if isClientSetting && !f.Secret && value != "" {
			w.add(&w.filling.Defaults, finhub.Variable(f.Name), w.language.quote(value))
		}
	}

	timeout := cmp.Or(p.Timeout, transport.DefaultTimeout)
	w.add(&w.filling.Defaults, finhub.Variable("timeout"), w.language.quote(timeout.String()))
	if p.Insecure {
		w.note("The client always checks the server's certificate, so it may need a CA file.")
	}
}

func (w *writer) addSignIn() {
	p := w.profile
	route := p.Route()
	w.filling.SignInPath = w.language.quote(route.Path)
	sendsOptional := slices.ContainsFunc(route.Body, func(param finhub.Param) bool {
		return param.Requirement == finhub.Optional && param.Field.Given(p) != ""
	})
	for _, param := range route.Body {
		if param.Requirement != finhub.Optional || sendsOptional {
			w.add(&w.filling.Credentials, param.WireName(), w.field(param.Field))
		}
	}

	for _, f := range finhub.Fields {
		if parameter := "{" + f.WireName + "}"; strings.Contains(route.Path, parameter) {
			w.add(&w.filling.PathIDs, parameter, w.field(f))
		}
		if slices.Contains(finhub.SessionIDs, f.WireName) && p.Uses(f) && !f.NamesOAuthClient(p.Env.Kind) {
			w.add(&w.filling.IDs, f.WireName, fmt.Sprintf(w.language.setting, finhub.Variable(f.Name)))
		}
	}

	if p.Env.Refresh.Supported() && !route.IsV21() {
		w.filling.RefreshPath = w.language.quote(finhub.RefreshPath)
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
		w.secret(finhub.Variable(finhub.CertPassword.Name))
	}
}
