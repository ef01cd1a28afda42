// Package curl reads curl commands, in the quoting of any shell.
package curl

import (
	"slices"
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/readers"
	"fhauth/flows/evidence/readers/curl/shell"
	"fhauth/session/text"
)

var commandName = text.LazyKeywords("curl")

var commandStart = text.Pattern(`(?i)(?:^|[\s$>(:|/\\}"'` + "`" + `])(curl(?:\.exe)?)\s+` +
	`(?:[-'"^\\$%` + "`" + `]|https?:|\{\{|localhost|\[[\da-f]*:|[\w.-]+[.:@]\w+)`)

// reader finds the commands in a text.
type reader struct {
	*readers.Pass
	source   string
	starts   []int // of each line in source
	shell    shell.Shell
	commands []*readers.Part
	misread  int // bytes that turned out to be no command
}

// Read adds the request that each command would send.
func Read(p *readers.Pass) {
	r := &reader{Pass: p, source: p.Rest()}
	offset := 0
	for line := range strings.Lines(r.source) {
		r.starts = append(r.starts, offset)
		offset += len(line)
	}

	for offset := 0; offset < len(r.source); {
		line, _, _ := strings.Cut(r.source[offset:], "\n")
		end := offset + len(line)
		if !commandName().In(line) { // Windows takes any letter case
			end = max(end, r.shell.Assign(r.source, offset))
		} else {
			end = max(end, r.readLine(offset, line))
		}
		offset = end + 1
	}

	// "Copy all as cURL" gives every request of a page.
	for _, command := range r.commands {
		command.Incidental = len(r.commands) > 1
	}
}

// readLine reads the commands that start on a line, and gives where the last one ends.
func (r *reader) readLine(offset int, line string) (end int) {
	matches := commandStart().FindAllStringSubmatchIndex(line, -1)
	if len(matches) == 0 {
		return r.shell.Assign(r.source, offset)
	}
	r.shell.Assign(r.source[:offset+len(line)], offset) // which forgets a variable that is set to the command's output

	for _, match := range matches {
		if start := offset + match[3]; start >= end {
			end = max(end, r.readCommand(start))
		}
	}
	return end
}

func (r *reader) readCommand(start int) (end int) {
	command := r.shell.Split(r.source, start)
	c := options{Item: capture.Item{Client: capture.Curl, Written: true, NoCertificate: true}}
	c.Variables = command.Unexpanded
	c.Seen = capture.Seen{Headers: capture.All, Body: capture.All}
	c.readArguments(command.Words)

	if c.Request.URL == "" {
		// An apostrophe in prose about curl may reach over a real command, so what it
		// covered is read again, as long as that keeps the work linear.
		r.misread += command.End - start
		if r.misread > 4*len(r.source) {
			return command.End
		}
		return start
	}

	first := r.lineAt(start)
	item := r.Add(first, c.finish())
	if line := r.Lines[first]; line.Prefixed && line.Zoned {
		item.Sent = line.Time
	}
	r.commands = append(r.commands, item)
	r.NoteForm("curl command")

	// A body has no line end of its own, so the next prompt and command may follow it.
	if text := r.Lines[first].Text; strings.HasPrefix(text, "{") || strings.HasPrefix(text, "}") {
		first++
	}
	r.Use(first, r.lineAt(command.End-1)+1)
	for _, variable := range command.Used {
		r.Use(r.lineAt(variable.Start), r.lineAt(variable.End)+1)
	}
	return command.End
}

func (r *reader) lineAt(offset int) int {
	next, _ := slices.BinarySearch(r.starts, offset+1)
	return min(next, len(r.Lines)) - 1
}
