package evidence

import (
	"bytes"
	"net/http"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/diagnose/evidence/logline"
	"fhauth/flows/transport"
	"fhauth/session/text"
	"fhauth/session/token"
)

// People paste parts of an exchange: a body with no status line, or headers with
// no request line.

var pageStatus = text.Pattern(`(?is)^<(?:html|!doctype).{0,400}?<title>\s*([45]\d\d) `)

// readJSON takes a body for a response if it is a sign-in reply or an error.
func (t *transcript) readJSON() bool {
	start := strings.IndexByte(t.peek(), '{')
	if t.inLog || start < 0 || start > 80 || traceLine().MatchString(t.peek()) {
		return false
	}
	if at, _ := logline.Time([]byte(t.rest[:start]), t.now); !at.IsZero() {
		return false
	}
	body := jsonPrefix(t.rest[start:min(len(t.rest), 2*token.MaxSize)])
	after := t.rest[start+len(body):]
	// In a JSON log, another object follows at once, or this one has a level or a time.
	t.inLog = strings.HasPrefix(after, "\n{")
	if t.inLog || !text.IsJSON(body) || gjson.Get(body, "[level,time,ts]").Raw != "[]" {
		return false
	}
	status := int(gjson.Get(body, "code").Int())
	switch {
	case status >= 400 && status <= 599:
		t.form("error reply")
	case token.InReply(body) != "":
		status = http.StatusOK
		t.form("sign-in reply")
	case gjson.Get(body, "success").Type == gjson.False:
		status = http.StatusOK
		t.form("error reply")
	case strings.HasPrefix(gjson.Get(body, "error").Str, "invalid_"): // OAuth2's, which come with a 400
		status = http.StatusBadRequest
		t.form("error reply")
	default:
		return false
	}
	t.rest, t.open().Response = after, &transport.Response{Status: status, Body: []byte(body)}
	return true
}

// readPage takes a gateway's error page for a response, with the status in its title.
func (t *transcript) readPage() bool {
	if !strings.HasPrefix(t.rest, "<") {
		return false
	}
	match := pageStatus().FindStringSubmatch(t.rest[:min(len(t.rest), 1000)])
	if match == nil {
		return false
	}
	status, _ := strconv.Atoi(match[1])
	response := &transport.Response{Status: status, Body: []byte(t.readBody())}
	t.form("error page")
	t.open().Response = response
	return true
}

// readHeaderBlock takes a text that is nothing but FinHub's headers for a request.
func (t *transcript) readHeaderBlock() bool {
	before := t.rest
	t.rest = strings.TrimLeft(t.rest, "\n")
	headers := t.readHeaders()
	if _, ok := headers.Lookup("X-Tenant-ID"); !ok || len(headers) < 4 || strings.TrimSpace(t.rest) != "" {
		t.rest = before
		return false
	}
	t.form("request headers")
	t.items = append(t.items, Item{Seen: Whole, Exchange: transport.Exchange{
		Request: transport.Request{Method: http.MethodGet, URL: t.address("/api/v2/", headers.Get("Host")), Headers: headers},
	}})
	return true
}

// tenantIn finds the value of X-Tenant-ID in a log's line or in a program's source.
func tenantIn(s []byte) string {
	const name = "x-tenant-id"
	i := max(bytes.Index(s, []byte("enant-I")), bytes.Index(s, []byte("enant-i"))) - len("x-t")
	if i < 0 || !bytes.EqualFold(s[i:min(i+len(name), len(s))], []byte(name)) {
		return ""
	}
	rest := bytes.TrimLeft(s[i+len(name):], `"'\ `)
	if len(rest) == 0 || rest[0] != ':' && rest[0] != '=' {
		return ""
	}
	rest = bytes.TrimLeft(rest[1:], `"'\ `)
	inSource := i > 0 && (s[i-1] == '"' || s[i-1] == '\'') && s[i+len(name)] == s[i-1]
	if before := s[len(s)-len(rest)-1]; inSource && before != '"' && before != '\'' {
		return "" // a variable's name
	}
	return string(rest[:token.RunLength(rest)])
}
