package diagnose

import (
	"net/http"
	"net/url"
	"slices"
	"time"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/transport"
	"fhauth/session/redact"
	"fhauth/session/text"
)

// StepVerdict is how one step of a check ended.
type StepVerdict string

// The verdicts. Pending is never in a finished check.
const (
	Pending StepVerdict = "pending"
	Passed  StepVerdict = "ok"
	Warned  StepVerdict = "warning"
	Failed  StepVerdict = "failed"
	Skipped StepVerdict = "skipped"
)

// Step is one step on the path to an environment.
type Step struct {
	Name         string      `json:"name"`
	Verdict      StepVerdict `json:"verdict"`
	Detail       string      `json:"detail"`
	Milliseconds float64     `json:"milliseconds"`
}

// Ended is the step with its outcome. The detail may be a server's text.
func (s Step) Ended(verdict StepVerdict, detail string, took time.Duration) Step {
	s.Verdict = verdict
	s.Detail = escapeText(new(redact.Redactor).ForTicket(detail, maxQuote))
	s.Milliseconds = float64(took.Microseconds()) / 1000
	return s
}

// Describe gives the detail, with the time if the step took any.
func (s Step) Describe() string {
	if s.Milliseconds == 0 {
		return s.Detail
	}
	return s.Detail + " (" + text.Elapsed(time.Duration(s.Milliseconds*float64(time.Millisecond))) + ")"
}

// Connection judges the one exchange of a connection check, which carried no credentials.
func Connection(item capture.Item, base *url.URL, options Options) *Diagnosis {
	// Any status is an answer, so only the connection and the clock are judged.
	item.Request = transport.Request{}
	if item.Response != nil {
		item.Response = &transport.Response{Status: http.StatusOK, Headers: item.Response.Headers}
	}

	j := newJudge(options)
	j.add(item)
	d := j.finish("connection check of " + quote(base.String()))
	d.facts = slices.DeleteFunc(d.facts, func(f Fact) bool { return f.Name == "Response" })
	d.Notes = append(d.Notes, "No credentials were sent, so whether they are right is unknown.")
	return d
}
