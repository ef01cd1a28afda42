package evidence

import (
	"cmp"
	"time"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/errortext"
	"fhauth/flows/evidence/jsonstream"
)

// maxNewmanExecution bounds what is held of one. A body takes four times its size there.
const maxNewmanExecution = 8 << 20

// readNewmanRun reads the run in newman's JSON report, and reports whether it sent anything.
func (s *scanner) readNewmanRun(json *jsonstream.Reader, keep func(capture.Item)) (sent bool) {
	var started gjson.Result
	var elapsed time.Duration
	for name := range json.Members() {
		if name == "timings" {
			timings, _ := json.Value(maxNewmanExecution)
			started = gjson.Get(timings, "started")
			if sent && started.Exists() {
				s.unread("The newman report was reordered, so its time was not read. Ask for it as newman wrote it.")
			}
		}
		if name != "executions" {
			continue
		}

		for range json.Elements() {
			raw, whole := json.Value(maxNewmanExecution)
			execution := gjson.Parse(raw)
			isCutInRequest := !whole && !execution.Get("response").Exists()
			if isCutInRequest || !execution.Get("request").Exists() {
				s.unread("A request in the newman report could not be read.")
				continue
			}

			item := s.newmanItem(execution, whole)
			if s.readExportTime(&item, started); !item.Sent.IsZero() {
				item.Sent = item.Sent.Add(elapsed)
			}
			elapsed += time.Duration(execution.Get("response.responseTime").Int()) * time.Millisecond

			s.form("newman report")
			s.postman.hasRequests = true
			sent = true
			keep(item)
		}
	}
	return sent
}

// newmanItem is a request as it was really sent, so a variable that is left in it is a fault.
func (s *scanner) newmanItem(execution gjson.Result, whole bool) capture.Item {
	request := execution.Get("request")
	s.learnPostmanSecrets(request.Get("body"))
	item := postmanItem(request, func(sent string) string { return sent })

	s.readPostmanResponse(&item, execution.Get("response"))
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
		s.unread("A request in the newman report has no response, and no known reason is given.")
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

// readPostmanRun reads the export of a collection run, which keeps no headers and no bodies.
func (s *scanner) readPostmanRun(run gjson.Result, keep func(capture.Item)) {
	s.form("Postman run")
	s.postman.hasRequests = true
	s.unread("A Postman run keeps no headers or bodies. Ask for the collection, or for the Postman console's output.")

	methods := map[string]string{}
	for _, request := range run.Get("collection.requests").Array() {
		methods[request.Get("id").Str] = request.Get("method").Str
	}

	for _, result := range run.Get("results").Array() {
		item := capture.Item{Client: capture.Postman}
		item.Request.Method = methods[result.Get("id").Str]
		// The URL may be the one that was written, whatever was sent.
		item.Request.URL = postmanVariable().ReplaceAllString(result.Get("url").Str, capture.Unknown)
		s.readExportTime(&item, firstMember(run, "startedAt", "timestamp"))
		s.readPostmanResponse(&item, result)
		keep(item)
	}
}
