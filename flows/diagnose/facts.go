package diagnose

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fhauth/flows"
	"fhauth/session/text"
	"fhauth/session/token"
)

func (s *subject) asCase() *Case {
	c := &Case{Item: s.Item, Problem: s.problem, Request: s.Request, SignIn: s.route != nil, At: s.at}
	if len(s.tokens) > 0 {
		c.Token = s.tokens[0].Token
	}
	return c
}

// describe fills in what a diagnosis says beside its findings, from the subject
// that matters most.
func (j *judge) describe(d *Diagnosis, s *subject) {
	d.Case = s.asCase()
	d.AsOf = *JSONTime(cmp.Or(s.at, j.options.Now))
	d.AsOfSource = FromClock
	source := "now; the evidence has no times of its own"
	switch {
	case j.options.Live:
		source = "now"
	case s.dated:
		d.AsOfSource = FromEvidence
		source = "the evidence's own time"
	case !j.options.At.IsZero():
		d.AsOfSource = FromOption
		source = "as given with --at"
	}

	add := func(name, value string) {
		if value != "" {
			d.facts = append(d.facts, Fact{name, value})
		}
	}

	addQuoted := func(name, value string) {
		if value != "" {
			add(name, j.quote(s, value))
		}
	}

	add("Evidence", d.Evidence)
	add("Environment", s.environmentFact())
	if s.env != nil && !s.guessed {
		d.Environment = s.env.Kind
	}

	add("Judged as of", text.UTC(d.AsOf)+" ("+source+")")
	if s.hasRequest() {
		addQuoted("Host", s.url.Host)
		addQuoted("Request", s.requestLine())
	}

	headers := s.Request.Headers
	addQuoted("Tenant ID", cmp.Or(headers.Get(flows.TenantHeader), s.Tenant, d.Case.Token.Tenant(), j.options.Tenant))
	addQuoted("Activity ID", headers.Get(flows.ActivityHeader))
	addQuoted("Request ID", headers.Get("X-Request-ID"))
	add("Token", tokenFact(d.Case.Token))

	failed := j.lastFailed
	if s.failed {
		failed = s
	}

	if failed != nil {
		add("Server's error", "HTTP "+failed.Response.StatusLine()+", "+j.quote(failed, failed.problem.Message))
	} else if s.Response != nil {
		add("Response", "HTTP "+s.Response.StatusLine())
	}
	d.Notes = slices.Concat(d.Notes, j.notes, j.omissionNotes(), s.unknownNotes())
}

func (s *subject) environmentFact() string {
	switch {
	case s.env == nil:
		return "unknown"
	case s.options.Env != nil:
		return s.env.Title
	case s.guessed:
		return "unknown host, judged by " + s.env.Title + "'s rules"
	}
	return s.env.Title + " (from the host)"
}

func tokenFact(t token.Token) string {
	if t.Raw == "" {
		return ""
	}
	parts := []string{token.Fingerprint(t.Raw)}
	for _, claim := range []string{"iat", "exp"} {
		if at := t.Claims.Time(claim); !at.IsZero() {
			parts = append(parts, token.Meaning(claim)+" "+text.UTC(at))
		}
	}
	return strings.Join(parts, ", ")
}

func (j *judge) omissionNotes() (notes []string) {
	if j.distinctTokens > maxListed {
		notes = append(notes, fmt.Sprintf("Every token was judged; the first %d are listed.", maxListed))
	}
	return notes
}

// unknownNotes says what the evidence cannot show, so that silence is not taken for health.
func (s *subject) unknownNotes() (notes []string) {
	if s.guessed {
		notes = append(notes, "The host is not one of FinHub's, so the environment is a guess until you name it.")
	}

	if s.headersUnseen() {
		notes = append(notes, "Not all of the request's headers are in the evidence, so the others are unknown.")
	}

	if isMasked(s.Request.Headers.Get(flows.AuthorizationHeader)) {
		notes = append(notes, "The token was blacked out, and is unknown.")
	}

	if s.bodyUnseen() {
		notes = append(notes, "The request's body is not in the evidence, and is unknown.")
	}

	if len(s.Variables) > 0 {
		notes = append(notes, "The values that the shell fills in are unknown.")
	}

	hasToken := len(s.tokens) > 0
	if hasToken && len(s.options.Keys) == 0 {
		notes = append(notes, "The signature was not checked: that needs the issuer's key.")
	}

	if hasToken && !s.succeeded() {
		notes = append(notes, "Whether FinHub still holds this session is unknown offline.")
	}

	if s.route != nil && s.Response == nil {
		notes = append(notes, "Whether the credentials are right is unknown offline.")
	}

	if s.hasRequest() && s.Response == nil && s.Failure == nil {
		notes = append(notes, "No HTTP response was found in the evidence, so the server's answer is unknown.")
	}
	return notes
}
