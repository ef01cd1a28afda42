// Package asjson rewrites documents in other notations as JSON, so that the readers of exports serve them all.
package asjson

// Notation is a way of writing a document that may stand among other text.
type Notation struct {
	// Starts reports a line with which such a document may start.
	Starts func(line string) bool
	// Holds reports a line that may belong to it.
	Holds func(line string) bool
	// Promises looks at its start for a sign that it is worth converting.
	Promises func(head string) bool
	// Convert gives "" if the text is not in the notation after all.
	Convert func(document string) string
}

// Notations are tried in this order.
var Notations = []Notation{
	{Starts: startsBru, Holds: holdsBru, Promises: promisesBru, Convert: fromBru},
	{Starts: startsYAML, Holds: holdsYAML, Promises: promisesYAML, Convert: fromYAML},
}

func isIndentedOrBlank(line string) bool {
	return line == "" || line[0] == ' ' || line[0] == '\t' || line[0] == '\r' || line[0] == '\n'
}
