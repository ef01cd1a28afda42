package errortext

import (
	"strings"

	"fhauth/session/text"
)

// maxWrapped is the number of lines over which PowerShell may wrap one message.
const maxWrapped = 40

var (
	pythonFrame = text.Pattern(`^\s*File ".*", line \d+`)
	stackFrame  = text.Pattern(`^\s*(?:at \S+.*[()\d]\s*\{?$|at \S+\(.*\)|#\d+ [/{\[A-Z]|from \S+:\d+:in |\+ )`)
	cmdlet      = text.Pattern(`^(?:Invoke-(?:RestMethod|WebRequest)|irm|iwr|curl |wget ) ?:(?: |$)`)
	// PowerShell 7 quotes the statement in a gutter, underlines it, and goes on with the message.
	quotedStatement = text.Pattern(`^\s*(?:Line \||\d+ \||\|\s*~+\s*$)`)
	scriptPosition  = text.Pattern(`^\s*(?:At (?:line:|\S.*:\d+ char:)|\+ )`)
)

// IsFrame reports that a line is a stack frame, or the source code that one quotes.
func IsFrame(lines []string, i int) bool {
	line := lines[i]
	trimmed := strings.TrimSpace(line)
	if trimmed == "" {
		return false
	}

	isIndented := line[0] == ' ' || line[0] == '\t'
	followsFrame := i > 0 && isIndented && isPythonFrame(lines[i-1])
	if followsFrame && indent(line) > indent(lines[i-1]) {
		return true
	}
	if isUnderline(line) || (i+1 < len(lines) && isUnderline(lines[i+1])) {
		return true
	}
	return isPythonFrame(line) || (strings.IndexByte("a#f+", trimmed[0]) >= 0 && stackFrame().MatchString(clip(line)))
}

func isUnderline(line string) bool {
	return strings.Contains(line, "^") && strings.Trim(line, " \t^~") == ""
}

func isPythonFrame(line string) bool {
	return strings.Contains(line, `File "`) && pythonFrame().MatchString(clip(line))
}

func indent(line string) int { return len(line) - len(strings.TrimLeft(line, " \t")) }

// PowerShellError gives the message of the error record that starts the lines, which
// the console wrapped, and how many lines it has: 0 if there is no such record.
func PowerShellError(lines []string) (message string, length int) {
	first := strings.TrimSpace(lines[0])
	if first == "" || strings.IndexByte("Iicw", first[0]) < 0 || !cmdlet().MatchString(clip(first)) {
		return "", 0
	}

	var joined strings.Builder
	joined.WriteString(lines[0])
	for length = 1; length < min(len(lines), maxWrapped); length++ {
		line := lines[length]
		trimmed := strings.TrimSpace(line)
		isOver := trimmed == "" || scriptPosition().MatchString(line) || cmdlet().MatchString(trimmed)
		inGutter, hasGutter := strings.CutPrefix(trimmed, "|")
		switch {
		case isOver:
			return joined.String(), length
		case quotedStatement().MatchString(line):
		case hasGutter:
			joined.WriteString(inGutter)
		case breaksBetweenWords(lines[length-1]):
			joined.WriteString(" " + line)
		default:
			joined.WriteString(line)
		}
	}
	return joined.String(), length
}

// breaksBetweenWords reports a wrapped line that lost the space at its end. Only
// a line that fills the console is broken within a word.
func breaksBetweenWords(line string) bool {
	fillsConsole := len(line) == 119 || len(line) == 120
	return !strings.HasSuffix(line, " ") && (!fillsConsole || !strings.Contains(line, `":`))
}
