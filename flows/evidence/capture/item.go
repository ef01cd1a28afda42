// Package capture holds what was captured of an exchange, and how much of it that is.
package capture

import (
	"crypto/x509"
	"strings"
	"time"

	"fhauth/flows/transport"
)

// Item is one thing to judge: an exchange or a part of one, a token on its own,
// or a client certificate. What the evidence does not show stays empty, so a
// request may have a URL and no method, or headers and no URL.
type Item struct {
	transport.Exchange
	Seen     Seen
	Client   Client
	Repeats  int // further lines of a log that say the same, the last of them at LastSent
	LastSent time.Time

	Token       string
	Uses        int       // of the token, in a log; Sent is the last of them
	FirstUse    time.Time // zero if the log has no times
	Tenant      string    // sent beside the token, as far as that can be seen
	Certificate *x509.Certificate
	Mailed      time.Time // the date of the mail that it came in

	Written       bool     // as a command, source code or a collection, and not recorded as it was sent
	Incidental    bool     // it may have nothing to do with FinHub
	NoCertificate bool     // a command that names no client certificate
	Variables     []string // left for the shell to fill in, such as $TOKEN
	Implied       []string // headers that the text does not have, and that its client adds
}

// Unknown stands in a value for what the text does not show, such as a variable
// that is set elsewhere. It may be a part of one, as in "Bearer " + Unknown.
const Unknown = "‹unknown›"

// Extent is how much of something the evidence shows.
type Extent int

// The extents. A rule may call something missing only where it saw All.
const (
	None Extent = iota
	Some
	All
)

// Seen is how much of an exchange the evidence shows.
type Seen struct {
	Headers      Extent // of the request
	Body         Extent // of the request; All if it is known to have none
	ResponseBody Extent

	// Inferred says that the request was worked out from a logger's or a printer's notation,
	// which may pass for a part of a value. Otherwise it was read exactly.
	Inferred bool

	// Sanitised says that a browser may have taken Authorization and cookies out.
	Sanitised bool
	// TimeUnread says that the evidence gave a time that could not be read.
	TimeUnread bool
}

// Whole is what is seen of an exchange that was recorded in full.
var Whole = Seen{Headers: All, Body: All, ResponseBody: All}

// Client is the kind of program that made a request, for a fix in its own terms.
type Client string

// The clients. The zero value is an unknown one.
const (
	Curl       Client = "curl"
	Python     Client = "Python"
	Node       Client = "Node.js"
	Java       Client = "Java"
	DotNet     Client = ".NET"
	PowerShell Client = "PowerShell"
	Go         Client = "Go"
	PHP        Client = "PHP"
	Ruby       Client = "Ruby"
	Postman    Client = "Postman"
	Browser    Client = "browser"
	Nginx      Client = "nginx"
)

// ClientOf tells the client from a User-Agent.
func ClientOf(agent string) Client {
	agent = strings.ToLower(agent)
	for _, known := range []struct {
		client Client
		marks  string
	}{
		{PowerShell, "powershell"}, // it calls itself Mozilla too
		{Browser, "mozilla/"},
		{Postman, "postmanruntime"},
		{Python, "python"},
		{Node, "axios node undici"},
		{Java, "java okhttp apache-httpclient"},
		{DotNet, "restsharp .net"},
		{Go, "go-http-client"},
		{PHP, "guzzle php"},
		{Ruby, "ruby faraday"},
		{Curl, "curl/"},
	} {
		for mark := range strings.FieldsSeq(known.marks) {
			if strings.Contains(agent, mark) {
				return known.client
			}
		}
	}
	return ""
}

// HasRequest reports that something is known of the request.
func (i *Item) HasRequest() bool {
	return i.Request.Method != "" || i.Request.URL != "" || len(i.Request.Headers) > 0
}

// HasAnswer reports a response, or a failure in its place.
func (i *Item) HasAnswer() bool { return i.Response != nil || i.Failure != nil }

// CountUse counts one more use of the token, at a time that may be zero.
func (i *Item) CountUse(at time.Time) {
	i.Uses++
	if i.FirstUse.IsZero() || at.Before(i.FirstUse) {
		i.FirstUse = at
	}
	if at.After(i.Sent) {
		i.Sent = at
	}
}
