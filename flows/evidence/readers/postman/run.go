package postman

import (
	"cmp"
	"time"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/errortext"
	"fhauth/flows/evidence/jsonfield"
	"fhauth/flows/evidence/jsonstream"
	"fhauth/flows/evidence/readers"
	"fhauth/flows/evidence/variables"
)

// maxExecution bounds what is held of one. A body takes four times its size there.
const maxExecution = 8 << 20

// readNewmanRun reads the run in newman's JSON report, and reports whether it sent anything.
func (e *export) readNewmanRun(json *jsonstream.Reader, out *readers.Output) (sent bool) {
	var started gjson.Result
	var elapsed time.Duration
	for name := range json.Members() {
		if name == "timings" {
			timings, _ := json.Value(maxExecution)
			started = gjson.Get(timings, "started")
			if sent && started.Exists() {
				out.NoteUnread("The newman report was reordered, so its time was not read. Ask for it as newman wrote it.")
			}
		}
		if name != "executions" {
			continue
		}

		for range json.Elements() {
			raw, whole := json.Value(maxExecution)
			execution := gjson.Parse(raw)
			isCutInRequest := !whole && !execution.Get("response").Exists()
			if isCutInRequest || !execution.Get("request").Exists() {
				out.NoteUnread("A request in the newman report could not be read.")
				continue
			}

			item := readExecution(execution, whole, out)
			jsonfield.ReadTime(&item, started, out)
			if !item.Sent.IsZero() {
				item.Sent = item.Sent.Add(elapsed)
			}
			elapsed += time.Duration(execution.Get("response.responseTime").Int()) * time.Millisecond

			out.NoteForm("newman report")
			e.hasRequests = true
			sent = true
			out.Keep(item)
		}
	}
	return sent
}

// readExecution gives a request as it was really sent, so a variable that is left in it is a fault.
func readExecution(execution gjson.Result, whole bool, out *readers.Output) capture.Item {
	request := execution.Get("request")
	item := readRequest(request, func(sent string) string { return sent })

	readResponse(&item, execution.Get("response"), out)
	if item.Response != nil {
		if !whole {
			item.Seen.ResponseBody = capture.Some
		}
		return item
	}

	// Without a response, the report lacks the headers that are added last.
	item.Seen.Headers = capture.Some
	failure := execution.Get("requestError")
	item.Failure = cmp.Or(errortext.FailureIn(failure.Get("code").Str), errortext.FailureIn(failure.Get("message").Str))
	if item.Failure == nil {
		out.NoteUnread("A request in the newman report has no response, and no known reason is given.")
	}
	return item
}

// nodeBuffer reads a Buffer as Node.js writes it in JSON: a list of its bytes.
func nodeBuffer(buffer gjson.Result) string {
	var body []byte
	for _, number := range buffer.Get("data").ForEach {
		if number.Type == gjson.Number {
			body = append(body, byte(number.Num))
		}
	}
	return string(body)
}

// readRunnerResults reads the export of a collection run, which keeps no headers and no bodies.
func (e *export) readRunnerResults(run gjson.Result, out *readers.Output) {
	out.NoteForm("Postman run")
	e.hasRequests = true
	out.NoteUnread("A Postman run keeps no headers or bodies. Ask for the collection, or for the Postman console's output.")

	methods := map[string]string{}
	for _, request := range run.Get("collection.requests").Array() {
		methods[request.Get("id").Str] = request.Get("method").Str
	}

	for _, result := range run.Get("results").Array() {
		item := capture.Item{Client: capture.Postman}
		item.Request.Method = methods[result.Get("id").Str]
		// The URL may be the one that was written, whatever was sent.
		item.Request.URL = variables.Mark().ReplaceAllString(result.Get("url").Str, capture.Unknown)
		jsonfield.ReadTime(&item, firstMember(run, "startedAt", "timestamp"), out)
		readResponse(&item, result, out)
		out.Keep(item)
	}
}
