package diagnose

import (
	"net/http"
	"slices"
	"strings"

	"github.com/tidwall/gjson"
)

// topics are the parts of a request that a fault lies in, or that a refusal blames.
type topics uint8

const (
	ofToken   topics = 1 << iota // the token, or the header that should carry it
	ofSession                    // whether the server still holds the session
	ofTenant
	ofHeaders
	ofBody
	ofAddress
	ofConnection // it keeps the request from arriving

	ofAnything = ofToken | ofSession | ofTenant | ofHeaders | ofBody | ofAddress
)

// blamedBy gives the topics that a word in a refusal points to.
var blamedBy = []struct {
	words  []string
	topics topics
}{
	{[]string{"expired"}, ofToken | ofSession},
	{[]string{"revoked"}, ofSession},
	{[]string{"permission", "permissions", "role", "scope"}, ofTenant},
	{[]string{"IP"}, ofAddress},
	{[]string{"tenant"}, ofTenant | ofHeaders},
	{[]string{"header", "headers", "Content-Type"}, ofHeaders | ofToken | ofTenant},
	{[]string{"userSessionToken"}, ofToken | ofSession | ofBody},
	{[]string{"field", "fields"}, ofBody},
}

// faultStatuses are what an error in a request accounts for, unless it names others.
var faultStatuses = []int{
	http.StatusBadRequest, http.StatusUnauthorized, http.StatusForbidden, http.StatusUnsupportedMediaType,
}

// legibility says whether a logger's notation could pass for the fault in a value.
type legibility int

const (
	unsure  legibility = iota // it may have left something out, or cut it short
	legible                   // no notation could
	blurred                   // the value has the marks of one
)

// notationMarks are what loggers and printers put around a value or after it.
const notationMarks = " \t\r\n\"'`,\\[]()|"

func legibilityOf(values ...string) legibility {
	// A value that seems empty may go on in the next line.
	if slices.Contains(values, "") || strings.ContainsAny(strings.Join(values, ""), notationMarks) {
		return blurred
	}
	return legible
}

// blame is what the server's refusal says is at fault.
func (s *subject) blame() (blamed topics) {
	if len(s.namedMissing()) > 0 {
		return ofHeaders
	}

	switch id := s.classifyRefusal().id; {
	case id == "account-locked", id == "two-factor", id == "password-expired":
		return 0
	case id == "forbidden" && s.problem.IsPage:
		return ofAddress
	case id == "bad-credentials":
		blamed = ofBody | ofTenant | ofAddress
	case s.problem.Code == "SESSION_EXPIRED":
		blamed = ofToken | ofSession
	case id == "bad-request" && s.serverNamesAField():
		blamed = ofBody
	}

	for _, row := range blamedBy {
		if slices.ContainsFunc(row.words, s.serverMentions) {
			blamed |= row.topics
		}
	}
	if blamed == 0 {
		return ofAnything
	}
	return blamed
}

func (s *subject) serverNamesAField() (names bool) {
	s.body.ForEach(func(name, _ gjson.Result) bool {
		names = s.serverMentions(name.Str)
		return !names
	})
	return names
}

// wouldFollowFrom reports that a fault would have brought this subject's refusal.
func (s *subject) wouldFollowFrom(d *draft) bool {
	if s.connectionCause() != "" {
		return d.topics&ofConnection != 0
	}
	if !s.failed || !slices.Contains(d.statuses, s.problem.Meaning()) {
		return false
	}
	return d.confirmed || d.topics&s.blame() != 0
}

// weigh holds a finding against the server's answer and against how the request was read.
// It reports whether anything is left of it.
func (s *subject) weigh(d *draft, r rule) bool {
	d.topics |= r.topics
	if d.topics == 0 {
		d.fits = d.Severity == Error // it tells of the answer itself
		return true
	}

	if d.Severity == Error && d.statuses == nil {
		d.statuses = faultStatuses
	}
	d.fits = s.wouldFollowFrom(d)

	stands := r.traits&harmful != 0 || d.harmful
	accepted := s.hasRequest() && s.succeeded() && s.Failure == nil
	refused := s.wentWrong()
	d.guessIf((accepted || refused) && !d.fits && !stands)
	d.aside = refused && !d.fits

	if !s.Seen.Inferred || r.traits&asWritten == 0 || d.confirmed {
		return true
	}

	switch d.legibility {
	case legible:
		return !accepted || stands
	case blurred:
		d.guessIf(true)
		return !s.HasAnswer()
	default:
		d.guessIf(true)
		d.unproven = true
		return d.fits || !s.HasAnswer()
	}
}

// dropUnproven takes out what may be a misreading, where another error explains the answer.
func (s *subject) dropUnproven() {
	explains := func(d *draft) bool { return d.Severity == Error && d.fits && !d.symptom }
	if slices.ContainsFunc(s.drafts, explains) {
		s.drafts = slices.DeleteFunc(s.drafts, func(d *draft) bool { return d.unproven })
	}
}

// doubtUnanswered lowers the errors in requests that have no answer, since a failure that was not read may be theirs.
func (j *judge) doubtUnanswered() {
	for _, f := range j.findings {
		isInRequest := f.subject.hasRequest() && f.topics != 0 && f.topics&ofConnection == 0
		f.guessIf(isInRequest && !f.fits && !f.subject.HasAnswer())
	}
}

// mayBeMisread reports a request that was pieced together, and not recorded whole.
func (s *subject) mayBeMisread() bool { return s.Seen.Inferred || s.Written }

// foldSymptom makes a status that a cause accounts for a part of that cause's finding.
func (s *subject) foldSymptom() {
	cause := slices.IndexFunc(s.drafts, func(d *draft) bool { return d.tier() == tierCause })
	symptom := slices.IndexFunc(s.drafts, func(d *draft) bool { return d.symptom })
	if cause < 0 || symptom < 0 {
		return
	}

	format := "The server answered %s: %s."
	if !s.Response.HasStatus() {
		format = "The server answered with %s: %s."
	}
	s.drafts[cause].answer = &draft{format: format, args: []any{s.answerName(), s.serverWords()}}
	s.drafts = slices.Delete(s.drafts, symptom, symptom+1)
}
