package evidence

import (
	"net/http"
	"slices"
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/errortext"
	"fhauth/flows/evidence/logrecord"
)

// readLogRecords reads the records of a log that is small enough to hold.
func readLogRecords(d *document) {
	if d.readLogExport() {
		return
	}

	l := d.newLogReader(func(line int, item capture.Item) { d.add(line, item) })
	l.accepts = d.takeLogExchange
	for i, line := range d.lines {
		if d.taken[i] {
			l.setAsideLast() // an answer after a wire log is that log's
			continue
		}

		record := logrecord.Parse(line.Raw, d.now)
		continues := l.hasLast && l.last.lines[len(l.last.lines)-1] == i-1
		if record.IsEmpty() || (!looksLogged(&record) && !continues) {
			continue
		}
		if record.Time.IsZero() && !record.TimeUnread {
			record.Time = line.Time
			record.Zoned = line.Zoned
		}

		// A token in no exchange is left for readTokens.
		e := &logExchange{Record: record, lines: []int{i}}
		if looksLogged(&record) && (record.URL != "" || record.Status != 0) {
			l.add(e)
		} else {
			l.addPart(e)
		}
	}
	d.err = l.finish()
}

// addPart takes a line only if it says more of an exchange that has begun.
func (l *logReader) addPart(e *logExchange) {
	if (l.hasLast && l.continuesLast(e)) || l.waiting[e.ID] != nil {
		l.add(e)
	}
}

// looksLogged tells a record from source code or prose that names a request.
func looksLogged(r *logrecord.Record) bool {
	if !r.Time.IsZero() || r.TimeUnread {
		return true
	}
	isWhole := r.URL != "" && r.Status != 0 && !r.Dump
	return isWhole && (r.Method != "" || logrecord.IsJSON(r.Line))
}

// takeLogExchange takes an exchange's lines, unless the readers that follow would make more of them.
func (d *document) takeLogExchange(e *logExchange) bool {
	inJSON := logrecord.IsJSON(d.lines[e.lines[0]].Text)
	isPlain := (e.Method != "" || inJSON) && e.Status != 0
	isTokenUse := e.HasToken() && (e.Method != "" || e.Status != 0)
	isBareAlarm := !inJSON && e.Status == 0 && e.IsAlarm()
	switch {
	case e.URL == "" && !logConcernsFinHub(&e.Record):
		return false
	case !inJSON && d.isClientError(e):
		return false
	case e.Structured && !isBareAlarm:
	case !isPlain && !isTokenUse, d.hasDumpNear(e):
		return false
	}

	for _, line := range e.lines {
		d.take(line, line+1)
	}
	return true
}

// isClientError reports a refusal in a client's own words, which also tell what client it is.
func (d *document) isClientError(e *logExchange) bool {
	if e.HasToken() || e.Status < http.StatusBadRequest || !strings.Contains(e.URL, "://") {
		return false
	}
	isWorded := strings.Contains(e.Line, "Exception") || strings.Contains(strings.ToLower(e.Line), "client error")
	return (isWorded || e.Time.IsZero()) && errortext.FindRefusal(d.lines[e.lines[0]].Text) != nil
}

// hasDumpNear reports headers or a body on lines of their own, which belong with the request.
func (d *document) hasDumpNear(e *logExchange) bool {
	const reach, maxLooked = 3, 2000
	first := max(e.lines[0]-reach, 0)
	end := min(e.lines[len(e.lines)-1]+reach+1, e.lines[0]+reach*reach, len(d.lines))
	for i := first; i < end; i++ {
		line := d.lines[i].Text
		line = strings.ToLower(line[:min(len(line), maxLooked)])
		holds := func(sign string) bool { return strings.Contains(line, sign) }
		isDump := slices.ContainsFunc([]string{"x-tenant-id", "content-type", `password"`, "password'"}, holds)
		if isDump && !d.taken[i] && !holds("/api/v2") {
			return true
		}
	}
	return false
}

// readLogExport reads a text that is a CSV file, a JSON array or a search result, and reports whether it was.
func (d *document) readLogExport() bool {
	export, ok := logrecord.ExportOf(d.content)
	if !ok || slices.Contains(d.taken, true) {
		return false
	}

	var items []capture.Item
	trial := scanner{now: d.now}
	reader := trial.newLogReader(func(_ int, item capture.Item) { items = append(items, item) })
	err := reader.stream(strings.NewReader(d.content))
	isLogged := func(item capture.Item) bool {
		isTimed := !item.Sent.IsZero() || item.Seen.TimeUnread
		return isTimed || (item.HasRequest() && item.HasAnswer())
	}
	isAllSkipped := len(items) == 0 && trial.Skipped >= 2
	isLog := isAllSkipped || slices.ContainsFunc(items, isLogged)
	if err != nil || !isLog {
		return false
	}

	d.form(export.Name)
	d.Skipped += trial.Skipped
	for _, note := range trial.Notes {
		d.note(note)
	}
	for _, what := range trial.Unread {
		d.unread(what)
	}
	for _, item := range items {
		d.add(0, item)
	}
	d.take(0, len(d.lines))
	return true
}
