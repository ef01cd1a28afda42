// Package jsonstream walks JSON of any size in constant memory. What the caller
// does not ask for is skipped without being decoded or checked, which is many
// times faster than encoding/json, and holds no long string whole.
package jsonstream

import (
	"bytes"
	"errors"
	"io"
	"iter"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/session/text"
	"fhauth/session/token"
)

const (
	bufferSize = 64 << 10

	// MaxString is where a string is clipped. It leaves room for the largest token,
	// and for a reply around it.
	MaxString = token.MaxSize + 1<<16

	maxName = 256
)

// ErrDamaged reports JSON that is cut off, or whose structure is broken.
var ErrDamaged = errors.New("the JSON is damaged or cut off")

// End gives the length of the object or array that s starts with, or all of s if
// that is cut off. For a value that comes line by line there is text.Nesting.
func End(s string) (length int, closed bool) {
	var nesting text.Nesting
	return nesting.Feed(s)
}

// Reader is a position in some JSON. After an error it yields nothing more.
type Reader struct {
	source io.Reader
	buffer []byte
	unread []byte // the end of buffer
	filled int64  // bytes taken from source
	err    error

	kept    []byte // of the value being read
	limit   int    // of kept
	clipped bool
}

// NewReader starts before the first value in r.
func NewReader(r io.Reader) *Reader {
	return &Reader{source: r, buffer: make([]byte, bufferSize)}
}

// FromString is NewReader with a buffer that is cheap enough to make for every line.
func FromString(s string) *Reader {
	const smallBuffer = 512
	return &Reader{source: strings.NewReader(s), buffer: make([]byte, smallBuffer)}
}

// Err is the first error that was met.
func (r *Reader) Err() error { return r.err }

// Offset is the number of bytes passed.
func (r *Reader) Offset() int64 { return r.filled - int64(len(r.unread)) }

// Buffered is the number of bytes taken from the source and not yet passed.
func (r *Reader) Buffered() int { return len(r.unread) }

// Peek gives the first byte of the next value, or 0 at the end.
func (r *Reader) Peek() byte {
	for r.fill() {
		for i, c := range r.unread {
			if c > ' ' {
				r.unread = r.unread[i:]
				return c
			}
		}
		r.unread = nil
	}
	return 0
}

// Members yields the names in the object that comes next, each with the reader
// before its value. A value that the caller leaves is skipped, as is anything
// that is not an object.
func (r *Reader) Members() iter.Seq[string] {
	return func(yield func(string) bool) {
		for range r.within('{', '}') {
			name, _ := r.Value(maxName)
			if len(name) < len(`""`) || name[0] != '"' || r.Peek() != ':' {
				r.fail(ErrDamaged)
				return
			}
			r.unread = r.unread[1:]

			r.Peek()
			start := r.Offset()
			if !yield(name[1 : len(name)-1]) {
				return
			}
			if r.Offset() == start {
				r.Skip()
			}
		}
	}
}

// Elements is Members for an array. It yields the indexes.
func (r *Reader) Elements() iter.Seq[int] { return r.within('[', ']') }

func (r *Reader) within(opening, closing byte) iter.Seq[int] {
	return func(yield func(int) bool) {
		if r.Peek() != opening {
			r.Skip()
			return
		}
		r.unread = r.unread[1:]

		for index := 0; ; {
			switch r.Peek() {
			case 0:
				r.fail(ErrDamaged)
				return
			case closing:
				r.unread = r.unread[1:]
				return
			case ',':
				r.unread = r.unread[1:]
				continue
			}

			start := r.Offset()
			if !yield(index) {
				return
			}
			if r.Offset() == start {
				r.Skip()
			}
			index++
		}
	}
}

// Skip passes over the next value.
func (r *Reader) Skip() { r.pass(0) }

// Value gives the next value without its white space. It is not whole if a string
// in it was clipped, if it is longer than limit, or if the input ends within it.
func (r *Reader) Value(limit int) (value string, whole bool) {
	r.pass(limit)
	return string(r.kept), !r.clipped && r.err == nil
}

