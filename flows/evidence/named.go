package evidence

import (
	"slices"
	"strings"

	"fhauth/flows"
	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/loose"
	"fhauth/session/text"
	"fhauth/session/token"
)

// readNamedValues is the last reader, for source code, object dumps and forms
// that nobody listed. It looks for what FinHub's protocol names, and takes the
// value beside each.
func readNamedValues(d *document) { d.readNamedIn(0, len(d.lines)) }

// What is left of a broken curl command is in a shell's quoting, which would be misread.
var curlHeaderOption = text.Pattern(`^\s*(?:-H|--header) `)

// Code may have been typed at PowerShell's prompt, or Python's.
var consolePrompt = text.Pattern(`^(?:PS [^>]*>|>>>?) `)

// readNamedIn reads the lines from first up to end that are not yet taken, and
// reports whether it found an exchange there.
func (d *document) readNamedIn(first, end int) bool {
	var content strings.Builder
	for i := first; i < end; i++ {
		if !d.taken[i] && !curlHeaderOption().MatchString(d.lines[i].Text) {
			content.WriteString(consolePrompt().ReplaceAllString(d.lines[i].Text, ""))
		}
		content.WriteByte('\n')
	}

	exchanges, tooMany := namedExchanges(content.String())
	if tooMany {
		d.unread("requests in source code after the first " + text.Count(maxNamedRequests, "request"))
	}
	for _, x := range exchanges {
		if d.repeatsClientError(x) {
			continue
		}

		item := x.item()
		line := min(first+x.line, end-1)
		if item.Written {
			d.form("source code")
		} else {
			d.form("printed request or reply")
			item.Sent = d.lines[line].Time
		}
		d.add(line, item)
	}
	if i := slices.IndexFunc(exchanges, func(x *namedExchange) bool { return x.written }); i >= 0 {
		d.dropDocumentedErrors(first+exchanges[i].first, min(first+exchanges[i].last, end))
	}
	d.takeNamed(exchanges, first, end)
	return len(exchanges) > 0
}

// dropDocumentedErrors forgets the errors that source code only names in a docstring.
func (d *document) dropDocumentedErrors(first, end int) {
	documents := map[int]bool{}
	quotes := 0
	for i := first; i < end; i++ {
		onLine := strings.Count(d.lines[i].Text, `"""`)
		documents[i] = onLine > 0 || quotes%2 == 1
		quotes += onLine
	}

	d.found = slices.DeleteFunc(d.found, func(f *found) bool {
		return documents[f.line] && slices.Contains(d.printed, f)
	})
	d.printed = slices.DeleteFunc(d.printed, func(f *found) bool { return documents[f.line] })
}

// repeatsClientError reports a dump that shows no more than a client's error message did.
func (d *document) repeatsClientError(x *namedExchange) bool {
	if x.written || len(x.headers)+len(x.fields) > 0 {
		return false
	}
	response, _ := x.response()
	return response != nil && slices.ContainsFunc(d.printed, func(f *found) bool {
		isSameAnswer := f.Response != nil && f.Response.Status == response.Status
		return isSameAnswer && (x.reply == "" || len(f.Response.Body) > 0)
	})
}

// takeNamed takes the lines that were read. Where the token that source code sends could
// not be traced, the tokens that it assigns are left to be judged on their own.
func (d *document) takeNamed(exchanges []*namedExchange, first, end int) {
	isUntraced := slices.ContainsFunc(exchanges, func(x *namedExchange) bool {
		return x.written && strings.Contains(x.headers.Get(flows.AuthorizationHeader), capture.Unknown)
	})
	for _, x := range exchanges {
		for i := first + x.first; i < min(first+x.last+1, end); i++ {
			if !isUntraced || !assignsToken().MatchString(d.lines[i].Text) {
				d.take(i, i+1)
			}
		}
	}
}

var assignsToken = text.Pattern(`^[\w\s$.:]+= *["']eyJ`)

// namedItems gives the exchanges that a text names, such as one record of a log.
// They have no time: that is the record's.
func namedItems(content string) (items []capture.Item) {
	exchanges, _ := namedExchanges(content)
	for _, x := range exchanges {
		items = append(items, x.item())
	}
	return items
}

func namedExchanges(content string) (exchanges []*namedExchange, tooMany bool) {
	if !namesProtocol(content) {
		return nil, false
	}

	language := languageOf(content)
	read := loose.Read(content, language.dialect, isProtocolName)
	written, tooMany := requestsInSource(read, language.client)
	exchanges = withOutput(written, exchangesInDump(read.Rest))

	secrets := namedSecrets(read.Rest)
	for _, statement := range read.Code {
		secrets = append(secrets, namedSecrets(statement.Entries)...)
	}
	for _, x := range exchanges {
		x.client = language.client
	}
	if len(exchanges) > 0 {
		exchanges[0].secrets = secrets
	}
	return exchanges, tooMany
}

// withOutput gives the requests of some source code the answers that were printed after it.
func withOutput(written, printed []*namedExchange) []*namedExchange {
	var others, answers []*namedExchange
	for _, x := range printed {
		same := slices.IndexFunc(written, func(w *namedExchange) bool { return !w.hasAnswer() && w.hasPathOf(x) })
		switch {
		case same >= 0 && len(x.headers) > 0: // what was sent counts for more than what was written
			x.first = min(x.first, written[same].first)
			x.last = max(x.last, written[same].last)
			written[same] = x
		case same >= 0:
			written[same].takeAnswer(x)
		case x.isOnlyAnswer() && len(written) > 0:
			answers = append(answers, x)
		case x.isFinHubs():
			others = append(others, x)
		}
	}

	// A program prints its last answer, or all of them.
	open := slices.DeleteFunc(slices.Clone(written), (*namedExchange).hasAnswer)
	for len(answers) > 0 && len(open) > 0 {
		next := 0
		answersFirst := answers[0].answersSignIn() && flows.IsAuthentication(open[0].url)
		if len(answers) < len(open) && !answersFirst {
			next = len(open) - len(answers)
		}
		open[next].takeAnswer(answers[0])
		open = open[next+1:]
		answers = answers[1:]
	}
	answers = slices.DeleteFunc(answers, func(x *namedExchange) bool { return !x.isFinHubs() })
	return slices.Concat(written, others, answers)
}

// namedSecrets gives the value of everything that is named like a secret.
func namedSecrets(entries []loose.Entry) (secrets []string) {
	for _, e := range entries {
		name := loose.LastName(e.Name)
		namesSecret := token.IsSecretName(name) && !isHeaderName(name) && !strings.HasSuffix(name, "name")
		if e.IsText && namesSecret && isLiteralSecret(e.Value) {
			secrets = append(secrets, e.Value)
		}
		secrets = append(secrets, namedSecrets(e.Children)...)
	}
	return secrets
}

// What stands under a secret's name and is none: masking it would hide the fault, or a common word.
var notASecret = text.Pattern(`(?i)^(?:true|false|null|none|nil|undefined|password|token|` +
	`\{\{.*\}\}|https?://.*|/api/.*|)$`)

func isLiteralSecret(value string) bool {
	return !strings.Contains(value, capture.Unknown) && !notASecret().MatchString(value)
}
