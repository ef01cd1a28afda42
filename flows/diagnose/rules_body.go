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
	case s.refreshing() && s.env.Refresh.Supported():
		return []flows.Param{sessionToken, {Name: "internalTokenKey", Requirement: flows.Required}}
	case s.path == flows.SignOutPath:
		return []flows.Param{sessionToken}
	}
	return nil
}

func (s *subject) filled(name string) bool { return s.body.Get(name).String() != "" }

func fieldMissing(s *subject) {
	if !s.body.Exists() && strings.TrimSpace(s.Request.Body) != "" {
		return // it is no JSON, which is another rule's
	}
	params := s.params()
	if len(params) > 0 && s.Request.Method == http.MethodGet && s.Request.Body == "" {
		s.raise(Error, "This was sent as a GET, with no body.").fix("Send a POST with a JSON body of " + wireNames(params) + ".")
		return
	}
	for _, param := range params {
		name := param.WireName()
		if param.Requirement < flows.Expected || s.filled(name) || s.BodyUnseen && (!s.serverNames(name) || !s.serverSaysMissing()) {
			continue
		}
		hint := ""
		s.body.ForEach(func(key, _ gjson.Result) bool {
			if key.Str != name && sameLetters(key.Str, name) {
				hint = ": it is spelled " + key.Str
			}
			return hint == ""
		})
		// FinHub's pages give some fields two names, and one of them may do.
		twin := param.Requirement == flows.Expected && !s.serverNames(name) &&
			slices.ContainsFunc(params, func(p flows.Param) bool { return p.Field == param.Field && s.filled(p.WireName()) })
		s.raise(Error, "The body has no %s%s.", name, prose(hint)).guessIf(twin || s.refreshAssumed()).explains(400).
			fix("Add " + name + " to the JSON body. " + s.env.Title + " takes " + wireNames(params) + ".")
	}
}

// serverSaysMissing stands in for a body that the evidence does not show.
func (s *subject) serverSaysMissing() bool {
	return s.serverNames("missing") || s.serverNames("required")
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
	if len(params) > 0 && !s.body.Exists() && strings.TrimSpace(s.Request.Body) != "" {
		s.raise(Error, "The body is not a JSON object.").guessIf(len(s.Variables) > 0).
			fix("Send JSON with straight double quotes and no trailing comma. In Windows cmd, escape each inner quote with a backslash.")
	}
	for _, param := range params {
		name, value := param.WireName(), s.body.Get(param.WireName())
		switch {
		case s.BodyUnseen && param.Field != nil && s.problem.Status == http.StatusBadRequest && s.serverNames(name) && !s.serverSaysMissing():
			s.raise(Error, "The server says that %s is wrong.", name).fix("Correct it as the server's words below say.")
		case !s.filled(name) || s.unfilled(value.Str):
		case value.Type != gjson.String:
			s.raise(Error, "%s is not a JSON string.", name).fix("Put the value in double quotes.")
		case param.Field == nil || param.Field.Secret && !s.failed: // a password may be meant so
		case value.Str != strings.TrimSpace(value.Str):
			s.raise(Warning, "%s has a space or a line break at its start or end.", name).explains(400, 401).fix("Take it out, unless it belongs there.")
		case param.Field.Choices != nil && !knownChoice(param.Field, value.Str):
			// FinHub's lists of values are open, so only the server can be sure.
			s.raise(Error, "%s is %s, which is not one of the documented values.", name, seen(value.Str)).
				guessIf(!s.serverNames(name)).explains(400).fix("Use " + strings.Join(param.Field.Choices, " or ") + ".")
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
	for _, f := range s.route.Never {
		if s.body.Get(f.WireName).Exists() || s.BodyUnseen && s.serverNames(f.WireName) && !s.serverSaysMissing() {
			sent = append(sent, f.WireName)
		}
	}
	if len(sent) > 0 {
		s.raise(Error, "The body holds %s. %s never takes client credentials: FinHub holds them from onboarding.",
			strings.Join(sent, " and "), s.env.Title).guessIf(s.guessed).explains(400, 401).
			fix("Take them out of the body. If the secret has been shared, ask FinHub for a new one.")
	}
}
