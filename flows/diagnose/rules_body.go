package diagnose

import (
	"net/http"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/finhub"
)

// params lists the members that the request's body should have.
func (s *subject) params() []finhub.Param {
	sessionToken := finhub.Param{Name: "userSessionToken", Requirement: finhub.Required}
	switch {
	case s.route != nil && s.route.IsOAuth && !s.body.Exists():
		return nil // it may be a form
	case s.route != nil:
		return s.route.Body
	case s.isRefresh() && s.env.Refresh.Supported():
		return []finhub.Param{sessionToken, {Name: "internalTokenKey", Requirement: finhub.Required}}
	case s.path == finhub.SignOutPath:
		return []finhub.Param{sessionToken}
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
			corrects(Correction{Place: InMethod, Action: Change, Should: http.MethodPost}).
			explains(400, 401, 404, 405).
			about(ofAnything).
			fix("Send a POST with a JSON body that has " + wireNames(params) + ".")
		return
	}

	if s.Request.Body == "" && s.problem.AttemptsLeft != "" {
		return // the server counted the try against an account, so a body was sent that was not read
	}

	for _, param := range params {
		name := param.WireName()
		if param.Requirement < finhub.Expected || s.hasField(name) {
			continue
		}
		if s.bodyUnseen() && (!s.serverMentions(name) || !s.serverSaysMissing()) {
			continue
		}

		// FinHub's pages give some fields two names, and disagree on the tenant's key.
		isTenantKey := param.Field == finhub.TenantKey || param.Field == finhub.TenantSecret
		disputed := param.Requirement == finhub.Expected && (isTenantKey || s.hasAlias(params, param))
		s.raiseMissingField(param).
			guessIf((disputed && !s.serverMentions(name)) || s.refreshAssumed()).
			confirmedIf(s.serverMentions(name) && s.serverSaysMissing()).
			explains(fieldStatuses(param)...)
	}
}

// raiseMissingField asks for a field, or for the right name if it is there under another.
func (s *subject) raiseMissingField(param finhub.Param) *draft {
	name := param.WireName()
	sent, value := s.fieldMisspelling(name)
	if sent == "" {
		d := s.raise(Error, "The body has no %s.", name).corrects(correctField(name, Add))
		d.fix("Send a JSON body that has " + wireNames(s.params()) + ".")
		isCredential := name == "username" || name == "password"
		if isCredential && !s.hasField("username") && !s.hasField("password") {
			d.reads(legible) // with neither of them, "check the password" would mislead
		}
		return d
	}

	if param.Field == nil || param.Field.Choices == nil {
		value = "<the same value>" // it may be a secret or a person
	}
	d := s.raise(Error, "The body has %s where FinHub expects `%s`.", quotedText(sent), name).
		corrects(Correction{InBody, name, Add, value}, Correction{Place: InBody, Name: sent, Action: Remove}).
		reads(legibilityOf(sent))
	d.fix("Rename " + quote(sent) + " to `" + name + "`.")
	return d
}

// hasAlias reports whether the body holds a parameter under any of its names.
func (s *subject) hasAlias(params []finhub.Param, param finhub.Param) bool {
	return slices.ContainsFunc(params, func(other finhub.Param) bool {
		return other.Field == param.Field && s.hasField(other.WireName())
	})
}

// fieldStatuses are those that a missing field accounts for.
func fieldStatuses(param finhub.Param) []int {
	switch param.Field {
	case finhub.TenantKey, finhub.TenantSecret:
		return []int{http.StatusBadRequest, http.StatusForbidden}
	case finhub.AccountType, finhub.GrantType:
		return []int{http.StatusBadRequest, http.StatusUnprocessableEntity}
	}
	return []int{http.StatusBadRequest, http.StatusUnauthorized, http.StatusUnprocessableEntity}
}

