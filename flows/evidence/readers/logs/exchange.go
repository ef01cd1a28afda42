package logs

import (
	"cmp"
	"encoding/json"
	"net/http"
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/errortext"
	"fhauth/flows/evidence/logrecord"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

var (
	// A field for an error may hold anything, so only a code or a few plain words count as the server's.
	plainError = text.Pattern(`^(?:[A-Za-z]+(?:_[A-Za-z]+)+|[A-Za-z][a-z]+(?:,? [A-Za-z][a-z-]*){0,11}\.?)$`)
	lockout    = text.Pattern(`(?i)\baccount (?:is |has been )?(?:temporarily )?locked\b`)
	retryAfter = text.Pattern(`(?i)retry[-_ ]?after[\\"']*[:= ]+[\\"'\[]*(\d{1,5})(?:[^\dm.]|$)`)
)

// exchange is what one or more records say of a request.
type exchange struct {
	logrecord.Record
	lines      []int // in an excerpt
	overlapped bool  // another request was open, so the next status may be that one's

	// Set by settle.
	failure          *transport.Failure
	isAuthentication bool
}

func (e *exchange) merge(later *exchange) {
	e.Merge(&later.Record)
	e.lines = append(e.lines, later.lines...)
}

// settle works out what the records say between them.
func (e *exchange) settle() {
	e.isAuthentication = finhub.IsAuthentication(e.URL)
	if e.Status >= http.StatusBadRequest && e.Reply == "" {
		e.Reply = serverWords(&e.Record)
	}
	e.failure = e.connectionFailure()
}

func (e *exchange) connectionFailure() *transport.Failure {
	if !e.IsAlarm() {
		return errortext.BehindGateway(e.Status, e.Line)
	}
	return errortext.FailureIn(e.Line)
}

// hasTellingDump reports headers or a body that may show what went wrong.
func (e *exchange) hasTellingDump() bool {
	return e.Dump && (e.Status >= http.StatusBadRequest || e.Status == 0 || e.isAuthentication)
}

// IsForeign reports a record of a request to someone else, with no token that could be FinHub's.
func IsForeign(r *logrecord.Record) bool { return r.URL != "" && !r.HasToken() && !IsJudged(r) }

// IsJudged reports a record that is FinHub's, or may be. Of one with no URL, the line must say so.
func IsJudged(r *logrecord.Record) bool {
	if r.URL == "" {
		return r.HasToken() || r.TenantHeader || finhub.Mentions(r.Line)
	}

	request := transport.Request{Method: r.Method, URL: r.URL}
	if finhub.Owns(request, nil) != finhub.Foreign {
		return true
	}

	request.Headers = headersOf(r)
	if r.TenantHeader {
		request.Headers = append(request.Headers, transport.Header{Name: finhub.TenantHeader, Value: r.Tenant})
	}
	return finhub.Owns(request, &transport.Response{Body: []byte(r.Reply)}) != finhub.Foreign
}

// headersOf gives the headers in which a record shows a token.
func headersOf(r *logrecord.Record) (headers transport.Headers) {
	if r.Authorization != "" {
		headers = append(headers, transport.Header{Name: finhub.AuthorizationHeader, Value: strings.Clone(r.Authorization)})
	}
	if r.SessionHeader != "" {
		headers = append(headers, transport.Header{Name: finhub.TokenHeader, Value: strings.Clone(r.SessionHeader)})
	}
	return headers
}

// serverWords makes a body of the code and the message that a record gives in fields of its own.
func serverWords(r *logrecord.Record) string {
	var words struct {
		Message   string `json:"message"`
		ErrorType string `json:"errorType,omitempty"`
	}

	words.ErrorType = finhub.ErrorCodeIn(r.Line)
	isClientsOwn := strings.HasPrefix(r.Error, "ERR_")
	if r.Error != "" && !isClientsOwn && plainError().MatchString(r.Error) {
		words.Message = r.Error
	} else if strings.Contains(r.Line, "ocked") {
		words.Message = lockout().FindString(r.Line)
	}

	words.Message = cmp.Or(words.Message, words.ErrorType)
	if words.Message == "" {
		return ""
	}
	body, _ := json.Marshal(words) //nolint:errchkjson // strings always encode
	return string(body)
}

// item gives the exchange as far as its records show it. It shares no memory with their block.
func (e *exchange) item() capture.Item {
	var item capture.Item
	item.Request.Method = strings.Clone(e.Method)
	item.Request.URL = strings.Clone(e.URL)
	item.Sent = e.Time
	item.Seen.Inferred = true
	item.Seen.TimeUnread = e.TimeUnread
	item.Tenant = strings.Clone(e.tenant())
	item.Failure = e.failure

	e.showTokens(&item)
	if e.Status != 0 {
		item.Response = &transport.Response{Status: e.Status, Headers: e.retryAfter()}
	}
	if e.Status != 0 && e.Reply != "" {
		item.Response.Body = []byte(e.Reply)
		item.Seen.ResponseBody = capture.Some
	}
	return item
}

// showTokens puts a token in a header only where the log shows it in one.
func (e *exchange) showTokens(item *capture.Item) {
	inHeader := e.Authorization != "" || e.SessionHeader != ""
	if e.URL == "" || !inHeader {
		if tokens := e.AllTokens(); len(tokens) > 0 && !strings.Contains(e.Reply, tokens[0]) {
			item.Token = strings.Clone(tokens[0])
		}
		return
	}

	item.Seen.Headers = capture.Some
	item.Request.Headers = headersOf(&e.Record)
}

// tenant is the one that was sent. A field called only "tenant" may be the
// application's own name for a customer, so it counts only beside a refusal.
func (e *exchange) tenant() string {
	if e.TenantHeader || e.Status == http.StatusUnauthorized || e.Status == http.StatusForbidden {
		return e.Tenant
	}
	return ""
}

func (e *exchange) retryAfter() transport.Headers {
	if e.Status < http.StatusBadRequest {
		return nil
	}
	match := retryAfter().FindStringSubmatch(e.Line)
	if match == nil {
		return nil
	}
	return transport.Headers{{Name: "Retry-After", Value: strings.Clone(match[1])}}
}
