package diagnose

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows"
	"fhauth/flows/diagnose/evidence"
	"fhauth/session"
	"fhauth/session/text"
	"fhauth/session/token"
)

var (
	// What templates, shells and FinHub's guides leave for the reader to fill in.
	placeholder = text.Pattern(`\{\{[^{}]+\}\}` + // {{name}}
		`|\$?\{[A-Za-z][\w.-]*\}` + // {name} or ${name}
		`|<[A-Za-z][\w .-]*>` + // <name>
		`|%[A-Z][A-Z_]{2,}%` + // %NAME%
		`|(?i:%7B(?:%7B)?\w+%7D(?:%7D)?)` + // braces, escaped in a URL
		`|\$(?:env:)?[A-Za-z_]\w+` + // $NAME or $env:NAME
		`|(?i:\byour[_-][\w-]{2,})` + // YOUR_TOKEN
		`|/:[a-z]\w+` + // /:id
		`|^(?:Bearer )?(?:undefined|null|None|\[object Object\])$`) // a value that was never set
	// A password may hold any of those marks, so it must be nothing else.
	wholePlaceholder = text.Pattern(
		`^(?:\{\{[\w. -]+\}\}|\$\{\w+\}|\$[A-Z][A-Z_]+|<[A-Za-z _-]+>|(?i:your[_-][a-z_-]+))$`)
)

func placeholderIn(value string, secret bool) string {
	if value == "" {
		return "" // and `decode` need not compile the patterns
	}
	if secret {
		return wholePlaceholder().FindString(value)
	}
	if start, _ := token.Locate(value); start >= 0 && !strings.ContainsAny(value, "{<$%") {
		return "" // a token may spell "your-" by chance
	}
	return placeholder().FindString(value)
}

// isUnknown reports a value that the evidence does not really show.
func (s *subject) isUnknown(value string) bool {
	if strings.Contains(value, evidence.Unknown) || placeholderIn(value, false) != "" || isMasked(value) {
		return true
	}
	return slices.ContainsFunc(s.Variables, func(variable string) bool { return strings.Contains(value, variable) })
}

// isMasked reports a value that the customer hid before sending the evidence.
func isMasked(value string) bool {
	const minMaskLength = 3
	value = strings.ToLower(strings.TrimPrefix(value, "Bearer "))
	onlyMaskCharacters := len(value) >= minMaskLength && strings.Trim(value, "*x•.#") == ""
	return onlyMaskCharacters || strings.Contains(value, "redacted") || strings.Contains(value, "[hidden]")
}

// findPlaceholders lists the request's placeholders in order, and where each stands.
func (s *subject) findPlaceholders() (found []string, places map[string][]string) {
	places = map[string][]string{}
	look := func(place, value string, whole bool) {
		if mark := placeholderIn(value, whole); mark != "" && !isMasked(value) {
			places[mark] = append(places[mark], place)
			if len(places[mark]) == 1 {
				found = append(found, mark)
			}
		}
	}

	address, _, _ := strings.Cut(s.Request.URL, "?")
	afterUserInfo := address[strings.LastIndexByte(address, '@')+1:]
	look("The URL", afterUserInfo, false)
	for _, rule := range s.env.Headers {
		if value := s.Request.Headers.Get(rule.Name); !strings.HasPrefix(value, "Basic ") {
			look(rule.Name, value, false)
		}
	}

	for _, param := range s.params() {
		// A secret's placeholder is masked like any other of its values: it might be real.
		freeText := param.Field != nil && (param.Field.Secret || param.Field == flows.Username)
		look("The field "+param.WireName(), s.body.Get(param.WireName()).Str, freeText)
	}
	return found, places
}

func placeholderLeft(s *subject) {
	found, places := s.findPlaceholders()
	for _, mark := range found {
		if slices.Contains(s.Variables, mark) {
			s.raise(Warning, "%s left for the shell to fill in (%s). What was sent is unknown.",
				listWithVerb(places[mark]), quotedText(mark)).
				explains(400, 401, 403).
				fix("Check that the variable is set where the command runs, and run it with -v to see what is sent.")
		} else {
			s.raise(Error, "%s still a placeholder, %s.", listWithVerb(places[mark]), quotedText(mark)).
				fix("Put the real value there. Postman leaves {{name}} when no environment defines it, " +
					"and a shell leaves $NAME inside single quotes.")
		}
	}

	if s.path == "/api/v2/some-endpoint" && s.problem.Status == http.StatusNotFound {
		s.raise(Error, "The path is the guide's example, which is no real endpoint.").
			fix("Use a real one, such as /api/v2.1/wallets/customer/ID.")
	}
}

