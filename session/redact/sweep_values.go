package redact

import (
	"encoding/base64"
	"strings"
	"unicode/utf8"

	"fhauth/session/text"
)

const (
	minCookieLength = 6  // a shorter one is a preference, such as "true" or "en-GB"
	minRandomLength = 8  // for a value that only its look tells from a word
	minLongLength   = 16 // no word is as long

	// maxRescanned is the longest value in which other secrets are looked for, in case its end was misread.
	maxRescanned = 256
)

func looksRandom(value string) bool {
	return len(value) >= minRandomLength && hasDigit(value) && strings.Trim(value, "0123456789-:.TZ") != ""
}

// readAssigned reads the value at text[at] of the name at text[start:end], and says where to go on.
func (s *scanner) readAssigned(start, end, at int, m meaning) int {
	name := s.text[start:end]
	if strings.EqualFold(name, "key") && s.siblingValue(start, end) >= 0 {
		return end // it holds a pair's name
	}

	// Most values in a log are JWTs.
	credential := strings.TrimPrefix(s.text[at+len(quoteAt(s.text, at)):], "Bearer ")
	if m.role != chosen && strings.HasPrefix(credential, jwtStart) {
		return s.skipToken(len(s.text) - len(credential))
	}

	next := byteAt(s.text, at)
	opensGroup := next == '[' || next == '(' || (next == '{' && byteAt(s.text, at+1) != '{')
	isInForm := s.text[end] == '=' && at == end+1 && m.role == chosen
	if opensGroup && !isInForm {
		s.readGroup(name, at, m)
		return at
	}

	closesString := quoteAt(s.text, at) != "" && quoteAt(s.text, end) == "" && s.endsString(start, at)
	if closesString {
		return at // as in "password=" + password
	}

	from, to, isLiteral := literalAt(s.text, at)
	if isLiteral {
		to = s.readCredential(name, from, to, m)
	} else {
		to = s.readBare(start, end, at, m)
	}
	if to-at > maxRescanned {
		return to
	}
	return end
}

// endsString reports that the quote at text[at] closes a string that holds the name, and opens no value.
func (s *scanner) endsString(start, at int) bool {
	quote := quoteAt(s.text, at)
	rest := s.text[at+len(quote):]
	if strings.HasPrefix(rest, " ") {
		return strings.HasSuffix(s.text[:start], quote) || isOneOf(byteAt(rest, 1), "+.%")
	}
	// A password may start with one of these too, but then its own quote closes it.
	closes := quoteAt(s.text, closingQuote(s.text, at+len(quote), quote)) != ""
	return isOneOf(byteAt(rest, 0), ",)+\r\n") && (!closes || strings.HasSuffix(s.text[:start], quote))
}

// readCredential reports text[start:end], which is known to be the whole value of a name. It says how far it read.
func (s *scanner) readCredential(name string, start, end int, m meaning) int {
	if m.role == cookies && strings.Contains(s.text[start:end], "=") {
		s.readCookies(name, start, end)
		return end
	}

	scheme, rest, hasScheme := strings.Cut(s.text[start:end], " ")
	if hasScheme && isScheme(scheme, m) {
		start = skip(s.text[:end], end-len(rest), " ")
		if strings.EqualFold(scheme, "Basic") {
			s.readBasic(s.text[start:end])
		}
		if m.role != chosen {
			return s.readCredential(name, start, end, meaning{role: issued})
		}
	}

	value := s.text[start:end]
	isURL := strings.HasPrefix(value, "https://") || strings.HasPrefix(value, "http://")
	isAddress := m.role != chosen && (isURL || strings.HasPrefix(value, "/api/"))
	isWord := m.role == ambiguous && isWordLike(value) && len(value) < minLongLength
	if s.skipToken(start) != end && !isAddress && !isWord {
		s.report(start, end, m.kind, false)
	}
	return end
}

// isScheme reports a word that stands before a credential.
func isScheme(word string, m meaning) bool {
	switch {
	case strings.EqualFold(word, "Bearer"), strings.EqualFold(word, "Basic"):
		return true
	case m.role == authorization:
		return word != "" && nameEnd(word, 0) == len(word) && (isWordLike(word) || word == strings.ToUpper(word))
	}
	return m.role != chosen && (strings.EqualFold(word, "ApiKey") || strings.EqualFold(word, "Token"))
}

