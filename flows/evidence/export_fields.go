package evidence

import (
	"cmp"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/logline"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/text"
	"fhauth/session/token"
)

// finHubHeaders mark a request that may be FinHub's, whatever its URL.
var finHubHeaders = []string{finhub.TokenHeader, finhub.TenantHeader, finhub.ActivityHeader}

// mayBeFinHubURL errs towards yes, since the judge has the last word. But /api/v2
// is not enough, as many a tracker has it too.
func mayBeFinHubURL(address string) bool {
	address, _, _ = strings.Cut(address, "?")
	for _, mark := range []string{"/api/v2/auth/", finhub.V21Prefix, "/api/auth/", "/oauth/token", "/oauth2/token"} {
		if strings.Contains(address, mark) {
			return true
		}
	}
	if !strings.Contains(address, "/api/") {
		return false
	}

	parsed, err := url.Parse(address)
	return strings.Contains(address, "finhub") || (err == nil && finhub.EnvironmentAt(parsed) != nil)
}

// namedPairs reads a list of {name, value} or {key, value}, or an object of values.
// It leaves out what is switched off.
func namedPairs(list gjson.Result) (pairs transport.Headers) {
	if list.Type != gjson.JSON {
		return nil
	}

	for key, pair := range list.ForEach {
		name, value := namedPair(key, pair)
		if name == "" || isSwitchedOff(pair) {
			continue
		}
		// Copies, so that a header that is kept does not keep a large body with it.
		pairs = append(pairs, transport.Header{Name: strings.Clone(name), Value: strings.Clone(text.Scalar(value))})
	}
	return pairs
}

// namedPair reads one element of such a list in a single pass, since a HAR has very many.
func namedPair(key, pair gjson.Result) (name string, value gjson.Result) {
	if !pair.IsObject() {
		return key.Str, pair
	}

	for member, inner := range pair.ForEach {
		switch member.Str {
		case "key":
			name = cmp.Or(inner.Str, name)
		case "name":
			name = cmp.Or(name, inner.Str)
		case "value":
			value = inner
		}
	}
	return name, value
}

func isSwitchedOff(pair gjson.Result) bool {
	if !strings.Contains(pair.Raw, `abled"`) {
		return false // and the many headers of a HAR are spared two searches
	}
	return pair.Get("disabled").Bool() || pair.Get("enabled").Type == gjson.False
}

// formEncode writes pairs as a form or a query. Some exporters list them decoded,
// and some as they were sent.
func formEncode(pairs transport.Headers) string {
	escape := func(s string) string {
		if decoded, err := url.PathUnescape(s); err == nil {
			s = decoded
		}
		return strings.ReplaceAll(url.QueryEscape(s), url.QueryEscape(capture.Unknown), capture.Unknown)
	}

	fields := make([]string, len(pairs))
	for i, pair := range pairs {
		fields[i] = escape(pair.Name) + "=" + escape(pair.Value)
	}
	return strings.Join(fields, "&")
}

// secretValues lists the values that stand under a secret's name, also decoded.
func secretValues(pairs transport.Headers) (secrets []string) {
	for _, pair := range pairs {
		if !token.IsSecretName(pair.Name) {
			continue
		}
		secrets = append(secrets, pair.Value)
		if decoded, err := url.QueryUnescape(pair.Value); err == nil && decoded != pair.Value {
			secrets = append(secrets, decoded)
		}
	}
	return secrets
}

func isCredentialHeader(name string) bool {
	return !strings.EqualFold(name, "Cookie") && token.IsSecretName(name)
}

// holdsSecret reports a token, or a value under a secret's name.
func holdsSecret(s string) bool { return s != "" && new(token.Redactor).Redact(s) != s }

// readExportTime sets when a request was sent, from text or from a count since 1970.
func (s *scanner) readExportTime(item *capture.Item, value gjson.Result) {
	const (
		minSeconds      = 1e9
		minMilliseconds = 1e12
		maxMilliseconds = 1e13
	)

	written := text.Scalar(value)
	if written == "" {
		return
	}

	count := value.Float()
	exact, err := time.Parse(time.RFC3339, written)
	switch {
	case err == nil:
		item.Sent = exact
	case count >= minMilliseconds && count < maxMilliseconds:
		item.Sent = time.UnixMilli(int64(count)).UTC()
	case count >= minSeconds && count < 10*minSeconds:
		item.Sent = time.Unix(int64(count), 0).UTC()
	default:
		var zoned bool
		item.Sent, zoned = logline.Time([]byte(written), s.now)
		if !item.Sent.IsZero() && !zoned {
			s.note("The export's times name no zone, and are taken as UTC.")
		}
	}

	if item.Sent.IsZero() {
		item.Seen.TimeUnread = true
		s.unread("The time of a request could not be read.")
	}
}

// exportStatus reads 401, "401" or "401 Unauthorized". It gives 0 if no response came.
func (s *scanner) exportStatus(value gjson.Result) int {
	written, _, _ := strings.Cut(strings.TrimSpace(text.Scalar(value)), " ")
	status, err := strconv.ParseFloat(cmp.Or(written, "0"), 64)
	switch {
	case err == nil && status >= 100 && status < 1000:
		return int(status)
	case err != nil || status > 0:
		s.unread("The status of a response could not be read.")
	}
	return 0
}
