package errortext

import (
	"strings"

	"fhauth/session/text"
)

// Voice is who wrote a line that names an error.
type Voice int

// The voices, the least telling first.
const (
	Source  Voice = iota // code, which shows no fault by naming one
	Mention              // words with no sign that it happened
	Prose                // a person
	Program              // a client, reporting what happened
)

var (
	statement = text.Pattern(`^\s*(?:[})\]]\s*)?(?:` +
		`(?:if|elif|else|except|catch|rescue|case|when|switch|while|for|try|import|using|use|package|const|let|var|` +
		`val|final|throws?|raise|return|assert|def|func|function|class|public|private|static|echo|print|puts|new|` +
		`await|Write-\w+)[ (]|from \S+ import |@\w+\(|\|\||&&|` +
		`\.\w+\(|\d+ => |["'][^"']*["'] (?:not )?in |` +
		`(?:[\w<>\[\]]+ )?[\w$.\[\]]+ (?::=|=|\+=) |[\w$]+(?:(?:\.|->|::)\w+)*\((?:f?["'` + "`" + `]|[\w.$]+[,)]))|` +
		`\);\s*$| ===? | !==? |\.class\b| throws [A-Z]`)
	comment = text.Pattern(`^\s*(?://+|#+ |/\*+| \* |""")\s*`)
	// A line of a list or a table in code holds nothing but names and literals.
	listed = text.Pattern(`^\s*(?:[\w"']+\s*[:=]\s*)?[\[({]?(?:\s*(?:"[^"]*"|'[^']*'|[\w.:]+)\s*,)+` +
		`\s*(?:"[^"]*"|'[^']*'|[\w.:]+)?\s*[\])},;]*\s*$|^\s*["'][^"']*["']\s*(?:$|:|=>)`)
	// A dump of an error gives its code or message under one of these names.
	errorField = text.Pattern(`(?:^|[\s{,])["']?(?:code|errno|message|msg|error|err|reason|cause|` +
		`stack|httpCode)["']?: ?["']`)

	exception = text.Pattern(`(?:Error|Exception|Timeout)(?:\$\w+)?(?: \[\w+\]| \(\w+\))?(?:: \S|\((?:["']|\w+\())|` +
		`curl: \(\d|cURL error \d`)
	bareError = text.Pattern(`^\W*Error: `)
	errorWord = text.Pattern(`(?i:error|exception|fail(?:ed|ure)?|fatal|warning|reason|stream)\w*(?:[\]:]| ?\()|` +
		`ERROR|WARN|^\* |dial tcp|read tcp|write tcp|tls:|x509:|Verify return code|\[Errno |\(\d+\)`)
	personal = text.Pattern(`\b(?:[Ww]e|I|[Oo]ur|[Mm]y|us|[Yy]ou|[Ii]t|[Tt]hey|` +
		`[Hh]i|[Hh]ello|[Gg]etting|[Ss]eeing)[ ,']|^Subject:`)
	printed = text.Pattern(`: |[=\[{(]|://|^\W*\S+\s*$|^\W*[\w.:]*[A-Z]\w*[A-Z]\w* \S*\d|` +
		`\b(?:connect|read|write|getaddrinfo) E`)
	messageAfter  = text.Pattern(`^[\w$]*(?:[\])]?: +\pL|\] \pL|\(\w*["':]| \((?:0x|-?\d)| \S*\w[.:]\w)`)
	messageBefore = text.Pattern(`(?:\b(?:connect|read|write|getaddrinfo) |net::|': |\pL \pL+(?::| -) [\w.:]*|` +
		`(?i:code|errno|err|error|reason|cause)["']?(?:=|: ?| => )["']?|\{:?error, .*)[\w:=-]+$`)
	answeredRequest = text.Pattern(`\b[45]\d\d \d+ [A-Z]{3,7} \S+[:/]`) // as a proxy logs it
	// A setting's name is in camel case or a setter's, and a value follows it.
	settingBefore = text.Pattern(`\b(?:[a-z]|Set)\w*$`)
	settingAfter  = text.Pattern(`^(?:["']?\s*(?:=|: *(?:\d|true|false|null))|\(\d|[a-z]|M[is]|Sec)`)
	// These say that a check failed and that the client went on regardless. Apache's
	// HttpClient tests an idle connection with a read that is meant to time out.
	overlooked = text.Pattern(`continuing anyway|^WARNING: (?:cannot verify|no certificate|certificate|The cert)|` +
		`\[read\] I/O error: Read timed out`)
)

// Voice says who wrote the line in which the symptom was found.
func (s *Symptom) Voice(line string) Voice {
	line = clip(line)
	if overlooked().MatchString(line) {
		return Source
	}

	// An error's name as an argument, as in retry_on(ConnectTimeout).
	end := s.at + len(s.words)
	isName := !strings.Contains(s.words, " ")
	if isName && strings.IndexAny(line[end:], "),]") == 0 && !strings.Contains(line, ": ") {
		return Source
	}

	// A name alone says nothing: a program adds a message, or calls it its error.
	if isName {
		return voiceOf(line, s.at, hasMessage(line, end) || answeredRequest().MatchString(line))
	}

	standsAlone := strings.TrimSpace(line[:s.at]) == "" && len(line) < s.at+len(s.words)+len(" by peer.")+1
	return voiceOf(line, s.at, !s.isEveryday || standsAlone)
}

// hasMessage reports that the name which ends at that byte is part of a program's message.
func hasMessage(line string, end int) bool {
	return messageAfter().MatchString(line[end:]) || messageBefore().MatchString(line[:end])
}

// IsFullError reports a line that has by itself the shape of a program's error.
func IsFullError(line string) bool {
	line = clip(line)
	return exception().MatchString(line) || errorWord().MatchString(line)
}

// voiceOf judges a line that names an error at that byte. Exact says that it does so in a program's words.
func voiceOf(line string, at int, exact bool) Voice {
	if marker := comment().FindString(line); marker != "" {
		// Output is often pasted into a comment beneath the code.
		if exception().MatchString(line) && !statement().MatchString(line[len(marker):]) {
			return Program
		}
		return Source
	}

	isException := exception().MatchString(line)
	switch {
	case statement().MatchString(line) && !isRepresentation(line):
		return Source
	case !isException && listed().MatchString(line) && !errorField().MatchString(line):
		return Source
	}
	return witness(line, at, exact)
}

// isPersonal looks for a person's words, outside what the line quotes.
func isPersonal(line string) bool {
	if quote := strings.IndexAny(line, `{"`); quote >= 0 {
		line = line[:quote]
	}
	return personal().MatchString(strings.ReplaceAll(line, "actively refused it", ""))
}

var representation = text.Pattern(`^[\w.]*(?:Error|Exception|Timeout)[(:]`)

// isRepresentation reports an exception printed as Python's repr does, which looks like a call.
func isRepresentation(line string) bool { return representation().MatchString(line) }
