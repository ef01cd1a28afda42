package logrecord

import (
	"cmp"
	"net/http"
	"strings"

	"fhauth/flows/evidence/jsonstream"
)

type byteSet [256]bool

func setOf(members string) (set byteSet) {
	for i := range len(members) {
		set[members[i]] = true
	}
	return set
}

var (
	wordEnds   = setOf(" \t\r\n\"'`,;|()[]{}\\=")
	valueEnds  = setOf(" \t\r\n\"',;|)]}\\")
	targetEnds = setOf(" \t\r\n\"'`,|)]\\")
)

// lengthUntil is the length of the start of s that holds none of the set.
func lengthUntil(s string, set *byteSet) int {
	for i := range len(s) {
		if set[s[i]] {
			return i
		}
	}
	return len(s)
}

// sentence is what the words so far lead one to expect.
type sentence struct {
	previous    string
	afterTarget bool // only a version or an arrow has followed the request
	number      int  // the first that could be a status, if it came before the request
}

// readWords reads an access log's line, logfmt, or an application's own sentence.
func (p *Parser) readWords(line string) {
	var s sentence
	inColumns := false
	for at := 0; at < len(line); {
		rest := line[at:]
		if rest[0] == '{' && IsJSON(rest) {
			length, _ := jsonstream.End(rest)
			p.readEmbedded(rest[:length])
			at += length
			continue
		}
		if wordEnds[rest[0]] {
			inColumns = inColumns || (rest[0] == '|' && s.number != 0)
			at++
			continue
		}
		at += p.readWord(&s, rest)
	}

	// Load balancers put the status before the request.
	isAccessLog := s.number != 0 && (inColumns || strings.Contains(line, ` HTTP/`))
	if p.Status == 0 && p.Method != "" && isAccessLog {
		p.Status = s.number
	}
}

// readWord reads the word that rest starts with, and says how much it took.
func (p *Parser) readWord(s *sentence, rest string) int {
	if run := p.Line[p.runStart:p.runEnd]; run != "" && rest[0] == run[0] && strings.HasPrefix(rest, run) {
		*s = sentence{number: s.number}
		return len(run)
	}

	if isTarget(rest) {
		target := rest[:lengthUntil(rest, &targetEnds)]
		p.readTarget(s, strings.TrimRight(target, ".:;"))
		return len(target)
	}

	word := rest[:lengthUntil(rest, &wordEnds)]
	after := rest[len(word):]
	if length := p.readPair(word, after); length > 0 {
		s.previous = ""
		s.afterTarget = false
		return len(word) + length
	}

	isProcessID := strings.HasPrefix(after, "]:") && !announcesStatus(s.previous) // as in haproxy[411]:
	if status := statusIn(word); status != 0 && p.Status == 0 && !startsWithUnit(after) && !isProcessID {
		if s.afterTarget || announcesStatus(s.previous) || startsWithReason(after, status) {
			p.Status = status
		} else if p.URL == "" {
			s.number = cmp.Or(s.number, status)
		}
	}

	s.afterTarget = s.afterTarget && (strings.HasPrefix(word, "HTTP/") || strings.Trim(word, "-<>:→") == "")
	s.previous = word
	return len(word)
}

func (p *Parser) readTarget(s *sentence, target string) {
	method := methodNamed(s.previous)
	isFilePath := method == "" && target[0] == '/' && !strings.Contains(target, "/api/")
	if !isFilePath && p.setURL(target) {
		p.Method = cmp.Or(method, p.Method)
		s.afterTarget = true
	}
	s.previous = ""
}

// readPair reads the value after name= or name:, and says how much it took, or 0.
func (p *Parser) readPair(name, after string) int {
	isLabel := strings.HasSuffix(name, ":")
	if !isLabel && !strings.HasPrefix(after, "=") {
		return 0
	}

	f := fieldNamed(name)
	// "ERROR: ..." is a level, and a time in a line has been read already.
	isLevel := isLabel && f == errorField
	if f == otherField || f == timeField || isLevel {
		return 0
	}

	rest := strings.TrimPrefix(after, "=")
	if isLabel {
		rest = strings.TrimLeft(rest, " ")
	}
	value, length := pairValue(rest)
	if f == replyField && strings.HasPrefix(value, `{\"`) {
		p.readEmbedded(strings.ReplaceAll(value, `\"`, `"`))
	} else if !p.set(f, value) {
		return 0
	}
	return len(after) - len(rest) + length
}

// pairValue reads the value that s starts with, quoted or not.
func pairValue(s string) (value string, length int) {
	if s == "" || (s[0] != '"' && s[0] != '\'') {
		length = lengthUntil(s, &valueEnds)
		return s[:length], length
	}

	for i := 1; i < len(s); i++ {
		if s[i] == s[0] {
			return s[1:i], i + 1
		}
		if s[i] == '\\' {
			i++
		}
	}
	return s[1:], len(s)
}

func announcesStatus(word string) bool {
	if strings.HasPrefix(word, "HTTP/") {
		return true
	}
	switch strings.ToLower(strings.TrimSuffix(word, ":")) {
	case "status", "code", "http", "returned", "responded", "response", "answered", "failed", "->", "<-", "<--", "→":
		return true
	}
	return false
}

func startsWithReason(after string, status int) bool {
	after = strings.TrimLeft(after, " (")
	reason := cmp.Or(http.StatusText(status), "Client Error")
	hasReason := len(after) >= len(reason) && strings.EqualFold(after[:len(reason)], reason)
	return hasReason || strings.HasPrefix(after, "Client Error") || strings.HasPrefix(after, "Server Error")
}

func startsWithUnit(after string) bool {
	after = strings.TrimPrefix(after, " ")
	unit := after[:lengthUntil(after, &wordEnds)]
	if strings.HasPrefix(after[len(unit):], "=") {
		return false // as in bytes=231
	}
	switch unit {
	case "ms", "bytes", "rows", "items", "records", "results":
		return true
	}
	return false
}
