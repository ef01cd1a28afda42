package evidence

import (
	"net/http"
	"slices"
	"strings"
	"time"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/decode"
	"fhauth/flows/evidence/logrecord"
	"fhauth/flows/finhub"
)

const (
	maxLogExcerpts = 40
	maxLogAlarms   = 2000    // of different wording, that are looked at
	logExcerptSide = 8 << 10 // bytes before and after an alarm
)

// logExcerpts keeps the text around a streamed log's failures for the text
// readers, which know tracebacks, wire logs and TLS errors.
type logExcerpts struct {
	*logReader
	seen   map[uint64]bool
	texts  []string
	missed bool
}

func (x *logExcerpts) keep(block *logrecord.Block) {
	covered := 0
	for _, at := range block.Alarms {
		wording := logWording(block.Text[at:])
		if at < covered || x.seen[wording] {
			continue
		}
		if len(x.texts) == maxLogExcerpts || len(x.seen) == maxLogAlarms {
			x.missed = true
			return
		}
		x.seen[wording] = true

		start := strings.LastIndexByte(block.Text[:max(at-logExcerptSide, 0)], '\n') + 1
		end := min(at+logExcerptSide, len(block.Text))
		end += max(strings.IndexByte(block.Text[end:], '\n'), 0)
		excerpt := x.withoutRecords(block.Text[start:end])
		if strings.Contains(excerpt, "/api/v2") || namesFinHub(excerpt) {
			x.texts = append(x.texts, excerpt)
			covered = at + logExcerptSide/2
		}
	}
}

// logWording is the same for lines that differ only in their numbers and IDs.
func logWording(rest string) (hash uint64) {
	const compared, prime = 600, 1099511628211
	for i := 0; i < min(len(rest), compared) && rest[i] != '\n'; i++ {
		if rest[i] > 'f' { // no hexadecimal digit
			hash = (hash ^ uint64(rest[i])) * prime
		}
	}
	return hash
}

// withoutRecords drops the lines that were read in full, and unwraps messages that are in JSON.
func (x *logExcerpts) withoutRecords(excerpt string) string {
	var kept strings.Builder
	for line := range strings.Lines(excerpt) {
		record := logrecord.Parse(line, x.now)
		switch {
		case record.Structured || (record.Method != "" && record.Status != 0):
		case !logrecord.IsJSON(line) || record.Time.IsZero():
			kept.WriteString(line)
		default:
			sentences := strings.Join(logrecord.Sentences(line, x.now), "\n")
			kept.WriteString(record.Time.Format(time.RFC3339) + " " + sentences + "\n")
		}
	}
	return kept.String()
}

// read adds the failures in the excerpts, unless a record has said as much.
func (x *logExcerpts) read() {
	if x.missed {
		x.unread("The log holds too many kinds of error. The text around the later ones was not read.")
	}

	for _, excerpt := range x.texts {
		d := (&scanner{now: x.now}).newDocument(decode.Text(excerpt))
		for i, read := range excerptReaders {
			d.reader = i
			read(d)
		}
		d.found = slices.DeleteFunc(d.found, (*found).isDoubtful)

		for _, item := range d.items() {
			if x.isNewFailure(&item) {
				x.groups.failures[logFailureOf(&item)] = true
				x.groups.start(&logExchange{}, item)
			}
		}
	}
}

func (x *logExcerpts) isNewFailure(item *capture.Item) bool {
	refused := item.Response != nil && item.Response.Status >= http.StatusBadRequest
	record := logrecord.Record{URL: item.Request.URL}
	switch {
	case item.Failure != nil:
		return record.URL == "" || logConcernsFinHub(&record)
	case !refused || record.URL == "" || !logConcernsFinHub(&record):
		return false
	}

	saysMore := len(item.Request.Headers) > 0 || len(item.Response.Body) > 0
	return saysMore || !x.groups.failures[logFailureOf(item)]
}

func logFailureOf(item *capture.Item) logFailure {
	failure := logFailure{shape: logrecord.Shape(finhub.APIPath(item.Request.URL))}
	if item.Response != nil {
		failure.status = item.Response.Status
	}
	return failure
}
