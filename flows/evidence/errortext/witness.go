package errortext

import (
	"strings"

	"fhauth/session/text"
)

var (
	// A field of a document has its name indented or quoted, or else its value quoted or set by an equals sign.
	field = text.Pattern(`^(?:\s+(?:- )?(\pL[\w.-]*): |\s*"([\w. -]+)" ?: |([a-z][\w.-]*): ["']|\s*[\w.-]+ += |` +
		`\w+\.[\w.-]+=|msgid |msgstr )`)
	// Programs put what happened under these names. Any other field holds text that somebody wrote for later.
	outputName = text.Pattern(`(?i)^(?:\w*(?:error|exception|message|msg|stack|trace|cause|reason|code|status)` +
		`(?:_?(?:text|details?|description|line))?|err|errno|details?|std(?:out|err)|output|log|result|response|body)$`)

	property = text.Pattern(`^\s*[a-z]\w*(?:\.[\w-]+)+ ?= ?[^=]*$`)

	sentenceEnd = text.Pattern(`[.!?] +\p{Lu}`)
	// A sentence opens with three words, where a program's line has a prefix, a name or an address.
	sentenceStart = text.Pattern(`^[\s*>\d.)-]*(?:[\pL-]+: )?(?:[\pL'’-]+,? +){2}[\pL'’-]+`)
	tableRow      = text.Pattern(`^\s*\|.*\|.*\|`)

	// A person says that they have the error.
	reporting = text.Pattern(`(?i)\b(?:gets?|got|getting|sees?|saw|seeing|receiv\w+|keeps?|still|since|today|yesterday|` +
		`fail(?:s|ed|ing)|return(?:s|ed|ing)|says|said|shows|giv(?:es|ing)|gave|(?:comes?|came|coming) back|` +
		`hitting|throwing|dies|has expired|(?:rejected|refused|responds|answers) with|the error|this error|subject|` +
		`seit|fehler\w*|bekomm\w+|erhalt\w+|depuis|erreur|desde|recib\w+|errore?:|erro|fout\w*|krijg\w*)(?:\b|\s)|` +
		`[^\x00-\x{2000}\pP]`)
	// The moods that report nothing: a question, a condition or plan, and what is over.
	unreal = text.Pattern(`(?i)\?["')\s]*$|\b(?:if|whether|unless|in case|when you|would|should|might|may|will|shall|` +
		`going to|plan(?:s|ning)? to|wants? to|you can|can (?:get|return|give)|means|wenn|falls|` +
		`used to|no longer|any ?more|fix(?:e[sd])?|(?:re)?solved|went away|is gone|last (?:month|year|quarter))\b`)
	negated = text.Pattern(`(?i)(?:\bnot|n['’]t|\bnever|\bno|\bwithout|\bkeine?n?)(?: [\w-]+){0,4} ?$`)
	// A description of code starts with its verb.
	subjectless = text.Pattern(`(?i)^[\s*#>\d.)-]*(?:(?:does not|never) \w+ on|raises|wraps|throws|handles?|` +
		`retr(?:y|ies) on|maps|treats|honou?rs|surfaces|rejects|added) `)
)

// Happened reports a line in which a program or a person vouches for the error that is named at that byte.
func Happened(line string, at int) bool {
	line = clip(line)
	return witness(line, at, printed().MatchString(line) || !sentenceStart().MatchString(line)) > Mention
}

// witness says who vouches for the error that is named at that byte. It is a mere mention unless
// a program printed it, or a person states that they have it.
func witness(line string, at int, exact bool) Voice {
	at = min(at, len(line))
	isException := exception().MatchString(line) && !bareError().MatchString(line)
	if tableRow().MatchString(line) || subjectless().MatchString(line) || (isWrittenField(line, at) && !isException) {
		return Mention
	}

	before, sentence := sentenceAt(line, at)
	isPersons := isPersonal(line) && !isException
	ownWords, _, introduces := strings.Cut(sentence, ": ") // what follows a colon may be a program's
	isHeading := !strings.Contains(ownWords, " ") && !errorWord().MatchString(sentence)
	if !introduces || len(ownWords) > len(before) || isPersons || isHeading {
		ownWords = sentence
	}
	if (isPersons || sentenceStart().MatchString(sentence)) && unreal().MatchString(ownWords) {
		return Mention
	}

	switch {
	case !isPersons && (isException || exact || errorWord().MatchString(line)):
		return Program
	case negated().MatchString(before):
		return Mention
	case reporting().MatchString(sentence), isPersons && exception().MatchString(sentence):
		return Prose
	}
	return Mention
}

// isWrittenField reports the value of a field under which no program puts its errors, as in a configuration.
func isWrittenField(line string, at int) bool {
	if property().MatchString(line) {
		return true // whose key may name the error too
	}

	match := field().FindStringSubmatch(line)
	return match != nil && at >= len(match[0]) && !outputName().MatchString(strings.Join(match[1:], ""))
}

// sentenceAt gives the sentence round a byte of the line, and its part before that byte.
func sentenceAt(line string, at int) (before, sentence string) {
	start, end := 0, len(line)
	for _, match := range sentenceEnd().FindAllStringIndex(line, -1) {
		if match[0] >= at {
			end = match[0] + 1
			break
		}
		start = min(match[0]+len(". "), at)
	}
	return line[start:at], line[start:end]
}
