package logrecord

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"net/http"
	"strings"
	"sync"
	"time"

	"fhauth/session/token"
)

const (
	blockSize   = 128 << 10
	maxLine     = 2 * token.MaxSize // a longer line is cut between words
	blocksAhead = 6
)

// Block is a run of whole lines with what they say.
type Block struct {
	Text    string
	Records []Record // of the lines that are not empty of meaning
	Alarms  []int    // where the lines start that speak of a failure in a way that no record holds

	parsed chan struct{}
}

// Stream hands the blocks of a log to use, in order, while other goroutines parse
// those that follow. A block is good only until use returns; its strings stay so.
func Stream(r io.Reader, now time.Time, use func(*Block)) error {
	buffered := bufio.NewReaderSize(r, sniffLength)
	head, err := buffered.Peek(sniffLength)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}

	r = buffered
	if export, ok := ExportOf(string(head)); ok {
		r = export.reader(buffered)
	}

	spare := sync.Pool{New: func() any { return new(Block) }}
	blocks := make(chan *Block, blocksAhead)
	go func() {
		defer close(blocks)
		err = cut(r, func(text string) {
			block, _ := spare.Get().(*Block)
			block.Text = text
			block.parsed = make(chan struct{})
			go block.parse(now)
			blocks <- block
		})
	}()

	for block := range blocks {
		<-block.parsed
		use(block)
		spare.Put(block)
	}
	return err
}

// reader gives the export's lines. It must be read to its end.
func (e Export) reader(r io.Reader) io.Reader {
	lines, sink := io.Pipe()
	go func() {
		w := bufio.NewWriterSize(sink, blockSize)
		err := e.Lines(w, r)
		_ = w.Flush() // it fails only if the pipe is closed
		sink.CloseWithError(err)
	}()
	return lines
}

// cut divides r into texts that end where a line does.
func cut(r io.Reader, use func(string)) error {
	buffer := make([]byte, maxLine+blockSize)
	for held := 0; ; {
		n, err := io.ReadFull(r, buffer[held:held+blockSize])
		held += n
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			use(string(buffer[:held]))
			return nil
		}
		if err != nil {
			return err
		}

		if end := safeEnd(buffer[:held]); end > 0 {
			use(string(buffer[:end]))
			held = copy(buffer, buffer[end:held])
		}
	}
}

// safeEnd is where data can be cut without cutting a token, or 0 if more is needed.
func safeEnd(data []byte) int {
	if i := bytes.LastIndexByte(data, '\n'); i >= 0 || len(data) < maxLine {
		return i + 1
	}
	if i := bytes.LastIndexAny(data, ` ",`); i >= blockSize {
		return i + 1
	}
	return len(data)
}

func (b *Block) parse(now time.Time) {
	defer close(b.parsed)
	b.Records = b.Records[:0]
	b.Alarms = b.Alarms[:0]

	var clock Clock
	p := parser{now: now}
	start := 0
	for line := range strings.Lines(b.Text) {
		p.parse(line)
		clock.Stamp(&p.Record)
		if !p.IsEmpty() {
			b.Records = append(b.Records, p.Record)
		}
		if p.IsAlarm() {
			b.Alarms = append(b.Alarms, start)
		}
		start += len(line)
	}
}

// IsAlarm reports a line that may be part of a traceback, a wire log or a TLS error.
func (r *Record) IsAlarm() bool {
	if r.Status != 0 {
		return r.Status >= http.StatusBadRequest && r.Method == ""
	}
	return soundsAlarming(r.Line[:r.runStart]) || soundsAlarming(r.Line[r.runEnd:])
}

func soundsAlarming(words string) bool {
	for _, sign := range []string{"rror", "Exception", "ERR", "SSL", "x509", "curl: (", "dial tcp"} {
		if strings.Contains(words, sign) {
			return true
		}
	}
	return false
}

// Clock gives a line with no time that of the nearest line above it, as when
// headers are dumped under a timed line.
type Clock struct {
	time  time.Time
	zoned bool
}

// Stamp is called for each record in turn.
func (c *Clock) Stamp(r *Record) {
	switch {
	case !r.Time.IsZero():
		c.time = r.Time
		c.zoned = r.Zoned
		r.TimeUnread = false
	case !r.TimeUnread:
		r.Time = c.time
		r.Zoned = c.zoned
	}
}
