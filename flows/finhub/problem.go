package finhub

import (
	"cmp"
	"fmt"
	"html"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/tidwall/gjson"

	"fhauth/flows/transport"
	"fhauth/session/redact"
	"fhauth/session/text"
)

const (
	maxErrorStatus      = 599 // a body's code above this is FinHub's own, not HTTP's
	maxDescribedBytes   = 64 << 10
	maxServerMessages   = 20
	maxIdentifierLength = 100
	htmlSniffLength     = 200
)

// Problem is a server's refusal, read from whichever shape it came in. Its text
// is the server's, and may repeat a secret.
type Problem struct {
	Status   int // HTTP's, or 0 if none was shown
	BodyCode int // the number that the body calls its code, if that reports a failure
	implied  int // by the body's code or its name for the error

	Message       string // what the server said, or what came in place of words
	IsDescription bool   // Message describes the answer, and does not quote it
	IsPage        bool   // the answer is a web page, which comes from something in front of the API

	Code           string   // the server's name for the error, such as INVALID_CREDENTIALS
	Reference      string   // by which the server's logs know the request
	MissingHeaders []string // as the server lists them

	Locked       bool
	Lockout      string // how long, or until when
	AttemptsLeft string
}

// Meaning is the status to go by: HTTP's if that is a failure's, and otherwise what the body
// implies. It is for choosing a cause, and is never to be shown as a status.
func (p Problem) Meaning() int {
	if p.Status >= http.StatusMultipleChoices {
		return p.Status
	}
	return cmp.Or(p.implied, p.Status)
}

// ResponseProblem reads a failure: a status of 300 or more, an HTTP 200 whose body
// says otherwise, is a web page or cannot be read, or an error's body with no status.
func ResponseProblem(response *transport.Response) (problem Problem, failed bool) {
	content := ReplyText(response)
	body := text.Object(content)
	problem = Problem{Status: response.Status}

	code := int(body.Get("code").Int())
	successIsFalse := body.Get("success").Type == gjson.False || body.Get("data.success").Type == gjson.False
	hasOwnErrorCode := code > maxErrorStatus && body.Get("message").Exists()
	switch {
	case response.Status >= http.StatusBadRequest:
	case response.Status >= http.StatusMultipleChoices && response.Status != http.StatusNotModified:
		problem.Message = "a redirect to " + redact.OriginAndPath(response.Headers.Get("Location"))
		problem.IsDescription = true
	case response.Unreadable != "":
		problem.Message = "a body of " + response.Unreadable
		problem.IsDescription = true
	case isErrorStatus(code):
	case successIsFalse || hasOwnErrorCode:
		problem.Message = strings.TrimSuffix("success: false; "+serverWords(body), "; ")
	case !response.HasStatus() && namesFailure(body):
	case !isHTMLPage(content):
		return Problem{}, false
	}

	problem.Message = cmp.Or(problem.Message, serverWords(body))
	if problem.Message == "" {
		problem.Message = describeBody(response, content[:min(len(content), maxDescribedBytes)])
		problem.IsDescription = true
	}

	if code >= http.StatusBadRequest {
		problem.BodyCode = code
	}
	problem.IsPage = isHTMLPage(content)
	problem.implied = impliedStatus(body)
	problem.Code = errorCode(body)
	problem.Reference = reference(body, response.Headers)
	problem.MissingHeaders = missingHeaders(body)
	problem.readLockout(body)
	return problem, true
}

// errorField finds the first of some names whose value fits, wherever an error body may hold it.
func errorField(body gjson.Result, fits func(string) bool, names ...string) string {
	for _, name := range names {
		for _, holder := range []gjson.Result{body.Get("data"), body.Get("error"), body.Get("meta"), body} {
			if value := text.Scalar(holder.Get(name)); holder.IsObject() && fits(value) {
				return value
			}
		}
	}
	return ""
}

// isIdentifier reports one short word, such as a code, an ID or a header's name.
func isIdentifier(value string) bool {
	isOther := func(r rune) bool {
		return r > unicode.MaxASCII || (!unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("-_.:=", r))
	}
	return value != "" && len(value) <= maxIdentifierLength && !strings.ContainsFunc(value, isOther)
}

func errorCode(body gjson.Result) string {
	isCode := func(value string) bool {
		if number, err := strconv.Atoi(value); err == nil {
			return number > maxErrorStatus
		}
		return isIdentifier(value) && (strings.Contains(value, "_") || value == strings.ToUpper(value))
	}
	return errorField(body, isCode, "errorCode", "error_code", "errorType", "code", "error")
}

