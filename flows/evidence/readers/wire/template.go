package wire

import (
	"strings"

	"fhauth/flows/evidence/variables"
	"fhauth/session/text"
)

var httpFileAssignment = text.Pattern(`^@([\w.-]+)\s*=\s*(.*)$`)

// template is what is known of an editor's .http file. Its environment is always in another file.
type template struct {
	*variables.Resolver
	isMarked  bool // by a separator between requests
	isCurrent bool // the request that is being read is a template, and not a record of what was sent
}

func (r *reader) noteFileVariable(line string) {
	r.template.isMarked = r.template.isMarked || strings.HasPrefix(line, "###")
	if strings.Contains(line, ".set(") {
		r.template.ReadScripts(line)
	}
	if !strings.HasPrefix(line, "@") {
		return
	}

	if match := httpFileAssignment().FindStringSubmatch(line); match != nil {
		r.template.Values[match[1]] = match[2]
		r.Use(r.At, r.At+1)
	}
}

// noteRequestLine tells a template from a request that was sent, in which a variable is a fault.
func (r *reader) noteRequestLine(target string, isBare, hasVersion bool) {
	t := &r.template
	isTyped := !hasVersion || (t.isMarked && strings.Contains(target, "://"))
	t.isCurrent = isBare && (isTyped || len(t.Values) > 0 || strings.HasPrefix(target, "{{"))
}

func (r *reader) fillIn(s string) string {
	if !r.template.isCurrent {
		return s
	}
	return r.template.Fill(s)
}

func (r *reader) fillInBody(body string) string {
	if filled := r.fillIn(body); filled != body {
		return variables.TidyJSON(filled, false)
	}
	return body
}
