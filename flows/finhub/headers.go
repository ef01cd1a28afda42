package finhub

import (
	"slices"
	"strings"
	"sync"

	"fhauth/session"
)

// The headers that other packages know by name.
const (
	TenantHeader        = "X-Tenant-ID"
	TokenHeader         = "X-User-Session-Token" //nolint:gosec // a name, not a credential
	AuthorizationHeader = "Authorization"
	ActivityHeader      = "X-Activity-ID"
)

// HeaderRule says when a header is sent, with what, and why.
type HeaderRule struct {
	Name             string
	Aliases          []string
	Reason           string
	ValueDescription string // its value, in words
	AtSignIn         Requirement
	AfterSignIn      Requirement
	PathPrefix       string // only on paths that start with this
	Format           HeaderFormat
	OnlyWithBody     bool // a request with no body can do without it
	Source           HeaderSource
	Fixed            string // the value, if that has no other source
}

// HeaderRules lists the rules of an environment or a route. They are made on first use, which keeps start-up quick.
type HeaderRules func() []HeaderRule

// HeaderSource is where a header's value comes from. It is data, so that a generated
// client can do the same in its own language.
type HeaderSource int

// The sources. The zero value stands for HeaderRule.Fixed.
const (
	FromTenant HeaderSource = iota + 1
	FromToken
	FromBearerToken
	FromActivity
	FromCorrelation
	FromSessionID
	FromDevice
	FromNewUUID
	FromUserAgent
	FromPlatform
	FromClientIP
)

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
func v2Headers(client, audit Requirement, more ...HeaderRule) HeaderRules {
	return sync.OnceValue(func() []HeaderRule { return append(v2Rules(client, audit), more...) })
}

func v2Rules(client, audit Requirement) []HeaderRule {
	sessionHeaders := []HeaderRule{
		tenantRule,
		{
			Name:             TokenHeader,
			Reason:           "finds your session at FinHub",
			ValueDescription: "the token, with no Bearer",
			AfterSignIn:      Required,
			Format:           BareToken,
			Source:           FromToken,
		},
		{
			Name:             "X-Session-Active",
			Reason:           "says the session is in use",
			ValueDescription: "true",
			AfterSignIn:      Required,
			Format:           True,
			Fixed:            "true",
		},
		{
			Name:             ActivityHeader,
			Reason:           "groups one activity's calls",
			ValueDescription: "a UUID",
			AfterSignIn:      Required,
			Format:           UUID,
			Source:           FromActivity,
		},
	}
	auditHeaders := []HeaderRule{
		{
			Name:             "X-Session-ID",
			Reason:           "names the session for audits",
			ValueDescription: "the reply's sessionId, or a UUID of your own",
			AfterSignIn:      audit,
			Source:           FromSessionID,
		},
		{
			Name:             "X-Correlation-ID",
			Reason:           "traces one activity",
			ValueDescription: "a UUID for each activity",
			AfterSignIn:      audit,
			Source:           FromCorrelation,
		},
	}
	return slices.Concat(sessionHeaders, commonHeaders(client, Expected), auditHeaders)
}

// V21Headers go with a v2.1 sign-in and with its token, at whichever host.
var V21Headers HeaderRules = sync.OnceValue(v21Rules)

func v21Rules() []HeaderRule {
	rules := append([]HeaderRule{tenantRule}, commonHeaders(Expected, Required)...)
	for i := range rules {
		rules[i].OnlyWithBody = rules[i].Format == JSONType
	}
	return rules
}

// cardsRules are those of API v2.1, for a route outside the paths that they name.
func cardsRules() []HeaderRule {
	rules := v21Rules()
	for i := range rules {
		rules[i].PathPrefix = ""
	}
	return rules
}

func authorizationRule(requirement Requirement) HeaderRule {
	return HeaderRule{
		Name:             AuthorizationHeader,
		Reason:           "proves who is calling",
		ValueDescription: "Bearer, a space and the token",
		AfterSignIn:      requirement,
		Format:           BearerToken,
		Source:           FromBearerToken,
	}
}

func commonHeaders(client, bearer Requirement) []HeaderRule {
	return []HeaderRule{
		authorizationRule(bearer),
		{
			Name:             "Content-Type",
			Reason:           "always JSON, on a GET too",
			ValueDescription: "application/json",
			AtSignIn:         Required,
			AfterSignIn:      Required,
			Format:           JSONType,
			Fixed:            "application/json",
		},
		{
			Name:             "User-Agent",
			Reason:           "names the client",
			ValueDescription: "any name for the client",
			AtSignIn:         client,
			AfterSignIn:      Expected,
			Source:           FromUserAgent,
		},
		{
			Name:             "sec-ch-ua-platform",
			Reason:           "names the client's system",
			ValueDescription: "Windows, macOS or Linux",
			AtSignIn:         client,
			AfterSignIn:      Expected,
			Format:           Platform,
			Source:           FromPlatform,
		},
		{
			Name:             "X-Forwarded-For",
			Reason:           "your IP, kept for audits",
			ValueDescription: "the client's IP address",
			AtSignIn:         client,
			AfterSignIn:      Expected,
			Format:           IPAddress,
			Source:           FromClientIP,
		},
		{
			Name:             "X-Forwarded-From",
			Reason:           "v2.1: the calling program",
			ValueDescription: "the calling program's name",
			AtSignIn:         Required,
			AfterSignIn:      Required,
			PathPrefix:       V21Prefix,
			Fixed:            "fhauth",
		},
		{
			Name:             "platform",
			Aliases:          []string{"sec-ch-ua-platform"},
			Reason:           "v2.1: the kind of client",
			ValueDescription: "web",
			AtSignIn:         Required,
			AfterSignIn:      Required,
			PathPrefix:       V21Prefix,
			Fixed:            "web",
		},
		{
			Name:             "deviceId",
			Aliases:          []string{"X-Device-Id", "device-id"},
			Reason:           "v2.1: tells devices apart",
			ValueDescription: "a random ID that stays the same",
			AtSignIn:         Required,
			AfterSignIn:      Required,
			PathPrefix:       V21Prefix,
			Source:           FromDevice,
		},
	}
}

var (
	tenantRule = HeaderRule{
		Name:             TenantHeader,
		Reason:           "says whose data is meant",
		ValueDescription: "the tenant ID, with no quotes",
		AtSignIn:         Required,
		AfterSignIn:      Required,
		Format:           Unquoted,
		Source:           FromTenant,
	}
	requestIDRule = HeaderRule{
		Name:             "X-Request-ID",
		Reason:           "names this one request",
		ValueDescription: "a new UUID each time",
		AfterSignIn:      Required,
		Format:           UUID,
		Source:           FromNewUUID,
	}
)

// RequirementOn says how much a request to an API path needs the header.
func (h HeaderRule) RequirementOn(path string, signIn bool) Requirement {
	switch {
	case !strings.HasPrefix(path+"/", h.PathPrefix):
		return Unused
	case signIn:
		return h.AtSignIn
	}
	return h.AfterSignIn
}

// HeadersOf gives the rules for a session's token: those of the route that issued it.
func (e *Environment) HeadersOf(s session.Session) []HeaderRule {
	if route := e.IssuerOf(s); route != nil {
		return route.Headers()
	}
	return e.Headers()
}

// IsProtocolHeader reports a header that some environment asks for.
func IsProtocolHeader(name string) bool {
	matches := func(other string) bool { return strings.EqualFold(other, name) }
	for _, env := range Environments {
		for _, rule := range env.Headers() {
			if matches(rule.Name) || slices.ContainsFunc(rule.Aliases, matches) {
				return true
			}
		}
	}
	return false
}
