package clienterror

import (
	"strings"
	"time"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/errortext"
	"fhauth/flows/evidence/readers"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

// entrySpan is the time within which a log's lines are taken for one error.
const entrySpan = 100 * time.Millisecond

var (
	connectedLine = text.Pattern(`^\* (?:Connected to|Established connection)|^Connecting to .* connected\.$`)
	answeredLine  = text.Pattern(`^(?:< ?)?HTTP/[\d.]+ [23]\d\d\b|awaiting response\.\.\. [23]\d\d`)
)

// noteProgress follows the lines that tell how a connection is getting on.
func (r *reader) noteProgress(line string) {
	switch {
	case strings.HasPrefix(line, "--") && wgetRequest().MatchString(line),
		strings.Contains(line, "Sending request to http"): // Amazon's API Gateway
		r.announced = errortext.FindRequest(line)
	case strings.Contains(line, "Request CERT (13)"), strings.HasPrefix(line, "Acceptable client certificate CA names"):
		r.certificateAsked = true
	case strings.Contains(line, "(OUT), TLS handshake, CERT verify"):
		r.certificateSent = true
	case r.current == nil || r.current.symptom == nil:
	case connectedLine().MatchString(line), answeredLine().MatchString(line):
		// One address failed, and the next answered.
		isSameClient := r.current.clues.client == "" || r.current.clues.client == capture.Curl
		if isSameClient && errortext.MayPass(r.current.symptom.Cause()) {
			r.current.cleared = true
		}
	}
}

// failureOf words a symptom, with what a trace showed of the handshake.
func (r *reader) failureOf(symptom *errortext.Symptom) *transport.Failure {
	switch {
	case symptom == nil:
		return nil
	case !symptom.IsHangUp() || !r.certificateAsked:
		return symptom.Failure()
	case r.certificateSent:
		message := "the server ended the connection when it was given the client certificate"
		return &transport.Failure{Cause: transport.ClientCertRejected, Message: message}
	}

	message := "the server asked for a client certificate, and then ended the connection"
	return &transport.Failure{Cause: transport.ClientCertMissing, Message: message}
}

// keep adds a report, unless it is someone else's or what it tells of has passed.
func (r *reader) keep(report *report) {
	report.Failure = r.failureOf(report.symptom)
	report.Client = report.clues.client

	clues := report.clues
	owner := finhub.Owns(report.Request, report.Response)
	isPlaced := clues.finHub || owner == finhub.Own // a mention is enough: another part may show the headers
	hasOtherURL := report.Request.URL != "" && !isPlaced
	isElsewhere := hasOtherURL && owner == finhub.Foreign
	isUnplaced := clues.logged && !isPlaced && (clues.client == "" || clues.otherHost)
	isOtherService := clues.otherService && !finhub.Mentions(report.Request.URL)
	if report.cleared || isElsewhere || isOtherService {
		return
	}

	part := r.Add(report.first, report.Item)
	part.Form = formOf(&report.Item)
	switch {
	case report.voice <= errortext.Prose || hasOtherURL || isUnplaced:
		part.Kind = readers.Hearsay
	case report.mayRepeatTrace():
		part.Kind = readers.Echo
	default:
		part.Kind = readers.Error
	}
}

// mayRepeatTrace reports what a trace shows as a response: a proxy's refusal, or the status in curl's remark.
func (r *report) mayRepeatTrace() bool {
	if r.Failure != nil {
		return r.Failure.Cause == transport.Proxy
	}
	return !r.isOwn
}

func formOf(item *capture.Item) string {
	if item.Failure != nil {
		return "connection error"
	}
	return "error message"
}
