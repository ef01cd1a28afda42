package decode

import (
	"slices"
	"strings"

	"fhauth/session/text"
)

// maxQuoting is how many replies deep a mail's quoting is taken off.
const maxQuoting = 16

var sentRequestLine = text.Pattern(`^\s*> [A-Z]+ \S+ HTTP/[\d.]+$`)

// unquote takes a mail's "> " and a shell's continuation prompt off each run of
// lines. A run that is a request as curl -v prints it keeps its marks, however
// deep it was quoted, and "< " is never touched: the readers of traces need both.
func unquote(lines []string, depth int) {
	if depth == maxQuoting {
		return
	}

	inTrace := slices.ContainsFunc(lines, isTraceLine)
	for start := 0; start < len(lines); start++ {
		end := start
		for end < len(lines) && isQuoted(lines[end]) {
			end++
		}

		if run := lines[start:end]; len(run) > 0 && !isSentByCurl(run, inTrace) {
			for i, line := range run {
				run[i] = withoutMark(line)
			}
			unquote(run, depth+1)
		}
		start = end
	}
}

func isQuoted(line string) bool { return strings.HasPrefix(strings.TrimLeft(line, " \t"), ">") }

func withoutMark(line string) string {
	_, rest, _ := strings.Cut(line, ">")
	return strings.TrimPrefix(rest, " ")
}

// isTraceLine reports a line that curl -v prints beside a request.
func isTraceLine(line string) bool {
	line = strings.TrimLeft(line, " \t")
	for _, start := range []string{"< HTTP/", "* Connected to ", "* Request completely", "* using HTTP", "} ["} {
		if strings.HasPrefix(line, start) {
			return true
		}
	}
	return false
}

// isSentByCurl reports a request's head and nothing more. Within a trace a piece
// of one will do, since a progress meter or a wrapped line may break it up.
func isSentByCurl(run []string, inTrace bool) bool {
	if inTrace {
		first := withoutMark(run[0])
		isHead := sentRequestLine().MatchString(run[0]) || headerLine().MatchString(first)
		isQuotedTrace := slices.ContainsFunc(run, func(line string) bool { return isTraceLine(withoutMark(line)) })
		return !isQuotedTrace && (isHead || (first == "" && len(run) == 1))
	}

	end := slices.IndexFunc(run, func(line string) bool { return withoutMark(line) == "" })
	isCutOff := end < 0 && slices.ContainsFunc(run, func(line string) bool {
		return strings.HasPrefix(strings.ToLower(line), "> user-agent: curl/")
	})
	return sentRequestLine().MatchString(run[0]) && (end == len(run)-1 || isCutOff)
}
