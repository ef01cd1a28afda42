// Package source reads source code, object dumps and forms that nobody listed. It
// looks for what FinHub's protocol names, and takes the value beside each.
package source

import (
	"slices"
	"strconv"
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/readers"
	"fhauth/flows/evidence/readers/source/loose"
	"fhauth/flows/finhub"
	"fhauth/session/text"
	"fhauth/session/token"
)

// What is left of a broken curl command is in a shell's quoting, which would be misread.
var curlHeaderOption = text.Pattern(`^\s*(?:-H|--header) `)

// Code may have been typed at PowerShell's prompt, or Python's.
var consolePrompt = text.Pattern(`^(?:PS [^>]*>|>>>?) `)

var (
	// Ruby calls a method without brackets, and RestClient logs a request in the same way.
	bareCall = text.Pattern(`^(\s*(?:\w+ = )?[A-Z][\w:]*\.(?:get|post|put|patch|delete)) (["'].*[^,])$`)
	// RestClient's log gives the status as a comment, which a program's own would not follow with a size.
	loggedResult = text.Pattern(`^# => (\d{3} \w+) \| .* bytes.*`)
	// PHP's var_dump does not escape the quotes in a string.
	dumpedString = text.Pattern(`^(\s*)string\(\d+\) "(.*)"$`)
)

// Read adds the exchanges that the unused lines name.
func Read(p *readers.Pass) {
	exchanges := exchangesIn(codeIn(p), &p.Remarks)
	for _, x := range exchanges {
		part := p.Add(min(x.line, len(p.Lines)-1), x.item())
		part.Seen.Inferred = !x.written || p.Lines[part.Line].Prefixed || p.Lines[part.Line].Suffixed
		if x.written {
			p.NoteForm("source code")
			continue
		}

		part.Sent = p.Lines[part.Line].Time
		part.Form = "printed request or reply"
		if x.hasAnswer() && len(x.headers)+len(x.fields) == 0 {
			part.Kind = readers.Echo // it shows no more than a client's error message would
		}
	}
	useLines(p, exchanges)
}

// codeIn gives the unused lines, each in its place.
func codeIn(p *readers.Pass) string {
	var content strings.Builder
	for i, line := range p.Lines {
		if !p.Used(i) && !curlHeaderOption().MatchString(line.Text) {
			code := line.Text[len(consolePrompt().FindString(line.Text)):]
			code = bareCall().ReplaceAllString(code, "$1($2)")
			if match := dumpedString().FindStringSubmatch(code); match != nil {
				code = match[1] + text.QuoteJSON(match[2])
			}
			content.WriteString(loggedResult().ReplaceAllString(code, "$1"))
		}
		content.WriteByte('\n')
	}
	return content.String()
}

// useLines marks the lines that were read. Where the token that source code sends could
// not be traced, the tokens that it assigns are left to be judged on their own.
func useLines(p *readers.Pass, exchanges []*exchange) {
	isUntraced := slices.ContainsFunc(exchanges, func(x *exchange) bool {
		return x.written && strings.Contains(x.headers.Get(finhub.AuthorizationHeader), capture.Unknown)
	})
	for _, x := range exchanges {
		for i := x.first; i < min(x.last+1, len(p.Lines)); i++ {
			if !isUntraced || !assignsToken(p.Lines[i].Text) {
				p.Use(i, i+1)
			}
		}
	}
}

var stringAssignment = text.Pattern(`^[\w\s$.:]+= *["']`)

func assignsToken(line string) bool {
	start := stringAssignment().FindString(line)
	at, _ := token.Locate(line[len(start):])
	return start != "" && at == 0
}

func exchangesIn(content string, remarks *readers.Remarks) []*exchange {
	if !namesProtocol(content) {
		return nil
	}

	language := languageOf(content)
	read := loose.Read(content, language.dialect, isProtocolName)
	moveDumpFromCode(read)
	written, tooMany := requestsInSource(read, language.client)
	if tooMany {
		remarks.NoteUnread("requests in source code after the first " + text.Count(maxRequests, "request"))
	}
	if read.TooDeep {
		remarks.NoteUnread("what stands in brackets more than " + strconv.Itoa(loose.MaxDepth) + " deep")
	}

	exchanges := withOutput(written, exchangesInDump(read.Rest))
	for _, x := range exchanges {
		x.client = language.client
	}
	return exchanges
}

// moveDumpFromCode knows a printer that writes assignments: they call nothing, and hold an answer.
func moveDumpFromCode(read *loose.Text) {
	calls := slices.ContainsFunc(read.Code, func(s *loose.Statement) bool { return !isLiteral(s) })
	if calls || !slices.ContainsFunc(read.Code, holdsAnswer) {
		return
	}

	for _, s := range read.Code {
		read.Rest = append(read.Rest, s.Entries...)
	}
	slices.SortStableFunc(read.Rest, func(a, b loose.Entry) int { return a.First - b.First })
	read.Code = nil
}

// holdsAnswer reports a literal with a status or a reply in it, which no request is made from.
func holdsAnswer(s *loose.Statement) (holds bool) {
	eachEntry(s.Entries, func(e loose.Entry) {
		isStatus := strings.HasPrefix(nameLetters(e.Name), "status") && statusValue().MatchString(e.Value)
		holds = holds || isStatus || isReplyShaped(e.Children)
	})
	return holds && isLiteral(s)
}

func isLiteral(s *loose.Statement) bool {
	calls := false
	eachEntry(s.Entries, func(e loose.Entry) {
		calls = calls || (e.Call && e.Name != "" && strings.TrimPrefix(e.Name, "$") != s.Subject)
	})
	return s.Assigns && !calls
}

// withOutput gives the requests of some source code the answers that were printed after it.
func withOutput(written, printed []*exchange) []*exchange {
	var others, answers []*exchange
	for _, x := range printed {
		same := slices.IndexFunc(written, func(w *exchange) bool { return !w.hasAnswer() && w.hasPathOf(x) })
		switch {
		case same >= 0 && len(x.headers) > 0: // what was sent counts for more than what was written
			x.first = min(x.first, written[same].first)
			x.last = max(x.last, written[same].last)
			written[same] = x
		case same >= 0:
			written[same].takeAnswer(x)
		case x.isOnlyAnswer() && len(written) > 0:
			answers = append(answers, x)
		case x.isEnough():
			others = append(others, x)
		}
	}

	// A program prints its last answer, or all of them.
	open := slices.DeleteFunc(slices.Clone(written), (*exchange).hasAnswer)
	for len(answers) > 0 && len(open) > 0 {
		next := 0
		answersFirst := answers[0].answersSignIn() && finhub.IsAuthentication(open[0].url)
		if len(answers) < len(open) && !answersFirst {
			next = len(open) - len(answers)
		}
		open[next].takeAnswer(answers[0])
		open = open[next+1:]
		answers = answers[1:]
	}
	answers = slices.DeleteFunc(answers, func(x *exchange) bool { return !x.isEnough() })
	return slices.Concat(written, others, answers)
}
