package redact

import (
	"encoding/csv"
	"slices"
	"strings"

	"fhauth/session/text"
)

// How far from a pair's name its value is looked for.
const (
	maxPairGap    = 512
	maxPairLength = 4 << 10
)

// readPair reads the value that goes with a name which is itself a value, at text[start:end].
func (s *scanner) readPair(start, end int, m meaning) bool {
	name := s.text[start:end]
	opening := skipBack(s.text, start, "\"'`\\")
	closing := end + len(quoteAt(s.text, end))

	// As in header("X-Api-Key", "…").
	isFirstArgument := opening < start && isOneOf(byteAt(s.text, skipBack(s.text, opening, " ")-1), "({[")
	if isFirstArgument && byteAt(s.text, closing) == ',' {
		from, to, ok := literalAt(s.text, skip(s.text, closing+1, " \t\r\n"))
		isListOfNames := byteAt(s.text, opening-1) == '[' && isWordLike(s.text[from:to])
		if ok && !isListOfNames {
			s.readCredential(name, from, to, m)
		}
		return ok
	}

	separator := skipBack(s.text, opening, " \t")
	if !isOneOf(byteAt(s.text, separator-1), ":=>") {
		return false
	}
	labelEnd := skipBack(s.text, separator, ":=> \"'`\\")
	label := s.text[nameStart(s.text, labelEnd):labelEnd]
	isType := strings.EqualFold(label, "type") && m.role == chosen
	isLabel := func(word string) bool { return strings.EqualFold(label, word) }
	if !isType && !slices.ContainsFunc([]string{"name", "key", "field"}, isLabel) {
		return false
	}

	switch at := s.siblingValue(start, end); {
	case name == "key" && label == "key": // Postman's name for an API key's header
	case strings.HasSuffix(strings.TrimRight(s.text[:labelEnd-len(label)], " "), "form-data;"):
		s.readPart(closing, m)
	case at >= 0 && s.text[at-1] == '>':
		s.readElement(at, m)
	case at >= 0:
		from, to := s.scalarAt(at)
		s.readCredential(name, from, to, m)
	case byteAt(s.text, closing) == '>':
		s.readElement(closing+1, m)
	}
	return true
}

// scalarAt gives the span of a value in JSON or YAML, without its quotes.
func (s *scanner) scalarAt(at int) (start, end int) {
	if start, end, ok := literalAt(s.text, at); ok {
		return start, end
	}
	if isOneOf(byteAt(s.text, at), "{[") {
		return at, at
	}
	return at, max(at, skipBack(s.text, until(s.text, at, ",}\r\n"), " "))
}

// siblingValue finds where the member "value" starts in the object that holds text[start:end], or gives -1.
func (s *scanner) siblingValue(start, end int) int {
	const label = "alue" // in either letter case

	valueAfter := func(at int) int {
		isLabel := byteAt(s.text, at-1)|0x20 == 'v' && !isNameByte(byteAt(s.text, at-2))
		if !isLabel && !strings.HasSuffix(s.text[:at], "rejectedV") {
			return -1
		}
		if at += len(label); byteAt(s.text, at) == '>' {
			return at + 1
		}
		return afterSeparator(s.text, at)
	}

	for at, limit := end, min(len(s.text), end+maxPairGap); ; at += len(label) {
		i := strings.Index(s.text[at:limit], label)
		if at += i; i < 0 || startsObject(s.text[end:at]) {
			break
		}
		if value := valueAfter(at); value >= 0 {
			return value
		}
	}

	floor := max(0, start-maxPairLength)
	if i := strings.LastIndex(s.text[floor:start], label); i >= 0 {
		if value := valueAfter(floor + i); value >= 0 {
			if _, to := s.scalarAt(value); to <= start && !startsObject(s.text[to:start]) {
				return value
			}
		}
	}
	return -1
}

// startsObject reports that another object of JSON, XML or YAML starts in a text.
func startsObject(between string) bool {
	for at := range len(between) {
		switch next := byteAt(between, at+1); between[at] {
		case '{':
			if next != '{' && byteAt(between, at-1) != '{' {
				return true
			}
		case '<':
			if next != '/' && next|0x20 != 'v' {
				return true
			}
		case '\n':
			if strings.HasPrefix(between[skip(between, at+1, " "):], "- ") {
				return true
			}
		}
	}
	return false
}

// readPart reads the content of a multipart body's part, whose headers go on at text[at].
func (s *scanner) readPart(at int, m meaning) {
	headers := s.text[at:min(len(s.text), at+maxPairGap)]
	for _, lineEnd := range []string{"\r\n", "\n", `\r\n`, `\\r\\n`, `\n`} {
		if i := strings.Index(headers, lineEnd+lineEnd); i >= 0 {
			start := at + i + 2*len(lineEnd)
			content, _, _ := strings.Cut(s.text[start:until(s.text, start, "\r\n")], lineEnd)
			s.report(start, start+len(content), m.kind, false)
			return
		}
	}
}

// member is a string in a list, an object or a call.
type member struct {
	label      string // empty if it has none
	start, end int
	depth      int
	position   int // among the outermost
}

