// Package evidence reads what a customer sent: it unpacks and decodes it, gives
// each text to the readers, and joins what they find into exchanges. It recognises
// the form by itself, and runs nothing.
package evidence

import (
	"context"
	"errors"
	"io"
	"slices"
	"time"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/readers"
	"fhauth/flows/evidence/unpack"
	"fhauth/session/redact"
)

const whatToGive = "give a token, a sign-in reply, a curl command or its trace, raw HTTP, " +
	"a client's error or source code, a log, a HAR file, " +
	"a Postman export, or a mail, .docx or archive that holds one"

// ErrUnrecognised reports input in which there is nothing to judge.
var ErrUnrecognised = errors.New("this is not recognised as evidence, and holds no token; " + whatToGive)

// Summary says what the evidence was.
type Summary struct {
	Forms   []string        // such as "curl command"
	Notes   []string        // what was assumed
	Unread  []string        // what was there and could not be judged, in our own words
	Damage  string          // why a part could not be read
	Skipped int             // requests that a reader passed over, since they were not FinHub's
	Secrets []redact.Secret // that belong to no one item, such as an environment's
}

// scanner is one reading of some evidence.
type scanner struct {
	Summary
	now  time.Time // gives a year to log lines that have none
	sink func(capture.Item)

	emitted      bool // any item, of any part
	hasText      bool // any part
	skippedParts []string
	exports      []readers.Export

	// Of the part that is being read.
	items      int
	recognised bool
	mailed     time.Time
}

func (s *scanner) emit(item capture.Item) {
	s.items++
	s.emitted = true
	s.recognised = true
	item.Mailed = s.mailed
	s.noteRefusedTokens(item.Request.Headers)
	s.sink(item)
}

func (s *scanner) form(name string) {
	s.recognised = true
	if !slices.Contains(s.Forms, name) {
		s.Forms = append(s.Forms, name)
	}
}

func (s *scanner) note(note string) {
	if !slices.Contains(s.Notes, note) {
		s.Notes = append(s.Notes, note)
	}
}

// unread says what could not be judged. It never quotes the evidence.
func (s *scanner) unread(what string) {
	if !slices.Contains(s.Unread, what) {
		s.Unread = append(s.Unread, what)
	}
}

// Scan hands each item in r to sink. Size is r's length, or 0 if unknown.
func Scan(ctx context.Context, r io.Reader, size int64, now time.Time, sink func(capture.Item)) (Summary, error) {
	s := &scanner{now: now, sink: sink, exports: newExports()}
	err := unpack.Walk(ctx, r, size, unpack.Visitor{Opened: s.form, Read: s.readPart, Unread: s.skipPart})
	if err != nil {
		return s.Summary, err
	}

	s.finishExports(s.emit)
	if !s.emitted {
		return s.Summary, s.nothingRead()
	}

	s.Unread = append(s.Unread, s.listSkippedParts()...)
	return s.Summary, nil
}
