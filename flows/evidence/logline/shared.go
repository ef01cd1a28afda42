package logline

import (
	"regexp"
	"slices"
	"strings"

	"fhauth/flows/transport"
	"fhauth/session/text"
)

// A logger may put anything around a line. What it put there shows where it logs a list of
// headers, since whatever different headers have in common is no part of them.

const (
	// fewestSharing is how many lines in a row must agree. Two headers may well hold the same token.
	fewestSharing = 3
	maxLearnt     = 4
	maxAffix      = 400

	// varyingWord is one that may change from line to line: a time, a count or an ID.
	varyingWord = `\w*\d\w*`
)

var (
	requestStart    = text.Pattern(`\b` + transport.MethodPattern + ` (?:/|https?://)`)
	varying         = text.Pattern(varyingWord)
	tellsOfExchange = text.LazyKeywords("status", "code", "err", "message", "token", "tenant", "/api/", "http")
	// namespace is how the debug package and monorepos' runners name the source of a line.
	namespace = text.Pattern(`^\s*([a-z@][\w/-]*(?::[a-z][\w-]*)+:?)(?: |$)`)
	// The debug package's time since the last line, and Monolog's empty context, need no neighbours.
	knownSuffix = text.Pattern(`(?:^| )(?:\+\d+(?:ms|s|m|h)|\[\] \[\])$`)
)

