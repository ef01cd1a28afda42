package diagnose

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/finhub"
	"fhauth/session/redact"
	"fhauth/session/text"
	"fhauth/session/token"
)

const maxLineValue = 120

// Mark says what is to happen to a line of a request, as a diff does.
type Mark string

// The marks.
const (
	Kept    Mark = " "
	Wrong   Mark = "-"
	Correct Mark = "+"
)

// RequestLine is one line of a customer's request. It is safe to show and to send.
type RequestLine struct {
	Mark Mark
	Text string
}

// RequestLines writes the request of a case with its wrong lines marked and
// corrected. It has only what the protocol names: any other header or field
// could hold anything.
func (d *Diagnosis) RequestLines(c *Case) []RequestLine { return d.requestLines(c, d.Findings) }

func (d *Diagnosis) requestLines(c *Case, findings []Finding) []RequestLine {
	s := c.subject
	if s == nil || !s.hasRequest() {
		return nil
	}

	w := &requestWriter{judge: d.judge, subject: s}
	for _, finding := range findings {
		if finding.Case.subject == s && finding.Severity != Info {
			w.corrections = append(w.corrections, finding.Corrections...)
		}
	}
	w.writeTarget()
	w.writeHeaders()
	w.writeBody()
	return w.lines
}

// CorrectedRequest is the request that the opening is about, if it has a line to correct.
// Beside an error, a warning is corrected only if it is the likely cause, which comes first.
func (d *Diagnosis) CorrectedRequest() []RequestLine {
	hasError := slices.ContainsFunc(d.Findings, func(f Finding) bool { return f.Severity == Error })
	var causes []Finding
	for i, finding := range d.Findings {
		if i == 0 || finding.Severity == Error || !hasError {
			causes = append(causes, finding)
		}
	}

	lines := d.requestLines(d.Case, causes)
	if !slices.ContainsFunc(lines, func(line RequestLine) bool { return line.Mark != Kept }) {
		return nil
	}
	return lines
}

type requestWriter struct {
	judge       *judge
	subject     *subject
	corrections []Correction // those that are still to be written
	lines       []RequestLine
}

func (w *requestWriter) add(mark Mark, line string) {
	w.lines = append(w.lines, RequestLine{mark, line})
}

// take gives the correction of one line, and drops any others for the same.
func (w *requestWriter) take(place Place, name string) (correction Correction, found bool) {
	matches := func(c Correction) bool { return c.Place == place && (name == "" || strings.EqualFold(c.Name, name)) }
	i := slices.IndexFunc(w.corrections, matches)
	if i < 0 {
		return Correction{}, false
	}

	correction = w.corrections[i]
	w.corrections = slices.DeleteFunc(w.corrections, matches)
	return correction, true
}

// shown makes a value from the evidence safe, and unlike a placeholder of ours.
func (w *requestWriter) shown(value string) string {
	value = escapeText(w.judge.secrets.ForTicket(value, maxLineValue))
	return strings.NewReplacer("<", "‹", ">", "›").Replace(value)
}

func (w *requestWriter) writeTarget() {
	s := w.subject
	method := w.shown(s.Request.Method)
	address := w.shown(s.sentPath())
	if s.url.Scheme != "" && s.url.Host != "" {
		address = w.shown(s.url.Scheme+"://"+s.url.Host) + address
	}
	target := strings.TrimSpace(method + " " + address)

	newMethod, wrongMethod := w.take(InMethod, "")
	newAddress, wrongAddress := w.take(InURL, "")
	switch {
	case wrongMethod || wrongAddress:
		w.add(Wrong, target)
		w.add(Correct, strings.TrimSpace(cmp.Or(newMethod.Should, method)+" "+cmp.Or(newAddress.Should, address)))
	case target != "":
		w.add(Kept, target)
	}
}

