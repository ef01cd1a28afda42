package readers

import (
	"cmp"
	"slices"
	"strings"
)

// TakenAsUTC is the note on times that name no zone.
const TakenAsUTC = "Times in the log name no known zone, and were taken as UTC."

// Remarks say what some evidence was, in our own words. They never quote it.
type Remarks struct {
	Forms   []string // such as "curl command"
	Notes   []string // what was assumed
	Unread  []string // what was there and could not be judged
	Damage  string   // why a part could not be read
	Skipped int      // requests that were passed over, since they were not FinHub's
	Err     error    // the first limit that the text broke, or why its reading ended

	HasOtherFailure bool // one that is unread, and that no fault in a request would bring
}

// NoteForm names a form that was recognised, unless a kind of it is named already, as "CSV log" is of "log".
func (r *Remarks) NoteForm(name string) {
	isKindOfIt := func(form string) bool { return strings.HasSuffix(form, " "+name) }
	if !slices.ContainsFunc(r.Forms, isKindOfIt) {
		r.Forms = appendNew(r.Forms, name)
	}
}

// Note says what was assumed.
func (r *Remarks) Note(note string) { r.Notes = appendNew(r.Notes, note) }

// NoteUnread says what could not be judged.
func (r *Remarks) NoteUnread(what string) { r.Unread = appendNew(r.Unread, what) }

// Fail keeps an error, unless it is nil or there is one already.
func (r *Remarks) Fail(err error) { r.Err = cmp.Or(r.Err, err) }

// Merge adds the remarks on another part of the evidence.
func (r *Remarks) Merge(other Remarks) {
	for _, form := range other.Forms {
		r.NoteForm(form)
	}
	r.Notes = appendNew(r.Notes, other.Notes...)
	r.Unread = appendNew(r.Unread, other.Unread...)
	r.Skipped += other.Skipped
	r.Damage = cmp.Or(r.Damage, other.Damage)
	r.Fail(other.Err)
}

func appendNew(list []string, more ...string) []string {
	for _, s := range more {
		if !slices.Contains(list, s) {
			list = append(list, s)
		}
	}
	return list
}
