package flows

import (
	"cmp"
	"runtime"
	"slices"
	"strings"

	"github.com/google/uuid"

	"fhauth/session"
)

// Version is the release, which the User-Agent names. Builds stamp it in.
var Version = "dev"

// The headers that other packages know by name.
const (
	TenantHeader        = "X-Tenant-ID"
	TokenHeader         = "X-User-Session-Token" //nolint:gosec // a name, not a credential
	AuthorizationHeader = "Authorization"
	ActivityHeader      = "X-Activity-ID"
)

// HeaderRule says when a header is sent, with what, and why.
type HeaderRule struct {
	Name     string
	Aliases  []string
	Reason   string
	Holds    string // its value, in words
	AtSignIn Requirement
	After    Requirement
	Under    string // only on paths that start with this
	Format   HeaderFormat
	Fresh    bool // it has a new value in each request

	value func(session.Session) string
}

// HeaderFormat is what a header's value must look like.
type HeaderFormat int

// The formats.
const (
	AnyText HeaderFormat = iota
	Unquoted
	JSONType
	True
	UUID
	BareToken
	BearerToken
	Platform
	IPAddress
)

// v2Headers are the headers of an environment on API v2. Its pages differ on
// how much a sign-in must say about the client, and on the audit headers.
func v2Headers(client, audit Requirement) []HeaderRule {
	sessionHeaders := []HeaderRule{
		tenantRule,
		{
			Name:   TokenHeader,
			Reason: "finds your session at FinHub",
			Holds:  "the token, with no Bearer",
			After:  Required,
			Format: BareToken,
			value:  func(s session.Session) string { return s.Token },
		},
		{
			Name:   "X-Session-Active",
			Reason: "says the session is in use",
			Holds:  "true",
			After:  Required,
			Format: True,
			value:  always("true"),
		},
		{
			Name:   ActivityHeader,
			Reason: "groups one activity's calls",
			Holds:  "a UUID",
			After:  Required,
			Format: UUID,
			value:  func(s session.Session) string { return s.ActivityID },
		},
	}
	auditHeaders := []HeaderRule{
		{
			Name:   "X-Session-ID",
			Reason: "names the session for audits",
			Holds:  "the reply's sessionId, or a UUID of your own",
			After:  audit,
			value:  func(s session.Session) string { return s.SessionID },
		},
		{
			Name:   "X-Correlation-ID",
			Reason: "traces one activity",
			Holds:  "a UUID for each activity",
			After:  audit,
			value:  func(s session.Session) string { return s.CorrelationID },
		},
	}
	return slices.Concat(sessionHeaders, commonHeaders(client, Expected), auditHeaders)
}

func v21Headers() []HeaderRule {
	return append([]HeaderRule{tenantRule}, commonHeaders(Expected, Required)...)
}

func commonHeaders(client, bearer Requirement) []HeaderRule {
	return []HeaderRule{
		{
			Name:   AuthorizationHeader,
			Reason: "proves who is calling",
			Holds:  "Bearer, a space and the token",
			After:  bearer,
			Format: BearerToken,
			value:  func(s session.Session) string { return "Bearer " + s.Token },
		},
		{
			Name:     "Content-Type",
			Reason:   "always JSON, on a GET too",
			Holds:    "application/json",
			AtSignIn: Required,
			After:    Required,
			Format:   JSONType,
			value:    always("application/json"),
		},
		{
			Name:     "User-Agent",
			Reason:   "names the client",
			Holds:    "any name for the client",
			AtSignIn: client,
			After:    Expected,
			value:    userAgent,
		},
		{
			Name:     "sec-ch-ua-platform",
			Reason:   "names the client's system",
			Holds:    "Windows, macOS or Linux",
			AtSignIn: client,
			After:    Expected,
			Format:   Platform,
			value:    platform,
		},
		{
			Name:     "X-Forwarded-For",
			Reason:   "your IP, kept for audits",
			Holds:    "the client's IP address",
			AtSignIn: client,
			After:    Expected,
			Format:   IPAddress,
			value:    func(s session.Session) string { return cmp.Or(s.Settings.ForwardedFor, ForwardedFor.Default) },
		},
		{
			Name:     "X-Forwarded-From",
			Reason:   "v2.1: the calling program",
			Holds:    "the calling program's name",
			AtSignIn: Required,
			After:    Required,
			Under:    V21,
			value:    always("fhauth"),
		},
		{
			Name:     "platform",
			Aliases:  []string{"sec-ch-ua-platform"},
			Reason:   "v2.1: the kind of client",
			Holds:    "web",
			AtSignIn: Required,
			After:    Required,
			Under:    V21,
			value:    always("web"),
		},
		{
			Name:     "deviceId",
			Aliases:  []string{"X-Device-Id", "device-id"},
			Reason:   "v2.1: tells devices apart",
			Holds:    "a random ID that stays the same",
			AtSignIn: Required,
			After:    Required,
			Under:    V21,
			value:    func(s session.Session) string { return s.DeviceID },
		},
	}
}

var (
	tenantRule = HeaderRule{
		Name:     TenantHeader,
		Reason:   "says whose data is meant",
		Holds:    "the tenant ID, with no quotes",
		AtSignIn: Required,
		After:    Required,
		Format:   Unquoted,
		value:    func(s session.Session) string { return s.Settings.Tenant },
	}
	requestIDRule = HeaderRule{
		Name:   "X-Request-ID",
		Reason: "names this one request",
		Holds:  "a new UUID each time",
		After:  Required,
		Format: UUID,
		Fresh:  true,
		value:  func(session.Session) string { return uuid.NewString() },
	}
)

func userAgent(session.Session) string { return "fhauth/" + Version + " (" + runtime.GOOS + ")" }

func always(value string) func(session.Session) string {
	return func(session.Session) string { return value }
}

func platform(session.Session) string {
	switch runtime.GOOS {
	case "windows":
		return "Windows"
	case "darwin":
		return "macOS"
	}
	return "Linux"
}

// RequirementOn says how much a request to an API path needs the header.
func (h HeaderRule) RequirementOn(path string, signIn bool) Requirement {
	switch {
	case !strings.HasPrefix(path+"/", h.Under):
		return Unused
	case signIn:
		return h.AtSignIn
	}
	return h.After
}

// HeaderNames lists the headers that go with every request after sign-in.
func (e *Environment) HeaderNames() (names []string) {
	for _, rule := range e.Headers {
		if rule.RequirementOn(e.Routes[0].Path, false) >= Expected {
			names = append(names, rule.Name)
		}
	}
	return names
}
