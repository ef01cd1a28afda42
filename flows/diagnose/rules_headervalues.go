package diagnose

import (
	"mime"
	"net/netip"
	"slices"
	"strings"

	"github.com/google/uuid"

	"fhauth/flows/finhub"
	"fhauth/flows/transport"
)

// uuidLength is that of the form with hyphens. uuid.Validate takes others too.
const uuidLength = 36

func headerInvalid(s *subject) {
	for _, rule := range s.headerRules() {
		value := s.Request.Headers.Get(rule.Name)
		if value == "" || rule.RequirementOn(s.path, s.route != nil) == finhub.Unused {
			continue
		}
		if rule.Format == finhub.JSONType && s.isUpload() {
			continue
		}

		conflicts := func(h transport.Header) bool { return strings.EqualFold(h.Name, rule.Name) && h.Value != value }
		isSentTwice := slices.ContainsFunc(s.Request.Headers, conflicts)
		fault := tokenHeaderFault(rule.Format, value)
		if !isSentTwice && fault == "" && matchesFormat(rule.Format, value) {
			continue
		}

		// What stands before a token can be judged even where the token cannot.
		wrongBearer := rule.Format == finhub.BareToken && credential(value) != value && credential(value) != ""
		showsWrongBearer := wrongBearer && strings.HasPrefix(strings.ToLower(value), "bearer ")
		if s.isUnknown(value) && !showsWrongBearer {
			continue
		}

		fix := sendHeaders([]finhub.HeaderRule{rule})
		correction := correctHeader(rule, Change)
		raise := func(format string, args ...any) *draft {
			d := s.raise(Error, format, args...).corrects(correction).confirmedIf(s.serverMentions(rule.Name))
			d.explains(statusesFor(rule)...).about(topicsOf(rule)).fix(fix)
			return d
		}
		if isSentTwice {
			fix = "Send " + rule.Name + " only once (" + rule.ValueDescription + ")."
			raise("%s is sent twice, with different values.", rule.Name)
		}

		switch {
		case fault != "":
			raise("%s "+fault+".", rule.Name).reads(tokenHeaderLegibility(value))
		case !matchesFormat(rule.Format, value):
			format := "%s is %s, which is not allowed there."
			if slices.Contains(s.Implied, rule.Name) {
				format = "%s is not set, so the client sends %s, which is not allowed there."
			}
			raise(format, rule.Name, quotedText(value)).
				reads(legibilityOf(value)).
				guessIf(rule.AfterSignIn != finhub.Required && !s.serverMentions(rule.Name))
		}
	}
}

// tokenHeaderLegibility is unsure of a token on its own, since a reader may have taken it from after its Bearer.
func tokenHeaderLegibility(value string) legibility {
	l := legibilityOf(credential(value))
	if l == legible && credential(value) == value {
		return unsure
	}
	return l
}

// isUpload reports a multipart body, which any request but those of authentication may have.
func (s *subject) isUpload() bool {
	contentType := strings.ToLower(s.Request.Headers.Get("Content-Type"))
	return s.kind() == RequestExchange && strings.HasPrefix(contentType, "multipart/")
}

// tokenHeaderFault describes what is wrong around a token, without quoting it.
func tokenHeaderFault(format finhub.HeaderFormat, value string) string {
	first, rest := cutWord(value)
	second, _ := cutWord(rest)
	bearer := strings.EqualFold(first, "Bearer")
	switch {
	case format != finhub.BareToken && format != finhub.BearerToken:
		return ""
	case format == finhub.BareToken && bearer:
		return "starts with Bearer, which belongs only in Authorization"
	case format == finhub.BearerToken && !bearer:
		return "does not start with Bearer and a space"
	case credential(value) == "":
		return "has no token after Bearer"
	case bearer && strings.EqualFold(second, "Bearer"):
		return "says Bearer twice"
	case strings.ContainsAny(credential(value), " \t\r\n\"',"):
		return "has quotes, spaces or commas around or inside the token"
	}
	return ""
}

func matchesFormat(format finhub.HeaderFormat, value string) bool {
	switch format {
	case finhub.Unquoted:
		return !strings.ContainsAny(value, `"'`)
	case finhub.JSONType:
		kind, _, _ := mime.ParseMediaType(value)
		return kind == "application/json"
	case finhub.True:
		return strings.EqualFold(value, "true")
	case finhub.UUID:
		return len(value) == uuidLength && uuid.Validate(value) == nil
	case finhub.Platform: // browsers put it in quotes
		platform := strings.ToLower(strings.Trim(value, `"`))
		return slices.Contains([]string{"windows", "macos", "linux"}, platform)
	case finhub.IPAddress:
		first, _, _ := strings.Cut(value, ",")
		_, err := netip.ParseAddr(strings.TrimSpace(first))
		return err == nil
	default:
		return true
	}
}