// Text is Value for a string, of which it gives the text. Any other value is given as it was written.
func (r *Reader) Text(limit int) (content string, whole bool) {
	value, whole := r.Value(limit)
	if !whole && strings.HasPrefix(value, `"`) {
		value += `"`
	}
	return text.Scalar(gjson.Parse(value)), whole
}

// pass moves over one value, and keeps up to limit bytes of it.
func (r *Reader) pass(limit int) {
	r.kept = r.kept[:0]
	r.limit = limit
	r.clipped = false

	for depth := 0; ; {
		switch r.Peek() {
		case 0:
			r.fail(ErrDamaged)
		case '"':
			r.passString()
		case '{', '[':
			r.advance(1)
			if depth++; depth > text.MaxDepth {
				r.fail(text.ErrTooDeep)
			}
		case '}', ']':
			r.advance(1)
			if depth--; depth < 0 {
				r.fail(ErrDamaged)
			}
		case ',', ':':
			r.advance(1)
		default:
			r.passLiteral()
		}

		if depth == 0 || r.err != nil {
			return
		}
	}
}

func (r *Reader) passLiteral() {
	for r.fill() {
		for i, c := range r.unread {
			if endsLiteral(c) {
				r.advance(i)
				return
			}
		}
		r.advance(len(r.unread))
	}
}

func endsLiteral(c byte) bool {
	switch c {
	case ',', ':', '"', '{', '}', '[', ']':
		return true
	}
	return c <= ' '
}

func (r *Reader) passString() {
	limit := r.limit
	r.advance(1)
	r.limit = min(limit, len(r.kept)+MaxString)
	closed := r.passToQuote()

	if len(r.kept) == r.limit {
		r.kept = bytes.TrimRight(r.kept, `\`) // half an escape would swallow the quote
	}
	r.limit = limit
	if closed {
		r.advance(1)
	} else {
		r.fail(ErrDamaged)
	}
}

// passToQuote moves up to the quote that ends a string, if there is one.
func (r *Reader) passToQuote() bool {
	for r.fill() {
		end := unescapedQuote(r.unread)
		found := end < len(r.unread)
		escaped := endsInEscape(r.unread[:end])
		r.advance(end)
		switch {
		case escaped && r.fill():
			r.advance(1)
		case found:
			return true
		}
	}
	return false
}

// unescapedQuote gives the offset of the first quote that has no backslash for it, or else the length.
func unescapedQuote(b []byte) int {
	for at := 0; ; at++ {
		next := bytes.IndexByte(b[at:], '"')
		if next < 0 {
			return len(b)
		}
		at += next
		if !endsInEscape(b[:at]) {
			return at
		}
	}
}

// endsInEscape reports an odd number of backslashes at the end.
func endsInEscape(b []byte) (odd bool) {
	for i := len(b) - 1; i >= 0 && b[i] == '\\'; i-- {
		odd = !odd
	}
	return odd
}

// advance passes n bytes of the buffer, and keeps those that there is room for.
func (r *Reader) advance(n int) {
	if r.limit > 0 {
		room := min(n, r.limit-len(r.kept))
		r.kept = append(r.kept, r.unread[:room]...)
		r.clipped = r.clipped || room < n
	}
	r.unread = r.unread[n:]
}

// fill reports whether there is anything left to read.
func (r *Reader) fill() bool { return len(r.unread) > 0 || r.refill() }

func (r *Reader) refill() bool {
	if r.err != nil {
		return false
	}

	n, err := io.ReadAtLeast(r.source, r.buffer, 1)
	r.unread = r.buffer[:n]
	r.filled += int64(n)
	if err != nil && !errors.Is(err, io.EOF) {
		r.fail(err)
	}
	return n > 0
}

func (r *Reader) fail(err error) {
	if r.err == nil {
		r.err = err
	}
	r.filled -= int64(len(r.unread))
	r.unread = nil
}
