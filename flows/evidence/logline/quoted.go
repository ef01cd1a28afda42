package logline

import (
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/session/text"
)

var (
	// A message in quotes is a whole line, or a field of a record in JSON or logfmt.
	quotedMessage = text.Pattern(`(?:^|"(?:msg|message|@m|log|textPayload|event)": ?|\b(?:msg|message)=)` +
		`("(?:[^"\\]|\\.)*")(?:$|[ ,}])`)
	// A record with such a field says more than its message.
	structuredField = text.Pattern(`^\{.*(?:[^\\]": ?\{|"(?i:url|status\w*)":)`)
	messageStart    = text.Pattern(`(?m)^(?:[^\n"]{0,60} )?(?:[A-Z]{3,7} (?:/|https?://)\S*(?: HTTP/[\d.]+)?\r?$|` +
		`HTTP/[\d.]+ [1-5]\d\d)`)
)

// message gives the text that a line holds in quotes.
func message(line string) (content string, ok bool) {
	if len(line) > 1 && line[0] == '\'' && strings.HasSuffix(line, "'") {
		return strings.NewReplacer(`\'`, "'", `\\`, `\`, `\r`, "\r", `\n`, "\n").Replace(line[1 : len(line)-1]), true
	}
	if !strings.Contains(line, `"`) {
		return "", false
	}

	match := quotedMessage().FindStringSubmatch(line)
	if match == nil || (line[0] == '"' && match[1] != line) {
		return "", false
	}
	return gjson.Parse(match[1]).Str, true
}

// QuotedDump gives an HTTP message of several lines that a logger wrote as one string, or "".
func (l Line) QuotedDump() string {
	if !strings.Contains(l.Text, `\n`) {
		return ""
	}

	content, _ := message(l.Text)
	if !strings.Contains(strings.TrimSpace(content), "\n") || !messageStart().MatchString(content) {
		return ""
	}
	return strings.ReplaceAll(content, "\r\n", "\n")
}

// unquoteMessages opens each run of quoted lines in which a request is logged a header at a time.
func unquoteMessages(lines []Line) {
	for i := 0; i < len(lines); i++ {
		if name, _ := headerAt(lines[i].Text); name <= 0 {
			continue
		}
		if content, ok := oneLineMessage(lines[i]); !ok || !showsHeader(content) {
			continue
		}

		first := i
		for first > 0 && isQuoted(lines[first-1]) {
			first--
		}
		for i+1 < len(lines) && isQuoted(lines[i+1]) {
			i++
		}
		unquoteRun(lines[first : i+1])
	}
}

func unquoteRun(run []Line) {
	contents := make([]string, len(run))
	for i, line := range run {
		contents[i], _ = oneLineMessage(line)
	}
	all := strings.Join(contents, "\n")
	if len(run) < fewestSharing || (!requestStart().MatchString(all) && !strings.Contains(all, "://")) {
		return // a list of headers in source code
	}

	for i := range run {
		run[i].Text = contents[i]
		run[i].Prefixed = true
	}
}

func oneLineMessage(line Line) (content string, ok bool) {
	if structuredField().MatchString(line.Text) {
		return "", false
	}

	content, ok = message(line.Text)
	content = strings.TrimRight(content, "\r\n")
	return content, ok && !strings.Contains(content, "\n")
}

func isQuoted(line Line) bool {
	_, ok := oneLineMessage(line)
	return ok
}

func showsHeader(content string) bool {
	name, _ := headerAt(content)
	return name >= 0
}
