package logrecord

import (
	"cmp"
	"net/http"
	"strconv"
	"strings"

	"fhauth/flows/evidence/logline"
	"fhauth/flows/transport"
)

// field is what a name stands for, in JSON, in logfmt or above a column.
type field int

const (
	otherField field = iota
	timeField
	idField
	methodField
	urlField
	statusField
	upstreamField
	tenantField
	tenantHeaderField
	secretField
	messageField
	errorField
	replyField
	dumpField
	levelField
	ignoredField // its value looks like something that it is not
)

// fieldNamed ignores letter case and punctuation. Of a dotted name the last part counts.
func fieldNamed(name string) field {
	var buffer [32]byte
	letters := buffer[:0]
	for i := range len(name) {
		switch c := name[i] | ('a' - 'A'); {
		case name[i] == '.' && name[i+1:] != "id":
			letters = letters[:0]
		case c >= 'a' && c <= 'z' && len(letters) < len(buffer):
			letters = append(letters, c)
		}
	}

	switch string(letters) {
	case "time", "timestamp", "ts", "t", "date", "datetime", "timelocal", "timeiso", "asctime", "eventtime",
		"timegenerated", "timestamputc", "timeutc", "starttime", "startutc", "timemillis", "epochsecond":
		return timeField
	case "requestid", "reqid", "rid", "req", "xrequestid", "correlationid", "traceid", "activityid", "xactivityid":
		return idField
	case "method", "httpmethod", "requestmethod", "reqmethod", "verb", "csmethod":
		return methodField
	case "url", "uri", "path", "requesturl", "requesturi", "requestpath", "endpoint", "originalurl", "full",
		"original", "target", "httpurl", "httppath", "urlpath", "uripath", "csuristem", "route", "upstreamurl":
		return urlField
	case "status", "statuscode", "httpstatus", "httpstatuscode", "responsestatus", "responsecode", "httpcode",
		"responsestatuscode", "scstatus", "resultcode", "elbstatuscode", "downstreamstatus", "respstatus":
		return statusField
	case "upstreamstatus", "targetstatuscode", "originstatus", "us":
		return upstreamField
	case "tenant", "tenantid":
		return tenantField
	case "xtenantid", "httpxtenantid":
		return tenantHeaderField
	case "password", "passwd", "pwd", "secret", "clientsecret", "customersecret", "tenantsecret":
		return secretField
	case "message", "msg", "m", "log", "line", "raw", "textpayload", "renderedmessage", "content", "event",
		"exception", "x", "excinfo":
		return messageField
	case "error", "err", "errorcode", "errortype", "errormessage", "reason", "code", "detail", "errordescription":
		return errorField
	case "response", "responsebody", "respbody", "resbody", "resp", "responsedata", "body", "data", "reply":
		return replyField
	case "headers", "requestheaders", "reqheaders", "requestbody", "reqbody", "payload", "config":
		return dumpField
	case "level", "severity", "loglevel", "levelname":
		return levelField
	case "referer", "referrer", "httpreferer", "csreferer", "useragent", "httpuseragent", "mt", "messagetemplate":
		return ignoredField
	}
	return otherField
}

// set keeps a value that fits its field, and reports whether it did.
func (p *Parser) set(f field, value string) bool {
	if value == "" || value == "-" {
		return false
	}

	switch f {
	case timeField:
		p.setTime(value)
	case idField:
		if strings.Contains(value, " ") {
			return false
		}
		p.ID = cmp.Or(p.ID, value)
	case methodField:
		p.Method = cmp.Or(p.Method, methodNamed(value))
	case urlField:
		p.Structured = p.setURL(value) || p.Structured
		return isTarget(value)
	case statusField, upstreamField:
		return p.setStatus(value, f == upstreamField)
	case tenantField, tenantHeaderField:
		p.setTenant(value, f == tenantHeaderField)
	case secretField:
		p.Dump = true
	case errorField:
		p.Error = cmp.Or(p.Error, value)
		return false // it may be a sentence that names the request
	case dumpField:
		p.Dump = true
		return false
	case ignoredField:
	default:
		return false
	}
	return true
}

func (p *Parser) setTime(value string) {
	if !p.Time.IsZero() {
		return
	}
	const shortest = len("1700000000") // anything shorter is a duration
	p.Time, p.Zoned = logline.Time([]byte(value), p.now)
	p.TimeUnread = p.Time.IsZero() && len(value) >= shortest
}

// setURL keeps the first address, unless a later one is the API's: a record may
// also name the request that the application itself was serving.
func (p *Parser) setURL(value string) bool {
	if !isTarget(value) {
		return false
	}
	if p.URL != "" && (strings.Contains(p.URL, "/api/v2") || !strings.Contains(value, "/api/v2")) {
		return false
	}
	p.URL = value
	return true
}

func (p *Parser) setStatus(value string, upstream bool) bool {
	number, _, _ := strings.Cut(value, " ")
	status := statusIn(strings.TrimSuffix(number, ".0")) // as a spreadsheet or pandas writes it
	if status == 0 {
		status = statusNamed(value)
		p.StatusUnread = p.StatusUnread || status == 0
	}
	takesPrecedence := p.Status == 0 || (upstream && !p.upstream)
	if status != 0 && takesPrecedence {
		p.Status = status
		p.upstream = upstream
	}
	return status != 0
}

func (p *Parser) setTenant(value string, isHeader bool) {
	isMasked := strings.ContainsAny(value, "*[<{$ ") || value == "null"
	takesPrecedence := p.Tenant == "" || (isHeader && !p.TenantHeader)
	if !isMasked && takesPrecedence {
		p.Tenant = value
		p.TenantHeader = isHeader
	}
}

func isTarget(s string) bool {
	isPath := strings.HasPrefix(s, "/") && !strings.HasPrefix(s, "//")
	return isPath || strings.HasPrefix(s, "http://") || strings.HasPrefix(s, "https://")
}

func methodNamed(word string) string {
	const longest = len("OPTIONS")
	if method := strings.ToUpper(word[:min(len(word), longest+1)]); transport.IsMethod(method) {
		return method
	}
	return ""
}

// statusNamed reads a status as .NET and Spring name it, or gives 0. It leaves
// out names such as Locked, which may be the state of an account.
func statusNamed(name string) int {
	name = strings.ReplaceAll(strings.ReplaceAll(name, "_", ""), " ", "")
	switch strings.ToLower(name) {
	case "badrequest":
		return http.StatusBadRequest
	case "unauthorized":
		return http.StatusUnauthorized
	case "forbidden":
		return http.StatusForbidden
	case "toomanyrequests":
		return http.StatusTooManyRequests
	case "internalservererror":
		return http.StatusInternalServerError
	case "badgateway":
		return http.StatusBadGateway
	case "serviceunavailable":
		return http.StatusServiceUnavailable
	case "gatewaytimeout":
		return http.StatusGatewayTimeout
	}
	return 0
}

// statusIn reads a final status, or gives 0.
func statusIn(word string) int {
	const digits = len("200")
	mayBe := len(word) >= digits && len(word) <= len("200...") && word[0] >= '2' && word[0] <= '5'
	if !mayBe || len(strings.TrimRight(word, ".:")) != digits {
		return 0
	}

	status, _ := strconv.Atoi(word[:digits])
	isProxysOwn := (status >= 494 && status <= 499) || (status >= 520 && status <= 530)
	if http.StatusText(status) == "" && !isProxysOwn {
		return 0
	}
	return status
}
