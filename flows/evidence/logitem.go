package evidence

import (
	"cmp"
	"encoding/json"
	"net/http"
	"strings"
	"time"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/errortext"
	"fhauth/flows/evidence/logrecord"
	"fhauth/flows/evidence/readers"
	"fhauth/flows/evidence/readers/source"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

const (
	maxLogDumps       = 300 // that go to the last reader, which is slow
	maxLogAnswerDelay = 2 * time.Minute
)

var (
	logErrorCode = text.Pattern(`\b(?:ACCOUNT_LOCKED|INVALID_CREDENTIALS|SESSION_EXPIRED|[A-Z_]*2FA[A-Z_]*)\b`)
	// A field for an error may hold anything, so only a code or a few plain words count as the server's.
	logPlainError = text.Pattern(`^(?:[A-Za-z]+(?:_[A-Za-z]+)+|[A-Za-z][a-z]+(?:,? [A-Za-z][a-z-]*){0,11}\.?)$`)
	logLockout    = text.Pattern(`(?i)\baccount (?:is |has been )?(?:temporarily )?locked\b`)
	logRetryAfter = text.Pattern(`(?i)retry[-_ ]?after[\\"']*[:= ]+[\\"'\[]*(\d{1,5})(?:[^\dm.]|$)`)
)

// close turns an exchange to which nothing more will be added into items.
func (l *logReader) close(e *logExchange) {
	isExchange := e.URL != "" || e.Status != 0
	if isExchange && l.accepts != nil && !l.accepts(e) {
		return
	}
	if e.TimeUnread && (isExchange || e.HasToken()) {
		l.unread("The time of some records in the log could not be read.")
	}

	if !isExchange || !logConcernsFinHub(&e.Record) {
		l.closeOther(e)
		return
	}

	if e.Status == 0 && e.StatusUnread {
		l.unread("The status of some records in the log could not be read.")
	}

	failed := e.Status >= http.StatusBadRequest
	if failed && e.Reply == "" {
		e.Reply = logServerWords(&e.Record)
	}

	isAuthentication := isAuthenticationURL(e.URL)
	mayMatter := failed || isAuthentication || e.Status == 0
	if e.Dump && mayMatter && l.readDump(e) {
		return
	}

	var failure *transport.Failure
	if e.IsAlarm() && e.Status == 0 {
		failure = errortext.FailureIn(e.Line)
	}
	l.groups.addExchange(e, failure, isAuthentication)
	if len(e.Tokens) > 1 {
		l.groups.addTokens(e, e.Tokens[1:])
	}
}

// closeOther takes what is no call to FinHub. Its tokens may still be FinHub's, unless they went to another host.
func (l *logReader) closeOther(e *logExchange) {
	if e.URL != "" {
		l.Skipped++
	}
	if !strings.Contains(e.URL, "://") {
		l.groups.addTokens(e, e.AllTokens())
	}
}

// logConcernsFinHub tells FinHub's calls from the rest of a log's traffic.
func logConcernsFinHub(r *logrecord.Record) bool {
	path, _, _ := strings.Cut(r.URL, "?")
	switch {
	case r.Method == http.MethodOptions:
		return false
	case strings.Contains(path, finhub.V21Prefix), isAuthenticationURL(path), r.SessionHeader != "":
		return true
	case path == "":
		return r.HasToken() || r.TenantHeader || namesFinHub(r.Line) || hasLogErrorCode(r)
	}

	_, address, hasHost := strings.Cut(path, "://")
	host, _, _ := strings.Cut(address, "/")
	isNearby := !hasHost || strings.HasPrefix(host, "127.") || strings.HasPrefix(host, "localhost")
	if strings.Contains(path, "/api/v2/") {
		isKnownRoute := strings.Contains(path, "/api/v2/auth/") || strings.Contains(path, "/api/v2/wallet")
		return isNearby || isKnownRoute || r.TenantHeader || namesFinHub(path)
	}

	// A client may log its paths without their base.
	mayBeRelative := strings.HasPrefix(path, "/auth/") || strings.HasPrefix(path, "/wallet")
	return namesFinHub(host) || (mayBeRelative && (r.TenantHeader || namesFinHub(r.Line)))
}

func hasLogErrorCode(r *logrecord.Record) bool {
	return r.Status >= http.StatusBadRequest && logErrorCode().MatchString(r.Line)
}

func namesFinHub(s string) bool {
	return (strings.Contains(s, "hub") || strings.Contains(s, "Hub") || strings.Contains(s, "HUB")) &&
		strings.Contains(strings.ToLower(s), "finhub")
}

// isAuthenticationURL is finhub.IsAuthentication, without its cost for the usual request.
func isAuthenticationURL(url string) bool {
	mayBe := strings.Contains(url, "/auth") || strings.Contains(url, "/session") || strings.Contains(url, "login")
	return mayBe && finhub.IsAuthentication(url)
}

// logServerWords makes a body of the code and the message that a record gives in fields of its own.
func logServerWords(r *logrecord.Record) string {
	var words struct {
		Message   string `json:"message"`
		ErrorType string `json:"errorType,omitempty"`
	}

	if strings.Contains(r.Line, "_") {
		words.ErrorType = logErrorCode().FindString(r.Line)
	}
	isClientsOwn := strings.HasPrefix(r.Error, "ERR_") || (r.Secret != "" && strings.Contains(r.Error, r.Secret))
	if r.Error != "" && !isClientsOwn && logPlainError().MatchString(r.Error) {
		words.Message = r.Error
	} else if strings.Contains(r.Line, "ocked") {
		words.Message = logLockout().FindString(r.Line)
	}

	words.Message = cmp.Or(words.Message, words.ErrorType)
	if words.Message == "" {
		return ""
	}
	body, _ := json.Marshal(words) //nolint:errchkjson // strings always encode
	return string(body)
}

// item gives the exchange as far as its records show it. It shares no memory with their block.
func (e *logExchange) item() capture.Item {
	var item capture.Item
	item.Request.Method = strings.Clone(e.Method)
	item.Request.URL = strings.Clone(e.URL)
	item.Sent = e.Time
	item.Seen.TimeUnread = e.TimeUnread
	item.Tenant = strings.Clone(e.tenant())
	if e.Secret != "" {
		item.Secrets = []string{strings.Clone(e.Secret)}
	}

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
func (e *logExchange) showTokens(item *capture.Item) {
	inHeader := e.Authorization != "" || e.SessionHeader != ""
	if e.URL == "" || !inHeader {
		if tokens := e.AllTokens(); len(tokens) > 0 {
			item.Token = strings.Clone(tokens[0])
		}
		return
	}

	item.Seen.Headers = capture.Some
	for _, header := range []transport.Header{
		{Name: finhub.AuthorizationHeader, Value: strings.Clone(e.Authorization)},
		{Name: finhub.TokenHeader, Value: strings.Clone(e.SessionHeader)},
	} {
		if header.Value != "" {
			item.Request.Headers = append(item.Request.Headers, header)
		}
	}
}

// tenant is the one that was sent. A field called only "tenant" may be the
// application's own name for a customer, so it counts only beside a refusal.
func (e *logExchange) tenant() string {
	if e.TenantHeader || e.Status == http.StatusUnauthorized || e.Status == http.StatusForbidden {
		return e.Tenant
	}
	return ""
}

func (e *logExchange) retryAfter() transport.Headers {
	if e.Status != http.StatusTooManyRequests {
		return nil
	}
	match := logRetryAfter().FindStringSubmatch(e.Line)
	if match == nil {
		return nil
	}
	return transport.Headers{{Name: "Retry-After", Value: strings.Clone(match[1])}}
}

// readDump gives a record that holds headers or a body to the last reader, and
// reports whether that found the request in it.
func (l *logReader) readDump(e *logExchange) bool {
	if l.dumps == maxLogDumps {
		l.unread("The log holds too many dumps of requests. Of the later ones, the headers and bodies were not read.")
		return false
	}
	l.dumps++

	p := readers.NewPass(strings.Clone(e.Line), l.now)
	p.Lines[0].Text = p.Lines[0].Raw
	source.Read(p)
	for _, part := range p.Parts {
		item := part.Item
		path := finhub.APIPath(item.Request.URL)
		isAnother := path != "" && !strings.HasSuffix(path, finhub.APIPath(e.URL))
		if !item.HasRequest() || isAnother {
			continue
		}

		own := e.item()
		item.Request.Method = cmp.Or(item.Request.Method, own.Request.Method)
		item.Request.URL = cmp.Or(item.Request.URL, own.Request.URL)
		item.Secrets = append(item.Secrets, own.Secrets...)
		item.Sent = own.Sent
		item.Seen.TimeUnread = own.Seen.TimeUnread
		item.Seen.Headers = min(item.Seen.Headers, capture.Some) // a logger picks and redacts them
		item.Written = false
		e.completeAnswer(&item)

		l.groups.addAlone(e, item)
		return true
	}
	return false
}

// completeAnswer fills in what the record's own fields say of the answer.
func (e *logExchange) completeAnswer(item *capture.Item) {
	if e.Status == 0 {
		if !item.HasAnswer() && e.IsAlarm() {
			item.Failure = errortext.FailureIn(e.Line)
		}
		return
	}

	if item.Response == nil || item.Response.Status != e.Status {
		item.Response = &transport.Response{Status: e.Status, Headers: e.retryAfter()}
	}
	if len(item.Response.Body) == 0 && e.Reply != "" {
		item.Response.Body = []byte(e.Reply)
		item.Seen.ResponseBody = capture.Some
	}
}
