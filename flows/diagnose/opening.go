package diagnose

import (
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

	askForExchange = "Please send the failing request with its headers and the server's answer, " +
		"such as the output of `curl -v` or a HAR file."
	askIfUncured = "If it still fails, please send the request with its headers and the server's answer."
	askForAnswer = "If it fails, please send the server's answer too: its status and its body."
)

// Opening says in a few plain sentences what happened, why, and what to change.
// Between backticks stands what it quotes, as in a finding.
func (d *Diagnosis) Opening() string { return d.opening }

// writeOpening sums a diagnosis up for the customer, from the subject that matters most.
func (j *judge) writeOpening(d *Diagnosis, s *subject) {
	var sentences []string
	if d.Failed() {
		d.Verdict = FaultFound
		sentences = j.faultSentences(d.Findings[0], s)
	} else {
		d.Verdict, sentences = j.noFaultSentences(d, s)
	}

	d.opening = strings.Join(sentences, " ")
	d.Summary = strings.ReplaceAll(d.opening, "`", "")
}

// onlyTokens reports evidence in which no request or answer could be read.
func (j *judge) onlyTokens(s *subject) bool { return s.Token != "" && len(j.exchanges) == 0 }

func (j *judge) tokensRead() string {
	if j.distinctTokens > 1 {
		return "Only tokens could be read, and no request."
	}
	return "Only a token could be read, and no request."
}

func (j *judge) faultSentences(first Finding, s *subject) []string {
	switch {
	case j.onlyTokens(s):
		return []string{j.tokensRead(), first.Cause, first.Fix, askIfUncured}
	case !s.hasRequest() && !s.HasAnswer():
		return []string{first.Cause, first.Fix}
	case s.onlyRefused() && s.Seen.Headers != capture.All && !j.options.Live:
		return []string{j.whatHappened(s, first.Cause), first.Cause, first.Fix, askIfUncured}
	}
	return []string{j.whatHappened(s, first.Cause), first.Cause, first.Fix}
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
		return request + " got no answer from FinHub."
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

// noFaultSentences never takes silence for health: it says what was not there to judge.
func (j *judge) noFaultSentences(d *Diagnosis, s *subject) (Verdict, []string) {
	var doubt []string
	if len(d.Findings) > 0 && d.Findings[0].Severity == Warning {
		doubt = []string{"One thing may matter: " + lowerFirst(d.Findings[0].Cause), d.Findings[0].Fix}
	}
	incomplete := func(headline, ask string) (Verdict, []string) {
		return Incomplete, append(append([]string{headline}, doubt...), ask)
	}

	switch {
	case j.onlyTokens(s):
		return incomplete(j.tokensRead()+" That shows no error, but says nothing of what was sent.", askForExchange)
	case s.Certificate != nil && !j.options.Live:
		return incomplete("Only a client certificate could be read, and it is in date.", askForExchange)
	case !s.HasAnswer() && (s.Seen.Headers != capture.All || s.bodyUnseen()):
		return incomplete("Only a part of the request could be read, and no answer, so it is not judged in full.",
			askForExchange)
	case !s.HasAnswer():
		return incomplete("No fault found in the request, but its answer is not in the evidence.", askForAnswer)
	case len(d.Unread) > 0 || s.damage != "":
		return incomplete("No fault found in the part that could be read, but some of the evidence could not.",
			askForExchange)
	case s.failed:
		return incomplete(j.whatHappened(s, "")+" No cause is certain.", askForExchange)
	case j.options.Live:
		return Healthy, append([]string{noFault}, doubt...)
	}
	return Healthy, append([]string{noFault, j.whatSucceeded(s)}, doubt...)
}

func (j *judge) whatSucceeded(s *subject) string {
	if j.requests > 1 {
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
