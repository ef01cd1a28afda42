// Package readers is the contract between the evidence pipeline and the packages
// below this one, each of which reads one form. A reader knows no other reader.
package readers

import (
	"strings"
	"time"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/logline"
)

// Reader reads one form out of an excerpt that may hold several, as a mail does.
// It adds what it finds and uses the lines that it understood, which later readers
// then do not see. A text that it does not know it leaves alone.
type Reader func(*Pass)

// Pass is one reader's turn at one excerpt.
type Pass struct {
	Lines []logline.Line // not to be changed
	Now   time.Time      // gives a year to times that have none

	Remarks
	Parts []*Part
	Inner []Inner

	used []bool // shared with the passes before and after
}

// Part is an item, or a piece of one, as one reader found it.
type Part struct {
	capture.Item
	Line int // where it starts, as an index of Pass.Lines
	Kind Kind
	Form string // to be noted only if the part turns out to count by itself
}

// Kind says how far a part counts, given what the other readers found.
type Kind int

// The kinds.
const (
	// Standalone always counts.
	Standalone Kind = iota
	// Body completes the response above it if that has none, and otherwise stands alone.
	Body
	// PossibleBody counts only as the body of the response above it.
	PossibleBody
	// Header is a Host or a Retry-After on a line of its own. It counts only as that of the exchange above it.
	Header
	// Error is what a client printed. A failure that may pass by itself is void if a success follows.
	Error
	// Echo is an Error that is also void if an earlier reader found the same answer.
	Echo
	// Hearsay is only spoken of, or may be another service's. It counts if there is nothing else.
	Hearsay
)

// Inner is a text inside a line, such as a script's output, for the other readers.
type Inner struct {
	Line int
	Text string
}

// NewPass starts the first pass over a decoded text.
func NewPass(content string, now time.Time) *Pass {
	lines := logline.Strip(content, now)
	return &Pass{Lines: lines, Now: now, used: make([]bool, len(lines))}
}

// Next starts the next reader's pass, which knows only which lines are used.
func (p *Pass) Next() *Pass { return &Pass{Lines: p.Lines, Now: p.Now, used: p.used} }

// Add keeps an item, which the reader may go on filling in.
func (p *Pass) Add(line int, item capture.Item) *Part {
	part := &Part{Item: item, Line: line}
	p.Parts = append(p.Parts, part)
	return part
}

// HandOn has the other readers read a text that stands inside a line.
func (p *Pass) HandOn(line int, text string) {
	p.Inner = append(p.Inner, Inner{Line: line, Text: text})
}

// Use marks the lines from first up to end as understood.
func (p *Pass) Use(first, end int) {
	for i := first; i < min(end, len(p.used)); i++ {
		p.used[i] = true
	}
}

// Used reports a line that this reader or an earlier one has understood.
func (p *Pass) Used(line int) bool { return p.used[line] }

// Rest is the text that no reader has used, without prefixes. A used line is left
// empty, so the others keep their numbers.
func (p *Pass) Rest() string {
	var rest strings.Builder
	for i, line := range p.Lines {
		if !p.used[i] {
			rest.WriteString(line.Text)
		}
		rest.WriteByte('\n')
	}
	return rest.String()
}
