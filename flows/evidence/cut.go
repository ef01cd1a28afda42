package evidence

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/readers/logs"
)

// The readers are far slower than the stream, so what they get of one text is bounded.
const (
	freeBudget  = 256 << 10 // for whatever says anything
	totalBudget = 2 << 20   // after that, for telling lines that are worded anew
	maxExcerpt  = 512 << 10

	freeReach = 32 << 10 // bytes either side of the line that an excerpt is cut for
	lateReach = 8 << 10

	// maxIdleEdge is how many idle lines may start or end an excerpt. More are a log that only stands beside it.
	maxIdleEdge = 16

	// maxUntimed is how many lines a time holds for.
	maxUntimed = 200
)

// cutter follows one text. It cuts excerpts for the readers, and reads the log records between them as they pass.
type cutter struct {
	*scanner
	stream   *stream
	log      *logs.Log
	repaired bool // the text is an excerpt, with its quoting undone

	held     []*line // the excerpt so far, or else the lines that the next may start with
	heldSize int
	open     bool
	timed    *line // the latest with a time
	sinceCut int   // bytes after the last line that the excerpt is cut for

	pastedToken *capture.Item // all that an excerpt gave, held until its cross-check is done

	spent    int
	wordings map[uint64]bool

	sawProse      bool // so no table can start any more
	valueUntil    int  // the line on which a JSON value ends that is no export
	documentUntil int  // likewise, a document in another notation
	unclosed      int  // values that were looked at in vain
}

// cut reads a text to its end.
func (s *scanner) cut(r io.Reader, repaired bool) {
	c := &cutter{
		scanner:  s,
		stream:   newStream(r, s.Now, s.Secrets),
		log:      logs.NewLog(&s.remarks, s.keep),
		repaired: repaired,
		wordings: map[uint64]bool{},
	}

	for l := c.stream.peekLine(); l != nil; l = c.stream.peekLine() {
		s.hasText = s.hasText || strings.TrimSpace(l.Line) != ""
		if !c.readExport(l) {
			c.stream.skip(len(l.Line))
			c.add(l)
		}
	}
	s.remarks.Fail(c.stream.close())

	// Words that we do not know may still mean something to a reader.
	c.open = c.open || c.spent == 0
	c.flush()
}

func (c *cutter) add(l *line) {
	c.stamp(l)
	c.namesFinHub = c.namesFinHub || l.namesFinHub
	c.held = append(c.held, l)
	c.heldSize += len(l.Line)
	c.sinceCut += len(l.Line)

	if c.deservesExcerpt(l) {
		c.open = true
		c.sinceCut = 0
	}

	isOver := c.sinceCut > c.reach() || c.heldSize > maxExcerpt
	if c.open && isOver {
		c.closeExcerpt()
	}
	for !c.open && len(c.held) > 1 && c.heldSize-len(c.held[0].Line) > c.reach() {
		c.pass(1)
	}
}

// stamp gives a line with no time that of the nearest line above that has one.
func (c *cutter) stamp(l *line) {
	if !l.Time.IsZero() || l.TimeUnread {
		c.timed = l
	} else if c.timed != nil && l.number-c.timed.number <= maxUntimed {
		l.Time = c.timed.Time
		l.Zoned = c.timed.Zoned
		l.timeIsAbove = !l.Time.IsZero()
	}
}

func (c *cutter) isFree() bool {
	if c.open {
		return c.spent+c.heldSize < freeBudget
	}
	return c.spent < freeBudget
}

func (c *cutter) reach() int {
	if c.isFree() {
		return freeReach
	}
	return lateReach
}

func (c *cutter) deservesExcerpt(l *line) bool {
	if c.isFree() || l.kind != telling {
		return c.isFree() && l.kind >= record
	}

	wording := l.wording()
	switch {
	case c.wordings[wording]:
		if !l.IsWhole() {
			c.remarks.Note("The text is long, so of lines that are worded alike only the first were read in full.")
		}
		return false
	case c.spent < totalBudget:
		c.wordings[wording] = true
		return true
	case c.wordings != nil:
		c.remarks.NoteUnread(fmt.Sprintf("The text is too long: from line %d on, only whole log records were read.", l.number))
		c.wordings = nil
	}
	return false
}

// pass lets go of the first lines that are held, and reads those that are records.
func (c *cutter) pass(count int) {
	for _, l := range c.held[:count] {
		c.heldSize -= len(l.Line)
		c.checkPassed(l)
		if !l.IsEmpty() {
			c.log.Add(&l.Record)
		}
	}
	clear(c.held[:count])
	c.held = c.held[count:]
}

// flush reads all that is held.
func (c *cutter) flush() {
	if c.open {
		c.closeExcerpt()
	}
	c.pass(len(c.held))
	c.log.Flush()
}

func (c *cutter) closeExcerpt() {
	c.open = false

	var excerpt strings.Builder
	if leading := idleRun(slices.All(c.held)); leading > maxIdleEdge {
		c.pass(leading)
	} else if len(c.held) > 0 && c.held[0].timeIsAbove {
		excerpt.WriteString(c.held[0].Time.Format(time.RFC3339Nano) + "\n")
	}

	// After a log's own line, idle ones may be the rest of its message.
	end := len(c.held)
	if trailing := idleRun(slices.Backward(c.held)); trailing > maxIdleEdge && !c.held[end-trailing-1].hasOwnTime() {
		end -= trailing
	}

	for _, l := range c.held[:end] {
		excerpt.WriteString(l.Line)
		c.heldSize -= len(l.Line)
	}
	lines := c.held[:end]
	c.held = slices.Clone(c.held[end:])
	c.spent += excerpt.Len()

	c.log.Flush()
	c.readAndCheck(excerpt.String(), lines)
}

func idleRun(lines func(yield func(int, *line) bool)) (length int) {
	for _, l := range lines {
		if l.kind != idle {
			break
		}
		length++
	}
	return length
}
