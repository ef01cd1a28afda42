package code

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/google/uuid"

	"fhauth/flows"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/redact"
)

// addHeaders sorts the route's headers by when they are sent.
func (w *writer) addHeaders() error {
	route := w.profile.Route()
	configured := w.profile.Headers
	f := &w.filling

	for _, rule := range w.profile.Env.HeadersOf(session.Session{Route: route.Name}) {
		_, isConfigured := configured.Lookup(rule.Name)
		switch {
		case isConfigured, rule.AfterSignIn < finhub.Expected:
		case rule.PathPrefix != "":
			f.Prefix = rule.PathPrefix
			f.Prefixed = append(f.Prefixed, w.requiredHeader(rule))
		case rule.AtSignIn >= finhub.Expected:
			f.Always = append(f.Always, w.requiredHeader(rule))
		default:
			f.SignedIn = append(f.SignedIn, w.requiredHeader(rule))
		}
	}
	if route.TenantOptional {
		f.SignedIn = append(f.SignedIn, header{finhub.TenantHeader, fromID, finhub.Tenant.WireName})
	}

	for _, given := range configured {
		h, err := w.usersHeader(given)
		if err != nil {
			return err
		}
		if h.Source == fromVariable {
			name := settingOf(given)
			f.Settings = append(f.Settings, setting{Name: name, Variable: h.Value, Label: h.Name, Required: true, Secret: true})
			h = header{h.Name, fromSetting, name}
		}
		f.Always = append(f.Always, h)
	}
	return nil
}

func (w *writer) requiredHeader(rule finhub.HeaderRule) header {
	from, value := fixed, ""
	switch rule.Source {
	case finhub.FromTenant:
		from, value = fromSetting, finhub.Tenant.Name
	case finhub.FromClientIP:
		from, value = fromSetting, finhub.ForwardedFor.Name
	case finhub.FromSessionID:
		from, value = fromID, "sessionId"
	case finhub.FromToken:
		from = fromToken
	case finhub.FromBearerToken:
		from = fromBearer
	case finhub.FromActivity, finhub.FromCorrelation: // which has the life of the activity
		from = fromActivity
	case finhub.FromNewUUID:
		from = fromUUID
	case finhub.FromPlatform:
		from = fromPlatform
	case finhub.FromDevice:
		value = w.deviceID()
	case finhub.FromUserAgent:
		value = "FinHubClient/1.0 (" + w.language.Title + ")"
	default:
		value = rule.Fixed
	}
	return header{rule.Name, from, value}
}

// deviceID comes from the account, so that generating the file again gives the same one.
func (w *writer) deviceID() string {
	account := strings.Join([]string{w.profile.BaseURL, w.profile.Tenant, w.profile.Username}, " ")
	return uuid.NewSHA1(uuid.NameSpaceURL, []byte(account)).String()
}

// usersHeader has a secret come from a variable.
func (w *writer) usersHeader(given transport.Header) (header, error) {
	if redact.IsSecretName(given.Name) || w.secrets.Redact(given.Value) != given.Value {
		variable := finhub.Variable(settingOf(given))
		w.needSecret(variable)
		return header{given.Name, fromVariable, variable}, nil
	}

	isASCII := utf8.RuneCountInString(given.Value) == len(given.Value)
	if !isASCII && w.language.sendsOnlyASCII {
		return header{}, fmt.Errorf("%s's HTTP client cannot send the letters outside ASCII in %s; "+
			"percent-encode them, or leave the header out", w.language.Title, given.Name)
	}
	return header{given.Name, fixed, given.Value}, nil
}

// settingOf names the setting for a header's secret, such as header-x-api-key.
func settingOf(h transport.Header) string {
	asName := func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return '-'
	}
	return "header-" + strings.Map(asName, h.Name)
}

// addEdits gives the main request the headers that the user set, but for those that are the client's to write.
func (w *writer) addEdits(edits []flows.HeaderEdit) error {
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

		h, err := w.usersHeader(transport.Header{Name: edit.Name, Value: *edit.Value})
		if err != nil {
			return err
		}
		w.filling.Extra = append(w.filling.Extra, h)
	}
	return nil
}