// headerAt finds the name of a header that a line shows, and gives its place and that of its value, or -1.
func headerAt(line string) (name, value int) {
	for colon := range min(len(line)-1, maxAffix) {
		if line[colon] != ':' || line[colon+1] != ' ' {
			continue
		}

		before := strings.TrimRight(line[:colon], `"'\`)
		name = strings.LastIndexAny(before, " \t\"'") + 1
		if isHeaderName(before[name:]) {
			return name, colon + len(": ")
		}
	}
	return -1, -1
}

func isHeaderName(word string) bool {
	word = strings.ToLower(word)
	isUsual := func(start string) bool { return strings.HasPrefix(word, start) }
	families := []string{"x-", "content-", "accept", "sec-", "user-agent", "authorization"}
	return word == "host" || (slices.ContainsFunc(families, isUsual) && transport.IsHeaderName(word))
}

// learn gives a pattern for each affix that shared finds in some lines in a row.
func learn(lines []Line, shared func(row []Line) string) (affixes []string) {
	for end := fewestSharing; end <= len(lines) && len(affixes) < maxLearnt; end++ {
		affix := shared(lines[end-fewestSharing : end])
		if affix != "" && !slices.Contains(affixes, affix) {
			affixes = append(affixes, affix)
		}
	}

	slices.SortStableFunc(affixes, func(a, b string) int { return len(b) - len(a) }) // one may be a part of another
	return affixes
}

// patternOf matches a text whatever stands in its varying words.
func patternOf(s string) string {
	return varying().ReplaceAllLiteralString(regexp.QuoteMeta(strings.ToValidUTF8(s, "")), varyingWord)
}

// stripSuffixes takes off what a logger put after each line.
func stripSuffixes(lines []Line) {
	for _, mark := range learn(lines, sharedLineEnd) {
		cutEnds(lines, regexp.MustCompile(regexp.QuoteMeta(mark)+`$`))
	}
	for _, suffix := range learn(lines, sharedSuffix) {
		cutEnds(lines, regexp.MustCompile(`(?:^|\s+)`+suffix+`$`))
	}

	for i, line := range lines {
		if strings.HasSuffix(line.Text, "[]") || strings.Contains(tail(line.Text, len(" +99999ms")), "+") {
			cutEnds(lines[i:i+1], knownSuffix())
		}
	}
}

func cutEnds(lines []Line, suffix *regexp.Regexp) {
	for i := range lines {
		if found := suffix.FindString(tail(lines[i].Text, maxAffix)); found != "" {
			lines[i].Text = strings.TrimSuffix(lines[i].Text, found)
			lines[i].Suffixed = true
		}
	}
}

func tail(s string, length int) string { return s[max(len(s)-length, 0):] }

// sharedLineEnd finds what a packet tool or a pager shows in place of each header's carriage return.
func sharedLineEnd(row []Line) string {
	for _, mark := range []string{"^M$", "^M", "␍␊", "␍", "<CR><LF>", "<CR>", "..", ".", "$"} {
		lacksMark := func(line Line) bool {
			name, _ := headerAt(line.Text)
			return name < 0 || !strings.HasSuffix(line.Text, mark) || strings.HasSuffix(line.Text, "...")
		}
		if !slices.ContainsFunc(row, lacksMark) {
			return mark
		}
	}
	return ""
}

// sharedSuffix finds the longest run of last words that starts as a logger's fields do. The lines are
// headers, which must each keep a value, or else a logger's.
func sharedSuffix(row []Line) (suffix string) {
	var words [fewestSharing][]string
	shortest := maxAffix
	for i, line := range row {
		_, value := headerAt(line.Text)
		if value < 0 && (!line.Prefixed || !strings.ContainsAny(line.Text, "=}])")) {
			return ""
		}
		words[i] = strings.Fields(tail(line.Text[max(value, 0):], maxAffix))
		shortest = min(shortest, len(words[i]))
	}

	var shared []string
	for count := 1; count < shortest; count++ {
		word := words[0][len(words[0])-count]
		for _, other := range words[1:] {
			if !isAlike(word, other[len(other)-count]) {
				return suffix
			}
		}
		if tellsOfExchange().In(word) {
			return ""
		}

		shared = slices.Insert(shared, 0, patternOf(word))
		if strings.IndexAny(word, "+{[(|") == 0 || strings.Index(word, "=") > 0 {
			suffix = strings.Join(shared, `\s+`)
		}
	}

	// Where the lines are alike as a whole, nothing tells the message from its suffix.
	if isAlike(row[0].Text, row[1].Text) {
		return ""
	}
	return suffix
}

func isAlike(a, b string) bool { return a == b || patternOf(a) == patternOf(b) }

// stripNamespaces takes off a prefix of no known kind, such as pw:api. Unless it has a namespace's
// shape it must stand before the request's line too, or else it is a client's own word for a header.
func stripNamespaces(lines []Line) {
	for _, shared := range learn(lines, sharedPrefix) {
		prefix := regexp.MustCompile(`^\s*` + shared + `(?: |$)`)
		startsRequest := func(line Line) bool {
			return prefix.MatchString(line.Text) && requestStart().MatchString(line.Text)
		}
		if !namespace().MatchString(shared) && !slices.ContainsFunc(lines, startsRequest) {
			continue
		}

		for i := range lines {
			if found := prefix.FindString(lines[i].Text); found != "" {
				lines[i].Text = lines[i].Text[len(found):]
				lines[i].Origin += strings.TrimSpace(found)
				lines[i].Prefixed = true
			}
		}
	}
}

// sharedPrefix finds a namespace, or what stands before each header's name, apart from curl's marks of direction.
func sharedPrefix(row []Line) (prefix string) {
	if match := namespace().FindStringSubmatch(row[0].Text); match != nil {
		isOutside := func(line Line) bool { return !strings.HasPrefix(strings.TrimSpace(line.Text), match[1]) }
		if !slices.ContainsFunc(row, isOutside) {
			return match[1]
		}
	}

	for i, line := range row {
		name, _ := headerAt(line.Text)
		lead := line.Text[:max(name, 0)]
		isWireLog := strings.Contains(lead, ">>") || strings.Contains(lead, "<<") // whose lead names the connection
		if isWireLog || !strings.HasSuffix(lead, " ") {
			return ""
		}

		pattern := patternOf(strings.Trim(lead, "<> \t"))
		isOffset := pattern == varyingWord+":" // of a row in curl's trace
		if isOffset || (i > 0 && pattern != prefix) {
			return ""
		}
		prefix = pattern
	}
	return prefix
}

// withoutFence takes off the marks of a code block that a chat leaves on its first and last lines.
func withoutFence(line string) string {
	const fence = "```"
	if rest, ok := strings.CutPrefix(line, fence); ok && strings.ContainsAny(rest, " {:") {
		line = rest
	}
	if rest, ok := strings.CutSuffix(line, fence); ok && strings.TrimSpace(rest) != "" {
		line = rest
	}
	return line
}
