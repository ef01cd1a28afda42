package logs

import (
	"net/http"
	"slices"
	"strconv"
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/errortext"
	"fhauth/flows/evidence/logrecord"
	"fhauth/flows/evidence/readers"
)

// Read reads the records in an excerpt.
func Read(p *readers.Pass) {
	l := newLog(&p.Remarks, func(line int, item capture.Item) { p.Add(line, item) })
	l.pass = p
	l.groups.handOn = p.HandOn
	defer l.Flush()

	parser := logrecord.NewParser(p.Now)
	for i, line := range p.Lines {
		if p.Used(i) {
			l.setAsideLast() // an answer after a wire log is that log's
			continue
		}

		record := parser.Parse(line.Raw)
		if dump := line.QuotedDump(); dump != "" && !hasOwnStatus(&record, dump) {
			l.setAsideLast()
			p.NoteForm("log")
			p.HandOn(i, dump)
			p.Use(i, i+1)
			continue
		}

		continues := l.hasLast && l.last.lines[len(l.last.lines)-1] == i-1
		if record.IsEmpty() || (!record.LooksLogged() && !continues) {
			continue
		}
		if record.Time.IsZero() && !record.TimeUnread {
			record.Time = line.Time
			record.Zoned = line.Zoned
		}

		// A token in no exchange is left for the reader of tokens.
		e := &exchange{Record: record, lines: []int{i}}
		if record.LooksLogged() && (record.URL != "" || record.Status != 0) {
			l.add(e)
		} else {
			l.addPart(e)
		}
	}
}

// hasOwnStatus reports a record that has a status beside the dump in its message.
func hasOwnStatus(record *logrecord.Record, dump string) bool {
	return record.Status != 0 && !strings.Contains(dump, " "+strconv.Itoa(record.Status))
}

// addPart takes a line only if it says more of an exchange that has begun.
func (l *Log) addPart(e *exchange) {
	if (l.hasLast && l.continuesLast(e)) || l.waiting[e.ID] != nil {
		l.add(e)
	}
}

// claim says who reads an exchange's lines.
type claim int

const (
	ownLines    claim = iota
	sharedLines       // the record counts, and the readers that follow may add a dump to it
	othersLines
)

// claimLines uses an exchange's lines, unless the readers that follow would make more of them.
func claimLines(p *readers.Pass, e *exchange) claim {
	inJSON := logrecord.IsJSON(p.Lines[e.lines[0]].Text)
	isPlain := (e.Method != "" || inJSON) && e.Status != 0
	isTokenUse := e.HasToken() && (e.Method != "" || e.Status != 0)
	isBareAlarm := !inJSON && e.IsAlarm()
	switch {
	case e.URL == "" && !IsJudged(&e.Record):
		return othersLines
	case !inJSON && isClientError(p, e):
		return othersLines
	case e.Structured && !isBareAlarm:
	case !isPlain && !isTokenUse:
		return othersLines
	case hasDumpNear(p, e):
		return sharedLines
	}

	for _, line := range e.lines {
		p.Use(line, line+1)
	}
	return ownLines
}

// isClientError reports a refusal in a client's own words, which also tell what client it is.
func isClientError(p *readers.Pass, e *exchange) bool {
	if e.HasToken() || e.Status < http.StatusBadRequest || !strings.Contains(e.URL, "://") {
		return false
	}
	isWorded := strings.Contains(e.Line, "Exception") || strings.Contains(strings.ToLower(e.Line), "client error")
	return (isWorded || e.Time.IsZero()) && errortext.FindRefusal(p.Lines[e.lines[0]].Text) != nil
}

// hasDumpNear reports headers or a body on lines of their own, which belong with the request.
func hasDumpNear(p *readers.Pass, e *exchange) bool {
	const reach, maxLooked = 3, 2000
	first := max(e.lines[0]-reach, 0)
	end := min(e.lines[len(e.lines)-1]+reach+1, e.lines[0]+reach*reach, len(p.Lines))
	for i := first; i < end; i++ {
		line := p.Lines[i].Text
		line = strings.ToLower(line[:min(len(line), maxLooked)])
		holds := func(sign string) bool { return strings.Contains(line, sign) }
		isDump := slices.ContainsFunc([]string{"x-tenant-id", "content-type", `password"`, "password'"}, holds)
		if isDump && !p.Used(i) && !holds("/api/v2") {
			return true
		}
	}
	return false
}
