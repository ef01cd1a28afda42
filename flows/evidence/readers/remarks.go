package readers

import "slices"

// Remarks say what some evidence was, in our own words. They never quote it.
type Remarks struct {
	Forms   []string // such as "curl command"
	Notes   []string // what was assumed
	Unread  []string // what was there and could not be judged
	Damage  string   // why a part could not be read
	Skipped int      // requests that were passed over, since they were not FinHub's
}

// NoteForm names a form that was recognised.
func (r *Remarks) NoteForm(name string) { r.Forms = appendNew(r.Forms, name) }

// Note says what was assumed.
func (r *Remarks) Note(note string) { r.Notes = appendNew(r.Notes, note) }

// NoteUnread says what could not be judged.
func (r *Remarks) NoteUnread(what string) { r.Unread = appendNew(r.Unread, what) }

// Merge adds the remarks on another part of the evidence.
func (r *Remarks) Merge(other Remarks) {
	r.Forms = appendNew(r.Forms, other.Forms...)
	r.Notes = appendNew(r.Notes, other.Notes...)
	r.Unread = appendNew(r.Unread, other.Unread...)
	r.Skipped += other.Skipped
	if other.Damage != "" {
		r.Damage = other.Damage
	}
}

func appendNew(list []string, more ...string) []string {
	for _, s := range more {
		if !slices.Contains(list, s) {
			list = append(list, s)
		}
	}
	return list
}
