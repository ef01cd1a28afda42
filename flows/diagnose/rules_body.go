package diagnose

import (
	"net/http"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows"
)

// params lists the members that the request's body should have.
func (s *subject) params() []flows.Param {
	sessionToken := flows.Param{Name: "userSessionToken", Requirement: flows.Required}
	switch {
	case s.route != nil:
		return s.route.Body
	case s.isRefresh() && s.env.Refresh.Supported():
		return []flows.Param{sessionToken, {Name: "internalTokenKey", Requirement: flows.Required}}
	case s.path == flows.SignOutPath:
		return []flows.Param{sessionToken}
	}
	return nil
}

func (s *subject) hasField(name string) bool { return s.body.Get(name).String() != "" }

// hasInvalidBody reports a body that is there, but is no JSON object.
func (s *subject) hasInvalidBody() bool {
	return !s.bodyUnseen() && !s.body.Exists() && strings.TrimSpace(s.Request.Body) != ""
}

func fieldMissing(s *subject) {
	if s.hasInvalidBody() {
		return // it is no JSON, which is another rule's
	}

	params := s.params()
	if len(params) > 0 && s.Request.Method == http.MethodGet && s.Request.Body == "" {
		s.raise(Error, "This was sent as a GET, with no body.").
			fix("Send a POST with a JSON body of " + wireNames(params) + ".")
		return
	}

	for _, param := range params {
		name := param.WireName()
		if param.Requirement < flows.Expected || s.hasField(name) {
			continue
		}
		if s.bodyUnseen() && (!s.serverMentions(name) || !s.serverSaysMissing()) {
			continue
		}

		// FinHub's pages give some fields two names, and one of them may do.
		aliasMayDo := param.Requirement == flows.Expected && !s.serverMentions(name) && s.hasAlias(params, param)
		s.raise(Error, "The body has no %s%s.", name, plainText(s.fieldSpellingHint(name))).
			guessIf(aliasMayDo || s.refreshAssumed()).
			explains(400).
			fix("Add " + name + " to the JSON body. " + s.env.Title + " takes " + wireNames(params) + ".")
	}
}

// hasAlias reports whether the body holds a parameter under any of its names.
func (s *subject) hasAlias(params []flows.Param, param flows.Param) bool {
	return slices.ContainsFunc(params, func(other flows.Param) bool {
		return other.Field == param.Field && s.hasField(other.WireName())
	})
}

// fieldSpellingHint points out a field that was meant to be the missing one.
func (s *subject) fieldSpellingHint(name string) (hint string) {
	s.body.ForEach(func(key, _ gjson.Result) bool {
		if key.Str != name && sameLetters(key.Str, name) {
			hint = ": it is spelled " + key.Str
		}
		return hint == ""
	})
	return hint
}

// serverRejects reports a field that only the server's words show to be there and wrong.
func (s *subject) serverRejects(name string) bool {
	return s.bodyUnseen() && s.serverMentions(name) && !s.serverSaysMissing()
}

// serverSaysMissing stands in for a body that the evidence does not show.
func (s *subject) serverSaysMissing() bool {
	return s.serverMentions("missing") || s.serverMentions("required")
}

func wireNames(params []flows.Param) string {
	var names []string
	for _, param := range params {
		if param.Requirement >= flows.Expected {
			names = append(names, param.WireName())
		}
	}
	return strings.Join(names, ", ")
}

func fieldInvalid(s *subject) {
	params := s.params()
	if len(params) > 0 && s.hasInvalidBody() {
		s.raise(Error, "The body is not a JSON object.").
			guessIf(len(s.Variables) > 0).
			fix("Send JSON with straight double quotes and no trailing comma. In Windows cmd, " +
				"escape each inner quote with a backslash.")
	}

	for _, param := range params {
		name := param.WireName()
		value := s.body.Get(name)
		switch {
		case param.Field != nil && s.problem.Status == http.StatusBadRequest && s.serverRejects(name):
			s.raise(Error, "The server says that %s is wrong.", name).
				fix("Correct it as the server's words below say.")
		case !s.hasField(name) || s.isUnknown(value.Str):
		case value.Type != gjson.String:
			s.raise(Error, "%s is not a JSON string.", name).fix("Put the value in double quotes.")
		case param.Field == nil || (param.Field.Secret && !s.failed): // a password may be meant so
		case value.Str != strings.TrimSpace(value.Str):
			s.raise(Warning, "%s has a space or a line break at its start or end.", name).
				explains(400, 401).
				fix("Take it out, unless it belongs there.")
		case param.Field.Choices != nil && !knownChoice(param.Field, value.Str):
			// FinHub's lists of values are open, so only the server can be sure.
			s.raise(Error, "%s is %s, which is not one of the documented values.", name, quotedText(value.Str)).
				guessIf(!s.serverMentions(name)).
				explains(400).
				fix("Use " + strings.Join(param.Field.Choices, " or ") + ".")
		}
	}
}

func knownChoice(f *flows.Field, value string) bool {
	return slices.Contains(f.Choices, value) || slices.Contains(f.Others, value)
}

func secretInBody(s *subject) {
	if s.route == nil {
		return
	}

	var sent []string
	for _, f := range s.route.Forbidden {
		if s.body.Get(f.WireName).Exists() || s.serverRejects(f.WireName) {
			sent = append(sent, f.WireName)
		}
	}

	if len(sent) > 0 {
		s.raise(Error, "The body holds %s. %s never takes client credentials: FinHub holds them from onboarding.",
			strings.Join(sent, " and "), s.env.Title).
			guessIf(s.guessed).
			explains(400, 401).
			fix("Take them out of the body. If the secret has been shared, ask FinHub for a new one.")
	}
}
