package document

import (
	"cmp"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/crosscheck"
	"fhauth/flows/evidence/errortext"
	"fhauth/flows/evidence/jsonfield"
	"fhauth/flows/evidence/jsonstream"
	"fhauth/flows/evidence/readers"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/text"
	"fhauth/session/token"
)

type recordings struct{}

// Recordings gives the reader of what was really sent: test reports, cassettes, journals, error events and spans.
func Recordings() readers.Export { return recordings{} }

var recordingSigns = []string{
	`"response"`, `"request"`, `"attributes"`, `"tags"`, `"exception"`, `"breadcrumbs"`, `"specs"`, `"stepResults"`,
}

// Knows leaves a log's records, and a dump of one object, to their own readers.
func (recordings) Knows(head string) bool {
	if !slices.ContainsFunc(recordingSigns, func(sign string) bool { return strings.Contains(head, sign) }) {
		return false
	}

	root := gjson.Parse(head)
	if isErrorEvent(root) || isTestReport(root) {
		return true
	}
	if !strings.Contains(head, "[") {
		return false
	}

	return holds(root, func(n *node) bool {
		e, found := exchangeAt(n)
		if !found || n.name == "mappings" || n.has("level", "msg", "message", "severity") {
			return false
		}

		hasOutcome := e.response.status() != 0 || n.has("error")
		isListed := n.inList || n.has("starteddatetime")
		showsMessages := e.request.has("headers") && (e.isPaired || n.has("response")) || n.has("scope")
		return e.isSpan || (isListed && hasOutcome && showsMessages)
	})
}

func isErrorEvent(root gjson.Result) bool {
	return root.Get("exception.values.0.type").Exists() || root.Get("breadcrumbs.values").IsArray() ||
		root.Get("breadcrumbs.0.category").Exists()
}

// isTestReport reports one that keeps its exchanges as printed text, as Playwright's and Karate's do.
func isTestReport(root gjson.Result) bool {
	return root.Get("suites.0.specs").IsArray() || root.Get("scenarioResults.0.stepResults").IsArray()
}

func (recordings) Finish(*readers.Output) {}

// recording is the reading of one document.
type recording struct {
	out   *readers.Output
	items []capture.Item

	errors []string     // messages that stand outside any exchange
	locals capture.Item // what the variables of a stack's frames show of the failing request
}

func (recordings) Read(json *jsonstream.Reader, out *readers.Output) error {
	root, whole, err := hold(json, out)
	if err != nil {
		return err
	}

	r := &recording{out: out}
	walk(root, r.visit)
	if last := len(r.items) - 1; !whole && last >= 0 {
		r.items[last].Seen.Headers = min(r.items[last].Seen.Headers, capture.Some)
	}

	form := "recording"
	if isErrorEvent(root) {
		form = "error event"
	}
	out.NoteForm(form)

	r.sort()
	r.dropForeign()
	r.addLocals(objectOf(root))
	unexplained := slices.DeleteFunc(slices.Compact(r.errors), r.absorb)
	r.keepItems()
	if len(unexplained) > 0 {
		out.ReadText(strings.Join(unexplained, "\n\n") + "\n")
	}

	if root.Get("exception").Exists() && len(r.items) > 0 && !slices.ContainsFunc(r.items, hasFailed) {
		out.NoteUnread("The event reports an exception, though none of its requests to FinHub shows a failing status.")
	}
	return nil
}

func (r *recording) visit(n *node) bool {
	switch e, found := exchangeAt(n); {
	case n.name == "meta", n.text("status") == "skipped":
		return false
	case n.name == "vars":
		r.readLocals(n)
		return false
	case n.name == "request" && !n.inList && !n.parent.has("response"):
		return false // the one that the customer's own server was answering
	case found && (n.parent != nil || e.isSpan || e.response.status() != 0):
		r.add(e)
		return false
	}

	if objectOf(n.object["request"]).has("headers", "body") && n.inList {
		r.out.NoteUnread("A recorded request has no method or no URL, and was not read.")
	}
	if n.status() >= http.StatusBadRequest && n.name != "response" {
		r.out.NoteUnread("The file has a failing status with no request beside it.")
	}
	r.errors = append(r.errors, messagesOf(n)...)
	return true
}

// messagesOf gives what an object says of an error. The source lines that a frame quotes are no part of it.
func messagesOf(n *node) (messages []string) {
	if value := n.text("value"); value != "" && n.has("type") {
		messages = append(messages, n.text("type")+": "+value)
	}
	if n.name == "stdout" || n.name == "stderr" {
		messages = append(messages, n.text("text"))
	}
	for _, name := range []string{"steplog", "error", "errormessage", "message", "msg", "formatted"} {
		if message := n.object[name].Str; message != "" {
			messages = append(messages, message)
		}
	}
	return messages
}

