// Package transport carries one HTTP exchange: TLS with client certificates,
// proxies, timings, and a named cause for each way that a connection fails.
package transport

import (
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"fhauth/session/text"
)

// Header is one header line.
type Header struct{ Name, Value string }

// Headers keep their order and their spelling, which http.Header does not.
type Headers []Header

// Lookup finds a header by its name in any letter case.
func (h Headers) Lookup(name string) (value string, ok bool) {
	i := slices.IndexFunc(h, func(header Header) bool { return strings.EqualFold(header.Name, name) })
	if i < 0 {
		return "", false
	}
	return h[i].Value, true
}

// Get is the named header's value, or "".
func (h Headers) Get(name string) string {
	value, _ := h.Lookup(name)
	return value
}

// String gives the headers one a line, as `curl -H @-` reads them.
func (h Headers) String() string {
	var out strings.Builder
	for _, header := range h {
		out.WriteString(header.Name + ": " + header.Value + "\n")
	}
	return out.String()
}

// IsHeaderName reports whether HTTP allows name for a header or a method.
func IsHeaderName(name string) bool {
	return name != "" && !strings.ContainsFunc(name, isIllegalInName)
}

// isIllegalInName reports a character that HTTP keeps out of a name.
func isIllegalInName(r rune) bool {
	printable := r > ' ' && r <= '~'
	return !printable || strings.ContainsRune(`"(),/:;<=>?@[\]{}`, r)
}

// Check refuses a header that could not be sent as it is. The error leaves out
// the value, which may be a secret.
func (h Header) Check() error {
	switch {
	case !IsHeaderName(h.Name):
		return fmt.Errorf("%q is no header name; write a header as Name: value", text.Shorten(h.Name, 20))
	case strings.ContainsFunc(h.Value, func(r rune) bool { return r != '\t' && text.Unsafe(r) }):
		return fmt.Errorf("the value of %s holds a line break or a control character; take it out", h.Name)
	}
	return nil
}

// Request is what is sent.
type Request struct {
	Method  string
	URL     string
	Headers Headers
	Body    string
}

// Response is what came back.
type Response struct {
	Status     int // 0 where evidence shows a body and no status
	Headers    Headers
	Body       []byte
	Truncated  bool   // there was more than Body holds
	Unreadable string // what Body is, if its Content-Encoding could not be undone
}

// HasStatus reports that the status was shown.
func (r *Response) HasStatus() bool { return r.Status != 0 }

// StatusLine gives the status with its name, such as "200 OK".
func (r *Response) StatusLine() string {
	return strings.TrimSpace(fmt.Sprint(r.Status, " ", http.StatusText(r.Status)))
}

// Date is the server's clock, or the zero time.
func (r *Response) Date() time.Time {
	written := r.Headers.Get("Date")
	if written == "" {
		return time.Time{} // spares trying three layouts
	}
	date, _ := http.ParseTime(written)
	return date
}

// RetryAfter is how long the server asks to be left alone, or 0.
func (r *Response) RetryAfter() time.Duration {
	value := r.Headers.Get("Retry-After")
	if seconds, err := strconv.ParseUint(value, 10, 31); err == nil {
		return time.Duration(seconds) * time.Second
	}
	if until, err := http.ParseTime(value); err == nil && !r.Date().IsZero() {
		return until.Sub(r.Date())
	}
	return 0
}

// Exchange is a request and what became of it.
type Exchange struct {
	Request  Request
	Response *Response // nil if none came
	Failure  *Failure  // nil unless the connection failed
	Sent     time.Time // on the client's clock; zero if unknown
	Received time.Time // when the response began
	Timings  Timings
}

// Timings are the lengths of the phases. A reused connection has only the last two.
type Timings struct{ DNS, Connect, TLS, Wait, Total time.Duration }

func (t Timings) String() string {
	var phases []string
	add := func(name string, took time.Duration) {
		if took > 0 {
			phases = append(phases, name+" "+text.Elapsed(took))
		}
	}

	add("DNS", t.DNS)
	add("connect", t.Connect)
	add("TLS", t.TLS)
	add("wait", t.Wait)
	add("total", t.Total)
	return strings.Join(phases, " · ")
}
