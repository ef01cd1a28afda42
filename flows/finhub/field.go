package finhub

import (
	"cmp"
	"strings"

	"fhauth/session"
	"fhauth/session/text"
)

// Field is one value that a user gives. Its flag, its variable, its key in
// config.toml and its place in the form all come from here.
type Field struct {
	Name     string // the flag, without dashes; secrets have none, only the variable
	WireName string // its name in a body or a path
	Label    string
	Hint     string // where its value comes from
	Usage    string // of its flag, with the name of the value between backticks
	Default  string
	Choices  []string // offered, though any value is sent as given
	Others   []string // known to be valid, and not offered
	Secret   bool
	File     bool

	in func(Values) *string
}

// Values points at the places where the fields are kept.
type Values struct {
	*session.Settings
	*session.Secrets
}

// Holder is whatever keeps a value for each field, such as a profile.
type Holder interface{ Values() Values }

// Automatic is the choice that leaves the route to the environment and the fields given.
const Automatic = "auto"

// The fields.
var (
	BaseURL = &Field{
		Name:  "base-url",
		Label: "Base URL",
		Hint:  "where the environment is; a gateway's prefix is kept",
		Usage: "the environment's `URL`; a gateway's prefix is kept",
		in:    func(v Values) *string { return &v.BaseURL },
	}
	SignIn = &Field{
		Name:    "sign-in",
		Label:   "Sign-in",
		Hint:    "auto, admin, individual, business or cards",
		Usage:   "the `route`: auto, admin, individual, business or cards",
		Default: Automatic,
		Choices: []string{Automatic, "admin", "individual", "business", "cards"},
		in:      func(v Values) *string { return &v.SignIn },
	}
	Tenant = &Field{
		Name:     "tenant",
		WireName: "tenantId",
		Label:    "Tenant ID",
		Hint:     "from onboarding; letter case and leading zeros count",
		Usage:    "the tenant's `ID`; letter case and leading zeros count",
		in:       func(v Values) *string { return &v.Tenant },
	}
	Username = &Field{
		Name:     "username",
		WireName: "username",
		Label:    "Username",
		Hint:     "from onboarding, or the welcome email",
		Usage:    "the `name` to sign in with",
		in:       func(v Values) *string { return &v.Username },
	}
	Password = &Field{
		Name:     "password",
		WireName: "password",
		Label:    "Password",
		Hint:     "comes with the username; five wrong tries lock the account",
		Secret:   true,
		in:       func(v Values) *string { return &v.Password },
	}
	AccountType = &Field{
		Name:     "account-type",
		WireName: "accountType",
		Label:    "Account type",
		Hint:     "a business is b2b, a person b2c",
		Usage:    "the `type`: b2b for a business (default), b2c for a person",
		Default:  "b2b",
		Choices:  []string{"b2b", "b2c"},
		Others:   []string{"B2B", "B2C", "TENANT_USER", "TENANT_ADMIN"},
		in:       func(v Values) *string { return &v.AccountType },
	}
	GrantType = &Field{
		Name:     "grant-type",
		WireName: "grantType",
		Label:    "Grant type",
		Hint:     "the OAuth2 grant agreed at onboarding",
		Usage:    "the OAuth2 `grant` (default password)",
		Default:  "password",
		Choices:  []string{"password", "client_credentials"},
		Others:   []string{"authorization_code", "refresh_token"},
		in:       func(v Values) *string { return &v.GrantType },
	}
	CustomerID = &Field{
		Name:     "customer-id",
		WireName: "customerId",
		Label:    "Customer ID",
		Hint:     "the client ID from FinHub; in v2.1, the customer's own ID",
		Usage:    "the client `ID`; in v2.1, the customer's own",
		in:       func(v Values) *string { return &v.CustomerID },
	}
	CustomerSecret = &Field{
		Name:     "customer-secret",
		WireName: "customerSecret",
		Label:    "Client secret",
		Hint:     "comes with the client ID",
		Secret:   true,
		in:       func(v Values) *string { return &v.CustomerSecret },
	}
	OrganizationID = &Field{
		Name:     "organization-id",
		WireName: "organizationId",
		Label:    "Organisation ID",
		Hint:     "from the Admin Portal; for an admin or a business",
		Usage:    "the organisation's `ID`, for an admin or a business",
		in:       func(v Values) *string { return &v.OrganizationID },
	}
	UserID = &Field{
		Name:     "user-id",
		WireName: "userId",
		Label:    "User ID",
		Hint:     "from the Admin Portal",
		Usage:    "the user's `ID`, from the Admin Portal",
		in:       func(v Values) *string { return &v.UserID },
	}
	TenantKey = &Field{
		Name:     "tenant-key",
		WireName: "tenantKey",
		Label:    "Tenant key",
		Hint:     "from the Admin Portal",
		Usage:    "the tenant's `key`, from the Admin Portal",
		in:       func(v Values) *string { return &v.TenantKey },
	}
	TenantSecret = &Field{
		Name:     "tenant-secret",
		WireName: "tenantSecret",
		Label:    "Tenant secret",
		Hint:     "comes with the tenant key",
		Secret:   true,
		in:       func(v Values) *string { return &v.TenantSecret },
	}
	ForwardedFor = &Field{
		Name:    "forwarded-for",
		Label:   "Client IP",
		Hint:    "sent as X-Forwarded-For, which FinHub keeps for audits",
		Usage:   "your IP `address`, kept for audits (default 127.0.0.1)",
		Default: "127.0.0.1",
		in:      func(v Values) *string { return &v.ForwardedFor },
	}
	Cert = &Field{
		Name:  "cert",
		Label: "Certificate",
		Hint:  "your client certificate: a PEM or PKCS#12 file",
		Usage: "your client certificate: a PEM or PKCS#12 `file`",
		File:  true,
		in:    func(v Values) *string { return &v.Cert },
	}
	CertKey = &Field{
		Name:  "cert-key",
		Label: "Key file",
		Hint:  "the certificate's private key, if it has a file of its own",
		Usage: "its private key, if that has a `file` of its own",
		File:  true,
		in:    func(v Values) *string { return &v.CertKey },
	}
	CertPassword = &Field{
		Name:   "cert-password",
		Label:  "Passphrase",
		Hint:   "if the key or the PKCS#12 file is encrypted",
		Secret: true,
		in:     func(v Values) *string { return &v.CertPassword },
	}
	CACert = &Field{
		Name:  "cacert",
		Label: "CA file",
		Hint:  "one more authority to trust, in PEM or DER",
		Usage: "one more authority to trust: a PEM or DER `file`",
		File:  true,
		in:    func(v Values) *string { return &v.CACert },
	}
	Proxy = &Field{
		Name:  "proxy",
		Label: "Proxy",
		Hint:  "a proxy's URL, in place of any that the system has",
		Usage: "a proxy's `URL` (HTTPS_PROXY and HTTP_PROXY otherwise)",
		in:    func(v Values) *string { return &v.Proxy },
	}
)

