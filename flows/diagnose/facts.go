package diagnose

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/finhub"
	"fhauth/session/redact"
	"fhauth/session/text"
	"fhauth/session/token"
)

func (s *subject) asCase() *Case {
	c := &Case{subject: s, Item: s.Item, Problem: s.problem, Request: s.Request, SignIn: s.route != nil, At: s.at}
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
	source := "now; no time could be read in the evidence"
	switch {
	case j.options.Live:
		source = "now"
	case s.dated:
		d.AsOfSource = FromEvidence
		source = "the evidence's own time"
	case !j.options.At.IsZero():
		d.AsOfSource = FromOption
		source = "as given"
	}

	if s.env != nil && !s.guessed {
		d.Environment = s.env.Kind
	}
	d.judge = j
	if !j.options.Live {
		j.useClientsTerms(d.Findings)
	}
	if d.Evidence == "" {
		return // only the findings are wanted
	}

	d.facts = j.listFacts(d, s, source)
	d.assumed = slices.Concat(d.Notes, j.notes, j.omissionNotes())
	d.Notes = slices.Concat(d.assumed, s.unknownNotes())
	j.writeOpening(d, s)
}

// listFacts names each value by where it stood, so that none passes for sent that was not.
func (j *judge) listFacts(d *Diagnosis, s *subject, timeSource string) (facts []Fact) {
	add := func(name, value string) {
		if value != "" {
			facts = append(facts, Fact{name, value})
		}
	}
	addQuoted := func(name, value string) {
		if value != "" && !strings.Contains(value, capture.Unknown) {
			add(name, j.quote(value))
		}
	}

	if len(d.Findings) > 0 && d.Findings[0].Severity != Info {
		add("Finding", "`"+d.Findings[0].ID+"`"+j.timesSeen(d.Findings[0].ID))
	}
	add("Evidence", d.Evidence)
	add("Environment", s.environmentFact())
	add("Judged as of", text.UTC(d.AsOf)+" ("+timeSource+")")
	addQuoted("Host", s.url.Host)
	addQuoted("Request", s.requestLine())

	headers := s.Request.Headers
	sentTenant := cmp.Or(headers.Get(finhub.TenantHeader), s.Tenant)
	addQuoted("Tenant ID", sentTenant)
	if tokenTenant := d.Case.Token.Tenant(); tokenTenant != sentTenant {
		addQuoted("Token's tenant", tokenTenant)
	}
	if j.options.Tenant != sentTenant {
		addQuoted("Expected tenant", j.options.Tenant)
	}
	addQuoted("Activity ID", headers.Get(finhub.ActivityHeader))
	addQuoted("Request ID", headers.Get("X-Request-ID"))
	add("Token", tokenFact(d.Case.Token))

	switch {
	case s.failed:
		add("Server's error", j.describeRefusal(s))
		addQuoted("Error code", s.problem.Code)
		addQuoted("Reference", s.problem.Reference)
		addQuoted("Retry-After", s.Response.Headers.Get("Retry-After"))
	case s.Response != nil:
		add("Response", s.answerName())
	}
	return facts
}

func (j *judge) timesSeen(id string) string {
	times := 0
	for _, e := range j.exchanges {
		if slices.Contains(e.Findings, id) {
			times += e.Count
		}
	}
	if times < 2 {
		return ""
	}
	return ", in " + text.Count(times, "request")
}

func (j *judge) describeRefusal(s *subject) string {
	status := s.answerName()
	switch {
	case s.problem.Message == "", s.problem.Message == answerUnseen:
		return status
	case s.problem.IsDescription:
		return status + ", " + escapeText(j.secrets.ForTicket(s.problem.Message, maxQuote))
	}
	return status + ", " + j.quote(s.problem.Message)
}

func (s *subject) environmentFact() string {
	switch {
	case s.env == nil:
		return ""
	case s.options.Env != nil:
		return s.env.Title
	case s.guessed:
		return s.env.Title + " (assumed)"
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
		notes = append(notes, "No host of FinHub's is in the evidence, so the environment is a guess.")
	}

	if s.headersUnseen() {
		notes = append(notes, "Not all of the request's headers are in the evidence.")
	}

	if redact.IsBlackedOut(s.Request.Headers.Get(finhub.AuthorizationHeader)) {
		notes = append(notes, "The token was blacked out, and is unknown.")
	}

	if s.bodyUnseen() {
		notes = append(notes, "The request's body is not in the evidence.")
	}

	if len(s.Variables) > 0 {
		notes = append(notes, "The values that the shell fills in are unknown.")
	}

	hasToken := len(s.tokens) > 0
	if hasToken && len(s.options.Keys) == 0 {
		notes = append(notes, "The signature was not checked: that needs the issuer's key.")
	}

	if hasToken && !s.succeeded() {
		notes = append(notes, "Whether FinHub still holds this session cannot be told from the evidence.")
	}

	if s.route != nil && s.Response == nil {
		notes = append(notes, "Whether the credentials are right cannot be told from the evidence.")
	}

	if s.hasRequest() && s.Response == nil && s.Failure == nil {
		notes = append(notes, "The server's answer is not in the evidence.")
	}
	return notes
}
