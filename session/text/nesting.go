package text

// Nesting follows the brackets and strings of JSON, without checking it. The zero
// value stands before a value, which may then be given to it in pieces of any size.
type Nesting struct {
	Depth    int
	InString bool
	escaped  bool
}

// Step passes one byte.
func (n *Nesting) Step(c byte) {
	switch {
	case n.escaped:
		n.escaped = false
	case c == '"':
		n.InString = !n.InString
	case n.InString:
		n.escaped = c == '\\'
	case c == '{' || c == '[':
		n.Depth++
	case c == '}' || c == ']':
		n.Depth--
	}
}

// Feed passes the next piece of an object or an array, up to its last bracket if
// that is in the piece. It gives the number of bytes that it passed.
func (n *Nesting) Feed(piece string) (length int, closed bool) {
	for i := range len(piece) {
		wasOutermost := n.Depth == 1
		n.Step(piece[i])
		if wasOutermost && n.Depth == 0 {
			return i + 1, true
		}
	}
	return len(piece), false
}