func reference(body gjson.Result, headers transport.Headers) string {
	inBody := errorField(body, isIdentifier, "reference", "referenceId", "errorReference", "errorId", "ref",
		"traceId", "trace_id", "requestId", "request_id", "correlationId", "correlation_id")
	if inBody != "" {
		return inBody
	}

	for _, name := range []string{"X-Request-ID", "X-Trace-ID", "X-Correlation-ID", "Request-ID", "X-B3-TraceId"} {
		if value := headers.Get(name); isIdentifier(value) {
			return value
		}
	}
	return ""
}

func missingHeaders(body gjson.Result) (names []string) {
	for _, entry := range replyField(body, "missingHeaders").Array() {
		for name := range strings.SplitSeq(entry.Str, ",") {
			if name = strings.TrimSpace(name); isIdentifier(name) && len(names) < maxServerMessages {
				names = append(names, name)
			}
		}
	}
	return names
}

func saysLocked(words string) bool {
	words = strings.ToLower(words)
	return strings.Count(words, "locked") > strings.Count(words, "blocked")+strings.Count(words, "unlocked")
}

func (p *Problem) readLockout(body gjson.Result) {
	attempts := replyField(body, "attempts")
	maxAttempts := replyField(body, "maxAttempts")
	counted := attempts.Exists() && maxAttempts.Exists()
	if counted {
		left := max(maxAttempts.Int()-attempts.Int(), 0)
		p.AttemptsLeft = fmt.Sprintf("%d of %d", left, maxAttempts.Int())
	}

	until := replyField(body, "lockoutTime")
	switch {
	case saysLocked(p.Code), saysLocked(replyField(body, "errorType").Str), p.Meaning() == http.StatusLocked:
		p.Locked = true
	case counted:
		p.Locked = attempts.Int() >= maxAttempts.Int()
	default:
		// As in "will be locked after 5 attempts".
		onlyWarns := strings.Contains(p.Message, "be locked") || strings.Contains(p.Message, "before")
		p.Locked = until.Exists() || (saysLocked(p.Message) && !onlyWarns)
	}

	var parts []string
	if duration := replyField(body, "lockoutDuration"); duration.Exists() {
		parts = append(parts, "duration "+text.Scalar(duration))
	}
	if until.Exists() {
		parts = append(parts, "time "+text.Scalar(until))
	}

	p.Lockout = strings.Join(parts, ", ")
}

// messageFields are where an error body may hold a sentence.
var messageFields = []string{
	"message",
	"msg",
	"error",
	"error_description",
	"title",
	"detail",
	"details",
	"suggestions",
}

// serverWords gathers every sentence that an error body holds.
func serverWords(body gjson.Result) string {
	var words []string
	add := func(prefix string, value gjson.Result) {
		s := strings.TrimSpace(value.Str)
		if s != "" && len(words) < maxServerMessages && !slices.Contains(words, prefix+s) {
			words = append(words, prefix+s)
		}
	}
	for _, holder := range []gjson.Result{body, body.Get("data"), body.Get("error")} {
		if !holder.IsObject() {
			continue
		}
		for _, name := range messageFields {
			for _, value := range holder.Get(name).Array() {
				add("", value)
			}
		}
		add("field ", holder.Get("field"))
		for _, entry := range holder.Get("errors").Array() {
			add("", entry)
			add(strings.TrimPrefix(entry.Get("field").Str+": ", ": "), entry.Get("message"))
		}
	}
	return strings.Join(words, "; ")
}

var (
	htmlTitle  = text.Pattern(`(?is)<(?:title|h1)[^>]*>([^<]+)<`)
	htmlMarkup = text.Pattern(`(?is)<(?:script|style).*?</(?:script|style)>|<[^>]*>`)
)

// isHTMLPage reports a body that is a web page, which no call to the API returns.
func isHTMLPage(body string) bool {
	start := strings.ToLower(strings.TrimSpace(body[:min(len(body), htmlSniffLength)]))
	return strings.HasPrefix(start, "<html") ||
		strings.HasPrefix(start, "<!doctype html") ||
		strings.HasPrefix(start, "<head")
}

// describeBody names a body that holds no words of FinHub's.
func describeBody(response *transport.Response, body string) string {
	oneLine := func(s string) string { return strings.Join(strings.Fields(s), " ") }
	body = strings.TrimSpace(body)
	switch {
	case body == "":
		return "an empty body"
	case response.NotText() != "":
		return "a body of " + response.NotText()
	case !strings.HasPrefix(http.DetectContentType([]byte(body)), "text/html"):
		return "the text “" + oneLine(body) + "”"
	}

	if title := htmlTitle().FindStringSubmatch(body); title != nil {
		body = title[1]
	}

	withoutTags := htmlMarkup().ReplaceAllString(body, " ")
	return "an HTML page, “" + oneLine(html.UnescapeString(withoutTags)) + "”"
}
