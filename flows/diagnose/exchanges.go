package diagnose

import (
	"net/http"
	"time"

	"fhauth/flows/finhub"
	"fhauth/session/text"
	"fhauth/session/token"
)

// maxExchanges bounds the list. Every exchange is judged all the same.
const maxExchanges = 1000

// ExchangeKind is what a request was for.
type ExchangeKind string

// The kinds.
const (
	SignInExchange  ExchangeKind = "sign-in"
	RefreshExchange ExchangeKind = "refresh"
	SignOutExchange ExchangeKind = "sign-out"
	RequestExchange ExchangeKind = "request"
)

// Exchange is one request and its answer, as far as the evidence shows them. Its
// text is safe to show and to send.
type Exchange struct {
	Time     *time.Time   `json:"time"`
	Method   string       `json:"method"`
	Path     string       `json:"path"`
	Status   *int         `json:"status"`
	Findings []string     `json:"findings"` // their ids, the likeliest cause first
	Kind     ExchangeKind `json:"kind"`
	Failed   bool         `json:"failed"` // it was refused, it got no answer, or it has an error finding
	Count    int          `json:"count"`  // of a log's lines that say the same

	// The token that it carried or was given, and that token's life where known.
	Fingerprint string    `json:"token,omitempty"`
	TokenStart  time.Time `json:"-"`
	TokenEnd    time.Time `json:"-"`

	Case *Case `json:"-"`
}

// listExchange adds a subject that has been judged to the list.
func (j *judge) listExchange(s *subject) {
	if j.options.watched && len(j.exchanges) == maxExchanges {
		j.exchanges = j.exchanges[1:] // the latest matter most
	}
	if (!s.hasRequest() && !s.HasAnswer()) || len(j.exchanges) == maxExchanges {
		return
	}
	j.exchanges = append(j.exchanges, s.asExchange())
}

// relatedExchanges lists the exchanges that a finding spans, or none if it has only its own.
func (j *judge) relatedExchanges(f *raisedFinding) (related []Exchange) {
	if len(f.related) == 0 {
		return nil
	}
	for _, s := range f.related {
		related = append(related, j.scrubExchange(s.asExchange()))
	}
	return append(related, j.scrubExchange(f.subject.asExchange()))
}

func (s *subject) asExchange() Exchange {
	e := Exchange{
		Method:   s.Request.Method,
		Path:     s.sentPath(),
		Findings: []string{},
		Kind:     s.kind(),
		Failed:   s.wentWrong(),
		Count:    1 + s.Repeats,
		Case:     s.asCase(),
	}
	if s.dated {
		e.Time = JSONTime(s.at)
	}
	if s.Response != nil && s.Response.HasStatus() {
		e.Status = new(s.Response.Status)
	}
	for _, d := range s.drafts {
		e.Findings = appendNew(e.Findings, d.ID)
		e.Failed = e.Failed || d.Severity == Error
	}
	if len(s.tokens) > 0 {
		t := s.tokens[0]
		e.Fingerprint = token.Fingerprint(t.Raw)
		e.TokenStart = t.Claims.Time("iat")
		e.TokenEnd, _ = t.deadline()
	}
	return e
}

func (s *subject) kind() ExchangeKind {
	switch {
	case s.route != nil:
		return SignInExchange
	case s.isRefresh():
		return RefreshExchange
	case s.path == finhub.SignOutPath, s.Request.Method == http.MethodDelete && finhub.IsSessionPath(s.path):
		return SignOutExchange
	}
	return RequestExchange
}

// listedExchanges makes the list safe, now that every secret is known.
func (j *judge) listedExchanges() []Exchange {
	listed := make([]Exchange, len(j.exchanges))
	for i, e := range j.exchanges {
		listed[i] = j.scrubExchange(e)
	}
	return listed
}

func (j *judge) scrubExchange(e Exchange) Exchange {
	e.Method = text.Visible(j.secrets.ForTicket(e.Method, maxQuote))
	e.Path = text.Visible(j.secrets.ForTicket(e.Path, maxQuote))
	return e
}
