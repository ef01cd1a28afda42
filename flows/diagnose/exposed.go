package diagnose

import (
	"strings"

	"fhauth/session/redact"
)

// SecurityAdvice asks for the credentials that were in the evidence to be changed,
// or gives "" if there were none.
func (d *Diagnosis) SecurityAdvice() string {
	exposed := mapStrings(d.judge.secrets.Exposed(), redact.Kind.String)
	wasSent := !d.judge.options.Live && !d.judge.options.watched
	switch {
	case !wasSent || len(exposed) == 0:
		return ""
	case len(exposed) == 1:
		return "What you sent us held " + exposed[0] + " in plain text, so please change it."
	}
	return "What you sent us held " + strings.Join(exposed, " and ") + " in plain text, so please change them."
}
