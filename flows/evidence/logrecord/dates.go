package logrecord

import (
	"slices"
	"strconv"

	"fhauth/session/text"
)

// maxUndecided bounds the rows that wait for one whose date shows which part is the day.
const maxUndecided = 5000

var slashedDate = text.Pattern(`^(\d\d?)[/-](\d\d?)[/-](\d{4})\b`)

// dateOrder rewrites a table's dates, such as 03/12/2026, once a row has shown how they are meant.
type dateOrder struct {
	layout  string // for Expand; empty while the order is unknown
	waiting []row
	bytes   int
}

type row struct {
	line  int
	cells []string
}

// add takes the next row, and gives those that need wait no longer.
func (d *dateOrder) add(next row) []row {
	hasDate := slices.ContainsFunc(next.cells, slashedDate().MatchString)
	for _, cell := range next.cells {
		d.learn(cell)
		d.bytes += len(cell)
	}

	mustWait := d.layout == "" && (hasDate || len(d.waiting) > 0)
	d.waiting = append(d.waiting, next)
	if mustWait && len(d.waiting) < maxUndecided && d.bytes < maxRecord {
		return nil
	}
	return d.flush()
}

func (d *dateOrder) learn(cell string) {
	const months = 12
	match := slashedDate().FindStringSubmatch(cell)
	if match == nil || d.layout != "" {
		return
	}

	if first, _ := strconv.Atoi(match[1]); first > months {
		d.layout = "$3-$2-$1"
	} else if second, _ := strconv.Atoi(match[2]); second > months {
		d.layout = "$3-$1-$2"
	}
}

func (d *dateOrder) flush() []row {
	rows := d.waiting
	d.waiting = nil
	d.bytes = 0
	if d.layout == "" {
		return rows
	}

	for _, r := range rows {
		for i, cell := range r.cells {
			r.cells[i] = slashedDate().ReplaceAllString(cell, d.layout)
		}
	}
	return rows
}
