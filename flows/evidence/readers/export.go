package readers

import (
	"time"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/jsonstream"
)

// Export reads a form that is one JSON value, which may be too large to hold. One
// Export serves all of some evidence, so it may keep a file until another has come.
type Export interface {
	// Knows looks at the start of a value, which may be cut off anywhere.
	Knows(head string) bool
	// Read takes exactly one value from json.
	Read(json *jsonstream.Reader, out *Output) error
	// Finish hands over what was kept, once all the evidence has been read.
	Finish(out *Output)
}

// Output takes what an Export finds, as it goes.
type Output struct {
	*Remarks
	Now  time.Time // gives a year to times that have none
	Keep func(capture.Item)

	// ReadText has a text that the export holds, such as a program's output, read as any other. Not for Finish.
	ReadText func(string)

	HasItems bool // for Finish: some of the evidence has given an item already
}
