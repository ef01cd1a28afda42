// Package newman reads what newman, Postman's command-line runner, prints to the console.
package newman

import (
	"cmp"
	"net/http"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/errortext"
	"fhauth/flows/evidence/readers"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

// With --disable-unicode, and on Windows, newman draws in ASCII.
var (
	requestLine = text.Pattern(`^\s*(?:\[([^\]]+)\]\s+)?([A-Z]{3,7}) (\S.*?)\s*` +
		`(?:\[(?:(errored)|(\d{3}) [^\]]*, [\d.]+\s?\w*B, [^\]]*s)\])?\s*$`)
	statusLine     = text.Pattern(`^\s*(\d{3}) .*[★*] .* time [★*] .* size [★*] `)
	boxTop         = text.Pattern(`^\s*[┌-](?: ([↑^↓v]) (\S+) .*[★*] .*B)?\s*$`)
	timingsHeading = text.Pattern(`^\s*prepare\s+wait\s`)
	tableRow       = text.Pattern(`^\s*(?:[┌├└]─|-{20}|[│|].*[│|]\s*$)`)
	failureEntry   = text.Pattern(`^\s*\d+\.\s+\w*Error\b`)
)

// run is the reading of one output.
type run struct {
	*readers.Pass
	item *readers.Part // the latest request
}

// Read adds each request, with its status and whatever was printed of its bodies.
func Read(p *readers.Pass) {
	r := &run{Pass: p}
	for i := 0; i < len(p.Lines); {
		length := r.readRequest(i)
		if length == 0 && r.item != nil {
			length = r.readDetail(i)
		}

		p.Use(i, i+length)
		i += max(length, 1)
	}
}

// textAt is a line's text, or "" for one that is used or past the end.
func (r *run) textAt(i int) string {
	if i >= len(r.Lines) || r.Used(i) {
		return ""
	}
	return r.Lines[i].Text
}

// readRequest gives the number of lines that it read, as the other steps do.
func (r *run) readRequest(i int) int {
	line := r.textAt(i)
	isVerbose := strings.Contains(r.textAt(i+1), " cookies")
	if !isVerbose && !strings.HasSuffix(line, "s]") && !strings.Contains(line, "[errored]") {
		return 0
	}

	match := requestLine().FindStringSubmatch(line)
	if match == nil {
		return 0
	}

	item := capture.Item{Client: capture.Postman}
	item.Request = transport.Request{Method: match[2], URL: match[3]}
	length := 1
	switch summary := statusLine().FindStringSubmatch(r.textAt(i + 1)); {
	case match[4] != "":
		unknown := &transport.Failure{Cause: transport.ConnectionFailed, Message: "newman could not make the request"}
		item.Failure = cmp.Or(errortext.FailureIn(r.textAt(i+1)), unknown)
		length++
	case match[5] != "":
		item.Response = responseWith(match[5])
	case summary != nil:
		item.Response = responseWith(summary[1])
		length++
	default:
		return 0
	}

	r.readTime(&item, match[1], i)
	r.NoteForm("newman output")
	r.item = r.Add(i, item)
	return length
}

func responseWith(digits string) *transport.Response {
	status, _ := strconv.Atoi(digits)
	return &transport.Response{Status: status}
}

// readTime takes a CI log's time. Newman's own, from --reporter-cli-show-timestamps, has no zone or fixed form.
func (r *run) readTime(item *capture.Item, stamp string, i int) {
	item.Sent = r.Lines[i].Time
	if stamp != "" && item.Sent.IsZero() {
		item.Seen.TimeUnread = true
		r.NoteUnread("the times of newman's requests")
	}
}

// readDetail reads what follows a request, and the tables at the end, which only say it again.
func (r *run) readDetail(i int) int {
	line := r.textAt(i)
	switch top := boxTop().FindStringSubmatch(line); {
	case top != nil:
		return r.readBox(i, top[1], top[2])
	case timingsHeading().MatchString(line):
		return 2
	case tableRow().MatchString(line):
		return 1
	case failureEntry().MatchString(line):
		return r.failureLength(i)
	}
	return 0
}

// failureLength measures an entry of the table of failures, whose details are indented far.
func (r *run) failureLength(first int) int {
	end := first + 1
	for end < len(r.Lines) && (strings.HasPrefix(r.textAt(end), "        ") || r.textAt(end) == "") {
		end++
	}
	return end - first
}

// readBox reads a body or a script's console.log, which newman wraps wherever the box ends.
func (r *run) readBox(top int, arrow, kind string) int {
	var joined strings.Builder
	extent := capture.Some
	end := top + 1
	for ; ; end++ {
		line := strings.TrimLeft(r.textAt(end), " ")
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
		r.keepRequestBody(content, kind, extent)
	case arrow != "":
		r.keepResponseBody(content, extent)
	case !r.keepLoggedRefusal(content):
		// Whatever a script logged is for the other readers, in one piece.
		r.HandOn(top, content)
	}
	return end - top
}

func (r *run) keepRequestBody(body, mode string, extent capture.Extent) {
	if mode == "raw" || mode == "urlencoded" {
		r.item.Request.Body = body
		r.item.Seen.Body = extent
	}
}

func (r *run) keepResponseBody(body string, extent capture.Extent) {
	if r.item.Response != nil {
		r.item.Response.Body = []byte(body)
		r.item.Response.Truncated = extent != capture.All
		r.item.Seen.ResponseBody = extent
	}
}

// keepLoggedRefusal reports whether what a script logged is the body of a refusal, and keeps it if so.
func (r *run) keepLoggedRefusal(content string) bool {
	response := r.item.Response
	if response == nil || response.Status < http.StatusBadRequest {
		return false
	}

	body, whole := errortext.FindBody(content)
	if !whole || (!gjson.GetBytes(body, "message").Exists() && !gjson.GetBytes(body, "error").Exists()) {
		return false
	}

	if response.Body == nil {
		r.keepResponseBody(string(body), capture.All)
	}
	return true
}
