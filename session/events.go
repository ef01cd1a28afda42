package session

import (
	"slices"
	"time"
)

// maxEvents keeps a session that is renewed for weeks small.
const maxEvents = 30

// EventKind is something that happens to a session. Session files hold these names.
type EventKind string

// The kinds.
const (
	SignedIn        EventKind = "signed-in"
	Renewed         EventKind = "renewed"
	RefreshDeclined EventKind = "refresh-declined"
	RefreshFailed   EventKind = "refresh-failed"
	Refused         EventKind = "refused"  // with a 401, though the token had not expired
	Accepted        EventKind = "accepted" // after a refusal
)

// Event is one step of a session's story.
type Event struct {
	Kind EventKind `json:"kind"`
	At   time.Time `json:"at"`
}

// Record adds to the story. Copies of the session keep theirs.
func (s *Session) Record(kind EventKind, at time.Time) {
	events := append(slices.Clone(s.Events), Event{Kind: kind, At: wallClock(at)})
	if len(events) > maxEvents {
		events = slices.Delete(events, 1, 2) // the sign-in stays
	}
	s.Events = events
}

// RefusedAt is when the server refused the token, or zero if it has not, or has taken it since.
func (s Session) RefusedAt() time.Time {
	for _, event := range slices.Backward(s.Events) {
		switch event.Kind {
		case Refused:
			return event.At
		case RefreshFailed: // which says nothing of the token
		default:
			return time.Time{}
		}
	}
	return time.Time{}
}
