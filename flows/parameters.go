package flows

import (
	"cmp"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"fhauth/flows/finhub"
	"fhauth/session"
	"fhauth/session/text"
	"fhauth/session/token"
)

var (
	pathParameter = text.Pattern(`\{[\pL\pN_][\pL\pN_.-]*\}`)
	bodyParameter = text.Pattern(`^"\{[\pL_][\pL\pN_.-]*\}"$`)

	// A member's name is matched with its colon, which tells it from a value.
	stringInJSON = text.Pattern(`"(?:[^"\\]|\\.)*"(?:\s*:)?`)
)

// UnfilledError names the parameters that keep a request from being sent.
type UnfilledError struct {
	Names   []string
	Outcome string // if it is not that nothing was sent
}

func (e *UnfilledError) Error() string {
	return "there is no value for {" + strings.Join(e.Names, "}, {") + "}, so " +
		cmp.Or(e.Outcome, "nothing was sent")
}

// Unfilled names a draft's {parameters}, each once: those in its path, and then
// those that are whole JSON strings in its body. The query has none.
func Unfilled(d Draft) (names []string) {
	note := func(name string) string {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
		return ""
	}

	fillPath(d.Path, note)
	fillBody(d.Body, note)
	return names
}

// Fill puts a value in the place of {name}: as one segment in the path, and as a
// JSON string in the body. The path takes none that CheckSegment refuses.
func Fill(d Draft, name, value string) Draft {
	return FillAll(d, map[string]string{name: value})
}

// FillAll is Fill for several parameters at once.
func FillAll(d Draft, values map[string]string) Draft {
	return d.fill(func(name string) string { return values[name] })
}

// FillFromSession fills the parameters, such as {customerId}, that the session knows.
func FillFromSession(s session.Session, d Draft) Draft {
	return d.fill(func(name string) string { return SessionValue(s, name) })
}

// FillPath is FillFromSession for a path alone. In its query, braces are left
// alone but for the session's own values, which scripts rely on.
func FillPath(s session.Session, target string) string {
	target = FillFromSession(s, Draft{Path: target}).Path
	path, query, hasQuery := strings.Cut(target, "?")
	if !hasQuery {
		return target
	}

	for _, f := range finhub.Fields {
		parameter := "{" + f.WireName + "}"
		if !strings.Contains(query, parameter) {
			continue
		}
		if value := SessionValue(s, f.WireName); value != "" {
			query = strings.ReplaceAll(query, parameter, url.QueryEscape(value))
		}
	}
	return path + "?" + query
}

// CheckSegment refuses a value that would make a path lead somewhere else.
func CheckSegment(name, value string) error {
	switch value {
	case "":
		return fmt.Errorf("the value for {%s} is empty; give one", name)
	case ".", "..":
		return fmt.Errorf("{%s} cannot be %q, which would lead to another path; give the ID itself", name, value)
	}
	return nil
}

// SessionValue is what a session knows for a parameter, or "".
func SessionValue(s session.Session, name string) string {
	f := fieldFor(name)
	if f == nil {
		return ""
	}

	t, _ := token.Decode(s.Token)
	return cmp.Or(s.Detail(f.WireName), t.Claims.Text(f.WireName), typedValue(s, f))
}

// parameter is what a profile has for a parameter of a sign-in's path, or "".
func (p *Profile) parameter(name string) string {
	if f := fieldFor(name); f != nil {
		return f.Get(p)
	}
	return ""
}

// fieldFor finds the field that a parameter asks for, which is never a secret.
func fieldFor(name string) *finhub.Field {
	for _, f := range finhub.Fields {
		if f.WireName != "" && !f.Secret && text.FoldName(f.WireName) == text.FoldName(name) {
			return f
		}
	}
	return nil
}

func typedValue(s session.Session, f *finhub.Field) string {
	if f.NamesOAuthClient(s.Kind) {
		return ""
	}
	return f.Given(&Profile{Settings: s.Settings})
}

// fill leaves a parameter as it is where valueOf gives "".
func (d Draft) fill(valueOf func(name string) string) Draft {
	d.Path = fillPath(d.Path, valueOf)
	d.Body = fillBody(d.Body, valueOf)
	return d
}

func fillPath(target string, valueOf func(name string) string) string {
	end := strings.IndexAny(target, "?#")
	if end < 0 {
		end = len(target)
	}

	path := pathParameter().ReplaceAllStringFunc(target[:end], func(parameter string) string {
		name := strings.Trim(parameter, "{}")
		value := valueOf(name)
		if CheckSegment(name, value) != nil {
			return parameter
		}
		return url.PathEscape(value)
	})
	return path + target[end:]
}

func fillBody(body string, valueOf func(name string) string) string {
	if !strings.Contains(body, `"{`) {
		return body
	}

	return stringInJSON().ReplaceAllStringFunc(body, func(quoted string) string {
		if !bodyParameter().MatchString(quoted) {
			return quoted
		}
		value := valueOf(strings.Trim(quoted, `"{}`))
		if value == "" {
			return quoted
		}

		// A value that looks like a parameter must not be taken for one later.
		encoded := text.QuoteJSON(value)
		if bodyParameter().MatchString(encoded) {
			return strings.Replace(encoded, "{", `\u007b`, 1)
		}
		return encoded
	})
}

// pathOf is a route's path with the profile's IDs in it.
func (p *Profile) pathOf(r finhub.Route) string {
	return fillPath(r.Path, p.parameter)
}
