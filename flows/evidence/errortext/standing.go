package errortext

import (
	"strings"

	"fhauth/session/text"
)

// Standing is what shows that an error which a line names did happen.
type Standing int

// The standings, the weakest first.
const (
	Named    Standing = iota // nothing does
	Reported                 // a person says that they get it
	Shown                    // it has the shape of a program's output
)

var (
	// A status line, a status under its name, or a reply's body.
	replyData = text.Pattern(`HTTP/\d|(?i:status|code|http|response)\w*\W{1,4}[1-5]\d\d\b|^\W*[1-5]\d\d\b|` +
		`\{\s*(?:\\*["']|\w+ ?[:=]|$)|<\w+[ >]`)
	// Words that run on as a sentence does, whatever label or number stands before them.
	runningWords = text.Pattern(`(?:^|\s)\pL+,? +(?:\S+ +)?\pL+,? +(?:\S+ +)?\pL+`)
)

// StandingOf judges the error that is named on line i.
func StandingOf(lines []string, i int) Standing {
	line := clip(lines[i])
	hasTrace := i+1 < len(lines) && IsFrame(lines, i+1)
	isIntroduced := i > 0 && (IsFullError(lines[i-1]) || strings.HasSuffix(strings.TrimSpace(lines[i-1]), ":"))

	switch {
	case IsFullError(line), hasTrace, replyData().MatchString(line), isClientsWording(line):
		return Shown
	case !runningWords().MatchString(line):
		return Shown // a code or a record, with no sentence round it
	case reporting().MatchString(line):
		return Reported
	case isIntroduced && !subjectless().MatchString(line):
		return Reported
	}
	return Named
}

// isClientsWording reports a message that is known word for word as a client's.
func isClientsWording(line string) bool {
	if _, match := matchStatusFormat(line); match != nil {
		return true
	}

	symptom := FindSymptom(line)
	return symptom != nil && symptom.Voice(line) == Program
}
