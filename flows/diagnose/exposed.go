package diagnose

import (
	"net/url"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
)

// lastingSecret is a credential that outlives a session, so that having been in
// a ticket is a reason to change it.
type lastingSecret struct{ field, name string }

var lastingSecrets = []lastingSecret{
	{"password", "the password"},
	{"customerSecret", "the client secret"},
	{"client_secret", "the client secret"},
	{"tenantSecret", "the tenant secret"},
}

// noteExposedSecrets remembers which credentials a request showed in the clear.
func (j *judge) noteExposedSecrets(s *subject) {
	if j.options.Live || j.options.watched || s.Request.Body == "" {
		return
	}
	form, _ := url.ParseQuery(s.Request.Body) // whatever it can read

	for _, secret := range lastingSecrets {
		value := gjson.Get(s.Request.Body, secret.field).Str + form.Get(secret.field)
		if s.isRealSecret(value) && !slices.Contains(j.exposed, secret.name) {
			j.exposed = append(j.exposed, secret.name)
		}
	}
}

// isRealSecret tells a secret from a placeholder, a variable and a blacked-out value.
func (s *subject) isRealSecret(value string) bool {
	if value == "" || isMasked(value) || placeholderIn(value, true) != "" {
		return false
	}
	return !strings.Contains(value, capture.Unknown) && !slices.Contains(s.Variables, value)
}

// SecurityAdvice asks for the credentials that were in the evidence to be changed,
// or gives "" if there were none.
func (d *Diagnosis) SecurityAdvice() string {
	exposed := d.judge.exposed
	switch len(exposed) {
	case 0:
		return ""
	case 1:
		return "What you sent us held " + exposed[0] + " in plain text, so please change it."
	}
	return "What you sent us held " + strings.Join(exposed, " and ") + " in plain text, so please change them."
}