func (r *recording) add(e exchange) {
	item := e.item(r.out)
	if item.Response == nil {
		item.Failure = failureIn(e.value)
	} else if crosscheck.Overlooks(&item, e.value.Raw) {
		r.out.NoteUnread("A recorded reply may report a failure, in a field that was not read.")
	}

	item.Incidental = true
	r.items = append(r.items, item)
}

// failureIn looks for the reason that no response came, anywhere but in the request.
func failureIn(exchange gjson.Result) (failure *transport.Failure) {
	walk(exchange, func(n *node) bool {
		said := append(messagesOf(n), n.text("exceptionmessage"), n.text("stringvalue"), n.text("code", "description"))
		for _, message := range said {
			failure = cmp.Or(failure, errortext.FailureIn(message))
		}
		return n.name != "request"
	})
	return failure
}

// sort puts a journal, which starts with the newest, in the order of time.
func (r *recording) sort() {
	if !slices.ContainsFunc(r.items, func(item capture.Item) bool { return item.Sent.IsZero() }) {
		slices.SortStableFunc(r.items, func(a, b capture.Item) int { return a.Sent.Compare(b.Sent) })
	}
}

func (r *recording) readLocals(variables *node) {
	walk(variables.value, func(n *node) bool {
		pairs := pairsIn(n.value)
		for i, pair := range pairs {
			pairs[i].Value = withheld().ReplaceAllString(unprinted(pair.Value), capture.Unknown)
			if start, end := token.Locate(pairs[i].Value); start >= 0 {
				r.locals.Token = token.Trim(pairs[i].Value[start:end])
			}
		}
		if hasHeader(pairs, finhub.TenantHeader) {
			r.locals.Request.Headers = pairs
		}
		return true
	})
}

// addLocals gives the frames' headers to the last request, if that is the one that failed.
func (r *recording) addLocals(event object) {
	headers := r.locals.Request.Headers
	if len(r.items) > 0 && len(headers) > 0 {
		if last := &r.items[len(r.items)-1]; hasFailed(*last) && len(last.Request.Headers) == 0 {
			last.Request.Headers = headers
			last.Seen.Headers = capture.Some
			last.Seen.Inferred = true
			return
		}
	}

	if r.locals.Token != "" {
		item := capture.Item{Token: r.locals.Token}
		jsonfield.ReadTime(&item, event.first(timeNames...), r.out)
		r.out.Keep(item)
	}
}

func hasFailed(item capture.Item) bool {
	return item.Response == nil || item.Response.Status >= http.StatusBadRequest
}

func (r *recording) dropForeign() {
	all := len(r.items)
	r.items = slices.DeleteFunc(r.items, func(item capture.Item) bool {
		return finhub.Owns(item.Request, item.Response) == finhub.Foreign
	})
	r.out.Skipped += all - len(r.items)
}

func (r *recording) keepItems() {
	// A recorder is often told to leave credentials out.
	isAuthorised := func(item capture.Item) bool { return hasHeader(item.Request.Headers, finhub.AuthorizationHeader) }
	keepsCredentials := slices.ContainsFunc(r.items, isAuthorised)

	for _, item := range r.items {
		if !keepsCredentials && !finhub.IsAuthentication(item.Request.URL) {
			item.Seen.Headers = min(item.Seen.Headers, capture.Some)
		}
		if !item.HasAnswer() {
			r.out.NoteUnread("A recorded request has no response, and no known reason is given.")
		}
		r.out.Keep(item)
	}
}

var failingStatus = text.Pattern(`\b[45]\d\d\b`)

// absorb adds what a message says to the latest exchange that it fits. It reports false for one
// that is left for the other readers.
func (r *recording) absorb(message string) bool {
	failure := errortext.FailureIn(message)
	statuses := failingStatus().FindAllString(message, -1)
	body, hasBody := errortext.FindBody(message)
	if failure == nil && len(statuses) == 0 && !hasBody {
		return len(r.items) > 0
	}

	for i := range slices.Backward(r.items) {
		switch item := &r.items[i]; {
		case item.Response == nil && failure != nil:
			item.Failure = cmp.Or(item.Failure, failure)
			return item.Failure.Cause == failure.Cause
		case item.Response == nil || !slices.Contains(statuses, strconv.Itoa(item.Response.Status)):
			continue
		case len(item.Response.Body) > 0:
		case hasBody:
			item.Response.Body = body
			item.Seen.ResponseBody = capture.All
		case errortext.FindRefusal(message) == nil:
			r.out.NoteUnread("An error message in the program's own words, which may give the server's reason.")
		}
		return true
	}
	return false
}