// readBare reads a value that has no quotes, and gives its end.
func (s *scanner) readBare(start, end, at int, m meaning) int {
	name := s.text[start:end]
	if m.role == cookies {
		return s.readCredential(name, at, s.cookiesEnd(at), meaning{role: cookies})
	}

	to := bareEnd(s.text, at)
	if word := s.text[at:to]; byteAt(s.text, to) == ' ' && isScheme(word, m) {
		return s.readAfterScheme(word, to+1)
	}

	isCall := isOneOf(byteAt(s.text, to), "([") && isWordLike(s.text[at:to]) && to > at
	isSpaced := isSpace(s.text[at-1])
	if isCall && (isSpaced || m.role != chosen || isOneOf(byteAt(s.text, to+1), `"')`)) {
		return to
	}
	if s.text[at:to] == "$" && isOneOf(byteAt(s.text, to), "{(") {
		return to // the shell fills it in
	}
	if s.text[end] == '%' { // the whole form is encoded
		field, _, _ := strings.Cut(s.text[at:to], "%26")
		return s.readCredential(name, at, at+len(field), m)
	}
	if m.role == chosen {
		return s.readChosen(start, end, at, m)
	}

	value := s.text[at:to]
	if isSpaced && isWordLike(value) && (isOrdinary(value) || !endsLine(s.text, to) || s.followsWord(start)) {
		return to // "Invalid token: expired"
	}
	return s.readCredential(name, at, to, m)
}

// followsWord reports a name that is one of the words of a sentence.
func (s *scanner) followsWord(start int) bool {
	isPlain := !strings.ContainsAny(s.text[start:nameEnd(s.text, start)], "-_")
	return isPlain && byteAt(s.text, start-1) == ' ' && isLetter(byteAt(s.text, start-2))
}

// readChosen reads a password that has no quotes. Where it ends may be in doubt, so each reading is reported.
func (s *scanner) readChosen(start, end, at int, m meaning) int {
	if isOneOf(byteAt(s.text, at), "|>") && isSpace(byteAt(s.text, skip(s.text, at+1, "+-"))) { // YAML's block
		at = skip(s.text, at+1, "+- \t\r\n")
	}

	to := chosenEnd(s.text, at)
	value := s.text[at:to]
	if value == "" || isOneOf(value[0], "{<") && wholePlaceholder(s.text[at:skip(s.text, to, "}>")]) {
		return to
	}

	isWord := isWordLike(value)
	isSpacedWord := isWord && isSpace(s.text[at-1])
	if isSpacedWord && (isOrdinary(value) || (!endsLine(s.text, to) && len(value) < minRandomLength)) {
		return to // "Wrong password: try again"
	}

	isInProse := isSpacedWord && (!endsLine(s.text, to) || s.followsWord(start))
	s.report(at, to, m.kind, isInProse || isOneOf(value[0], "<[") || (isWord && s.mayBeCode(end, at, to)))

	if short := s.text[at:bareEnd(s.text, at)]; short != value && len(short) >= minLength {
		s.found(find{value: short, kind: m.kind, doubtful: true})
	}
	if whole := s.withSpaces(start, at); len(whole) > len(value) && !strings.ContainsAny(whole, "=:") {
		s.found(find{value: whole, kind: m.kind, doubtful: true})
	}
	return to
}

// mayBeCode reports that the word at text[at:to] may be a variable, given to the name that ends at text[end].
func (s *scanner) mayBeCode(end, at, to int) bool {
	word := s.text[at:to]
	isInStatement := isOneOf(byteAt(s.text, to), ",;)}") || s.text[end] == ' ' || quoteAt(s.text, end) != ""
	return isInStatement || strings.Contains(word, ".") || IsSecretName(word)
}

// withSpaces gives the rest of the line or the string that the name at text[start] opens, from text[at] on.
func (s *scanner) withSpaces(start, at int) string {
	if quoteAt(s.text, nameEnd(s.text, start)) != "" {
		return ""
	}
	if before := byteAt(s.text, start-1); before == '"' || before == '\'' {
		return s.text[at:closingQuote(s.text, at, string(before))]
	}
	if byteAt(s.text, skipBack(s.text, start, " \t")-1) == '\n' {
		return strings.TrimSpace(s.text[at:until(s.text, at, "\r\n")])
	}
	return ""
}

// readAfterScheme reads the credential at text[at], and gives its end.
func (s *scanner) readAfterScheme(scheme string, at int) int {
	at = skip(s.text, at, " ")
	if tokenEnd := s.skipToken(at); tokenEnd > at {
		return tokenEnd
	}

	end := bareEnd(s.text, at)
	value := s.text[at:end]
	_, parameter, hasEquals := strings.Cut(value, "=") // as Digest has; base64 has = only at its end
	isParameter := strings.Trim(parameter, "=") != "" || (hasEquals && strings.EqualFold(scheme, "Digest"))
	switch {
	case strings.EqualFold(value, "Bearer") && byteAt(s.text, end) == ' ':
		return at
	case strings.EqualFold(scheme, "Basic"):
		s.readBasic(value)
	case isParameter:
		end = until(s.text, at, "\r\n")
	}
	if !isOrdinary(value) && value != "$" {
		s.report(at, end, Other, false)
	}
	return end
}

