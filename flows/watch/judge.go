package watch

import (
	"time"

	"fhauth/flows/diagnose"
	"fhauth/flows/evidence/capture"
)

// Observation is an exchange that has not been judged yet. It holds secrets.
type Observation struct {
	item    capture.Item
	refusal string // why the watch did not pass it on
}

// Verdict is what may be said of one exchange. It is safe to show.
type Verdict struct {
	diagnose.Exchange
	Took    time.Duration
	Fault   *diagnose.Finding // the gravest, or nil
	Refusal string            // why the watch did not pass it on; the rest is empty then
}

// Judge adds an exchange to the run.
func (w *Watcher) Judge(observation Observation) Verdict {
	if observation.refusal != "" {
		w.run.NoteUnread("The watch refused a request: " + observation.refusal + ".")
		return Verdict{Refusal: observation.refusal}
	}

	item := observation.item
	if item.Response != nil {
		w.inflate(&item)
	}
	if !item.HasAnswer() {
		w.run.NoteUnread("A request was given up before its answer came.")
	}

	exchange, fault := w.run.Add(item)
	return Verdict{Exchange: exchange, Took: item.Timings.Total, Fault: fault}
}

func (w *Watcher) inflate(item *capture.Item) {
	response := item.Response
	response.Inflate(keptResponse)
	switch {
	case response.Unreadable != "":
		w.run.NoteUnread("The body of a reply was compressed in a way that could not be read.")
		item.Seen.ResponseBody = capture.None
	case response.Truncated:
		item.Seen.ResponseBody = capture.Some
	}
}
