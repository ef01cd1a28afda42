package evidence

import (
	"bytes"
	"io"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"fhauth/flows/evidence/decode"
	"fhauth/session/redact"
	"fhauth/session/token"
)

const (
	blockSize   = 128 << 10
	maxLine     = 2 * token.MaxSize // a longer line is cut between words
	blocksAhead = 4

	// seamSize is how far a secret's name and its value may lie either side of a block's end.
	seamSize = 1 << 10
)

// block is a run of whole lines. Blocks are prepared side by side, ahead of their turn.
type block struct {
	ready   chan struct{} // closed once text and secrets are there
	text    string
	secrets []redact.Secret
	lines   func() []line
}

// prepareBlocks sends the blocks of r in order, and then closes the channel.
func (s *stream) prepareBlocks(r io.Reader, blocks chan<- *block) {
	defer close(blocks)

	var tail, heading string
	s.err = s.split(r, func(raw string) {
		seam := wholeLines(tail + raw[:min(len(raw), seamSize)])
		hasSeam := tail != ""
		above := heading
		if !hasSeam {
			heading = redact.TableHeading(raw)
		}
		tail = raw[max(len(raw)-seamSize, 0):]

		b := &block{ready: make(chan struct{})}
		b.lines = sync.OnceValue(func() []line { return classifyLines(b.text, s.now) })
		go func() {
			b.text = decode.Block(raw)
			b.secrets = redact.Sweep(above + b.text)
			if hasSeam {
				b.secrets = append(b.secrets, redact.Sweep(seam)...)
			}
			close(b.ready)

			if !s.inValue.Load() {
				b.lines()
			}
		}()
		blocks <- b
	})
}

// wholeLines drops the line that a seam ends in the middle of, whose value would be cut short.
func wholeLines(seam string) string {
	if end := strings.LastIndexByte(seam, '\n'); end > seamSize {
		return seam[:end]
	}
	return seam
}

// split divides r into texts that end where a line does.
func (s *stream) split(r io.Reader, use func(string)) error {
	var buffer []byte
	for {
		held := len(buffer)
		buffer = slices.Grow(buffer, blockSize)
		n, err := io.ReadFull(r, buffer[held:held+blockSize])
		buffer = buffer[:held+n]

		switch err {
		case nil:
		case io.EOF, io.ErrUnexpectedEOF:
			use(string(buffer))
			return nil
		default:
			return err
		}

		longest := maxLine
		if s.inValue.Load() {
			longest = blockSize // it is read as bytes, so its lines need not be whole
		}
		if end := blockEnd(buffer, held, longest); end > 0 {
			use(string(buffer[:end]))
			buffer = buffer[:copy(buffer, buffer[end:])]
		}
	}
}

// blockEnd is where data can be cut without cutting a token, or 0 if more is needed.
// Before fresh, it has no line feed.
func blockEnd(data []byte, fresh, longest int) int {
	if bytes.IndexByte(data[fresh:], '\n') >= 0 {
		return bytes.LastIndexByte(data, '\n') + 1
	}
	if len(data) < longest {
		return 0
	}

	for _, separators := range []string{"\r", ` ",`} {
		if i := bytes.LastIndexAny(data[len(data)-blockSize:], separators); i >= 0 {
			return len(data) - blockSize + i + 1
		}
	}

	end := len(data) - 1
	for end > len(data)-utf8.UTFMax && !utf8.RuneStart(data[end]) {
		end--
	}
	return end
}