// Fields lists every field, in the order of the form.
var Fields = []*Field{
	SignIn, Tenant, Username, Password, AccountType, GrantType, TenantKey, TenantSecret, UserID, OrganizationID,
	CustomerID, CustomerSecret, Cert, CertKey, CertPassword, BaseURL, CACert, Proxy, ForwardedFor,
}

// Variable is the environment variable that sets the flag of this name.
func Variable(name string) string {
	return "FHAUTH_" + strings.ToUpper(strings.ReplaceAll(name, "-", "_"))
}

// Source says how a command is given this field.
func (f *Field) Source() string {
	if f.Secret {
		return Variable(f.Name)
	}
	return "--" + f.Name
}

// Get reads the field, or its default.
func (f *Field) Get(h Holder) string { return cmp.Or(f.Given(h), f.Default) }

// Given reads the field as it was set.
func (f *Field) Given(h Holder) string { return *f.in(h.Values()) }

// Set writes the field. A secret is kept exactly, but for a final line break;
// anything else is trimmed.
func (f *Field) Set(h Holder, value string) {
	if f.Secret {
		value = text.WithoutFinalBreak(value)
	} else {
		value = strings.TrimSpace(text.WithoutHidden(value))
	}
	f.SetExactly(h, value)
}

// SetExactly writes a value that has been through Set before.
func (f *Field) SetExactly(h Holder, value string) { *f.in(h.Values()) = value }

// NamesOAuthClient reports that in this kind of environment the field holds a client ID,
// which must not fill the parameter of its name.
func (f *Field) NamesOAuthClient(kind string) bool { return f == CustomerID && kind == "playground" }
