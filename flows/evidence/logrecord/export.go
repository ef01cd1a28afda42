package logrecord

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"strings"

	"fhauth/session/text"
)

// Export is a form of log whose records are not its lines.
type Export struct {
	Name string
	// Lines writes each record of r as one line of JSON.
	Lines func(w *bufio.Writer, r io.Reader) error
}

const (
	sniffLength = 16 << 10
	maxKey      = 40 // bytes kept of what precedes an array, for its name
)

var recordList = text.Pattern(
	`"(?i:hits|events|logEvents|results|values?|entries|records|logs|items|rows|data|messages)"\s*:\s*\[`)

// ExportOf recognises an export by its start.
func ExportOf(head string) (Export, bool) {
	head = strings.TrimSpace(head[:min(len(head), sniffLength)])
	if !IsJSON(head) {
		return tableOf(head)
	}

	first := head[:valueLength(head)]
	isOneOfManyLines := len(first) < len(head) && !strings.Contains(first, "\n") && head[0] == '{'
	isList := head[0] == '[' || recordList().MatchString(first)
	isIndented := len(first) < len(head) && IsJSON(strings.TrimSpace(head[len(first):]))
	return Export{Name: "JSON log", Lines: splitJSON}, !isOneOfManyLines && (isList || isIndented)
}

// jsonSplitter finds the records in JSON: the elements of a list of them at any
// depth, or else each value at the top.
type jsonSplitter struct {
	nesting
	w         *bufio.Writer
	listDepth int    // inside a list of records; otherwise 0
	hadList   bool   // the value at the top is only a wrapper
	outside   []byte // of the value at the top, what is in no list
}

func splitJSON(w *bufio.Writer, r io.Reader) error {
	s := jsonSplitter{w: w}
	_, err := io.Copy(&s, r)
	return err
}

func (s *jsonSplitter) Write(data []byte) (int, error) {
	for _, c := range data {
		if c == '\n' || c == '\r' {
			c = ' '
		}
		s.step(c)
		if s.listDepth > 0 {
			s.writeInList(c)
		} else {
			s.writeOutside(c)
		}
	}
	_, err := s.w.Write(nil) // the writer keeps its first error
	return len(data), err
}

func (s *jsonSplitter) writeInList(c byte) {
	endsRecord := !s.inString && s.depth == s.listDepth && c == ','
	if s.depth < s.listDepth {
		s.listDepth = 0
		endsRecord = true
	}
	if endsRecord {
		c = '\n'
	}
	_ = s.w.WriteByte(c)
}

func (s *jsonSplitter) writeOutside(c byte) {
	if len(s.outside) >= maxLine {
		s.outside = append(s.outside[:0], s.outside[len(s.outside)-maxKey:]...)
	}
	s.outside = append(s.outside, c)

	switch {
	case s.inString:
	case c == '[' && (s.depth == 1 || s.endsInListName()):
		s.listDepth = s.depth
		s.hadList = true
		s.outside = s.outside[:0]
	case c == '}' && s.depth == 0:
		if !s.hadList {
			_, _ = s.w.Write(append(s.outside, '\n'))
		}
		s.hadList = false
		s.outside = s.outside[:0]
	}
}

func (s *jsonSplitter) endsInListName() bool {
	tail := s.outside[max(len(s.outside)-maxKey, 0):]
	tail = tail[bytes.LastIndexByte(tail[:len(tail)-1], '[')+1:]
	return recordList().Match(tail)
}

// tableOf recognises a row of column names, of which one says what happened.
func tableOf(head string) (Export, bool) {
	header, _, _ := strings.Cut(head, "\n")
	if _, fields, ok := strings.Cut(head, "#Fields: "); ok && head[0] == '#' { // W3C, as IIS writes it
		header, _, _ = strings.Cut(fields, "\n")
		return table{delimiter: ' ', names: strings.Fields(header)}.export(), true
	}

	for _, delimiter := range ",\t;|" {
		names, _ := table{delimiter: delimiter}.reader(strings.NewReader(header)).Read()
		if namesLogColumns(names) {
			return table{delimiter: delimiter}.export(), true
		}
	}
	return Export{}, false
}

func namesLogColumns(names []string) bool {
	known, telling := 0, false
	for _, name := range names {
		if strings.ContainsAny(name, `=:"{`) {
			return false
		}
		f := fieldNamed(name)
		if f != otherField {
			known++
		}
		telling = telling || f == messageField || f == statusField || f == urlField
	}
	return known >= 2 && telling
}

type table struct {
	delimiter rune
	names     []string // if the first row does not give them
}

func (t table) export() Export { return Export{Name: "CSV log", Lines: t.lines} }

func (t table) reader(r io.Reader) *csv.Reader {
	rows := csv.NewReader(r)
	rows.Comma = t.delimiter
	rows.Comment = '#'
	rows.FieldsPerRecord = -1
	rows.LazyQuotes = true
	return rows
}

func (t table) lines(w *bufio.Writer, r io.Reader) error {
	limited := &io.LimitedReader{R: r}
	rows := t.reader(limited)
	for {
		limited.N = maxLine // a quote that is never closed would take in the whole file
		row, err := rows.Read()
		switch {
		case limited.N == 0:
			return errors.New("a row of the CSV file is longer than the limit of 2 MiB; export it again, or as JSON")
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case t.names == nil:
			t.names = row
		default:
			if _, err := w.Write(t.object(row)); err != nil {
				return err
			}
		}
	}
}

func (t table) object(row []string) []byte {
	row = row[:min(len(row), len(t.names))]
	if len(row) > 1 && t.splitsTime() {
		row[0] += " " + row[1]
	}

	line := []byte{'{'}
	for i, value := range row {
		if i > 0 {
			line = append(line, ',')
		}
		line = append(appendQuoted(line, t.names[i]), ':')
		line = appendQuoted(line, strings.TrimSpace(value))
	}
	return append(line, '}', '\n')
}

func (t table) splitsTime() bool {
	return strings.EqualFold(t.names[0], "date") && strings.EqualFold(t.names[1], "time")
}

func appendQuoted(line []byte, s string) []byte {
	quoted, _ := json.Marshal(s) //nolint:errchkjson // a string always encodes
	return append(line, quoted...)
}
