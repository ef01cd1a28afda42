package diagnose

import (
	"context"
	"errors"
	"io"
	"net/http"
	"slices"
	"strings"

	"fhauth/flows/evidence"
	"fhauth/flows/evidence/capture"
)

const wholeExchange = "the failing request with its headers, and the server's answer"

// missing names what the evidence would need to settle the cause.
func (s *subject) missing() (parts []string) {
	switch {
	case !s.hasRequest() && !s.HasAnswer():
		return []string{wholeExchange}
	case !s.hasRequest():
		parts = append(parts, "the request with its headers")
	case s.headersUnseen():
		parts = append(parts, "the request's headers")
	}
	if len(s.params()) > 0 && s.bodyUnseen() {
		parts = append(parts, "the request's body")
	}

	switch {
	case !s.HasAnswer():
		parts = append(parts, "the server's answer (its status and body)")
	case s.problem.Message == answerUnseen:
		parts = append(parts, "the body of the answer")
	}

	lacksSignIn := len(s.tokens) > 0 && s.tokens[0].issuance == nil && !s.tokens[0].returned
	if s.failed && s.problem.Meaning() == http.StatusUnauthorized && lacksSignIn {
		parts = append(parts, "the sign-in that issued the token")
	}
	return parts
}

// captureWays say how each client shows a request with its answer, and how to tell the client from a text.
var captureWays = []struct {
	client capture.Client
	marks  []string // in lower case
	how    string
}{
	{
		capture.Postman,
		[]string{"postman", "newman"},
		"In Postman, open the Console, send the request again, and copy its entry with \"Show raw log\".",
	},
	{
		capture.PowerShell,
		[]string{"powershell", "invoke-restmethod", "invoke-webrequest", "categoryinfo", ".ps1"},
		"In PowerShell, print the URL and the headers that you pass, and in a `catch` block " +
			"`$_.Exception.Response.StatusCode` and `$_.ErrorDetails.Message`.",
	},
	{
		capture.Python,
		[]string{"python", "traceback (most recent", ".py\"", ".py:", "import requests", "httpx"},
		"In Python, with requests or httpx and a response `r`, print `r.request.method`, `r.request.url`, " +
			"`r.request.headers`, `r.status_code` and `r.text`.",
	},
	{
		capture.Node,
		[]string{"node:internal", "node_modules", "node.js", "axios", "undici"},
		"In Node.js, log the URL and the headers that you pass, `response.status` and `await response.text()`. " +
			"With axios, log `error.config.headers`, `error.response.status` and `error.response.data`.",
	},
	{
		capture.Java,
		[]string{".java:", "java.lang.", "java.net.", "okhttp", "springframework", "java "},
		"In Java, run with `-Djdk.httpclient.HttpClient.log=requests,headers` and print the response's body. " +
			"With OkHttp, add an `HttpLoggingInterceptor` at level `BODY`.",
	},
	{
		capture.DotNet,
		[]string{"system.net.", ".cs:line", "restsharp", "dotnet", " .net ", "c#"},
		"In .NET, print `response.RequestMessage`, `response` and `await response.Content.ReadAsStringAsync()`.",
	},
	{
		capture.Go,
		[]string{"goroutine ", ".go:", "go-http-client", "golang"},
		"In Go, print `httputil.DumpRequestOut(req, true)` before the call, " +
			"and `httputil.DumpResponse(resp, true)` after it.",
	},
	{
		capture.PHP,
		[]string{"php", "guzzle"},
		"In PHP, set `CURLOPT_VERBOSE`, or Guzzle's `debug` option, and print the response's body too.",
	},
	{
		capture.Ruby,
		[]string{"ruby", ".rb:", "net::http", "faraday"},
		"In Ruby, call `http.set_debug_output($stderr)` before the connection starts. " +
			"With Faraday, add `response :logger, nil, bodies: true`.",
	},
	{
		capture.Curl,
		[]string{"curl ", "curl:", "curl/"},
		"With curl, add `-v` to the command, and copy the command and all that it prints.",
	},
	{
		capture.Browser,
		[]string{"mozilla/", "chrome", "firefox", "browser"},
		"In the browser, open the developer tools at Network, repeat the request, and export it as a HAR file.",
	},
	{
		capture.Nginx,
		[]string{"nginx"},
		"From nginx, copy the request's lines in both the access log and the error log.",
	},
}

// howToCapture says how to get what is missing from a client, which may be unknown, and what to take out of it.
func howToCapture(client capture.Client) []string {
	how := "Turn on your client's HTTP logging, with headers and bodies, or make the request with `curl -v`."
	for _, way := range captureWays {
		if way.client == client {
			how = way.how
		}
	}
	return []string{
		how,
		"Before you send it, replace passwords, secrets, cookies and personal data with `REDACTED`. " +
			"Do the same with the part of each token after its last dot, so that nobody can use it.",
		"Send it as text, not as a picture. Do not repeat a payment or a refused password just to record it.",
	}
}

// clientIn tells a client by the traces that it leaves in any text.
func clientIn(sample string) capture.Client {
	sample = strings.ToLower(sample)
	for _, way := range captureWays {
		if slices.ContainsFunc(way.marks, func(mark string) bool { return strings.Contains(sample, mark) }) {
			return way.client
		}
	}
	return ""
}

// maxHead is how much of the evidence is searched for its client.
const maxHead = 16 << 10

// head is the start of some evidence.
type head []byte

// keep gives the reader to use in r's place. A file stays one, since an archive is not read in order.
func (h *head) keep(r io.Reader) io.Reader {
	copied := io.TeeReader(r, h)
	if file, ok := r.(io.ReaderAt); ok {
		return struct {
			io.Reader
			io.ReaderAt
		}{copied, file}
	}
	return copied
}

func (h *head) Write(p []byte) (int, error) {
	*h = append(*h, p[:min(len(p), maxHead-len(*h))]...)
	return len(p), nil
}

// unjudgedError is why evidence gave no diagnosis, with the reply that asks for better.
type unjudgedError struct {
	error
	reply string
}

func (e *unjudgedError) Unwrap() error { return e.error }

// ReplyTo gives the reply for the ticket when Read has failed, or "" if the evidence was not the reason.
func ReplyTo(err error) string {
	if unjudged, ok := errors.AsType[*unjudgedError](err); ok {
		return unjudged.reply
	}
	return ""
}

// unjudged adds a reply to the reason that nothing was judged. It quotes none of the evidence.
func (j *judge) unjudged(reason error, unread []string) error {
	if errors.Is(reason, context.Canceled) || errors.Is(reason, context.DeadlineExceeded) {
		return reason
	}

	var found string
	switch {
	case j.skipped > 0:
		found = "We found no call to FinHub's API in the evidence, only requests that seem to be for other services."
	case errors.Is(reason, evidence.ErrUnrecognised):
		found = "We found no request, answer or token in the evidence, so we cannot tell the cause yet."
	default:
		found = "We could not read the evidence, so we cannot tell the cause yet."
	}

	r := &reportWriter{isReply: true}
	r.addOpening(found+" Next, get "+wholeExchange+".", j.securityAdvice())
	r.addList("Not read", unread)
	r.addList(captureTitle, howToCapture(j.client))
	return &unjudgedError{reason, r.finish()}
}
