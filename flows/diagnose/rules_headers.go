package diagnose

import (
	"mime"
	"net/netip"
	"slices"
	"strings"

	"github.com/google/uuid"

	"fhauth/flows"
	"fhauth/flows/transport"
)

// uuidLength is that of the form with hyphens. uuid.Validate takes others too.
const uuidLength = 36

// header finds the header of a rule under any of its names.
func (s *subject) header(rule flows.HeaderRule) string {
	for _, name := range append([]string{rule.Name}, rule.Aliases...) {
		if value := s.Request.Headers.Get(name); value != "" {
			return value
		}
	}
	return ""
}

// serverMentions reports whether the server's refusal mentions a name.
func (s *subject) serverMentions(name string) bool {
	if !s.failed || s.problem.IsDescription {
		return false
	}
	words := strings.FieldsFunc(s.problem.Message, func(r rune) bool { return strings.ContainsRune(` '".,:;[]()`, r) })
	return slices.ContainsFunc(words, func(word string) bool { return strings.EqualFold(word, name) })
}

// namedMissing lists the headers that the server says were not sent.
func (s *subject) namedMissing() []string {
	names := slices.Clone(s.problem.MissingHeaders)
	if len(names) > 0 || !s.serverSaysMissing() {
		return names
	}
	for _, env := range flows.Environments {
		for _, rule := range env.Headers {
			if s.serverMentions(rule.Name) && !slices.Contains(names, rule.Name) {
				names = append(names, rule.Name)
			}
		}
	}
	return names
}

func headerMissing(s *subject) {
	if named := s.namedMissing(); len(named) > 0 && (!s.hasRequest() || s.headersUnseen() || !s.pathKnown()) {
		s.raise(Error, "The server says that %s missing.", plainText(listWithVerb(named))).
			fix("Send each header that the server names. `fhauth headers` prints the full set.")
		return
	}
	if !s.hasRequest() || s.headersUnseen() || !s.pathKnown() {
		return
	}

	var required, values, recommended []string
	for _, rule := range s.env.Headers {
		requirement := rule.RequirementOn(s.path, s.route != nil)
		optionalTenant := rule.Name == flows.TenantHeader && s.route != nil && s.route.TenantOptional
		if requirement < flows.Expected || s.header(rule) != "" || optionalTenant {
			continue
		}

		onlyToken := rule.Format == flows.BearerToken && s.Request.Headers.Get(flows.TokenHeader) == ""
		switch {
		case rule.Format == flows.BearerToken && s.Seen.Sanitised && !s.serverMentions(rule.Name):
		case requirement == flows.Required, onlyToken, s.serverMentions(rule.Name):
			required = append(required, rule.Name+s.misspellingHint(rule.Name))
			values = append(values, rule.Name+" ("+rule.ValueDescription+")")
		case rule.Format == flows.BearerToken && s.Incidental:
			s.raise(Warning, "Authorization is missing, though the browser may have stripped it from the HAR file.").
				fix("Check that it is sent, or export the file again with its sensitive data.")
		case rule.Format == flows.BearerToken:
			s.raise(Warning, "Authorization is missing. One of FinHub's guides requires it, and another omits it.").
				explains(401).
				fix("Send Authorization: Bearer and the token, beside X-User-Session-Token.")
		default:
			recommended = append(recommended, rule.Name)
		}
	}

	if len(required) > 0 {
		maybeNotFinHub := s.guessed && !s.concernsFinHub()
		s.raise(Error, "%s missing.", plainText(listWithVerb(required))).
			guessIf(s.succeeded() || maybeNotFinHub).
			fix("Send " + strings.Join(values, ", ") + ".")
	}

	if len(recommended) > 0 {
		s.raise(Warning, "%s missing. FinHub asks for that in every request, though its examples do without.",
			listWithVerb(recommended)).
			fix("Send the full set, which `fhauth headers` prints.")
	}
}

