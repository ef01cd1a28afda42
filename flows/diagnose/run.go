package diagnose

import (
	"fmt"
	"slices"

	"fhauth/flows/evidence/capture"
	"fhauth/session/text"
)

// Run judges a client's exchanges as they happen, by the same rules as any evidence. Its
// memory does not grow with their number. It belongs to one goroutine, as do its diagnoses.
type Run struct{ judge *judge }

// NewRun starts a run.
func NewRun(options Options) *Run {
	options.watched = true
	return &Run{judge: newJudge(options)}
}

// Add judges the next exchange. Fault is the gravest thing wrong with it, with only its id,
// severity and cause, or nil.
func (r *Run) Add(item capture.Item) (e Exchange, fault *Finding) {
	j := r.judge
	item.Client = capture.ClientOf(item.Request.Headers.Get("User-Agent"))
	j.add(item)

	e = j.exchanges[len(j.exchanges)-1]
	e = j.scrubExchange(e)

	drafts := j.last.drafts
	if len(drafts) == 0 || drafts[0].Severity == Info {
		return e, nil
	}
	first := &draft{format: drafts[0].format, args: slices.Clone(drafts[0].args)}
	first.redact(&j.secrets, maxQuote)
	return e, &Finding{ID: drafts[0].ID, Severity: drafts[0].Severity, Cause: first.message()}
}

// NoteUnread says what could not be judged. It must not quote the exchange.
func (r *Run) NoteUnread(what string) {
	const maxUnread = 20
	if len(r.judge.unread) < maxUnread {
		r.judge.unread = appendNew(r.judge.unread, what)
	}
}

// Diagnosis sums up the run so far.
func (r *Run) Diagnosis() *Diagnosis {
	j := r.judge
	j.notes = nil
	if j.requests > maxExchanges {
		j.notes = []string{fmt.Sprintf("Every request was judged; the last %d are listed.", maxExchanges)}
	}

	return j.finish("a watched client: " + text.Count(j.requests, "request"))
}
