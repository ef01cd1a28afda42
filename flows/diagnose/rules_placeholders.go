package diagnose

import (
	"net/http"
	"slices"
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/finhub"
	"fhauth/session/redact"
)

// isUnknown reports a value that the evidence does not really show.
func (s *subject) isUnknown(value string) bool {
	if strings.Contains(value, capture.Unknown) || redact.Placeholder(value) != "" || redact.IsBlackedOut(value) {
		return true
	}
	return slices.ContainsFunc(s.Variables, func(variable string) bool { return strings.Contains(value, variable) })
}

// findPlaceholders lists the request's placeholders in order, and where each stands.
func (s *subject) findPlaceholders() (found []string, places map[string][]Correction) {
	places = map[string][]Correction{}
	look := func(place Correction, value string) {
		if mark := redact.Placeholder(value); mark != "" && !redact.IsBlackedOut(value) {
			places[mark] = append(places[mark], place)
			if len(places[mark]) == 1 {
				found = append(found, mark)
			}
		}
	}

	address, _, _ := strings.Cut(s.Request.URL, "?")
	afterUserInfo := address[strings.LastIndexByte(address, '@')+1:]
	filled := s.replacePath(redact.ReplacePlaceholders(s.path, "<the real value>"))
	if redact.Placeholder(s.path) == "" {
		filled.Should = "<the base URL>" + s.path
	}
	look(filled, afterUserInfo)
	for _, rule := range s.headerRules() {
		if value := s.Request.Headers.Get(rule.Name); !strings.HasPrefix(value, "Basic ") {
			look(correctHeader(rule, Change), value)
		}
	}

	for _, param := range s.params() {
		freeText := param.Field != nil && (param.Field.Secret || param.Field == finhub.Username)
		if value := s.body.Get(param.WireName()).Str; !freeText || redact.IsPlaceholder(value) {
			look(correctField(param.WireName(), Change), value)
		}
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
		var inHost topics
		isInPath := strings.HasPrefix(s.path, "/api/") && strings.Contains(s.path, mark)
		if places[mark][0].Place == InURL && !isInPath {
			inHost = ofConnection
		}

		if slices.Contains(s.Variables, mark) {
			s.raise(Warning, "%s left for the shell to fill in (%s). What was sent is unknown.",
				where, quotedText(mark)).
				explains(400, 401, 403).
				fix("Check that the variable is set where the command runs, and run it with -v to see what is sent.")
		} else {
			s.raise(Error, "%s still a placeholder, %s.", where, quotedText(mark)).
				corrects(places[mark]...).
				explains(400, 401, 403, 404).
				about(inHost).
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
