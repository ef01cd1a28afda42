package request

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"net/http"
	"time"

	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/flows/workspace"
	"fhauth/session/redact"
	"fhauth/ui/screen"
)

const (
	mayBeCarriedOut = "It may have been carried out."
	checkFirst      = mayBeCarriedOut + " Check before you send it again."
)

// write is a request that may change something, and that has left.
type write struct {
	request *workspace.Request
	sent    time.Time
}

// writeID tells one write from another. Headers and the layout of JSON do not
// count: a payment is the same payment with a new token, or on other lines.
type writeID [sha256.Size]byte

func idOf(request transport.Request) writeID {
	var compact bytes.Buffer
	if json.Compact(&compact, []byte(request.Body)) == nil {
		request.Body = compact.String()
	}
	return sha256.Sum256([]byte(request.Method + " " + request.URL + "\n" + request.Body))
}

func isWrite(request transport.Request) bool { return finhub.IsWrite(request.Method, request.URL) }

// isInDoubt reports a write of which nobody can say whether it was carried out.
func isInDoubt(entry *workspace.Entry) bool {
	if entry.Draft == nil || !isWrite(entry.Request) {
		return false
	}
	if entry.Failure != nil {
		return entry.Failure.OutcomeUnknown
	}
	return entry.Response == nil || entry.Response.Status >= http.StatusInternalServerError
}

// settle ends the write under way. It is remembered unless it is known to have done nothing.
func (d *desk) settle(entry *workspace.Entry) {
	w := d.underWay
	d.underWay = nil
	if w == nil || entry == nil {
		return
	}

	id := idOf(w.request.Prepared)
	when := "The same write was sent at " + w.sent.Format(time.TimeOnly)
	switch {
	case !isInDoubt(entry) && (entry.Response == nil || entry.Response.Status >= http.StatusBadRequest):
	case entry.Failed: // a failure under a status of success is no proof either
		d.written[id] = when + ". " + mayBeCarriedOut
	default:
		d.written[id] = when + ", and answered with " + entry.Response.StatusLine() + "."
	}
}

// abandonWrite stops waiting, and leaves a row in the history.
func (s *Screen) abandonWrite() screen.Msg {
	request := s.underWay.request
	entry := request.Abandoned(s.underWay.sent)
	s.sending.Stop()
	s.settle(entry)

	s.workspace.FinishRequest(request, entry)
	s.showAnswer(answer{entry: entry})
	return screen.Warn("Stopped waiting. " + checkFirst)
}

func (d *desk) unanswered() string {
	sent := d.underWay.request.Prepared
	path := new(redact.Redactor).Redact(finhub.APIPath(sent.URL))
	return d.env.Form.Title() + " has not yet answered " + sent.Method + " " + path + ". " + mayBeCarriedOut
}

// UnansweredWrite tells of a write that is under way in any environment, or gives "".
func (s *Screen) UnansweredWrite() string {
	for _, d := range s.desks {
		if d.underWay != nil {
			return d.unanswered()
		}
	}
	return ""
}