// listWithVerb makes names the subject of a sentence: "A is", "A, B and C are".
func listWithVerb(names []string) string {
	last := len(names) - 1
	if last == 0 {
		return names[0] + " is"
	}
	return strings.Join(names[:last], ", ") + " and " + names[last] + " are"
}

// misspellingHint points out a header that was meant to be the missing one.
func (s *subject) misspellingHint(name string) string {
	for _, header := range s.Request.Headers {
		unprefixed := strings.TrimPrefix(strings.ToLower(header.Name), "x")
		switch {
		case strings.EqualFold(header.Name, name):
			return " (there, but empty)"
		case sameLetters(unprefixed, strings.TrimPrefix(name, "X")):
			return " (spelled " + header.Name + ")"
		}
	}
	return ""
}

// sameLetters compares names without their case and their separators.
func sameLetters(a, b string) bool {
	return strings.EqualFold(separators.Replace(a), separators.Replace(b))
}

var separators = strings.NewReplacer("-", "", "_", "", " ", "")

func headerInvalid(s *subject) {
	for _, rule := range s.env.Headers {
		value := s.Request.Headers.Get(rule.Name)
		if value == "" || rule.RequirementOn(s.path, s.route != nil) == flows.Unused {
			continue
		}

		// What stands before a token can be judged even where the token cannot.
		wrongBearer := rule.Format == flows.BareToken && credential(value) != value && credential(value) != ""
		if s.isUnknown(value) && !(wrongBearer && strings.HasPrefix(strings.ToLower(value), "bearer ")) {
			continue
		}

		fix := "Send one " + rule.Name + " header. Its value is " + rule.ValueDescription + "."
		conflicts := func(h transport.Header) bool { return strings.EqualFold(h.Name, rule.Name) && h.Value != value }
		if slices.ContainsFunc(s.Request.Headers, conflicts) {
			s.raise(Error, "%s is sent twice, with different values.", rule.Name).fix(fix)
		}

		fault := tokenHeaderFault(rule.Format, value)
		switch {
		case fault != "":
			s.raise(Error, "%s %s.", rule.Name, fault).fix(fix)
		case !matchesFormat(rule.Format, value):
			s.raise(Error, "%s is %s, which is not allowed there.", rule.Name, quotedText(value)).
				guessIf(rule.AfterSignIn != flows.Required && !s.serverMentions(rule.Name)).
				fix(fix)
		}
	}
}

// tokenHeaderFault describes what is wrong around a token, without quoting it.
func tokenHeaderFault(format flows.HeaderFormat, value string) string {
	words := strings.Fields(value)
	bearer := len(words) > 0 && strings.EqualFold(words[0], "Bearer")
	switch {
	case format != flows.BareToken && format != flows.BearerToken:
		return ""
	case format == flows.BareToken && bearer:
		return "starts with Bearer, which belongs only in Authorization"
	case format == flows.BearerToken && !bearer:
		return "does not start with Bearer and a space"
	case credential(value) == "":
		return "has no token after Bearer"
	case bearer && strings.EqualFold(words[1], "Bearer"):
		return "says Bearer twice"
	case strings.ContainsAny(credential(value), ` "',`):
		return "has quotes, spaces or commas around or inside the token"
	}
	return ""
}

func matchesFormat(format flows.HeaderFormat, value string) bool {
	switch format {
	case flows.Unquoted:
		return !strings.ContainsAny(value, `"'`)
	case flows.JSONType:
		kind, _, _ := mime.ParseMediaType(value)
		return kind == "application/json"
	case flows.True:
		return strings.EqualFold(value, "true")
	case flows.UUID:
		return len(value) == uuidLength && uuid.Validate(value) == nil
	case flows.Platform: // browsers put it in quotes
		platform := strings.ToLower(strings.Trim(value, `"`))
		return slices.Contains([]string{"windows", "macos", "linux"}, platform)
	case flows.IPAddress:
		first, _, _ := strings.Cut(value, ",")
		_, err := netip.ParseAddr(strings.TrimSpace(first))
		return err == nil
	default:
		return true
	}
}