// fieldMisspelling finds a field that was meant to be the missing one.
func (s *subject) fieldMisspelling(name string) (sent, value string) {
	s.body.ForEach(func(key, member gjson.Result) bool {
		if key.Str != name && sameLetters(key.Str, name) {
			sent, value = key.Str, member.String()
		}
		return sent == ""
	})
	return sent, value
}

func correctField(name string, action Action) Correction {
	return Correction{InBody, name, action, "<your " + name + ">"}
}

// serverRejects reports a field that only the server's words show to be there and wrong.
func (s *subject) serverRejects(name string) bool {
	return s.bodyUnseen() && s.serverMentions(name) && !s.serverSaysMissing()
}

// serverSaysMissing stands in for a body that the evidence does not show.
func (s *subject) serverSaysMissing() bool {
	return len(s.problem.MissingHeaders) > 0 || s.serverMentions("missing") || s.serverMentions("required")
}

func wireNames(params []finhub.Param) string {
	var names []string
	for _, param := range params {
		if param.Requirement >= finhub.Expected {
			names = append(names, param.WireName())
		}
	}
	return inProse(names)
}

func fieldInvalid(s *subject) {
	params := s.params()
	if len(params) > 0 && s.hasInvalidBody() {
		s.raise(Error, "The body is not a JSON object.").
			guessIf(len(s.Variables) > 0).
			reads(blurred).
			confirmedIf(s.serverMentions("JSON")).
			fix("Send JSON with straight double quotes and no trailing comma. In Windows cmd, " +
				"escape each inner quote with a backslash.")
	}

	for _, param := range params {
		name := param.WireName()
		value := s.body.Get(name)
		switch {
		case param.Field != nil && s.problem.Meaning() == http.StatusBadRequest && s.serverRejects(name):
			s.raise(Error, "The server says that %s is wrong.", name).
				corrects(correctField(name, Change)).
				confirmedIf(true).
				fix("Correct it as the server's words say.")
		case !s.hasField(name) || s.isUnknown(value.Str):
		case value.Type != gjson.String:
			s.raise(Error, "%s is not a JSON string.", name).
				corrects(correctField(name, Change)).
				fix("Put the value in double quotes.")
		case param.Field == nil || (param.Field.Secret && !s.failed): // a password may be meant so
		case value.Str != strings.TrimSpace(value.Str):
			s.raise(Warning, "%s has a space or a line break at its start or end.", name).
				corrects(Correction{InBody, name, Change, "<the same, with no space around it>"}).
				explains(400, 401).
				fix("Take it out, unless it belongs there.")
		case param.Field.Choices != nil && !knownChoice(param.Field, value.Str):
			// FinHub's lists of values are open, so only the server can be sure.
			s.raise(Error, "%s is %s, which is not one of the documented values.", name, quotedText(value.Str)).
				corrects(Correction{InBody, name, Change, "<" + strings.Join(param.Field.Choices, " or ") + ">"}).
				guessIf(!s.serverMentions(name)).
				confirmedIf(s.serverMentions(name)).
				reads(legibilityOf(value.Str)).
				explains(400).
				fix("Use " + strings.Join(param.Field.Choices, " or ") + ".")
		}
	}
}

func knownChoice(f *finhub.Field, value string) bool {
	return slices.Contains(f.Choices, value) || slices.Contains(f.Others, value)
}

func secretInBody(s *subject) {
	if s.route == nil {
		return
	}

	var sent []string
	var corrections []Correction
	for _, f := range s.route.Forbidden {
		if s.body.Get(f.WireName).Exists() || s.serverRejects(f.WireName) {
			sent = append(sent, f.WireName)
			corrections = append(corrections, Correction{Place: InBody, Name: f.WireName, Action: Remove})
		}
	}

	if len(sent) > 0 {
		s.raise(Error, "The body holds %s. %s never takes client credentials: FinHub holds them from onboarding.",
			strings.Join(sent, " and "), s.env.Title).
			corrects(corrections...).
			guessIf(s.guessed).
			explains(400, 401).
			fix("Take them out of the body. If the secret has been shared, ask FinHub for a new one.")
	}
}
