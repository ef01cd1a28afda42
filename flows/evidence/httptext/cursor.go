// Package httptext finds the pieces of HTTP messages in lines of text, where nothing
// marks their end. The readers of whole messages and of lone bodies share it.
package httptext

import (
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/readers"
	"fhauth/flows/transport"
	"fhauth/session/text"
)

// curl's progress meter has no line end of its own, so a trace's line may follow it.
var curlProgress = text.Pattern(`^[\d.kMG ]{20,}(?:[-\d:]{7,8} +){3}[\d.]+?[kMG]?` +
	`(?:\d\d:\d\d:\d\d\.\d{6} |$|([^\d.kMG]))`)

// Cursor is a place in a text's lines, which it gives without indentation. A
// line that an earlier reader took is empty.
type Cursor struct {
	Texts []string
	At    int
}

// NewCursor starts at the first line.
func NewCursor(p *readers.Pass) Cursor {
	texts := make([]string, len(p.Lines))
	for i, line := range p.Lines {
		if p.Used(i) {
			continue
		}
		texts[i] = line.Text
		if strings.Contains(line.Text, ":--") || strings.Contains(line.Text, " 0:0") {
			texts[i] = curlProgress().ReplaceAllString(line.Text, "$1")
		}
		texts[i] = strings.TrimSpace(texts[i])
	}
	return Cursor{Texts: texts}
}

// AtEnd reports that the last line has been passed.
func (c *Cursor) AtEnd() bool { return c.At >= len(c.Texts) }

// Text is the current line.
func (c *Cursor) Text() string { return c.Ahead(0) }

// Ahead is a line below the current one, or empty past the end.
func (c *Cursor) Ahead(lines int) string {
	if c.At+lines >= len(c.Texts) {
		return ""
	}
	return c.Texts[c.At+lines]
}

// SkipBlankLines moves to the next line with text.
func (c *Cursor) SkipBlankLines() {
	for !c.AtEnd() && c.Text() == "" {
		c.At++
	}
}

// Unmarked takes off the mark of direction that curl -v puts before a line.
func Unmarked(line string) string {
	if rest := strings.TrimLeft(line, "<>"); rest == "" || rest[0] == ' ' {
		return strings.TrimLeft(rest, "> ")
	}
	return line
}

// IsCurlRemark reports what curl -v prints among the lines of an exchange.
func IsCurlRemark(line string) bool {
	isData := (strings.HasPrefix(line, "{ [") || strings.HasPrefix(line, "} [")) && strings.HasSuffix(line, "data]")
	isProgressHeading := strings.HasPrefix(line, "% Total") || strings.HasPrefix(line, "Dload ")
	return line == "*" || strings.HasPrefix(line, "* ") || isData || isProgressHeading
}

// PeekJSON gives the JSON value that starts at a column of the current line, how
// many further lines it has, and what follows it on the last. It allows for the
// mistakes of a body that was written by hand, and for one that was cut off.
func (c *Cursor) PeekJSON(column int) (value string, further int, rest string) {
	var out strings.Builder
	var nesting text.Nesting
	line := c.Text()[column:]
	for {
		if end, closed := nesting.Feed(line); closed {
			return out.String() + line[:end], further, line[end:]
		}
		out.WriteString(line)

		next := further + 1
		for c.At+next < len(c.Texts) && (c.Ahead(next) == "" || IsCurlRemark(c.Ahead(next))) {
			next++
		}
		if !valueGoesOn(line, c.Ahead(next), next > further+1) {
			return out.String(), further, ""
		}

		if nesting.InString {
			out.WriteByte(' ') // where a mail client wrapped it
		} else {
			out.WriteByte('\n')
		}
		further = next
		line = c.Ahead(next)
	}
}

// valueGoesOn reports that the next line with text is more of a JSON value.
func valueGoesOn(line, next string, afterGap bool) bool {
	switch {
	case next == "", StartsMessage(Unmarked(next)):
		return false
	case next[0] == '{':
		return strings.IndexByte(",[:", line[len(line)-1]) >= 0
	}
	return !afterGap || strings.IndexByte(`"}]`, next[0]) >= 0
}

// PeekPage gives the markup that starts on the current line, up to the end of its
// page or else of its paragraph, and how many further lines it has.
func (c *Cursor) PeekPage() (page string, further int) {
	const maxLines = 1000
	paragraph := -1
	for ; further < maxLines && c.At+further < len(c.Texts); further++ {
		line := strings.ToLower(c.Ahead(further))
		if strings.Contains(line, "</html>") {
			return strings.Join(c.Texts[c.At:c.At+further+1], "\n"), further
		}
		if further > 0 && (StartsMessage(Unmarked(c.Ahead(further))) || strings.HasPrefix(line, "<!doctype")) {
			break
		}
		if line == "" && paragraph < 0 {
			paragraph = further
		}
	}

	if paragraph >= 0 {
		further = paragraph
	}
	return strings.Join(c.Texts[c.At:c.At+further], "\n"), further - 1
}

// StartsJSON reports a line that opens an object or a list.
func StartsJSON(line string) bool {
	return strings.HasPrefix(line, "{") || strings.HasPrefix(line, "[{") || line == "[" || line == "[]"
}

// StartsMarkup reports a line that opens a tag.
func StartsMarkup(line string) bool {
	return len(line) > 2 && line[0] == '<' && strings.IndexByte("<- =", line[1]) < 0
}

// StartsMessage reports a line that starts as a request or a response does.
func StartsMessage(data string) bool {
	first, _, _ := strings.Cut(data, " ")
	return strings.HasPrefix(first, "HTTP/") || transport.IsMethod(first)
}

// IsLogRecord tells a JSON logger's record from a body.
func IsLogRecord(value string) bool {
	return gjson.Get(value, `[level,time,ts,severity,msg,\@timestamp,\@t]`).Raw != "[]" && strings.HasPrefix(value, "{")
}
