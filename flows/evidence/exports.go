package evidence

import (
	"slices"
	"strings"

	"fhauth/flows/evidence/jsonstream"
	"fhauth/flows/evidence/logrecord"
	"fhauth/flows/evidence/readers"
	"fhauth/session/redact"
)

const (
	// maxUnclosed bounds the brackets that never close, each of which costs a look far ahead.
	maxUnclosed = 32

	// maxRecord is the length up to which a line among a log's lines is not looked at for an export.
	maxRecord = 2 << 10
)

// readExport reads a tool's export if one starts on the current line, and reports whether it did.
// It is streamed, so it may have any size.
func (c *cutter) readExport(l *line) bool {
	if c.readDocument(l) || c.readTable(l) {
		return true
	}

	column := c.valueStart(l)
	if column < 0 {
		return false
	}

	head, closed := c.stream.peekValue(column)
	knows := func(export readers.Export) bool { return export.Knows(head) }
	if i := slices.IndexFunc(c.exports, knows); i >= 0 {
		c.readWith(c.exports[i], l, column)
		return true
	}
	if column == 0 && c.readRecords(l, head) {
		return true
	}

	if closed {
		c.valueUntil = l.number + strings.Count(head, "\n")
	} else {
		c.unclosed++
	}
	return false
}

// valueStart gives the column of a JSON value that may be an export, or -1.
func (c *cutter) valueStart(l *line) int {
	if l.number <= c.valueUntil || c.unclosed == maxUnclosed {
		return -1
	}

	rest := c.stream.current.text[c.stream.at:]
	isInLog := !l.Time.IsZero() && (!logrecord.IsJSON(rest) || strings.HasPrefix(rest[len(l.Line):], "{"))
	if isInLog && len(l.Line) < maxRecord {
		return -1
	}

	column := strings.IndexAny(l.Line, "{[")
	if column < 0 || !logrecord.IsJSON(rest[column:]) {
		return -1
	}
	return column
}

func (c *cutter) readWith(export readers.Export, l *line, column int) {
	c.addText(l.Line[:column], l.number)
	c.flush()
	c.hasExport = true

	c.stream.skip(column)
	c.stream.readValue(func(json *jsonstream.Reader) {
		c.remarks.Fail(export.Read(json, c.output()))
		if c.remarks.Err != nil || json.Err() != nil {
			c.remarks.Fail(c.stream.close()) // where a damaged value ends is unknown
		}
	})
}

// readRecords reads a log that is a list in JSON, or one of its records that has several lines.
func (c *cutter) readRecords(l *line, head string) bool {
	if logrecord.IsIndented(head, c.Now) {
		c.stream.readValue(func(json *jsonstream.Reader) {
			compact, _ := json.Value(maxLine)
			c.addText(logrecord.AsLines(compact, c.Now), l.number)
		})
		return true
	}
	if !logrecord.HoldsList(head, c.Now) {
		return false
	}

	c.remarks.NoteForm("JSON log")
	c.stream.readValue(func(json *jsonstream.Reader) {
		for record := range logrecord.InList(json) {
			c.addText(logrecord.AsLines(record, c.Now), l.number)
		}
		if json.Err() != nil {
			c.remarks.Damage = "The log is damaged or cut off, so the rest is unknown."
		}
	})
	return true
}

// readTable reads the rest of the text as a log in CSV, if the line names its columns.
func (c *cutter) readTable(l *line) bool {
	if c.sawProse || l.kind == idle || l.kind == record {
		return false
	}

	table, ok := logrecord.TableOf(l.Line)
	if !ok {
		c.sawProse = l.Time.IsZero() && !strings.HasPrefix(l.Line, "#") && strings.TrimSpace(l.Line) != ""
		return false
	}

	c.remarks.NoteForm("CSV log")
	c.stream.skip(len(l.Line))
	c.stream.inValue.Store(true)
	c.remarks.Fail(table.Read(c.stream, func(row int, record string) {
		c.Secrets.Add(redact.Sweep(record)...) // only now does a value stand beside its column's name
		c.addText(logrecord.AsLines(record, c.Now), l.number+row)
	}))
	c.remarks.Fail(c.stream.close())
	return true
}

// addText adds lines that stand for one place in the text.
func (c *cutter) addText(content string, number int) {
	lines := classifyLines(content, c.Now)
	for i := range lines {
		lines[i].number = number
		c.add(&lines[i])
	}
}
