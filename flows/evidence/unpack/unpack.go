// Package unpack opens archives, Word documents and mails, and hands over each
// text in them. Parts are streamed, and nothing is written to disk.
package unpack

import (
	"bufio"
	"context"
	"errors"
	"io"
	"time"

	"fhauth/session/text"
)

// headSize is how much of a part is looked at to tell its format. A mail's headers must fit.
const headSize = 64 << 10

// Part is one text.
type Part struct {
	io.Reader           // in UTF-8, unless it is in a legacy code page
	Size      int64     // 0 if unknown
	Name      string    // safe to show; empty if the part is the whole evidence
	Mailed    time.Time // the date of the mail that it came in

	archives int // that it is inside
	mimeTree int // likewise, mails and their multiparts
}

// Visitor is told what Walk finds, in order.
type Visitor struct {
	// Opened is given the name of each container's format, such as "zip archive".
	Opened func(format string)
	// Read reads a part. Its error spoils only that part.
	Read func(Part) error
	// Unread is given a part that could not be read, or not to its end.
	Unread func(name string, reason error)
}

var errDamaged = errors.New("it is damaged or cut off; ask for it again")

// walker is one pass over some evidence.
type walker struct {
	Visitor
	ctx context.Context //nolint:containedctx // io.Reader has no other way to take one

	entries  int
	unpacked int64
	fatal    error // a limit, or a failure of the input itself, which ends the walk
}

// Walk visits the parts of r, or r itself if it is plain text. Size is r's length,
// or 0 if unknown. A zip archive is read in place if r is an io.ReaderAt.
func Walk(ctx context.Context, r io.Reader, size int64, visitor Visitor) error {
	w := &walker{Visitor: visitor, ctx: ctx}
	file, _ := r.(io.ReaderAt)
	if size == 0 {
		file = nil
	}

	input := &guarded{walker: w, r: r}
	err := w.open(Part{Reader: input, Size: size}, file)
	switch {
	case w.fatal != nil:
		return w.fatal
	case input.err != nil:
		return input.err
	}
	return err
}

// open reads a part in its format. File is the same bytes, or nil.
func (w *walker) open(part Part, file io.ReaderAt) error {
	buffered := bufio.NewReaderSize(part.Reader, headSize)
	head, _ := buffered.Peek(headSize) // a failure is kept by the guarded reader below
	part.Reader = buffered

	switch {
	case isZip(head):
		return w.openZip(part, file)
	case isCompressed(head):
		return w.openCompressed(part, head)
	case isTar(head):
		return w.openTar(part)
	}

	if err := refuseFormat(head); err != nil {
		return err
	}

	start := text.Decode(head)
	if part.Name != "" && isBinary(start) {
		return errBinary
	}

	part.Reader = text.NewReader(buffered)
	return w.openText(part, start)
}

// visit opens a part inside a container. What was read before any damage is
// still evidence, and a bad part does not spoil the others.
func (w *walker) visit(part Part) {
	content := &guarded{walker: w, r: part.Reader}
	part.Reader = content

	err := w.open(part, nil)
	if content.err != nil {
		err = errDamaged
	}
	if err != nil && w.fatal == nil {
		w.Unread(part.Name, err)
	}
}

// guarded stops with the walk, and ends cleanly where its reader fails.
type guarded struct {
	*walker
	r   io.Reader
	err error
}

func (g *guarded) Read(p []byte) (int, error) {
	if g.stopped() {
		return 0, g.fatal
	}
	if g.err != nil {
		return 0, io.EOF
	}

	n, err := g.r.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		g.err = err
		return n, io.EOF
	}
	return n, err
}

func (w *walker) stopped() bool {
	if w.fatal == nil {
		w.fatal = w.ctx.Err()
	}
	return w.fatal != nil
}
