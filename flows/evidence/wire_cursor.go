package evidence

import (
	"strings"

	"fhauth/session/text"
)

// curl's progress meter has no line end of its own, so a trace's line may follow it.
var curlProgress = text.Pattern(`^[\d.kMG ]{20,}(?:[-\d:]{7,8} +){3}[\d.]+?[kMG]?` +
	`(?:\d\d:\d\d:\d\d\.\d{6} |$|([^\d.kMG]))`)

// wireCursor is a place in a text's lines, which it gives without indentation. A
// line that an earlier reader took is empty.
type wireCursor struct {
	texts []string
	at    int
}

func newWireCursor(d *document) wireCursor {
	texts := make([]string, len(d.lines))
	for i, line := range d.lines {
		if d.taken[i] {
			continue
		}
		texts[i] = line.Text
		if strings.Contains(line.Text, ":--") || strings.Contains(line.Text, " 0:0") {
			texts[i] = curlProgress().ReplaceAllString(line.Text, "$1")
		}
		texts[i] = strings.TrimSpace(texts[i])
	}
	return wireCursor{texts: texts}
}

func (c *wireCursor) atEnd() bool  { return c.at >= len(c.texts) }
func (c *wireCursor) text() string { return c.ahead(0) }

func (c *wireCursor) ahead(lines int) string {
	if c.at+lines >= len(c.texts) {
		return ""
	}
	return c.texts[c.at+lines]
}

func (c *wireCursor) skipBlankLines() {
	for !c.atEnd() && c.text() == "" {
		c.at++
	}
}

// unmarked takes off the mark of direction that curl -v puts before a line.
func unmarked(line string) string {
	if rest := strings.TrimLeft(line, "<>"); rest == "" || rest[0] == ' ' {
		return strings.TrimLeft(rest, "> ")
	}
	return line
}

// isWireRemark reports what curl -v prints among the lines of an exchange.
func isWireRemark(line string) bool {
	isData := (strings.HasPrefix(line, "{ [") || strings.HasPrefix(line, "} [")) && strings.HasSuffix(line, "data]")
	isProgressHeading := strings.HasPrefix(line, "% Total") || strings.HasPrefix(line, "Dload ")
	return line == "*" || strings.HasPrefix(line, "* ") || isData || isProgressHeading
}

// peekJSON gives the JSON value that starts at a column of the current line, how
// many further lines it has, and what follows it on the last. It allows for the
// mistakes of a body that was written by hand, and for one that was cut off.
func (c *wireCursor) peekJSON(column int) (value string, further int, rest string) {
	var out strings.Builder
	var nesting jsonNesting
	line := c.text()[column:]
	for {
		if end := nesting.closesAt(line); end >= 0 {
			return out.String() + line[:end], further, line[end:]
		}
		out.WriteString(line)

		next := further + 1
		for c.at+next < len(c.texts) && (c.ahead(next) == "" || isWireRemark(c.ahead(next))) {
			next++
		}
		if !nesting.goesOn(line, c.ahead(next), next > further+1) {
			return out.String(), further, ""
		}

		if nesting.inString {
			out.WriteByte(' ') // where a mail client wrapped it
		} else {
			out.WriteByte('\n')
		}
		further = next
		line = c.ahead(next)
	}
}

// jsonNesting follows brackets and strings over the lines of a value.
type jsonNesting struct {
	depth    int
	inString bool
}

// closesAt gives the offset after the value's last bracket, or -1.
func (n *jsonNesting) closesAt(line string) int {
	for i := 0; i < len(line); i++ {
		switch c := line[i]; {
		case c == '"':
			n.inString = !n.inString
		case n.inString && c == '\\':
			i++
		case n.inString:
		case c == '{' || c == '[':
			n.depth++
		case c == '}' || c == ']':
			n.depth--
			if n.depth == 0 {
				return i + 1
			}
		}
	}
	return -1
}

func (n *jsonNesting) goesOn(line, next string, afterGap bool) bool {
	switch {
	case next == "", startsHTTPMessage(unmarked(next)):
		return false
	case next[0] == '{':
		return strings.IndexByte(",[:", line[len(line)-1]) >= 0
	}
	return !afterGap || strings.IndexByte(`"}]`, next[0]) >= 0
}

// peekPage gives the markup that starts on the current line, up to the end of its
// page or else of its paragraph, and how many further lines it has.
func (c *wireCursor) peekPage() (page string, further int) {
	const maxLines = 1000
	paragraph := -1
	for ; further < maxLines && c.at+further < len(c.texts); further++ {
		line := strings.ToLower(c.ahead(further))
		if strings.Contains(line, "</html>") {
			return strings.Join(c.texts[c.at:c.at+further+1], "\n"), further
		}
		if further > 0 && (startsHTTPMessage(unmarked(c.ahead(further))) || strings.HasPrefix(line, "<!doctype")) {
			break
		}
		if line == "" && paragraph < 0 {
			paragraph = further
		}
	}

	if paragraph >= 0 {
		further = paragraph
	}
	return strings.Join(c.texts[c.at:c.at+further], "\n"), further - 1
}

func startsJSON(line string) bool {
	return strings.HasPrefix(line, "{") || strings.HasPrefix(line, "[{") || line == "[" || line == "[]"
}

func startsMarkup(line string) bool {
	return len(line) > 2 && line[0] == '<' && strings.IndexByte("<- =", line[1]) < 0
}
