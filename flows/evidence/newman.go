package evidence

import (
	"cmp"
	"net/http"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/errortext"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

// With --disable-unicode, and on Windows, newman draws in ASCII.
var (
	newmanRequestLine = text.Pattern(`^\s*(?:\[([^\]]+)\]\s+)?([A-Z]{3,7}) (\S.*?)\s*` +
		`(?:\[(?:(errored)|(\d{3}) [^\]]*, [\d.]+\s?\w*B, [^\]]*s)\])?\s*$`)
	newmanStatusLine = text.Pattern(`^\s*(\d{3}) .*[★*] .* time [★*] .* size [★*] `)
	newmanBoxTop     = text.Pattern(`^\s*[┌-](?: ([↑^↓v]) (\S+) .*[★*] .*B)?\s*$`)
	newmanTimings    = text.Pattern(`^\s*prepare\s+wait\s`)
	newmanTableRow   = text.Pattern(`^\s*(?:[┌├└]─|-{20}|[│|].*[│|]\s*$)`)
	newmanFailure    = text.Pattern(`^\s*\d+\.\s+\w*Error\b`)
)

// newmanRun reads what newman prints to the console.
type newmanRun struct {
	*document
	item *capture.Item // the latest request
}

func readNewmanOutput(d *document) {
	run := &newmanRun{document: d}
	for i := 0; i < len(d.lines); {
		length := run.readRequest(i)
		if length == 0 && run.item != nil {
			length = run.readDetail(i)
		}

		d.take(i, i+length)
		i += max(length, 1)
	}
}

// textAt is a line's text, or "" for one that is taken or past the end.
func (n *newmanRun) textAt(i int) string {
	if i >= len(n.lines) || n.taken[i] {
		return ""
	}
	return n.lines[i].Text
}

// readRequest gives the number of lines that it read, as the other steps do.
func (n *newmanRun) readRequest(i int) int {
	line := n.textAt(i)
	isVerbose := strings.Contains(n.textAt(i+1), " cookies")
	if !isVerbose && !strings.HasSuffix(line, "s]") && !strings.Contains(line, "[errored]") {
		return 0
	}

	match := newmanRequestLine().FindStringSubmatch(line)
	if match == nil {
		return 0
	}

	item := capture.Item{Client: capture.Postman}
	item.Request = transport.Request{Method: match[2], URL: match[3]}
	length := 1
	switch summary := newmanStatusLine().FindStringSubmatch(n.textAt(i + 1)); {
	case match[4] != "":
		unknown := &transport.Failure{Cause: transport.ConnectionFailed, Message: "newman could not make the request"}
		item.Failure = cmp.Or(errortext.FailureIn(n.textAt(i+1)), unknown)
		length++
	case match[5] != "":
		item.Response = newmanResponse(match[5])
	case summary != nil:
		item.Response = newmanResponse(summary[1])
		length++
	default:
		return 0
	}

	n.readTime(&item, match[1], i)
	n.form("newman output")
	n.item = n.add(i, item)
	return length
}

func newmanResponse(digits string) *transport.Response {
	status, _ := strconv.Atoi(digits)
	return &transport.Response{Status: status}
}

// readTime takes a CI log's time. Newman's own, from --reporter-cli-show-timestamps, has no zone or fixed form.
func (n *newmanRun) readTime(item *capture.Item, stamp string, i int) {
	item.Sent = n.lines[i].Time
	if stamp != "" && item.Sent.IsZero() {
		item.Seen.TimeUnread = true
		n.unread("the times of newman's requests")
	}
}

// readDetail reads what follows a request, and the tables at the end, which only say it again.
func (n *newmanRun) readDetail(i int) int {
	line := n.textAt(i)
	switch top := newmanBoxTop().FindStringSubmatch(line); {
	case top != nil:
		return n.readBox(i, top[1], top[2])
	case newmanTimings().MatchString(line):
		return 2
	case newmanTableRow().MatchString(line):
		return 1
	case newmanFailure().MatchString(line):
		return n.failureLength(i)
	}
	return 0
}

// failureLength measures an entry of the table of failures, whose details are indented far.
func (n *newmanRun) failureLength(first int) int {
	end := first + 1
	for end < len(n.lines) && (strings.HasPrefix(n.textAt(end), "        ") || n.textAt(end) == "") {
		end++
	}
	return end - first
}

// readBox reads a body or a script's console.log, which newman wraps wherever the box ends.
func (n *newmanRun) readBox(top int, arrow, kind string) int {
	var joined strings.Builder
	extent := capture.Some
	end := top + 1
	for ; ; end++ {
		line := strings.TrimLeft(n.textAt(end), " ")
		if bottom := strings.TrimSpace(line); bottom == "└" || bottom == "-" {
			extent = capture.All
			end++
			break
		}

		inside := strings.TrimPrefix(strings.TrimPrefix(line, "│"), "|")
		if inside == line {
			break
		}
		joined.WriteString(strings.TrimPrefix(inside, " "))
	}

	content := joined.String()
	if at := strings.LastIndex(content, "(showing "); at >= 0 && strings.HasSuffix(content, "B)") {
		content = content[:at]
		extent = capture.Some
	}

	switch {
	case arrow == "↑" || arrow == "^":
		n.keepRequestBody(content, kind, extent)
	case arrow != "":
		n.keepResponseBody(content, extent)
	case !n.keepLoggedRefusal(content):
		// Whatever a script logged is for the other readers, in one piece.
		n.lines[top].Text = content
		n.take(top+1, end)
		return 0
	}
	return end - top
}

func (n *newmanRun) keepRequestBody(body, mode string, extent capture.Extent) {
	if mode == "raw" || mode == "urlencoded" {
		n.item.Request.Body = body
		n.item.Seen.Body = extent
	}
}

func (n *newmanRun) keepResponseBody(body string, extent capture.Extent) {
	if n.item.Response != nil {
		n.item.Response.Body = []byte(body)
		n.item.Response.Truncated = extent != capture.All
		n.item.Seen.ResponseBody = extent
	}
}

// keepLoggedRefusal reports whether what a script logged is the body of a refusal, and keeps it if so.
func (n *newmanRun) keepLoggedRefusal(content string) bool {
	response := n.item.Response
	if response == nil || response.Status < http.StatusBadRequest {
		return false
	}

	body, whole := errortext.FindBody(content)
	if !whole || (!gjson.GetBytes(body, "message").Exists() && !gjson.GetBytes(body, "error").Exists()) {
		return false
	}

	if response.Body == nil {
		n.keepResponseBody(string(body), capture.All)
	}
	return true
}
