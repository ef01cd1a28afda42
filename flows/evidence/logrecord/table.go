package logrecord

import (
	"encoding/csv"
	"errors"
	"io"
	"strings"

	"fhauth/session/text"
)

// Table is a log whose records are rows: CSV with any delimiter, or W3C's form, as IIS writes it.
type Table struct {
	delimiter rune
	names     []string
}

// TableOf recognises a row of column names, of which one says what happened.
func TableOf(header string) (Table, bool) {
	if fields, ok := strings.CutPrefix(header, "#Fields: "); ok {
		return Table{delimiter: ' ', names: strings.Fields(fields)}, true
	}

	for _, delimiter := range ",\t;|" {
		if !strings.ContainsRune(header, delimiter) || strings.ContainsAny(header, "=:{") {
			continue
		}

		t := Table{delimiter: delimiter}
		t.names, _ = t.reader(strings.NewReader(header)).Read()
		if namesLogColumns(t.names) {
			return t, true
		}
	}
	return Table{}, false
}

func namesLogColumns(names []string) bool {
	known, telling := 0, false
	for _, name := range names {
		f := fieldNamed(name)
		if f != otherField {
			known++
		}
		telling = telling || f == messageField || f == statusField || f == urlField
	}
	return known >= 2 && telling
}

func (t Table) reader(r io.Reader) *csv.Reader {
	rows := csv.NewReader(r)
	rows.Comma = t.delimiter
	rows.Comment = '#'
	rows.FieldsPerRecord = -1
	rows.LazyQuotes = true
	return rows
}

// Read gives each row below the names as a record in JSON, with the line of r that it starts on.
func (t Table) Read(r io.Reader, use func(line int, record string)) error {
	limited := &io.LimitedReader{R: r}
	rows := t.reader(limited)

	var dates dateOrder
	useAll := func(ready []row) {
		for _, r := range ready {
			use(r.line, t.record(r.cells))
		}
	}
	defer func() { useAll(dates.flush()) }()

	for {
		limited.N = maxRecord // a quote that is never closed would take in the whole file
		cells, err := rows.Read()
		switch {
		case limited.N == 0:
			return errors.New("a row of the CSV file is longer than the limit of 2 MiB; export it again, or as JSON")
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}

		line, _ := rows.FieldPos(0)
		useAll(dates.add(row{line, cells}))
	}
}

func (t Table) record(row []string) string {
	if len(row) == 1 {
		return row[0] // words below the table
	}

	row = row[:min(len(row), len(t.names))]
	if len(row) > 1 && strings.EqualFold(t.names[0], "date") && strings.EqualFold(t.names[1], "time") {
		row[0] += " " + row[1]
	}

	members := make([]string, len(row))
	for i, value := range row {
		members[i] = text.QuoteJSON(t.names[i]) + ":" + text.QuoteJSON(strings.TrimSpace(value))
	}
	return "{" + strings.Join(members, ",") + "}"
}
