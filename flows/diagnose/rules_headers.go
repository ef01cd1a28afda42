package diagnose

import (
	"net/http"
	"slices"
	"strings"

	"fhauth/flows/finhub"
)

// header finds the header of a rule under any of its names.
func (s *subject) header(rule finhub.HeaderRule) string {
	for _, name := range append([]string{rule.Name}, rule.Aliases...) {
		if value := s.Request.Headers.Get(name); value != "" {
			return value
		}
	}
	return ""
}

// serverMentions reports whether the server's refusal mentions a name.
func (s *subject) serverMentions(name string) bool {
	isName := func(word string) bool { return strings.EqualFold(word, name) }
	if slices.ContainsFunc(s.problem.MissingHeaders, isName) {
		return true
	}
	if !s.failed || s.problem.IsDescription {
		return false
	}
	words := strings.FieldsFunc(s.problem.Message, func(r rune) bool { return strings.ContainsRune(` '".,:;[]()`, r) })
	return slices.ContainsFunc(words, isName)
}

// namedMissing lists the headers that the server says were not sent.
func (s *subject) namedMissing() []string {
	names := slices.Clone(s.problem.MissingHeaders)
	if len(names) > 0 || !s.serverSaysMissing() {
		return names
	}
	for _, env := range finhub.Environments {
		for _, rule := range env.Headers() {
			if s.serverMentions(rule.Name) && !slices.Contains(names, rule.Name) {
				names = append(names, rule.Name)
			}
		}
	}
	return names
}

func headerMissing(s *subject) {
	var listed []finhub.HeaderRule
	showsHeaders := s.hasRequest() && !s.headersUnseen()
	if showsHeaders && s.pathKnown() && !finhub.IsOpenPath(s.path) {
		listed = slices.DeleteFunc(slices.Clone(s.headerRules()), func(rule finhub.HeaderRule) bool {
			return !s.needsHeader(rule) || s.header(rule) != ""
		})
	}
	s.raiseAbsent(listed)

	// The server may know of more than the pages list, or than the evidence shows.
	named := s.namedMissing()
	if len(s.problem.MissingHeaders) == 0 {
		named = slices.DeleteFunc(named, s.hasHeader) // its words may be about the value
	}
	named = slices.DeleteFunc(named, func(name string) bool { return ruleFor(listed, name) != nil })
	if len(named) > 0 {
		s.raiseNamedMissing(named)
	}
}

func (s *subject) needsHeader(rule finhub.HeaderRule) bool {
	switch {
	case s.serverMentions(rule.Name) && s.serverSaysMissing():
		return true
	case rule.Name == finhub.TenantHeader && s.route != nil && s.route.TenantOptional:
		return false
	case rule.Format == finhub.Platform && s.hasHeader("platform") && !strings.HasPrefix(s.path, "/api/v2/"):
		return false // v2.1 takes that in its place
	case rule.OnlyWithBody && s.Request.Body == "":
		return false
	}
	return rule.RequirementOn(s.path, s.route != nil) >= finhub.Expected
}

// raiseAbsent weighs the headers that a complete list lacks.
func (s *subject) raiseAbsent(absent []finhub.HeaderRule) {
	var required, recommended []finhub.HeaderRule
	for _, rule := range absent {
		isBearer := rule.Format == finhub.BearerToken
		onlyToken := isBearer && s.Request.Headers.Get(finhub.TokenHeader) == ""
		mayBeStripped := s.Seen.Sanitised || (s.Incidental && s.succeeded())
		switch {
		case s.serverMentions(rule.Name):
			required = append(required, rule)
		case isBearer && mayBeStripped:
			// The browser has taken it out.
		case onlyToken, rule.RequirementOn(s.path, s.route != nil) == finhub.Required:
			required = append(required, rule)
		case isBearer && s.Incidental:
			s.raise(Warning, "Authorization is missing, though the browser may have stripped it from the HAR file.").
				fix("Check that it is sent, or export the file again with its sensitive data.")
		case isBearer:
			s.raise(Warning, "Authorization is missing. One of FinHub's guides requires it, and another omits it.").
				corrects(correctHeader(rule, Add)).
				explains(401).
				fix("Send Authorization: Bearer and the token, beside X-User-Session-Token.")
		default:
			recommended = append(recommended, rule)
		}
	}

	if len(required) > 0 {
		s.raiseRequired(required)
	}
	hasOtherCause := s.wentWrong() && s.problem.Meaning() != http.StatusBadRequest
	if len(recommended) > 0 && !hasOtherCause {
		names := mapStrings(recommended, func(rule finhub.HeaderRule) string { return rule.Name })
		s.raise(Warning, "%s missing. FinHub asks for that in every request, though its examples do without.",
			listWithVerb(names)).
			fix(sendHeaders(recommended))
	}
}

func (s *subject) raiseRequired(required []finhub.HeaderRule) {
	var names []string
	var corrections []Correction
	var about topics
	statuses := []int{}
	for _, rule := range required {
		names = append(names, rule.Name+s.misspellingHint(rule.Name))
		corrections = append(corrections, correctHeader(rule, Add))
		if sent := s.misspelling(rule.Name); sent != "" && !strings.EqualFold(sent, rule.Name) {
			corrections = append(corrections, Correction{Place: InHeader, Name: sent, Action: Remove})
		}

		about |= topicsOf(rule)
		statuses = append(statuses, statusesFor(rule)...)
	}
	if slices.ContainsFunc(s.tokens, s.hasExpired) {
		about = ofHeaders // then "expired" means what it says
	}

	isNamed := slices.ContainsFunc(required, func(rule finhub.HeaderRule) bool { return s.serverMentions(rule.Name) })
	maybeNotFinHub := s.guessed && finhub.Owns(s.Request, s.Response) != finhub.Own
	switch {
	case isNamed:
		statuses = []int{s.problem.Meaning()}
	case maybeNotFinHub:
		statuses = []int{}
	}

	s.raise(Error, "%s missing.", plainText(listWithVerb(names))).
		corrects(corrections...).
		guessIf(!isNamed && (maybeNotFinHub || !slices.ContainsFunc(required, s.isSurelyRequired))).
		confirmedIf(isNamed).
		explains(statuses...).
		about(about).
		fix(sendHeaders(required))
}

