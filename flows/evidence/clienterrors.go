package evidence

import (
	"cmp"
	"net/http"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/errortext"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

const (
	maxErrorReports = 1000
	maxErrorBody    = 60 // lines
	maxErrorChain   = 8  // lines that are no stack frame, between two parts of one error
)

var (
	wgetRequest = text.Pattern(`^--\d{4}-\d\d-\d\d [\d:]{8}-- `)
	bodyLabel   = text.Pattern(`(?i)^\s*(?:(?:response|body|response body|error body)\s*[:=]\s*)?\{`)
)

// errorReport is one error that a client printed, which may be a chain of exceptions over many lines.
type errorReport struct {
	capture.Item
	first   int
	last    int
	symptom *errortext.Symptom
	voice   errortext.Voice
	clues   errorClues
	cleared bool // by a success that followed
}

// errorReader gathers the reports in a text.
type errorReader struct {
	*document
	texts    []string
	reports  []*errorReport
	current  *errorReport
	previous string // the message before this one
	gap      int    // lines since the current report's last, without stack frames

	announced        transport.Request // by wget, before it tries
	certificateAsked bool
	certificateSent  bool
	answered         map[int]bool // the statuses that earlier readers found
}

// readClientErrors reads what HTTP clients print when a connection fails or a
// request is refused. It takes no lines, since a dump of an error may name more.
func readClientErrors(d *document) {
	r := &errorReader{document: d, texts: make([]string, len(d.lines)), answered: map[int]bool{}}
	for _, f := range d.found {
		if f.Response != nil {
			r.answered[f.Response.Status] = true
		}
		if f.Failure != nil && f.Failure.Cause == transport.Proxy {
			r.answered[http.StatusProxyAuthRequired] = true
		}
	}
	for i, line := range d.lines {
		r.texts[i] = line.Text
	}

	for i := 0; i < len(r.texts); {
		if len(r.reports) > maxErrorReports {
			d.unread("the errors after the first thousand")
			break
		}
		i += r.readLine(i)
	}

	for _, report := range r.reports {
		r.keep(report)
	}
}

// readLine gives the number of lines that it read.
func (r *errorReader) readLine(i int) int {
	line := r.texts[i]
	r.noteProgress(line)

	if message, length := errortext.PowerShellError(r.texts[i:]); length > 0 {
		r.readMessage(i, message, true)
		return length
	}

	isCurlRemark := strings.HasPrefix(line, "* ") || strings.HasPrefix(line, "curl: (")
	if r.taken[i] && !isCurlRemark {
		return 1
	}

	if errortext.IsFrame(r.texts, i) {
		if r.current != nil && r.gap == 0 {
			r.current.clues.addFrame(line)
		}
		return 1
	}

	r.readMessage(i, line, false)
	return 1
}

func (r *errorReader) readMessage(i int, message string, fromPowerShell bool) {
	if strings.TrimSpace(message) == "" {
		return
	}

	r.gap++
	symptom := errortext.FindSymptom(message)
	refusal := errortext.FindRefusal(message)
	if refusal == nil && fromPowerShell {
		refusal = refusalInBody(message)
	}

	voice := errortext.Source
	if symptom != nil {
		voice = symptom.Voice(message)
	}

	// The server's own message may speak of a timeout, but a proxy's status is not the server's.
	isServersAnswer := refusal != nil && refusal.Status != http.StatusProxyAuthRequired &&
		(symptom == nil || symptom.Cause() != transport.Proxy)
	switch {
	case isServersAnswer && refusal.Voice >= voice:
		r.addRefusal(i, message, refusal)
	case symptom != nil && fromPowerShell:
		r.addSymptom(i, message, symptom, errortext.Program)
	case symptom != nil:
		r.addSymptom(i, message, symptom, voice)
	case refusal != nil:
		proxy := errortext.FindSymptom(http.StatusText(http.StatusProxyAuthRequired))
		r.addSymptom(i, message, proxy, refusal.Voice)
	}
	r.previous = message
}

// refusalInBody reads PowerShell's error, which shows the server's body in place of the status.
func refusalInBody(message string) *errortext.Refusal {
	body, _ := errortext.FindBody(message)
	for _, field := range gjson.GetManyBytes(body, "code", "status", "statusCode") {
		if status := int(field.Int()); status >= http.StatusBadRequest && http.StatusText(status) != "" {
			return &errortext.Refusal{Status: status, Voice: errortext.Program, Rest: message}
		}
	}
	return nil
}

func (r *errorReader) addSymptom(i int, message string, symptom *errortext.Symptom, voice errortext.Voice) {
	repeatsTunnel := symptom.Cause() == transport.Proxy && r.answered[http.StatusProxyAuthRequired]
	if voice == errortext.Source || repeatsTunnel {
		return
	}

	// A dump of a refusal has settings and a body, which may name anything.
	isWithinRefusal := r.current != nil && r.current.Response != nil && strings.HasPrefix(message, "  ")
	if isWithinRefusal && r.current.voice == errortext.Program {
		return
	}

	report := r.reportFor(i, message, voice, 0)
	if symptom.Outranks(report.symptom) {
		report.symptom = symptom
	}
}

func (r *errorReader) addRefusal(i int, message string, refusal *errortext.Refusal) {
	isCurlRemark := strings.HasPrefix(message, "curl: (") || strings.HasPrefix(message, "* ")
	if refusal.Voice == errortext.Source || (isCurlRemark && r.answered[refusal.Status]) {
		return
	}

	report := r.reportFor(i, message, refusal.Voice, refusal.Status)
	report.Response = cmp.Or(report.Response, &transport.Response{Status: refusal.Status})
	if report.Seen.ResponseBody == capture.All {
		return
	}

	body, whole := errortext.FindBody(r.bodyText(i, refusal.Rest))
	switch {
	case whole:
		report.Response.Body = body
		report.Seen.ResponseBody = capture.All
	case body != nil:
		report.Response.Body = body
		report.Seen.ResponseBody = capture.Some
	}
}

// bodyText is where the body may be: in the rest of line i, or starting on the next.
func (r *errorReader) bodyText(i int, rest string) string {
	end := i + 1
	if !strings.Contains(rest, "{") && (end == len(r.texts) || !bodyLabel().MatchString(r.texts[end])) {
		return ""
	}

	for end < min(len(r.texts), i+maxErrorBody) && !r.taken[end] && errortext.FindRefusal(r.texts[end]) == nil {
		end++
	}
	return rest + "\n" + strings.Join(r.texts[i+1:end], "\n")
}

// reportFor gives the report that a message goes on with, or a new one. Status is 0 for a failed connection.
func (r *errorReader) reportFor(i int, message string, voice errortext.Voice, status int) *errorReport {
	if isCause(message) && r.gap > 1 {
		message = r.previous + " " + message // the exception that wraps it says whose it is
	}

	request := errortext.FindRequest(message)
	if request.URL == "" {
		request = r.announced
	}

	if !r.continues(i, request, voice, status) {
		r.current = &errorReport{first: i, voice: voice}
		r.current.Sent = r.lines[i].Time
		r.reports = append(r.reports, r.current)
	}

	report := r.current
	report.last = i
	report.Request.Method = cmp.Or(report.Request.Method, request.Method)
	report.Request.URL = cmp.Or(report.Request.URL, request.URL)
	report.clues.addMessage(message, r.lines[i])
	r.gap = 0
	return report
}

func (r *errorReader) continues(i int, request transport.Request, voice errortext.Voice, status int) bool {
	report := r.current
	if report == nil || report.cleared || report.voice != voice {
		return false
	}

	reported := 0
	if report.Response != nil {
		reported = report.Response.Status
	}
	isOtherURL := request.URL != "" && report.Request.URL != "" && request.URL != report.Request.URL
	if status != reported || isOtherURL {
		return false
	}

	isSameEntry := r.lines[i].Time.Sub(r.lines[report.last].Time).Abs() <= errorEntrySpan
	isIndented := strings.HasPrefix(r.texts[i], "  ") // as in the dump of an object, however long
	isNear := r.gap <= maxErrorChain || isIndented
	return (isSameEntry || isCause(r.texts[i])) && isNear && !report.clues.isOtherService(r.texts[i])
}

// isCause reports an exception that the one before it wraps.
func isCause(message string) bool {
	message = strings.TrimSpace(message)
	return strings.HasPrefix(message, "Caused by: ") || strings.HasPrefix(message, "---> ")
}