// members lists the strings within the bracket at text[open].
func (s *scanner) members(open int) (list []member) {
	var next member
	limit := min(len(s.text), open+maxValueLength)
	for at := open; at < limit; at++ {
		s.groupsRead = at
		switch c := s.text[at]; {
		case c == '(' || c == '[' || c == '{':
			next.depth++
			next.label = ""
		case c == ')' || c == ']' || c == '}':
			if next.depth--; next.depth == 0 {
				return list
			}
		case c == ',':
			next.label = ""
			if next.depth == 1 {
				next.position++
			}
		case isLetter(c):
			end := nameEnd(s.text, at)
			if afterSeparator(s.text, end) >= 0 {
				next.label = s.text[at:end]
			}
			at = end - 1
		case quoteAt(s.text, at) != "":
			next.start, next.end, _ = literalAt(s.text, at)
			if next.label == "" && afterSeparator(s.text, next.end) >= 0 {
				next.label = s.text[next.start:next.end]
			} else {
				list = append(list, next)
			}
			at = next.end + (next.start - at) - 1
		}
	}
	return list
}

// readGroup reads the secrets in the list, the object or the call that follows a name, at text[open].
func (s *scanner) readGroup(name string, open int, m meaning) {
	bracket := s.text[open]
	isSettings := bracket == '{' && strings.HasSuffix(strings.ToLower(name), "auth") // whose members have names
	if open < s.groupsRead || isSettings {
		return
	}

	list := s.members(open)
	inner := s.text[open+1 : max(open+1, s.groupsRead)]
	isBareList := bracket == '[' && len(list) == 0 && !strings.ContainsAny(inner, "{[\n")
	if isBareList && !isWordLike(inner) { // as Go and Java print a header
		s.readCredential(name, open+1, open+1+len(inner), m)
	}

	for i, item := range list {
		value := s.text[item.start:item.end]
		switch {
		case strings.EqualFold(item.label, "value"):
			if !s.isSetting(list[:i]) && (m.role != cookies || len(value) >= minCookieLength) {
				s.readCredential(name, item.start, item.end, m.certain())
			}
		case item.depth > 1:
		case m.role == ambiguous:
			if item.label == "" && item.position == 1 {
				s.report(item.start, item.end, Password, isWordLike(value)) // auth=("ada", "…")
			}
		case isSecretMember(name, m, bracket, item, value):
			s.readCredential(name, item.start, item.end, m)
		}
	}
}

// isSecretMember tells the secret from the other strings in the group that follows its name.
func isSecretMember(name string, m meaning, bracket byte, item member, value string) bool {
	switch {
	case item.label != "":
		return bracket == '{' && (m.role == chosen || m.role == cookies) && !isWordLike(value)
	case bracket != '(':
		return !isSentence(value)
	case m.role == cookies:
		return item.position == 1 // new Cookie("sid", "…")
	}
	return text.HasPrefixFold(name, "set") || looksRandom(value)
}

// certain is the meaning of a value whose place leaves no doubt.
func (m meaning) certain() meaning {
	if m.role == ambiguous {
		m.role = issued
	}
	return m
}

// isSetting reports that the last of the members names one of Postman's settings of an API key, not the key itself.
func (s *scanner) isSetting(before []member) bool {
	if len(before) == 0 {
		return false
	}
	last := before[len(before)-1]
	return last.label == "key" && slices.Contains([]string{"key", "in"}, s.text[last.start:last.end])
}

const cellSeparators = ",;\t"

func isHeading(line string) bool {
	return strings.ContainsAny(line, cellSeparators) && !strings.ContainsAny(line, ":=({[")
}

// TableHeading gives the first line of a text if it heads a table with a column of secrets, or else "".
// A later block of that text needs it in front to be swept.
func TableHeading(content string) string {
	line := content[:until(content, 0, "\n")]
	names := strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(cellSeparators+"\"\r", r) })
	if !isHeading(line) || !slices.ContainsFunc(names, IsSecretName) {
		return ""
	}
	return line + "\n"
}

// readColumn reads a table's column, if the name at text[start] is in its heading.
func (s *scanner) readColumn(start int, m meaning) {
	if start < s.tablesRead || m.role == ambiguous {
		return
	}

	floor := max(0, start-maxPairLength)
	lineStart := floor + strings.LastIndexByte(s.text[floor:start], '\n') + 1
	heading := s.text[lineStart:min(until(s.text, start, "\r\n"), start+maxPairLength)]
	s.tablesRead = lineStart + len(heading)
	if !isHeading(heading) {
		return
	}

	inCell := func(f find) { s.found(find{value: f.value, kind: f.kind, doubtful: isWordLike(f.value)}) }
	table := csv.NewReader(strings.NewReader(s.text[lineStart:]))
	table.Comma = rune(heading[strings.IndexAny(heading, cellSeparators)])
	table.LazyQuotes = true
	names, err := table.Read()
	if err != nil {
		return
	}

	// The table ends at the first line that has another number of cells.
	for row, err := table.Read(); err == nil; row, err = table.Read() {
		for i, name := range names {
			if column := meaningOf(name); column.role != noSecret && column.role != ambiguous {
				scanValue(name, row[i], column, inCell)
			}
		}
	}
	s.tablesRead = max(s.tablesRead, lineStart+int(table.InputOffset()))
}

// scanValue reads a value that is known to stand under a name, and gives the JWTs in it.
func scanValue(name, value string, m meaning, found func(find)) []string {
	s := scanner{text: value, found: found}
	s.readCredential(name, 0, len(value), m)
	return s.tokens
}
