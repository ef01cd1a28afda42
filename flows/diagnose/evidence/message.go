package evidence

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"fhauth/flows/transport"
)

// isHeaderLine tells a header from a log's time, a URL or a line such as "Response:".
func isHeaderLine(name, value string) bool {
	name = strings.TrimSpace(name)
	return transport.IsHeaderName(name) && unicode.IsLetter(rune(name[0])) && !strings.HasPrefix(value, "//") &&
		(value != "" || strings.Contains(name, "-") || strings.EqualFold(name, "Authorization"))
}

func (t *transcript) readHeaders() (headers transport.Headers) {
	for t.rest != "" {
		line := t.peek()
		name, value, found := strings.Cut(line, ":")
		last := len(headers) - 1
		switch {
		case traceLine().MatchString(line):
			t.noteTrace(line)
		case found && isHeaderLine(name, value):
			headers = append(headers, transport.Header{Name: strings.TrimSpace(name), Value: strings.TrimSpace(value)})
		case line != "" && last >= 0 && (headers[last].Value == "" || headers[last].Value == "Bearer") && !strings.Contains(line, " "):
			headers[last].Value = strings.TrimSpace(headers[last].Value + " " + line) // wrapped before a long value
		case line == "" && t.doubleSpaced():
		default:
			return headers
		}
		t.next()
	}
	return headers
}

// doubleSpaced reports a blank line that a mail client put between two headers.
func (t *transcript) doubleSpaced() bool {
	following, _, _ := strings.Cut(strings.TrimPrefix(t.rest, "\n"), "\n")
	name, _, found := strings.Cut(following, ": ")
	return found && transport.IsHeaderName(name) &&
		(strings.Contains(name, "-") || slices.Contains([]string{"host", "authorization", "date", "platform", "deviceid"}, strings.ToLower(name)))
}

// readBody reads JSON to its end, a page to its closing tag, and a form's line.
// Anything else is what the mail goes on to say.
func (t *transcript) readBody() (body string) {
	for t.rest != "" && (t.peek() == "" || traceLine().MatchString(t.peek()) || isChunkSize(t.rest)) {
		t.noteTrace(t.next())
	}
	line := t.peek()
	switch {
	case strings.HasPrefix(line, "{"), strings.HasPrefix(line, "[{"), line == "[":
		body = jsonPrefix(t.rest)
	case strings.HasPrefix(line, "<"):
		if end := strings.Index(strings.ToLower(t.rest[:min(len(t.rest), 1<<16)]), "</html>"); end >= 0 && end < len(t.rest) {
			body = t.rest[:end]
		} else {
			body, _, _ = strings.Cut(t.rest, "\n\n")
		}
	case strings.Contains(line, "=") && !strings.Contains(line, " "):
		body = line
	}
	t.rest = t.rest[len(body):]
	return body
}

func isChunkSize(rest string) bool {
	line, following, _ := strings.Cut(rest, "\n")
	_, err := strconv.ParseUint(line, 16, 32)
	return err == nil && strings.HasPrefix(following, "{")
}

// jsonPrefix is the JSON value that s starts with, or, if that never closes,
// its paragraph.
func jsonPrefix(s string) string {
	depth, inString := 0, false
	for i := 0; i < len(s); i++ {
		switch c := s[i]; {
		case c == '\n' && (strings.HasPrefix(s[i:], "\nHTTP/") || strings.HasPrefix(s[i:], "\n{") && s[i-1] != ',' && s[i-1] != '['):
			return s[:i]
		case c == '"':
			inString = !inString
		case inString && c == '\\':
			i++
		case inString:
		case c == '{' || c == '[':
			depth++
		case c == '}' || c == ']':
			depth--
			if depth == 0 {
				return s[:i+1]
			}
		}
	}
	paragraph, _, _ := strings.Cut(s, "\n\n")
	return paragraph
}
