package evidence

import (
	"io"
	"strings"
	"sync/atomic"
	"time"

	"fhauth/flows/evidence/jsonstream"
	"fhauth/session/redact"
)

// stream is a place in a text, which can be read line by line or byte by byte.
// The secrets of every block that it passes are learnt, whoever reads the block.
type stream struct {
	now     time.Time
	secrets *redact.Redactor
	blocks  <-chan *block
	err     error // of reading the text, once blocks is closed

	// inValue spares the blocks ahead their lines, while a JSON value is read as bytes.
	inValue atomic.Bool

	current   *block
	ahead     *block // taken from blocks for a look
	at        int    // in the current block
	lineIndex int    // likewise
	firstLine int    // the number of the current block's
}

func newStream(r io.Reader, now time.Time, secrets *redact.Redactor) *stream {
	blocks := make(chan *block, blocksAhead)
	s := &stream{now: now, secrets: secrets, blocks: blocks, current: &block{}, firstLine: 1}
	go s.prepareBlocks(r, blocks)
	return s
}

// close passes over what is left, for its secrets.
func (s *stream) close() error {
	s.inValue.Store(true)
	for s.fill() {
		s.at = len(s.current.text)
	}
	return s.err
}

// fill moves on to a block that has text left, and reports false at the end.
func (s *stream) fill() bool {
	for s.at == len(s.current.text) {
		next := s.peekBlock()
		if next == nil {
			return false
		}

		s.firstLine += strings.Count(s.current.text, "\n")
		s.current = next
		s.ahead = nil
		s.at = 0
		s.lineIndex = 0
	}
	return true
}

func (s *stream) peekBlock() *block {
	if s.ahead != nil {
		return s.ahead
	}

	s.ahead = <-s.blocks
	if s.ahead != nil {
		<-s.ahead.ready
		s.secrets.Add(s.ahead.secrets...)
	}
	return s.ahead
}

// peekLine gives what is left of the current line, or nil at the end.
func (s *stream) peekLine() *line {
	if !s.fill() {
		return nil
	}

	lines := s.current.lines()
	for lines[s.lineIndex].end <= s.at {
		s.lineIndex++
	}

	l := &lines[s.lineIndex]
	if rest := s.current.text[s.at:l.end]; len(rest) < len(l.Line) {
		l = &classifyLines(rest, s.now)[0]
	}
	l.number = s.firstLine + s.lineIndex
	return l
}

// skip passes over bytes of the current line.
func (s *stream) skip(length int) { s.at += length }

// peekValue gives the JSON value that starts at a column of the current line, or as much of it as is near.
func (s *stream) peekValue(column int) (head string, closed bool) {
	head = s.current.text[s.at+column:]
	length, closed := jsonstream.End(head)
	if !closed && len(head) < blockSize && s.peekBlock() != nil {
		head += s.ahead.text[:min(len(s.ahead.text), blockSize)]
		length, closed = jsonstream.End(head)
	}

	if closed {
		return head[:length], true
	}
	return head, false
}

// readValue has read take one JSON value, and goes on after it.
func (s *stream) readValue(read func(*jsonstream.Reader)) {
	s.inValue.Store(true)
	defer s.inValue.Store(false)

	json := jsonstream.NewReader(s)
	read(json)
	s.at -= json.Buffered() // one Read never spans two blocks
}

func (s *stream) Read(p []byte) (int, error) {
	if !s.fill() {
		return 0, io.EOF
	}

	n := copy(p, s.current.text[s.at:])
	s.at += n
	return n, nil
}
