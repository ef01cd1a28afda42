package document

import (
	"cmp"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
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
	r.addLocals(objectOf(root))
	r.keepItems()
	r.handOnErrors()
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
	case found && (n.parent != nil || e.response.status() != 0):
		r.add(e)
		return false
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
	}
	if finhub.Owns(item.Request, item.Response) == finhub.Foreign {
		r.out.Skipped++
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
	for i, item := range slices.Backward(r.items) {
		if finhub.Owns(item.Request, item.Response) == finhub.Foreign {
			continue
		}

		failed := item.Response == nil || item.Response.Status >= http.StatusBadRequest
		if failed && len(item.Request.Headers) == 0 && len(headers) > 0 {
			r.items[i].Request.Headers = headers
			r.items[i].Seen.Headers = capture.Some
			r.items[i].Seen.Inferred = true
			return
		}
		break
	}

	if r.locals.Token != "" {
		item := capture.Item{Token: r.locals.Token}
		jsonfield.ReadTime(&item, event.first(timeNames...), r.out)
		r.out.Keep(item)
	}
}

func (r *recording) keepItems() {
	r.items = slices.DeleteFunc(r.items, func(item capture.Item) bool {
		return finhub.Owns(item.Request, item.Response) == finhub.Foreign
	})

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

// handOnErrors gives the other readers each message about a failure that no exchange shows.
func (r *recording) handOnErrors() {
	var unexplained []string
	for _, message := range slices.Compact(r.errors) {
		if !r.explains(message) {
			unexplained = append(unexplained, message)
		}
	}
	if len(unexplained) > 0 {
		r.out.ReadText(strings.Join(unexplained, "\n\n") + "\n")
	}
}

var failingStatus = text.Pattern(`\b[45]\d\d\b`)

func (r *recording) explains(message string) bool {
	failure := errortext.FailureIn(message)
	statuses := failingStatus().FindAllString(message, -1)
	_, hasBody := errortext.FindBody(message)
	if failure == nil && len(statuses) == 0 && !hasBody {
		return len(r.items) > 0
	}

	return slices.ContainsFunc(r.items, func(item capture.Item) bool {
		if item.Response == nil {
			return failure != nil && item.Failure != nil && item.Failure.Cause == failure.Cause
		}
		addsBody := hasBody && len(item.Response.Body) == 0
		return !addsBody && slices.Contains(statuses, strconv.Itoa(item.Response.Status))
	})
}
