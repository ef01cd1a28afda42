package logrecord

import (
	"iter"
	"strconv"
	"strings"
	"time"

	"fhauth/flows/evidence/jsonstream"
	"fhauth/session/token"
)

const (
	maxRecord    = 2 * token.MaxSize
	maxListDepth = 8
)

// isListName reports a name under which a search or a log service lists its records.
func isListName(name string) bool {
	switch strings.ToLower(name) {
	case "hits", "events", "logevents", "results", "value", "values", "entries", "records", "logs", "items", "rows",
		"data", "messages":
		return true
	}
	return false
}

// InList yields the records of the next value, each on one line: its elements, or those of the lists within it.
func InList(json *jsonstream.Reader) iter.Seq[string] {
	return func(yield func(string) bool) { walkLists(json, true, 0, yield) }
}

// walkLists reports false once yield has had enough.
func walkLists(json *jsonstream.Reader, isList bool, depth int, yield func(string) bool) bool {
	switch next := json.Peek(); {
	case depth == maxListDepth:
	case next == '{':
		for name := range json.Members() {
			if !walkLists(json, isListName(name), depth+1, yield) {
				return false
			}
		}
	case next == '[' && isList:
		for range json.Elements() {
			if record, _ := json.Value(maxRecord); !yield(record) {
				return false
			}
		}
	case next == '[':
		for range json.Elements() {
			if !walkLists(json, false, depth+1, yield) {
				return false
			}
		}
	}
	return true
}

// HoldsList tells a list of log records, by its start, from a reply that lists something else.
func HoldsList(head string, now time.Time) bool {
	parser := NewParser(now)
	for element := range InList(jsonstream.FromString(head)) {
		record := parser.Parse(element)
		if record.IsWhole() || (!record.Time.IsZero() && record.hasMessage) {
			return true
		}
	}
	return false
}

// IsIndented reports one log record that is spread over several lines.
func IsIndented(value string, now time.Time) bool {
	if !strings.HasPrefix(value, "{") || !strings.Contains(value, "\n") || HoldsList(value, now) {
		return false
	}

	record := NewParser(now).Parse(value)
	return record.hasLevel && !record.Time.IsZero()
}

// AsLines writes a record of an export as a log would have. One whose message is not about
// a request of its own gives just its time and that message, which may be a line of another form.
func AsLines(record string, now time.Time) string {
	var sentences []string
	parser := NewParser(now)
	parser.sentences = &sentences
	parsed := parser.Parse(record)

	isRequest := parsed.Structured || (parsed.Method != "" && parsed.Status != 0)
	message := strings.Join(sentences, "\n")
	hasStatusField := parsed.Status != 0 && !strings.Contains(message, strconv.Itoa(parsed.Status))
	if isRequest || hasStatusField || parsed.HasToken() || parsed.Time.IsZero() || len(sentences) == 0 {
		return record + "\n"
	}
	return parsed.Time.Format(time.RFC3339Nano) + " " + message + "\n"
}
