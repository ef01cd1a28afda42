package diagnose

import (
	"net/http"
	"slices"
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/finhub"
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
	if strings.Contains(value, capture.Unknown) || placeholderIn(value, false) != "" || isMasked(value) {
		return true
	}
	return slices.ContainsFunc(s.Variables, func(variable string) bool { return strings.Contains(value, variable) })
}

// isMasked reports a value that was hidden or shortened, in whole or in part, before the evidence was sent.
func isMasked(value string) bool {
	const minMaskLength = 3
	value = strings.TrimPrefix(value, "Bearer ")
	if len(value) >= minMaskLength && strings.Trim(value, "*xX•.#") == "" {
		return true
	}

	for _, mark := range []string{"...", "…", "***", "•••", "█", "###", "xxxxx", "XXXXX"} {
		if strings.Contains(value, mark) {
			return true
		}
	}

	value = strings.ToLower(value)
	return slices.ContainsFunc(maskWords, func(word string) bool { return strings.Contains(value, word) })
}

// maskWords are too long to stand in a token by chance, or have a bracket.
var maskWords = []string{
	"redacted", "removed", "hidden", "masked", "omitted", "truncated", "shortened", "censored", "filtered",
	"scrubbed", "sanitised", "sanitized", "snip>", "snip]", "[cut]", "<cut>", "[secret]",
}

// findPlaceholders lists the request's placeholders in order, and where each stands.
func (s *subject) findPlaceholders() (found []string, places map[string][]Correction) {
	places = map[string][]Correction{}
	look := func(place Correction, value string, whole bool) {
		if mark := placeholderIn(value, whole); mark != "" && !isMasked(value) {
			places[mark] = append(places[mark], place)
			if len(places[mark]) == 1 {
				found = append(found, mark)
			}
		}
	}

	address, _, _ := strings.Cut(s.Request.URL, "?")
	afterUserInfo := address[strings.LastIndexByte(address, '@')+1:]
	filled := s.replacePath(placeholder().ReplaceAllString(s.path, "<the real value>"))
	if placeholderIn(s.path, false) == "" {
		filled.Should = "<the base URL>" + s.path
	}
	look(filled, afterUserInfo, false)
	for _, rule := range s.headerRules() {
		if value := s.Request.Headers.Get(rule.Name); !strings.HasPrefix(value, "Basic ") {
			look(correctHeader(rule, Change), value, false)
		}
	}

	for _, param := range s.params() {
		// A secret's placeholder is masked like any other of its values: it might be real.
		freeText := param.Field != nil && (param.Field.Secret || param.Field == finhub.Username)
		look(correctField(param.WireName(), Change), s.body.Get(param.WireName()).Str, freeText)
	}
	return found, places
}

func (c Correction) describeLine() string {
	switch c.Place {
	case InURL:
		return "The URL"
	case InBody:
		return "The field " + c.Name
	default:
		return c.Name
	}
}

func placeholderLeft(s *subject) {
	if s.succeeded() {
		return // then it only stands in the evidence for what was sent
	}

	found, places := s.findPlaceholders()
	for _, mark := range found {
		where := listWithVerb(mapStrings(places[mark], Correction.describeLine))
		if slices.Contains(s.Variables, mark) {
			s.raise(Warning, "%s left for the shell to fill in (%s). What was sent is unknown.",
				where, quotedText(mark)).
				explains(400, 401, 403).
				fix("Check that the variable is set where the command runs, and run it with -v to see what is sent.")
		} else {
			s.raise(Error, "%s still a placeholder, %s.", where, quotedText(mark)).
				corrects(places[mark]...).
				explains(400, 401, 403, 404).
				fix("Put the real value there. Postman leaves {{name}} when no environment defines it, " +
					"and a shell leaves $NAME inside single quotes.")
		}
	}

	if s.path == "/api/v2/some-endpoint" && s.problem.Meaning() == http.StatusNotFound {
		s.raise(Error, "The path is the guide's example, which is no real endpoint.").
			explains(404).
			fix("Use a real one, such as /api/v2.1/wallets/customer/ID.")
	}
}