// writeMember writes a header or a field that was sent, and what it should be.
func (w *requestWriter) writeMember(place Place, name, value string, isNamed bool) {
	correction, isWrong := w.take(place, name)
	switch {
	case isWrong:
		w.add(Wrong, memberLine(place, w.shown(name), value))
		if correction.Action != Remove {
			w.add(Correct, correctedLine(correction))
		}
	case isNamed:
		w.add(Kept, memberLine(place, w.shown(name), value))
	}
}

// writeMissing writes the corrections for lines that the evidence does not have.
func (w *requestWriter) writeMissing(place Place) {
	for {
		i := slices.IndexFunc(w.corrections, func(c Correction) bool { return c.Place == place })
		if i < 0 {
			return
		}
		if correction, _ := w.take(place, w.corrections[i].Name); correction.Action != Remove {
			w.add(Correct, correctedLine(correction))
		}
	}
}

func memberLine(place Place, name, value string) string {
	if place == InHeader {
		return name + ": " + value
	}
	return `  "` + name + `": ` + value + ","
}

func correctedLine(c Correction) string {
	if c.Place == InHeader {
		return memberLine(c.Place, c.Name, c.Should)
	}
	return memberLine(c.Place, c.Name, `"`+c.Should+`"`)
}

func (w *requestWriter) writeHeaders() {
	for _, header := range w.subject.Request.Headers {
		if !slices.Contains(w.subject.Implied, header.Name) {
			isNamed := finhub.IsProtocolHeader(header.Name)
			w.writeMember(InHeader, header.Name, w.value(header.Name, header.Value), isNamed)
		}
	}
	w.writeMissing(InHeader)
}

func (w *requestWriter) writeBody() {
	s := w.subject
	start := len(w.lines)
	s.body.ForEach(func(name, value gjson.Result) bool {
		isNamed := slices.ContainsFunc(s.params(), func(p finhub.Param) bool { return p.WireName() == name.Str })
		shown := w.value(name.Str, text.Scalar(value))
		if value.Type == gjson.String {
			shown = `"` + shown + `"`
		}
		w.writeMember(InBody, name.Str, shown, isNamed)
		return true
	})
	w.writeMissing(InBody)
	if len(w.lines) == start {
		return
	}

	last := &w.lines[len(w.lines)-1]
	last.Text = strings.TrimSuffix(last.Text, ",")
	w.lines = slices.Insert(w.lines, start, RequestLine{Kept, ""}, RequestLine{Kept, "{"})
	w.add(Kept, "}")
}

// value gives a placeholder for a secret or a person, and anything else as it was sent.
func (w *requestWriter) value(name, value string) string {
	isPerson := name == finhub.Username.WireName || name == "email"
	if !redact.IsSecretName(name) && !isPerson {
		return w.shown(value)
	}

	credential := credential(value)
	scheme := strings.TrimSuffix(strings.TrimSpace(value), credential)
	if credential == "" || strings.Trim(strings.ToLower(scheme), "bear ") != "" {
		scheme, credential = "", strings.TrimSpace(value)
	}
	isToken := strings.EqualFold(name, finhub.TokenHeader) || strings.EqualFold(name, finhub.AuthorizationHeader)

	switch start, _ := token.Locate(credential); {
	case credential == "":
		return ""
	case strings.Contains(credential, capture.Unknown):
		return scheme + capture.Unknown
	case start == 0:
		return scheme + "<token " + token.Fingerprint(credential) + ">"
	case isToken && redact.Placeholder(credential) == credential:
		return scheme + w.shown(credential)
	case isToken:
		return scheme + "<token>"
	}
	return "<" + w.shown(name) + ">"
}

// AnswerLine says how the request of a case was answered.
func (d *Diagnosis) AnswerLine(c *Case) string {
	switch s := c.subject; {
	case s.failed:
		return strings.ReplaceAll(d.judge.describeRefusal(s), "`", "")
	case s.Response != nil:
		return s.answerName()
	case s.Failure != nil:
		return "No answer came."
	}
	return "The answer is not in the evidence."
}
