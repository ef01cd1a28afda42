// Package evidence turns what a customer sent into exchanges. It recognises each
// form by itself, and runs nothing. Every text, whatever its size, takes one path:
//
//	unpack → blocks (decode, sweep for secrets) → cut → excerpt (readers, join) → cross-check
package evidence

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/crosscheck"
	"fhauth/flows/evidence/readers"
	"fhauth/flows/evidence/unpack"
	"fhauth/session/redact"
	"fhauth/session/text"
)

const whatToGive = "give a token, a sign-in reply, a curl command or its trace, raw HTTP, " +
	"a client's error or source code, a log, a HAR file, " +
	"a Postman export, or a mail, .docx or archive that holds one"

// maxPartsNamed is how many unread parts are listed. The rest are counted.
const maxPartsNamed = 8

// ErrUnrecognised reports input in which there is nothing to judge.
var ErrUnrecognised = errors.New("this is not recognised as evidence, and holds no token; " + whatToGive)

var errNotEvidence = errors.New("it is not recognised as evidence")

// Receiver takes what Scan finds, in the order of the evidence.
type Receiver struct {
	Now     time.Time // gives a year to times that have none
	Secrets *redact.Redactor
	Keep    func(capture.Item)
}

// scanner is one reading of some evidence.
type scanner struct {
	Receiver
	remarks readers.Remarks
	exports []readers.Export

	items        int
	hasText      bool
	namesFinHub  bool
	unaccounted  []string // signs of failure
	skippedParts []string

	// Of the part that is being read.
	mailed       time.Time
	hasExport    bool
	ledger       *crosscheck.Ledger
	excerptStart int // the number of the latest excerpt's first line
	nesting      int // of texts inside exports
}

// Scan reads evidence of any form. Size is r's length, or 0 if unknown.
func Scan(ctx context.Context, r io.Reader, size int64, receiver Receiver) (readers.Remarks, error) {
	s := &scanner{Receiver: receiver, exports: newExports()}
	visitor := unpack.Visitor{Opened: s.remarks.NoteForm, Read: s.readPart, Unread: s.skipPart}
	if err := unpack.Walk(ctx, r, size, visitor); err != nil {
		return s.remarks, err
	}

	for _, export := range s.exports {
		export.Finish(s.output())
	}
	if s.items == 0 && s.isWorthAnAnswer() {
		s.remarks.NoteForm("text")
		s.Keep(capture.Item{})
	} else if s.items == 0 && s.remarks.Skipped == 0 {
		return s.remarks, s.nothingRead()
	}

	for _, unread := range slices.Concat(s.unaccounted, s.listSkippedParts()) {
		s.remarks.NoteUnread(unread)
	}
	return s.remarks, nil
}

// readPart fails only if nothing in the part could be read.
func (s *scanner) readPart(part unpack.Part) error {
	s.mailed = part.Mailed
	s.hasExport = false
	before := s.items

	s.ledger = crosscheck.NewLedger()
	s.cut(part, false)
	unaccounted := s.ledger.Unread(part.Name)
	s.unaccounted = append(s.unaccounted, unaccounted...)
	s.remarks.HasOtherFailure = s.remarks.HasOtherFailure || s.ledger.HasOtherFailure()

	err := s.remarks.Err
	s.remarks.Err = nil

	switch isRead := s.items > before; {
	case err != nil && isRead:
		s.remarks.NoteUnread(text.Sentence(err.Error()))
	case err != nil:
		return err
	case !isRead && !s.hasExport && len(unaccounted) == 0 && part.Name != "":
		return errNotEvidence
	}
	return nil
}

func (s *scanner) keep(item capture.Item) { s.keepAt(item, 0) }

func (s *scanner) keepAt(item capture.Item, line int) {
	s.ledger.Keep(&item, line)
	s.items++
	item.Mailed = s.mailed
	s.Keep(item)
}

func (s *scanner) output() *readers.Output {
	return &readers.Output{
		Remarks:  &s.remarks,
		Now:      s.Now,
		Keep:     s.keep,
		ReadText: s.readInnerText,
		HasItems: s.items > 0,
	}
}

// skipPart notes a part that could not be read.
func (s *scanner) skipPart(name string, reason error) {
	s.skippedParts = append(s.skippedParts, name+": "+reason.Error())
}

// listSkippedParts names the first of them, and counts the rest.
func (s *scanner) listSkippedParts() []string {
	parts := slices.Compact(s.skippedParts)
	if more := len(parts) - maxPartsNamed; more > 0 {
		return append(parts[:maxPartsNamed], text.Count(more, "more file"))
	}
	return parts
}

// nothingRead explains evidence that gave no item.
func (s *scanner) nothingRead() error {
	reasons := slices.Concat(s.listSkippedParts(), s.remarks.Unread)
	switch {
	case len(reasons) > 0:
		return fmt.Errorf("nothing in this could be judged (%s); %s", strings.Join(reasons, " | "), whatToGive)
	case !s.hasText:
		return fmt.Errorf("the input is empty: %w", ErrUnrecognised)
	}
	return ErrUnrecognised
}
