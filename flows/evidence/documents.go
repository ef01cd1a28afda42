package evidence

import (
	"slices"
	"strings"

	"fhauth/flows/evidence/asjson"
	"fhauth/flows/evidence/jsonstream"
	"fhauth/flows/evidence/readers"
	"fhauth/session/redact"
)

// maxDocument bounds what is held of a document that cannot be streamed. The rest is read as text.
const maxDocument = 8 << 20

// readDocument reads an export in another notation than JSON, if one starts on the current line.
// It reports whether it took any lines.
func (c *cutter) readDocument(first *line) bool {
	starts := func(notation asjson.Notation) bool { return notation.Starts(first.Line) }
	i := slices.IndexFunc(asjson.Notations, starts)
	if i < 0 || first.number <= c.documentUntil {
		return false
	}

	notation := asjson.Notations[i]
	if head := c.stream.peekLines(notation.Holds); !notation.Promises(head) {
		c.documentUntil = first.number + strings.Count(head, "\n") - 1
		return false
	}

	lines, document := c.stream.takeLines(notation.Holds, maxDocument)
	converted := notation.Convert(document)
	known := slices.IndexFunc(c.exports, func(export readers.Export) bool { return export.Knows(converted) })
	if known < 0 {
		listsRequests := strings.Contains(document, "- request:") || strings.Contains(document, "- url:")
		if converted == "" && listsRequests {
			c.remarks.NoteUnread("The YAML is damaged or cut off, so it was read only as text.")
		}
		for _, l := range lines {
			c.add(l)
		}
		return true
	}

	c.flush()
	c.hasExport = true
	c.checkDocument(lines)
	c.Secrets.Add(redact.Sweep(converted)...) // a folded or encoded secret shows only now
	c.remarks.Fail(c.exports[known].Read(jsonstream.FromString(converted), c.output()))
	return true
}

// readInnerText reads a text that an export holds.
func (s *scanner) readInnerText(content string) {
	if s.nesting == maxNesting {
		s.remarks.NoteUnread("Some text is nested too deep inside other text.")
		return
	}

	outer, excerptStart := s.ledger, s.excerptStart
	s.ledger = outer.Inner()
	s.nesting++
	s.cut(strings.NewReader(content), false)
	s.nesting--

	s.unaccounted = append(s.unaccounted, s.ledger.Unread("the text that the document holds")...)
	s.remarks.HasOtherFailure = s.remarks.HasOtherFailure || s.ledger.HasOtherFailure()
	s.ledger, s.excerptStart = outer, excerptStart
}

// peekLines gives the current line and those after it that belong with it, as far as they are near.
func (s *stream) peekLines(belongs func(string) bool) string {
	near := s.current.text[s.at:]
	length := lengthOfRun(near, belongs)
	if length == len(near) && s.peekBlock() != nil {
		near += s.ahead.text
		length = lengthOfRun(near, belongs)
	}
	return near[:length]
}

func lengthOfRun(content string, belongs func(string) bool) (length int) {
	for line := range strings.Lines(content) {
		if length > 0 && !belongs(line) {
			break
		}
		length += len(line)
	}
	return length
}

// takeLines passes the current line and those that belong with it, up to a limit in bytes.
func (s *stream) takeLines(belongs func(string) bool, limit int) (lines []*line, content string) {
	var taken strings.Builder
	for l := s.peekLine(); l != nil && taken.Len() < limit; l = s.peekLine() {
		if len(lines) > 0 && !belongs(l.Line) {
			break
		}
		s.skip(len(l.Line))
		lines = append(lines, l)
		taken.WriteString(l.Line)
	}
	return lines, taken.String()
}
