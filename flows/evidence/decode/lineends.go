package decode

import (
	"strings"

	"fhauth/session/text"
)

var (
	startLine  = text.Pattern(`(?:^|\s)(?:HTTP/[\d.]+ \d{3}\b|[A-Z]+ \S+ HTTP/[\d.]+$)`)
	headerLine = text.Pattern(`^[<> ]*[\w-]+:(?: |$)`)

	// A line of curl -v's headers, which may come after a time or the progress meter.
	markedLine = text.Pattern(`(?:^|[\s\d])[<>](?: [\w-]+:| HTTP/| [A-Z]+ \S+ HTTP/| ?$)`)
)

// LineEnds gives content with LF for every line end.
func LineEnds(content string) string {
	if !strings.Contains(content, "\r") {
		return content
	}
	if !strings.Contains(strings.TrimSuffix(content, "\n"), "\n") {
		return pastedLineEnds(strings.ReplaceAll(content, "\n", "\r"))
	}

	// What lies between two LFs may be a whole paste, with words typed around it.
	var out strings.Builder
	out.Grow(len(content))
	for line := range strings.Lines(content) {
		line, ended := strings.CutSuffix(line, "\n")
		if ended {
			line = strings.TrimSuffix(strings.TrimSuffix(line, "\r"), "\r")
		}
		if strings.Contains(line, "\r") {
			line = pastedLineEnds(line)
		}

		out.WriteString(line)
		if ended {
			out.WriteByte('\n')
		}
	}
	return out.String()
}

// pastedLineEnds reads a paste in which the terminal turned each LF into CR. Two
// CRs are then either a CRLF or an empty line. They are a CRLF if no line ends
// otherwise, and among the headers of an HTTP message.
func pastedLineEnds(content string) string {
	if halved := strings.ReplaceAll(content, "\r\r", "\n"); !strings.Contains(strings.TrimSuffix(halved, "\r"), "\r") {
		return strings.ReplaceAll(halved, "\r", "\n")
	}

	var out strings.Builder
	inHeaders := false
	inTrace := false // of curl -v, with its CRLFs
	for content != "" {
		line, _, _ := strings.Cut(content, "\r")
		rest := strings.TrimLeft(content[len(line):], "\r")
		breaks := len(content) - len(line) - len(rest)
		next, _, _ := strings.Cut(rest, "\r")

		if breaks == 2 && headerLine().MatchString(next) && startLine().MatchString(line) {
			inHeaders = true
		}

		isMarked := breaks >= 2 && markedLine().MatchString(line)
		inTrace = inTrace || (isMarked && startLine().MatchString(line))
		switch {
		case inHeaders:
			endsHeaders := breaks != 2 || strings.Trim(line, "<> ") == ""
			inHeaders = !endsHeaders || strings.HasPrefix(line, "* ") // curl remarks on a cookie between headers
			breaks -= min(breaks/2, 2)                                // the line's CRLF, and the empty line's
		case inTrace && isMarked:
			breaks--
		}

		out.WriteString(line)
		out.WriteString(strings.Repeat("\n", breaks))
		content = rest
	}
	return out.String()
}
