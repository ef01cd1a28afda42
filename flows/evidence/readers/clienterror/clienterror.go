// Package clienterror reads what HTTP clients print when a connection fails or a
// request is refused.
package clienterror

import (
	"cmp"
	"net/http"
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/errortext"
	"fhauth/flows/evidence/readers"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

const (
	maxReports = 1000
	maxBody    = 60 // lines
	maxChain   = 8  // lines that are no stack frame, between two parts of one error
)

var (
	wgetRequest = text.Pattern(`^--\d{4}-\d\d-\d\d [\d:]{8}-- `)
	// Perl's clients answer a failed connection with a status of their own.
	madeUpStatus = text.Pattern(`^(?:HTTP/[\d.]+ )?(?:500|59\d) ` +
		`(?:Can't connect to|read timeout|SSL \w+ (?:attempt )?failed)`)
	alarmLevel = text.Pattern(`(?i)\b(?:warn(?:ing)?|err(?:or)?|fail|severe|fatal|crit(?:ical)?|wrn|ftl)\b|` +
		`(?-i:(?:^| )[EW][ /,\d])|"level": ?[456]0\b`)
	bodyLabel = text.Pattern(`(?i)^\s*(?:(?:response|body|(?:endpoint )?response body[a-z ]*|error body)\s*[:=]\s*)?\{`)

	startsWithURL = text.Pattern(`^\s*(?:(?i:for|to|url:?) )*["'<]?https?://`)
	endsWithURL   = text.Pattern(`(?i)(?:^|\b(?:url:?|to|for))\s*["'<]?https?://\S+(?: failed)?(?: with)?:?\s*$`)
)

// report is one error that a client printed, which may be a chain of exceptions over many lines.
type report struct {
	capture.Item
	first   int
	last    int
	symptom *errortext.Symptom
	voice   errortext.Voice
	clues   clues
	cleared bool // by a success that followed
	isOwn   bool // it has more than curl's remarks, which may only repeat a trace
	isShown bool // it rests on more than words
}

// namedCause is a failed connection or a status.
type namedCause struct {
	failure transport.Cause
	status  int
}

// reader gathers the reports in a text.
type reader struct {
	*readers.Pass
	texts    []string
	reports  []*report
	named    map[namedCause]bool // in words alone
	current  *report
	previous string // the message before this one
	gap      int    // lines since the current report's last, without stack frames

	announced        transport.Request // by wget, before it tries
	certificateAsked bool
	certificateSent  bool
}

// Read adds each error. It uses no lines, since a dump of an error may name more.
func Read(p *readers.Pass) {
	r := &reader{Pass: p, texts: make([]string, len(p.Lines)), named: map[namedCause]bool{}}
	for i, line := range p.Lines {
		r.texts[i] = line.Text
	}
	blankDocstrings(r.texts)

	for i := 0; i < len(r.texts); {
		if len(r.reports) > maxReports {
			p.NoteUnread("the errors after the first thousand")
			break
		}
		i += r.readLine(i)
	}

	for _, report := range r.reports {
		if len(r.named) > 1 && !report.isShown {
			p.NoteUnread("Several errors are named, and nothing shows which of them happened.")
			continue
		}
		r.keep(report)
	}
}

// readLine gives the number of lines that it read.
func (r *reader) readLine(i int) int {
	line := r.texts[i]
	r.noteProgress(line)

	if message, length := errortext.PowerShellError(r.texts[i:]); length > 0 {
		r.readMessage(i, message, true)
		return length
	}

	if madeUpStatus().MatchString(line) && errortext.FindSymptom(line) != nil {
		r.addSymptom(i, line, errortext.FindSymptom(line), errortext.Program)
		return 1
	}

	isOthersDenial := strings.Contains(line, "TCP_DENIED/") && !finhub.Mentions(line) // Squid serves everyone
	if isOthersDenial || r.Used(i) && !isCurlRemark(line) {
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

func (r *reader) readMessage(i int, message string, fromPowerShell bool) {
	if strings.TrimSpace(message) == "" {
		return
	}

	r.gap++
	symptom := errortext.FindSymptom(message)
	refusal := errortext.FindRefusal(message)
	if refusal == nil && fromPowerShell && showsErrorBody(message) {
		refusal = &errortext.Refusal{Voice: errortext.Program, Rest: message}
	}

	voice := errortext.Source
	if symptom != nil {
		voice = symptom.Voice(message)
	}

	// The server's own message may speak of a timeout, but a proxy's status is not the server's.
	isServersAnswer := refusal != nil && refusal.Status != http.StatusProxyAuthRequired &&
		(symptom == nil || symptom.Cause() != transport.Proxy)
	switch {
	case refusal != nil && symptom != nil && errortext.BehindGateway(refusal.Status, message) != nil:
		r.addSymptom(i, message, symptom, max(voice, refusal.Voice))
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

// showsErrorBody reports PowerShell's error, which shows the server's body in place of the status.
func showsErrorBody(message string) bool {
	body, _ := errortext.FindBody(message)
	return finhub.ReadBody(string(body)).Kind == finhub.FailureBody
}

// happened takes a mere mention for a report only in a log's warning or error, or above a stack trace.
func (r *reader) happened(i int, voice errortext.Voice) bool {
	return voice > errortext.Mention || (voice == errortext.Mention && r.isVouchedFor(i))
}

func (r *reader) isVouchedFor(i int) bool {
	isAlarm := !r.Lines[i].Time.IsZero() && alarmLevel().MatchString(r.Lines[i].Raw)
	return isAlarm || (i+1 < len(r.texts) && errortext.IsFrame(r.texts, i+1))
}

// noteCause keeps what a line names in words alone. Several such causes make a list.
func (r *reader) noteCause(i int, message string, cause namedCause) {
	if errortext.IsFullError(message) || r.isVouchedFor(i) || r.current.Request.URL != "" {
		r.current.isShown = true
		return
	}
	r.named[cause] = true
}

func (r *reader) addSymptom(i int, message string, symptom *errortext.Symptom, voice errortext.Voice) {
	if !r.happened(i, voice) {
		return
	}

	// A dump of a refusal has settings and a body, which may name anything.
	isWithinRefusal := r.current != nil && r.current.Response != nil && strings.HasPrefix(message, "  ")
	if isWithinRefusal && r.current.voice == errortext.Program {
		return
	}

	report := r.reportFor(i, message, voice, nil)
	r.noteCause(i, message, namedCause{failure: symptom.Cause()})
	if symptom.Outranks(report.symptom) {
		report.symptom = symptom
	}
}

func (r *reader) addRefusal(i int, message string, refusal *errortext.Refusal) {
	if !r.happened(i, refusal.Voice) {
		return
	}

	report := r.reportFor(i, message, refusal.Voice, refusal)
	r.noteCause(i, message, namedCause{status: refusal.Status})
	report.isShown = report.isShown || strings.Contains(refusal.Rest, "{") // a reply's body
	report.Response = cmp.Or(report.Response, &transport.Response{Status: refusal.Status})
	if report.Seen.ResponseBody == capture.All {
		return
	}

	body, whole := errortext.FindBody(r.bodyText(i, refusal.Rest))
	if body == nil && report.Response.Body == nil && refusal.Words() != "" {
		body = []byte(`{"message":"` + refusal.Words() + `"}`) // they hold nothing to escape
	}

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
func (r *reader) bodyText(i int, rest string) string {
	end := i + 1
	if !strings.Contains(rest, "{") && (end == len(r.texts) || !bodyLabel().MatchString(r.texts[end])) {
		return ""
	}

	for end < min(len(r.texts), i+maxBody) && !r.Used(end) && errortext.FindRefusal(r.texts[end]) == nil {
		end++
	}
	return rest + "\n" + strings.Join(r.texts[i+1:end], "\n")
}

// reportFor gives the report that a message goes on with, or a new one. Refusal is nil for a failed connection.
func (r *reader) reportFor(i int, message string, voice errortext.Voice, refusal *errortext.Refusal) *report {
	if isCause(message) && r.gap > 1 {
		message = r.previous + " " + message // the exception that wraps it says whose it is
	}

	request := errortext.FindRequest(message)
	if request.URL == "" {
		request = r.announced
	}
	if request.URL == "" {
		request = r.wrappedRequest(i)
	}

	if !r.continues(i, request, voice, refusal) {
		r.current = &report{first: i, voice: voice}
		r.current.Sent = r.Lines[i].Time
		r.reports = append(r.reports, r.current)
	}

	report := r.current
	report.last = i
	report.isOwn = report.isOwn || !isCurlRemark(message)
	report.Request.Method = cmp.Or(report.Request.Method, request.Method)
	report.Request.URL = cmp.Or(report.Request.URL, request.URL)
	report.clues.addMessage(message, r.Lines[i])
	r.gap = 0
	return report
}

// wrappedRequest gives the URL that the wrapping of a message put on the line after or before its error.
func (r *reader) wrappedRequest(i int) transport.Request {
	for _, at := range []int{i + 1, i - 1} {
		if at < 0 || at == len(r.texts) || r.Used(at) || !r.Lines[max(at, i)].Time.IsZero() {
			continue
		}

		line := r.texts[at]
		isOwnError := errortext.FindRefusal(line) != nil || errortext.FindSymptom(line) != nil
		isWrapped := (at > i && startsWithURL().MatchString(line)) || (at < i && endsWithURL().MatchString(line))
		if request := errortext.FindRequest(line); isWrapped && !isOwnError && finhub.Mentions(request.URL) {
			return request
		}
	}
	return transport.Request{}
}

func (r *reader) continues(i int, request transport.Request, voice errortext.Voice, refusal *errortext.Refusal) bool {
	report := r.current
	if report == nil || report.cleared || report.voice != voice {
		return false
	}

	isSameOutcome := refusal == nil && report.Response == nil
	if refusal != nil && report.Response != nil {
		isSameOutcome = refusal.Status == report.Response.Status
	}
	isOtherURL := request.URL != "" && report.Request.URL != "" && request.URL != report.Request.URL
	if !isSameOutcome || isOtherURL {
		return false
	}

	isSameEntry := r.Lines[i].Time.Sub(r.Lines[report.last].Time).Abs() <= entrySpan
	isIndented := strings.HasPrefix(r.texts[i], "  ") // as in the dump of an object, however long
	isNear := r.gap <= maxChain || isIndented
	return (isSameEntry || isCause(r.texts[i])) && isNear && !report.clues.isOtherService(r.texts[i])
}

// isCause reports an exception that the one before it wraps.
func isCause(message string) bool {
	message = strings.TrimSpace(message)
	return strings.HasPrefix(message, "Caused by: ") || strings.HasPrefix(message, "---> ")
}

func isCurlRemark(line string) bool {
	return strings.HasPrefix(line, "* ") || strings.HasPrefix(line, "curl: (")
}

// Three quotes also stand round a quoted word in a CSV file.
var docstringStart = text.Pattern(`(?:^|[\s(=])[rf]?"""`)

// blankDocstrings empties the lines of Python's docstrings, which name errors that did not happen.
func blankDocstrings(lines []string) {
	const quotes = `"""`
	opened := -1
	for i, line := range lines {
		switch count := strings.Count(line, quotes); {
		case count == 0:
		case opened >= 0:
			clear(lines[opened : i+1])
			opened = -1
		case !docstringStart().MatchString(line):
		case count == 1:
			opened = i
		default:
			lines[i] = ""
		}
	}
}
