package diagnose

import "fhauth/session/redact"

// SecurityAdvice asks for the credentials that were in the evidence to be changed,
// or gives "" if there were none.
func (d *Diagnosis) SecurityAdvice() string { return d.judge.securityAdvice() }

func (j *judge) securityAdvice() string {
	exposed := mapStrings(j.secrets.Exposed(), redact.Kind.String)
	switch {
	case !j.options.wasSent() || len(exposed) == 0:
		return ""
	case len(exposed) == 1:
		return "The evidence held " + exposed[0] + " in plain text, so please change it."
	}
	return "The evidence held " + inProse(exposed) + " in plain text, so please change them."
}