// isSurelyRequired is false for a header that only some environments ask of a
// sign-in, when neither the host nor the body tells which one was meant.
func (s *subject) isSurelyRequired(rule finhub.HeaderRule) bool {
	isUnplacedSignIn := s.guessed && s.route != nil && s.bodyUnseen()
	if !isUnplacedSignIn || s.serverMentions(rule.Name) {
		return true
	}

	return !slices.ContainsFunc(finhub.Environments, func(env *finhub.Environment) bool {
		route := env.RouteAt(s.path)
		if route == nil || route.Headers != nil {
			return false
		}
		theirs := ruleFor(env.Headers(), rule.Name)
		return theirs == nil || theirs.RequirementOn(s.path, true) != finhub.Required
	})
}

// sendHeaders asks for headers, each with what it holds.
func sendHeaders(rules []finhub.HeaderRule) string {
	headers := mapStrings(rules, func(rule finhub.HeaderRule) string {
		return rule.Name + " (" + rule.ValueDescription + ")"
	})
	return "Send " + inProse(headers) + "."
}

// inProse lists items as a sentence does: "a, b and c".
func inProse(items []string) string {
	last := len(items) - 1
	if last < 1 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}

func (s *subject) raiseNamedMissing(names []string) {
	d := s.raise(Error, "The server says that %s missing.", plainText(listWithVerb(names)))
	fix := "Send each header that the server names."
	for _, name := range names {
		if s.Request.Headers.Get(name) != "" {
			fix = "Look for a proxy or a gateway that drops headers: the request had what the server did not get."
			continue
		}

		correction := Correction{InHeader, name, Add, "<its value>"}
		for _, env := range finhub.Environments {
			if rule := ruleFor(env.Headers(), name); rule != nil {
				correction = correctHeader(*rule, Add)
			}
		}
		d.corrects(correction)
	}
	d.confirmedIf(true).explains(s.problem.Meaning()).fix(fix)
}

// statusesFor are those that a fault in a header accounts for. Only the headers that say
// who is calling can bring a 401 or a 403.
func statusesFor(rule finhub.HeaderRule) []int {
	switch {
	case topicsOf(rule) == ofToken, rule.Name == finhub.TenantHeader, rule.Format == finhub.True:
		return []int{http.StatusBadRequest, http.StatusUnauthorized, http.StatusForbidden}
	case rule.Format == finhub.JSONType:
		return []int{http.StatusBadRequest, http.StatusUnsupportedMediaType}
	}
	return []int{http.StatusBadRequest}
}

// topicsOf counts a token's header as the token: "expired" is also what a server says that was
// given no token to find the session by.
func topicsOf(rule finhub.HeaderRule) topics {
	if rule.Format == finhub.BareToken || rule.Format == finhub.BearerToken {
		return ofToken
	}
	return ofHeaders
}

func (s *subject) hasExpired(t foundToken) bool {
	end, _ := t.deadline()
	return !end.IsZero() && !s.at.Before(end)
}

// ruleFor finds a header's rule by any of its names, or gives nil.
func ruleFor(rules []finhub.HeaderRule, name string) *finhub.HeaderRule {
	isName := func(other string) bool { return strings.EqualFold(other, name) }
	for i, rule := range rules {
		if isName(rule.Name) || slices.ContainsFunc(rule.Aliases, isName) {
			return &rules[i]
		}
	}
	return nil
}

// correctHeader gives a header the value that its rule wants, or a placeholder for it.
func correctHeader(rule finhub.HeaderRule, action Action) Correction {
	should := rule.ValueDescription
	switch {
	case rule.Format == finhub.BareToken:
		should = "<the token>"
	case rule.Format == finhub.BearerToken:
		should = "Bearer <the token>"
	case strings.Contains(should, " "):
		should = "<" + should + ">"
	}
	return Correction{InHeader, rule.Name, action, should}
}

// listWithVerb makes names the subject of a sentence: "A is", "A, B and C are".
func listWithVerb(names []string) string {
	if len(names) == 1 {
		return names[0] + " is"
	}
	return inProse(names) + " are"
}

// misspelling finds a header that was meant to be the missing one.
func (s *subject) misspelling(name string) string {
	for _, header := range s.Request.Headers {
		unprefixed := strings.TrimPrefix(strings.ToLower(header.Name), "x")
		if sameLetters(unprefixed, strings.TrimPrefix(name, "X")) {
			return header.Name
		}
	}
	return ""
}

func (s *subject) misspellingHint(name string) string {
	switch sent := s.misspelling(name); {
	case sent == "":
		return ""
	case strings.EqualFold(sent, name):
		return " (there, but empty)"
	default:
		return " (spelled " + sent + ")"
	}
}

// sameLetters compares names without their case and their separators.
func sameLetters(a, b string) bool {
	return strings.EqualFold(separators.Replace(a), separators.Replace(b))
}

var separators = strings.NewReplacer("-", "", "_", "", " ", "")
