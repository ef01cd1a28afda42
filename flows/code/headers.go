package code

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/google/uuid"

	"fhauth/flows"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/redact"
)

// addHeaders sorts the route's headers by when they are sent.
func (w *writer) addHeaders() {
	route := w.profile.Route()
	configured := w.profile.Headers

	for _, rule := range w.profile.Env.HeadersOf(session.Session{Route: route.Name}) {
		_, isConfigured := configured.Lookup(rule.Name)
		switch {
		case isConfigured, rule.AfterSignIn < finhub.Expected:
		case rule.PathPrefix != "":
			w.filling.Prefix = w.language.quote(rule.PathPrefix)
			w.add(&w.filling.Prefixed, rule.Name, w.ruleValue(rule))
		case rule.AtSignIn >= finhub.Expected:
			w.add(&w.filling.Always, rule.Name, w.ruleValue(rule))
		default:
			w.add(&w.filling.SignedIn, rule.Name, w.ruleValue(rule))
		}
	}

	if route.TenantOptional {
		w.add(&w.filling.SignedIn, finhub.TenantHeader, fmt.Sprintf(w.language.sessionField, finhub.Tenant.WireName))
	}
	for _, header := range configured {
		w.add(&w.filling.Always, header.Name, w.userValue(header))
	}
}

// ruleValue is the expression that gives a required header its value.
func (w *writer) ruleValue(rule finhub.HeaderRule) string {
	l := w.language
	switch rule.Source {
	case finhub.FromTenant:
		return w.field(finhub.Tenant)
	case finhub.FromClientIP:
		return w.field(finhub.ForwardedFor)
	case finhub.FromCorrelation: // it has the life of the activity
		return l.sources[finhub.FromActivity]
	case finhub.FromSessionID:
		const field = "sessionId"
		w.add(&w.filling.IDs, field, l.sources[finhub.FromNewUUID]) // unless the reply has one
		return fmt.Sprintf(l.sessionField, field)
	case finhub.FromDevice:
		return l.quote(cmp.Or(w.profile.DeviceID, uuid.NewString()))
	case finhub.FromUserAgent:
		return l.quote("FinHubClient/1.0 (" + l.Title + ")")
	default:
		return cmp.Or(l.sources[rule.Source], l.quote(rule.Fixed))
	}
}

// userValue is the expression for a header of the user's. A secret comes from a variable.
func (w *writer) userValue(header transport.Header) string {
	if !redact.IsSecretName(header.Name) && w.secrets.Redact(header.Value) == header.Value {
		return w.language.quote(header.Value)
	}

	asVariable := func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return '_'
	}
	return w.secret(finhub.Variable("header-" + strings.Map(asVariable, header.Name)))
}

// addEdits gives the main request the headers that the user set, but for those that are the client's to write.
func (w *writer) addEdits(edits []flows.HeaderEdit) {
	clientsOwn := []string{
		finhub.AuthorizationHeader, finhub.TokenHeader,
		"Host", "Content-Length", "Transfer-Encoding", "Connection", "Expect", "Upgrade",
	}
	for _, edit := range edits {
		isClientsOwn := slices.ContainsFunc(clientsOwn, func(name string) bool { return strings.EqualFold(name, edit.Name) })
		if edit.Off || edit.Value == nil || isClientsOwn {
			w.note("The client leaves out your change to " + edit.Name + ".")
			continue
		}
		w.add(&w.filling.Extra, edit.Name, w.userValue(transport.Header{Name: edit.Name, Value: *edit.Value}))
	}
}
