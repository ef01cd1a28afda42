package flows

import (
	"slices"
	"strings"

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
	Reason string
	Off    bool
	Fresh  bool // Value is one of many
	Edited bool // Value is the user's
	Added  bool // and so is the header
}

func (p *Profile) lines(s session.Session, path string, signIn bool, edits []HeaderEdit) []HeaderLine {
	var lines []HeaderLine
	for _, rule := range p.Env.Headers {
		if need := rule.RequirementOn(path, signIn); need != Unused {
			header := transport.Header{Name: rule.Name, Value: rule.value(s)}
			lines = append(lines, HeaderLine{Header: header, Reason: rule.Reason, Off: need == Optional || header.Value == "", Fresh: rule.Fresh})
		}
	}
	find := func(name string, skipEdited bool) int {
		return slices.IndexFunc(lines, func(l HeaderLine) bool { return strings.EqualFold(l.Name, name) && (!skipEdited || !l.Edited) })
	}
	for _, header := range p.Headers {
		if i := find(header.Name, false); i >= 0 {
			lines[i].Value, lines[i].Off, lines[i].Fresh = header.Value, false, false
		} else {
			lines = append(lines, HeaderLine{Header: header, Reason: "from config.toml"})
		}
	}
	for _, edit := range edits {
		// As in curl, a name given twice is sent twice.
		i := find(edit.Name, edit.Value != nil)
		if i < 0 && edit.Value != nil {
			i, lines = len(lines), append(lines, HeaderLine{Header: transport.Header{Name: edit.Name}, Reason: "added by you", Added: true})
		}
		if i < 0 {
			continue
		}
		lines[i].Off = edit.Off
		if edit.Value != nil {
			lines[i].Value, lines[i].Edited, lines[i].Fresh = *edit.Value, true, false
		}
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