func plainHTTP(s *subject) {
	switch {
	case s.url.Scheme != "http" || flows.IsLoopback(s.url.Hostname()):
	case s.env.AllowsInsecureTLS && !s.guessed:
		s.raise(Info, "The request used plain HTTP, which %s allows. Its password and token travel unencrypted.",
			s.env.Title).
			fix("Use a password there that is used nowhere else.")
	default:
		s.raise(Error, "The request went to %s over plain HTTP, so its credentials travelled unencrypted.",
			quotedText(s.url.Host)).
			guessIf(s.guessed).
			fix("Use https://, and change any password that was sent this way.")
	}
}

func tokenMismatch(s *subject) {
	if len(s.tokens) > 1 {
		a := s.tokens[0]
		b := s.tokens[1]
		s.raise(Error, "%s and %s hold different tokens (%s and %s).",
			a.place, b.place, token.Fingerprint(a.Raw), token.Fingerprint(b.Raw)).
			fix("Send the same token everywhere. After a refresh or a new sign-in, " +
				"replace it in both headers and in the body.")
	}
}

func tenantMismatch(s *subject) {
	type source struct{ name, tenant string }
	var sources []source
	if header := cmp.Or(s.Request.Headers.Get(flows.TenantHeader), s.Tenant); !s.isUnknown(header) {
		sources = append(sources, source{flows.TenantHeader + " is", strings.Trim(header, `"'`)})
	}

	sources = append(sources, source{"The expected tenant is", s.options.Tenant})
	for _, t := range s.tokens {
		sources = append(sources, source{"the token says", t.Tenant()})
		if t.returned && t.Tenant() == "" {
			tenant := gjson.Get(text.Decode(s.Response.Body), "[tenantId,data.tenantId].0")
			sources = append(sources, source{"the reply says", text.Scalar(tenant)})
		}
	}

	sources = slices.DeleteFunc(sources, func(s source) bool { return s.tenant == "" })
	i := slices.IndexFunc(sources, func(other source) bool { return other.tenant != sources[0].tenant })
	if i < 0 {
		return
	}

	a := sources[0]
	b := sources[i]
	fix := "Send the tenant that the token was issued for, or sign in to the other tenant."
	if strings.EqualFold(a.tenant, b.tenant) {
		fix = "Match the letter case: tenant IDs are case-sensitive."
	} else if strings.TrimLeft(a.tenant, "0") == strings.TrimLeft(b.tenant, "0") {
		fix = "Keep the leading zeros: a tenant ID is a string, not a number."
	}

	s.raise(Error, "%s %s, %s %s.", a.name, quotedText(a.tenant), strings.ToLower(b.name), quotedText(b.tenant)).
		fix(fix)
}

func refreshUnsupported(s *subject) {
	const fix = "Sign in again when the token expires."
	switch {
	case s.env.Refresh == flows.Unsupported:
		s.raise(Error, "%s does not support refresh.", s.env.Title).fix(fix)
	case s.failed && strings.Contains(s.problem.Message, "not supported"):
		s.raise(Error, "The server does not support refresh for this session.").fix(fix)
	case !s.env.Refresh.Supported():
		s.raise(Warning, "%s has no documented refresh request.", s.env.Title).
			explains(400, 401, 404).
			fix(fix)
	}
}

func refreshKeyMismatch(s *subject) {
	const fix = "Read internalTokenKey from the claims of the token that is being refreshed. " +
		"It changes with each new token."
	if s.serverRejects("internalTokenKey") {
		s.raise(Error, "The server says that internalTokenKey is wrong.").fix(fix)
	}

	sent := s.body.Get("internalTokenKey").Str
	if sent == "" || s.isUnknown(sent) || len(s.tokens) == 0 {
		return
	}

	// The token to refresh is the one in the body, which comes last.
	key := s.tokens[len(s.tokens)-1].RefreshKey()
	if key != "" && key != sent {
		s.raise(Error, "internalTokenKey in the body is not the one in the token's claims.").
			guessIf(s.refreshAssumed()).
			explains(400, 401, 403).
			fix(fix)
	}
}

func refreshTooEarly(s *subject) {
	failedOtherwise := s.failed && s.problem.Status != http.StatusBadRequest
	if len(s.tokens) == 0 || !s.env.Refresh.Supported() || failedOtherwise {
		return
	}

	t := s.tokens[0]
	life := session.Lifetime{Start: t.Claims.Time("iat"), Renewable: true}
	life.Deadline, _ = t.deadline()
	if t.issuance != nil {
		life.Start = t.issuance.Start.Add(t.issuance.Offset)
	} else if life.Start.IsZero() {
		life.Start = life.Deadline.Add(-slices.Max(s.env.Lifetimes))
	}

	if !life.Deadline.IsZero() && life.State(s.at) == session.Valid {
		s.raise(Warning, "The refresh came %s before the window, with %s of the token's life left. "+
			"The server renews nothing then.",
			text.Span(life.RefreshAt().Sub(s.at)), text.Span(life.Deadline.Sub(s.at))).
			explains(400).
			fix("Refresh in the last 10% of the lifetime. Until then the reply only reports the time that remains.")
	}
}
