package diagnose

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/session/text"
)

// Verdict is what a diagnosis amounts to.
type Verdict string

// The verdicts.
const (
	FaultFound Verdict = "fault"
	Incomplete Verdict = "incomplete" // no fault was found, in evidence that does not show enough to say more
	Healthy    Verdict = "healthy"
)

const (
	noFault = "No fault found in what could be checked."

	maxOpeningWords = 80 // with the advice on passwords
	maxQuotedWords  = 12 // in an opening that would be too long
)

// opening is the start of a report, in its parts. Any may be empty.
type opening struct {
	lead  string // what happened
	cause string
	fix   string
	ask   string // for what is missing

	leftOut []string // sentences that did not fit, which a report has further down
}

func (o *opening) String() string {
	parts := []string{o.lead, o.cause, o.fix, o.ask}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), " ")
}

// fit gives up what matters least, until the opening has no more than a number of words.
func (o *opening) fit(limit int) {
	for len(strings.Fields(asSupport(o.String()))) > limit {
		causes := splitSentences(o.cause)
		fixes := splitSentences(o.fix)

		switch short := shortenQuotes(o.cause, maxQuotedWords); {
		case short != o.cause:
			o.cause = short // the details have the server's words
		case len(fixes) > 1:
			o.fix = o.leaveOutLast(fixes)
		case len(causes) > 1:
			o.cause = o.leaveOutLast(causes)
		case o.lead != "" && o.cause != "" && !strings.HasPrefix(o.cause, doubtLead):
			o.lead = "" // and the request
		case o.fix != "":
			o.fix = o.leaveOutLast(fixes)
		default:
			return
		}
	}
}

func (o *opening) leaveOutLast(sentences []string) (kept string) {
	last := len(sentences) - 1
	o.leftOut = slices.Insert(o.leftOut, 0, sentences[last])
	return strings.Join(sentences[:last], " ")
}

// Opening says in a few plain sentences what happened, why, and what to change.
// Between backticks stands what it quotes, as in a finding.
func (d *Diagnosis) Opening() string { return d.opening.String() }

// writeOpening sums a diagnosis up, from the subject that matters most.
func (j *judge) writeOpening(d *Diagnosis, s *subject) {
	if d.Failed() {
		d.Verdict = FaultFound
		d.opening = j.faultOpening(d, s)
	} else {
		d.Verdict, d.opening = j.noFaultOpening(d, s)
	}
	if !j.options.wasSent() {
		d.opening.ask = "" // fhauth has seen all that there is
	}

	d.opening.fit(maxOpeningWords - len(strings.Fields(asSupport(j.securityAdvice()))))
	d.Summary = strings.ReplaceAll(d.Opening(), "`", "")
}

// onlyTokens reports evidence in which no request or answer could be read.
func (j *judge) onlyTokens(s *subject) bool { return s.Token != "" && len(j.exchanges) == 0 }

func (j *judge) tokensRead() string {
	if j.distinctTokens > 1 {
		return "Only tokens could be read, and no request."
	}
	return "Only a token could be read, and no request."
}

func (j *judge) faultOpening(d *Diagnosis, s *subject) opening {
	o := opening{cause: d.Findings[0].Cause, fix: d.Findings[0].Fix}
	switch {
	case j.onlyTokens(s):
		o.lead = j.tokensRead()
	case s.hasRequest() || s.HasAnswer():
		o.lead = j.whatHappened(s, o.cause)
	}

	if missing := s.missing(); len(missing) > 0 && (j.onlyTokens(s) || s.onlyRefused()) {
		o.ask = "If it still fails, get " + inProse(missing) + "."
	}
	return o
}

// onlyRefused reports a refusal for which nothing in the evidence accounts.
func (s *subject) onlyRefused() bool {
	hasCause := slices.ContainsFunc(s.drafts, func(d *draft) bool { return d.tier() < tierSymptom })
	return s.failed && !hasCause
}

func (j *judge) whatHappened(s *subject, cause string) string {
	request := j.nameRequest(s)
	if s.dated && !s.at.Equal(s.Mailed) {
		request += " at " + text.UTC(s.at)
	}

	switch {
	case s.Failure != nil && s.Failure.IsCutOff:
		return request + " got only a part of its answer."
	case s.Failure != nil:
		return request + " got no answer."
	case s.Response == nil:
		return request + " cannot work as it is."
	case !s.failed:
		return request + " was answered, but has a fault."
	}

	outcome := " was refused"
	isRefusal := s.problem.Meaning() < http.StatusInternalServerError && s.Response.Status >= http.StatusBadRequest
	if !isRefusal || strings.Contains(cause, "refused") {
		outcome = " failed"
	}
	status := s.answerName()
	if s.Response.Status < http.StatusMultipleChoices || strings.Contains(cause, status) {
		return request + outcome + "."
	}
	return request + outcome + " with " + status + "."
}

