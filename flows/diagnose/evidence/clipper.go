package evidence

import (
	"io"

	"fhauth/session/text"
	"fhauth/session/token"
)

// maxString leaves room for the largest token, and for a reply around it.
const maxString = token.MaxSize + 1<<16

// clipper passes JSON through with its long strings cut short, since one video
// in a HAR would otherwise be held in memory whole. It also enforces the limits
// of size and depth.
type clipper struct {
	r        io.Reader
	total    int64
	depth    int
	inString bool
	length   int  // of the string so far
	escape   int  // the characters of an escape that are still to come
	dropping bool // the rest of this string
}

func (c *clipper) Read(p []byte) (int, error) {
	for {
		n, err := c.r.Read(p)
		c.total += int64(n)
		if c.total > maxHAR {
			return 0, errHARTooLarge
		}
		kept := 0
		for _, b := range p[:n] {
			if c.keep(b) {
				p[kept] = b
				kept++
			}
			if c.depth > text.MaxDepth {
				return 0, text.ErrTooDeep
			}
		}
		if kept > 0 || err != nil || len(p) == 0 {
			return kept, err
		}
	}
}

func (c *clipper) keep(b byte) bool {
	switch {
	case !c.inString:
		c.outsideString(b)
		return true
	case c.escape == 1 && b == 'u':
		c.escape = 5 // and four digits, of which none is a "u"
		fallthrough
	case c.escape > 0:
		c.escape--
	case b == '"':
		c.inString = false
		return true
	default:
		c.length++
		c.dropping = c.length > maxString
		if b == '\\' {
			c.escape = 1
		}
	}
	return !c.dropping
}

func (c *clipper) outsideString(b byte) {
	switch b {
	case '"':
		c.inString, c.length, c.dropping = true, 0, false
	case '{', '[':
		c.depth++
	case '}', ']':
		c.depth--
	}
}