// readScheme reads a credential that nothing but its scheme announces, and says where to go on.
func (s *scanner) readScheme(word string, end int) int {
	isBasic := strings.EqualFold(word, "Basic")
	if isBasic && byteAt(s.text, end) == '(' {
		s.readGroup(word, end, meaning{role: ambiguous})
	}
	isBearer := text.HasPrefixFold(word[max(0, len(word)-len("Bearer")):], "Bearer")
	if byteAt(s.text, end) != ' ' || (!isBasic && !isBearer) {
		return end
	}

	at := end + 1
	if tokenEnd := s.skipToken(at); tokenEnd > at {
		return tokenEnd
	}
	to := bareEnd(s.text, at)
	value := s.text[at:to]
	isCredential := s.readBasic(value)
	if isBearer {
		isCredential = len(value) >= minLongLength || (!isWordLike(value) && !strings.HasSuffix(value, "="))
	}
	if isCredential {
		s.report(at, to, Other, false)
	}
	return end
}

// readBasic reports the password in Basic credentials, if that is what they are.
func (s *scanner) readBasic(encoded string) bool {
	pair, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(encoded, "="))
	_, password, isPair := strings.Cut(string(pair), ":")
	if err != nil || !isPair || !utf8.Valid(pair) {
		return false
	}
	s.found(find{value: password, kind: Password})
	return true
}

// readAnnounced reads a value that follows its name after a space: in an option, a sentence or a .netrc.
func (s *scanner) readAnnounced(name string, end int, m meaning) int {
	at := skip(s.text, end, " ")
	if strings.HasPrefix(s.text[at:], "is ") {
		at += len("is ")
	}
	if tokenEnd := s.skipToken(at); tokenEnd > at {
		return tokenEnd
	}

	isOption := name[0] == '-'
	from, to, isLiteral := literalAt(s.text, at)
	if !isLiteral {
		from, to = at, bareEnd(s.text, at)
		if m.role == chosen {
			to = chosenEnd(s.text, at)
		}
		to = max(from, skipBack(s.text, to, ".:"))
	}

	value := s.text[from:to]
	isFingerprint := len(value) < minLongLength && strings.EqualFold(name, "token")
	switch {
	case isOption && !strings.HasPrefix(value, "-") && (m.role == chosen || !strings.ContainsAny(value, "/.")):
		s.readCredential(name, from, to, m)
	case m.role == ambiguous || m.role == cookies || isFingerprint || strings.ContainsAny(value, "=/›"):
	case looksRandom(value), isLiteral && m.role == chosen && isLetterOrDigit(byteAt(s.text, from)):
		s.report(from, to, m.kind, !looksRandom(value) || m.role != chosen)
	}
	if to-at > maxRescanned {
		return to
	}
	return end
}

// cookiesEnd finds the end of a Cookie header's value, which has no quotes around it but may have some within.
func (s *scanner) cookiesEnd(at int) int {
	for end := at; ; {
		end = until(s.text, end, " \t\r\n\"'\\[‹")
		switch c := byteAt(s.text, end); {
		case end-at >= maxValueLength:
			return end
		case c == '"' && s.text[end-1] == '=':
			end = min(closingQuote(s.text, end+1, `"`)+1, len(s.text))
		case c == ' ' && s.text[end-1] == ';':
			end++
		default:
			return end
		}
	}
}

func (s *scanner) readCookies(header string, start, end int) {
	for cookie := range strings.SplitSeq(s.text[start:end], ";") {
		name, value, _ := strings.Cut(cookie, "=")
		from := skip(s.text, min(start+len(name)+1, end), `"\ `)
		to := skipBack(s.text, start+len(cookie), `"\ `)
		if len(value) >= minCookieLength && from < to && s.skipToken(from) != to {
			s.report(from, to, Other, false)
		}
		if text.HasPrefixFold(header, "Set") {
			return // the rest are attributes
		}
		start += len(cookie) + 1
	}
}

// readElement reads the text of an XML element, which starts at text[at].
func (s *scanner) readElement(at int, m meaning) {
	const opening, closing = "<![CDATA[", "]]>"

	at = skip(s.text, at, " \t\r\n")
	end := until(s.text, at, "<")
	if strings.HasPrefix(s.text[at:], opening) {
		at += len(opening)
		end = at + max(0, strings.Index(s.text[at:until(s.text, at, "\n")], closing))
	} else if !strings.HasPrefix(s.text[end:], "</") && !strings.HasPrefix(s.text[end:], `<\/`) {
		return // it was a placeholder, such as <password>
	}
	s.readCredential("", at, max(at, skipBack(s.text, end, " \t\r\n")), m)
}

// readRejected reads what Spring's validation repeats of a field: on field 'password': rejected value [x].
func (s *scanner) readRejected(at int) {
	end := skipBack(s.text, at, `':\" `)
	m := meaningOf(s.text[max(nameStart(s.text, end), end-maxNameLength):end])
	if start := at + len("rejected value ["); m.role != noSecret && byteAt(s.text, start-1) == '[' {
		s.report(start, until(s.text, start, "]\r\n"), m.kind, false)
	}
}
