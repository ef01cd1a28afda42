package flows

import (
	"slices"
	"strings"

	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session"
)

// HeaderEdit is a user's change to the headers: a new value, a new header, or a switch.
type HeaderEdit struct {
	Name  string
	Value *string // nil leaves the value as it is
	Off   bool
}

// HeaderLine is a header as the user sees it before sending.
type HeaderLine struct {
	transport.Header
	Reason     string
	Off        bool
	PerRequest bool // Value is one of many
	Edited     bool // Value is the user's
	Added      bool // and so is the header
}

func (p *Profile) headerLines(s session.Session, path string, signIn bool, edits []HeaderEdit) []HeaderLine {
	lines := defaultHeaderLines(p.Env, s, path, signIn)
	for _, header := range p.Headers {
		lines = applyConfigHeader(lines, header)
	}
	for _, edit := range edits {
		lines = applyHeaderEdit(lines, edit)
	}
	return lines
}

func defaultHeaderLines(e *finhub.Environment, s session.Session, path string, signIn bool) (lines []HeaderLine) {
	for _, rule := range e.HeadersOf(s) {
		requirement := rule.RequirementOn(path, signIn)
		if requirement == finhub.Unused {
			continue
		}

		value := headerValueFor(rule, s)
		lines = append(lines, HeaderLine{
			Header:     transport.Header{Name: rule.Name, Value: value},
			Reason:     rule.Reason,
			Off:        requirement == finhub.Optional || value == "",
			PerRequest: rule.Source == finhub.FromNewUUID,
		})
	}
	return lines
}

func applyConfigHeader(lines []HeaderLine, header transport.Header) []HeaderLine {
	i := slices.IndexFunc(lines, func(line HeaderLine) bool { return strings.EqualFold(line.Name, header.Name) })
	if i < 0 {
		return append(lines, HeaderLine{Header: header, Reason: "from config.toml"})
	}

	lines[i].Value = header.Value
	lines[i].Off = false
	lines[i].PerRequest = false
	return lines
}

func applyHeaderEdit(lines []HeaderLine, edit HeaderEdit) []HeaderLine {
	setsValue := edit.Value != nil
	i := slices.IndexFunc(lines, func(line HeaderLine) bool {
		if setsValue && line.Edited {
			return false // as in curl, a name given twice is sent twice
		}
		return strings.EqualFold(line.Name, edit.Name)
	})
	if i < 0 {
		if !setsValue {
			return lines
		}
		i = len(lines)
		lines = append(lines, HeaderLine{
			Header: transport.Header{Name: edit.Name},
			Reason: "added by you",
			Added:  true,
		})
	}

	lines[i].Off = edit.Off
	if setsValue {
		lines[i].Value = *edit.Value
		lines[i].Edited = true
		lines[i].PerRequest = false
	}
	return lines
}

// EnabledHeaders gives the headers of the lines that are switched on.
func EnabledHeaders(lines []HeaderLine) (headers transport.Headers) {
	for _, line := range lines {
		if !line.Off {
			headers = append(headers, line.Header)
		}
	}
	return headers
}

// HeaderNames lists the headers that would go with every request after sign-in.
func (p *Profile) HeaderNames() (names []string) {
	route := p.Route()
	for _, rule := range p.Env.HeadersOf(session.Session{Route: route.Name}) {
		if rule.RequirementOn(route.Path, false) >= finhub.Expected {
			names = append(names, rule.Name)
		}
	}
	return names
}