func (j *judge) nameRequest(s *subject) string {
	switch kind := s.kind(); {
	case j.options.Live && !s.hasRequest():
		return "The connection test"
	case kind != RequestExchange:
		return "Your " + string(kind)
	case s.path == "":
		return "Your request"
	case s.Request.Method == "":
		return "Your request to " + j.quote(s.path)
	}
	return "Your request " + j.quote(s.requestLine())
}

const doubtLead = "One thing may matter: "

// noFaultOpening never takes silence for health: it says what was not there to judge.
func (j *judge) noFaultOpening(d *Diagnosis, s *subject) (Verdict, opening) {
	var o opening
	if len(d.Findings) > 0 && d.Findings[0].Severity == Warning {
		o.cause = doubtLead + lowerFirst(d.Findings[0].Cause)
		o.fix = d.Findings[0].Fix
	}

	missing := s.missing()
	if len(d.Unread) > 0 || s.damage != "" {
		o.lead = "Part of the evidence could not be judged, so a failure cannot be ruled out."
		switch {
		case j.options.watched && j.last == nil:
			o.lead = "No request of the client's was judged."
		case j.options.watched:
			o.lead = "No fault found in " + text.Count(j.requests, "request") + ", but that is not the whole run."
		case j.last == nil:
			o.lead = "No request or answer in the evidence could be judged, so the cause is not known yet."
		}
		if s.succeeded() {
			missing = []string{"the part that was not read, as a whole request with its headers and its answer"}
		}
	} else {
		o.lead = j.shortfall(s)
	}

	if o.lead == "" {
		o.lead = strings.TrimSpace(noFault + " " + j.whatSucceeded(s))
		return Healthy, o
	}
	o.ask = "Next, get " + cmp.Or(inProse(missing), wholeExchange) + "."
	return Incomplete, o
}

// shortfall says why evidence that was read in full does not show health, or gives "" if it does.
func (j *judge) shortfall(s *subject) string {
	switch {
	case j.last == nil && j.options.watched:
		return "No request came, so nothing was judged. The client must use the watch's address as its base URL."
	case j.last == nil:
		return "There is no call to FinHub's API in the evidence, so nothing was judged."
	case j.onlyTokens(s):
		return j.tokensRead() + " That shows no error, but says nothing of what was sent."
	case s.Certificate != nil && !j.options.Live:
		return "Only a client certificate could be read, and it is in date."
	case !s.HasAnswer() && (s.Seen.Headers != capture.All || s.bodyUnseen()):
		return "Only a part of the request could be read, and no answer, so it is not judged in full."
	case !s.HasAnswer():
		return "No fault found in the request, but its answer is not in the evidence."
	case j.options.watched && slices.ContainsFunc(j.findings, isMissingFromDemo):
		return "No fault found in the client, but it called an endpoint that the Demo does not have."
	case j.options.watched && j.hasEndedSession():
		return ""
	case s.failed || s.Failure != nil:
		return j.whatHappened(s, "") + " No cause is certain."
	case slices.ContainsFunc(j.exchanges, func(e Exchange) bool { return e.Failed }):
		return "The last request was answered, but an earlier one failed. No cause is certain."
	}
	return ""
}

func isMissingFromDemo(f *raisedFinding) bool { return f.subject.onlyMissingFromDemo() }

func (j *judge) hasEndedSession() bool {
	return slices.ContainsFunc(j.findings, func(f *raisedFinding) bool { return f.ID == endedSessionID })
}

// whatSucceeded vouches only for the answers that were seen.
func (j *judge) whatSucceeded(s *subject) string {
	unanswered := 0
	for _, e := range j.exchanges {
		if !e.Case.subject.HasAnswer() {
			unanswered += e.Count
		}
	}

	switch {
	case j.options.Live:
		return ""
	case j.options.watched && j.hasEndedSession():
		return "After a 401 the client got a new token, and went on."
	case unanswered > 0:
		return fmt.Sprintf("No answer that is shown is a refusal, but none is shown for %d of the %s.",
			unanswered, text.Count(j.requests, "request"))
	case j.requests == 2:
		return "Neither of the 2 requests to FinHub was refused."
	case j.requests > 1:
		return "None of the " + text.Count(j.requests, "request") + " to FinHub was refused."
	}
	return j.nameRequest(s) + " was answered with " + s.answerName() + "."
}

// lowerFirst lets a sentence go on from another, unless it starts with a name.
func lowerFirst(sentence string) string {
	first, _, _ := strings.Cut(sentence, " ")
	switch first {
	case "The", "This", "Please", "Token", "A", "It", "There":
		return strings.ToLower(first) + sentence[len(first):]
	}
	return sentence
}
