// Package evidence reads what a customer sent: a token, a curl command, raw
// HTTP, curl's trace, a HAR file or a log. It recognises the form by itself, and
// runs nothing.
package evidence

import (
	"bytes"
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"time"

	"fhauth/flows/diagnose/evidence/decode"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

// maxText is the size above which text is taken for a log, and streamed.
const maxText = 4 << 20

// ErrUnrecognised reports input in which there is nothing to judge.
var ErrUnrecognised = errors.New("this is not recognised as evidence, and holds no token; give a token, a sign-in reply, a curl command, " +
	"a raw HTTP request or response, curl -v output, a HAR file, or a log with tokens in it")

// Summary says what the evidence was.
type Summary struct {
	Forms   []string // such as "curl command"
	Notes   []string // what was assumed
	Unread  []string // what was there and could not be judged, in our own words
	Damage  string   // why a part could not be read
	Skipped int      // requests that a reader passed over, since they were not FinHub's
}

// scanner is one reading of some evidence.
type scanner struct {
	Summary
	now   time.Time // gives a year to log lines that have none
	sink  func(Item)
	items int

	mailed  time.Time
	hearsay *transport.Failure // a failure that is only spoken of
}

func (s *scanner) emit(item Item) {
	s.items++
	item.Mailed = s.mailed
	s.sink(item)
}

func (s *scanner) form(name string) {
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
func Scan(ctx context.Context, r io.Reader, size int64, now time.Time, sink func(Item)) (Summary, error) {
	s := &scanner{now: now, sink: sink}
	r = text.NewReader(cancellable{ctx, r})
	head, err := io.ReadAll(io.LimitReader(r, maxText+1))
	if err == nil {
		err = s.readPart(head, r, size)
	}
	if err == nil && s.items == 0 {
		err = ErrUnrecognised
	}
	return s.Summary, err
}

type cancellable struct {
	ctx context.Context //nolint:containedctx // io.Reader has no other way to take one
	r   io.Reader
}

func (c cancellable) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.r.Read(p)
}

func (s *scanner) readPart(head []byte, rest io.Reader, size int64) error {
	if bytes.HasPrefix(head, []byte("\x1f\x8b")) || bytes.HasPrefix(head, []byte("PK\x03\x04")) {
		return errors.New("this is a compressed file; unpack it first, or pipe it through zcat")
	}
	for _, reader := range streamReaders {
		if reader.knows(head) {
			return reader.read(s, io.MultiReader(bytes.NewReader(head), rest), size)
		}
	}
	return s.readText(text.Decode(head))
}

// readText gives a paste, a mail or a small file to each reader in turn.
func (s *scanner) readText(content string) error {
	s.mailed, content = mailDate(content), unwrapMail(content)
	if trimmed := strings.TrimSpace(content); strings.HasPrefix(trimmed, `{"`) || strings.HasPrefix(trimmed, "[[") || strings.HasPrefix(trimmed, "[{") {
		if err := text.CheckDepth(trimmed); err != nil {
			return err
		}
	}
	if knowsHAR([]byte(content)) { // it was an attachment
		return s.readHAR(strings.NewReader(content), 0)
	}

	d := s.newDocument(decode.Text(content))
	for _, read := range textReaders {
		if read(d); d.err != nil {
			return d.err
		}
	}
	for _, item := range d.items() {
		s.emit(item)
	}
	return nil
}
