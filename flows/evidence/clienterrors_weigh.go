package evidence

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"fhauth/flows"
	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/errortext"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

// errorEntrySpan is the time within which a log's lines are taken for one error.
const errorEntrySpan = 100 * time.Millisecond

var (
	connectedLine = text.Pattern(`^\* (?:Connected to|Established connection)|^Connecting to .* connected\.$`)
	answeredLine  = text.Pattern(`^(?:< ?)?HTTP/[\d.]+ [23]\d\d\b|awaiting response\.\.\. [23]\d\d`)
)

// noteProgress follows the lines that tell how a connection is getting on.
func (r *errorReader) noteProgress(line string) {
	switch {
	case strings.HasPrefix(line, "--") && wgetRequest().MatchString(line):
		r.announced = errortext.FindRequest(line)
	case strings.Contains(line, "Request CERT (13)"), strings.HasPrefix(line, "Acceptable client certificate CA names"):
		r.certificateAsked = true
	case strings.Contains(line, "(OUT), TLS handshake, CERT verify"):
		r.certificateSent = true
	case r.current == nil || r.current.symptom == nil:
	case connectedLine().MatchString(line), answeredLine().MatchString(line):
		// One address failed, and the next answered.
		isSameClient := r.current.clues.client == "" || r.current.clues.client == capture.Curl
		if isSameClient && mayPass(r.current.symptom.Cause()) {
			r.current.cleared = true
		}
	}
}

// mayPass reports a cause that goes away by itself. A certificate's does not: a
// success after it comes from another client, or with the check turned off.
func mayPass(cause transport.Cause) bool {
	passing := []transport.Cause{
		transport.DNS, transport.ConnectionRefused, transport.Timeout, transport.Proxy, transport.ConnectionFailed,
	}
	return slices.Contains(passing, cause)
}

// failureOf words a symptom, with what a trace showed of the handshake.
func (r *errorReader) failureOf(symptom *errortext.Symptom) *transport.Failure {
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

// keep adds a report's item, unless it is someone else's or only hearsay.
func (r *errorReader) keep(report *errorReport) {
	report.Failure = r.failureOf(report.symptom)
	report.Client = report.clues.client

	clues := report.clues
	address, err := url.Parse(report.Request.URL)
	isFinHubs := clues.finHub || flows.IsAuthentication(report.Request.URL)
	hasOtherURL := report.Request.URL != "" && !isFinHubs
	isElsewhere := hasOtherURL && err == nil && address.Host != "" && !flows.IsLoopback(address.Hostname())
	isUnplaced := clues.logged && !isFinHubs && (clues.client == "" || clues.otherHost)

	switch {
	case report.cleared, isElsewhere, clues.otherService && !mentionsFinHub(report.Request.URL):
	case report.voice == errortext.Prose || hasOtherURL || isUnplaced:
		r.doubtful = append(r.doubtful, &found{Item: report.Item, line: report.first})
	default:
		r.add(report.first, report.Item)
		r.printed = append(r.printed, r.found[len(r.found)-1])
	}
}

// settleClientErrors weighs the errors against all that the other readers found.
// A failure that a success follows is none, and hearsay counts only on its own.
func settleClientErrors(d *document) {
	var lastAnswer *found
	for _, f := range d.found {
		isAnswer := f.Response != nil && f.Response.Status < http.StatusBadRequest && !f.Incidental
		if isAnswer && (lastAnswer == nil || f.line > lastAnswer.line) {
			lastAnswer = f
		}
	}

	passed := map[*found]bool{}
	for _, f := range d.printed {
		if lastAnswer != nil && hasPassed(f, lastAnswer) {
			passed[f] = true
			d.note("A connection failed at first, and a later request was answered.")
		} else {
			d.form(errorForm(&f.Item))
		}
	}
	d.found = slices.DeleteFunc(d.found, func(f *found) bool { return passed[f] })

	if len(d.found) == 0 && len(d.doubtful) > 0 {
		d.found = d.doubtful[:1]
		d.form(errorForm(&d.found[0].Item))
	}
}

func hasPassed(failed, answered *found) bool {
	if failed.Failure == nil || !mayPass(failed.Failure.Cause) {
		return false
	}

	isOtherClient := failed.Client != "" && answered.Client != "" && failed.Client != answered.Client
	isEarlier := !answered.Sent.IsZero() && answered.Sent.Before(failed.Sent) // in a log with the newest first
	return answered.line > failed.line && !isOtherClient && !isEarlier
}

func errorForm(item *capture.Item) string {
	if item.Failure != nil {
		return "connection error"
	}
	return "error message"
}
