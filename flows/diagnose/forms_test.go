package diagnose

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"fhauth/flows/transport"
	"fhauth/session/testkit"
)

func TestMain(m *testing.M) {
	testkit.Seed()
	os.Exit(m.Run())
}

var (
	noon         = testkit.Noon
	freshToken   = testkit.SessionToken(noon.Add(-10*time.Minute), time.Hour, "the-refresh-key")
	ageingToken  = testkit.SessionToken(noon.Add(-55*time.Minute), time.Hour, "the-refresh-key")
	expiredToken = testkit.SessionToken(noon.Add(-74*time.Minute), time.Hour, "the-refresh-key")
)

// call is an exchange that can be written in each form of evidence.
type call struct {
	transport.Request
	status int // 0 for no response
	reply  string
	date   time.Time
}

func (c call) withHeader(name, value string) call {
	c.Headers = slices.Clone(c.Headers)
	c.Headers = slices.DeleteFunc(c.Headers, func(h transport.Header) bool { return h.Name == name })
	if value != "" {
		c.Headers = append(c.Headers, transport.Header{Name: name, Value: value})
	}
	return c
}

func (c call) withToken(token string) call {
	return c.withHeader("X-User-Session-Token", token).withHeader("Authorization", "Bearer "+token)
}

func (c call) withOrigin(origin string) call {
	c.URL = strings.Replace(c.URL, "https://integration.finhub.cloud", origin, 1)
	return c
}

func (c call) replaceInBody(old, replacement string) call {
	c.Body = strings.Replace(c.Body, old, replacement, 1)
	return c
}

func (c call) withResponse(status int, reply string) call {
	c.status = status
	c.reply = reply
	c.date = noon
	return c
}

func signIn() call {
	c := call{Request: transport.Request{
		Method: "POST",
		URL:    "https://integration.finhub.cloud/api/v2/auth/token",
		Body:   `{"username":"ada","password":"O'Neil $5 \"^&%","accountType":"b2b","grantType":"password"}`,
	}}
	return c.withHeader("Content-Type", "application/json").
		withHeader("X-Tenant-ID", "acme").
		withHeader("User-Agent", "acme/1.0 (x)").
		withHeader("sec-ch-ua-platform", `"Windows"`).
		withHeader("X-Forwarded-For", "203.0.113.7")
}

func request() call {
	c := signIn().withToken(freshToken).
		withHeader("X-Session-Active", "true").
		withHeader("X-Activity-ID", "0b9e7a52-3c1d-4f6e-8a7b-5c4d3e2f1a0b")
	c.Method = "GET"
	c.URL = "https://integration.finhub.cloud/api/v2/accounts?page=1&size=2"
	c.Body = ""
	return c
}

func refresh(token string) call {
	c := request().withToken(token)
	c.Method = "POST"
	c.URL = "https://integration.finhub.cloud/api/v2/auth/token/refresh"
	c.Body = `{"userSessionToken":"` + token + `","internalTokenKey":"the-refresh-key"}`
	return c
}

func (c call) response() string {
	if c.status == 0 {
		return ""
	}
	return fmt.Sprintf("HTTP/1.1 %d %s\nDate: %s\nContent-Type: application/json\n\n%s\n",
		c.status, http.StatusText(c.status), c.date.Format(http.TimeFormat), c.reply)
}

func (c call) command(separator string, quote func(string) string) string {
	words := []string{"curl -X " + c.Method + " " + quote(c.URL)}
	for _, header := range c.Headers {
		words = append(words, "-H "+quote(header.Name+": "+header.Value))
	}
	if c.Body != "" {
		words = append(words, "--data-raw "+quote(c.Body))
	}
	return strings.Join(words, separator) + "\n\n" + c.response()
}

func (c call) asCurl() string {
	return c.command(" \\\n  ", func(s string) string { return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'" })
}

// asCmd quotes as Chrome's "Copy as cURL (cmd)" does.
func (c call) asCmd() string {
	escape := strings.NewReplacer(
		`\`, `^\^\`, `"`, `^\^"`, "^", "^^", "&", "^&", "{", "^{",
		"}", "^}", "$", "^$", "%", "^%", "<", "^<", ">", "^>",
	)
	return c.command(" ^\r\n  ", func(s string) string { return `^"` + escape.Replace(s) + `^"` })
}

func (c call) asHTTP() string {
	address, _ := url.Parse(c.URL)
	target := address.RequestURI()
	if address.Scheme == "http" {
		target = c.URL
	}
	head := c.Method + " " + target + " HTTP/1.1\nHost: " + address.Host + "\n" + c.Headers.String()
	return head + "\n" + c.Body + "\n\n" + c.response()
}

func (c call) harEntry(at time.Time) string {
	headers := mapStrings(c.Headers, func(h transport.Header) string {
		return `{"name":` + jsonString(strings.ToLower(h.Name)) + `,"value":` + jsonString(h.Value) + `}`
	})
	request := fmt.Sprintf(`{"method":%q,"url":%s,"headers":[%s],"bodySize":%d,"postData":{"text":%s}}`,
		c.Method, jsonString(c.URL), strings.Join(headers, ","), len(c.Body), jsonString(c.Body))

	date := ""
	if c.status != 0 {
		date = `{"name":"date","value":` + jsonString(c.date.Format(http.TimeFormat)) + `}`
	}

	response := fmt.Sprintf(`{"status":%d,"headers":[%s],"content":{"text":%s}}`, c.status, date, jsonString(c.reply))

	return fmt.Sprintf(`{"startedDateTime":%q,"time":12.5,"request":%s,"response":%s}`,
		at.Format(time.RFC3339Nano), request, response)
}

func jsonString(s string) string {
	encoded, _ := json.Marshal(s)
	return string(encoded)
}

func har(entries ...string) string {
	return `{"log":{"version":"1.2","pages":[],"entries":[` + strings.Join(entries, ",\n") + `]}}`
}

func (c call) asHAR() string { return har(c.harEntry(noon)) }

func (c call) forms() map[string]string {
	return map[string]string{"curl": c.asCurl(), "cmd": c.asCmd(), "HTTP": c.asHTTP(), "HAR": c.asHAR()}
}

func read(tb testing.TB, evidence string, options Options) *Diagnosis {
	tb.Helper()
	options.Now = noon
	d, err := Read(tb.Context(), strings.NewReader(evidence), 0, options)
	if err != nil {
		tb.Fatalf("%v, for:\n%s", err, evidence)
	}
	return d
}

func findingIDs(findings []Finding) string {
	return strings.Join(mapStrings(findings, func(f Finding) string { return f.ID }), " ")
}

func firstID(findings []Finding) string {
	id, _, _ := strings.Cut(findingIDs(findings), " ")
	return id
}
