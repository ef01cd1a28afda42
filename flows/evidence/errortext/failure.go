// Package errortext knows the words in which HTTP clients report a failed
// connection or a refused request, and tells them from source code and prose.
package errortext

import (
	"slices"
	"strings"
	"sync"

	"fhauth/flows/transport"
	"fhauth/session/text"
)

// maxLine is how much of a line is searched. An error says what it is early on.
const maxLine = 2000

const maxName = 60 // bytes, of an identifier

// Symptom is a failed connection, as one line reports it.
type Symptom struct {
	*phrase
	at int // in the line
}

// phrase is one entry of the table of symptoms.
type phrase struct {
	*symptom
	words      string
	rank       int
	isEveryday bool
}

// phrases lists the table's phrases by rank.
var phrases = sync.OnceValue(func() (all []phrase) {
	add := func(s *symptom, list string, isEveryday bool) {
		for words := range strings.FieldsFuncSeq(list, func(r rune) bool { return r == '|' }) {
			all = append(all, phrase{symptom: s, words: words, rank: len(all), isEveryday: isEveryday})
		}
	}

	for i := range symptoms {
		add(&symptoms[i], symptoms[i].phrases, false)
		add(&symptoms[i], symptoms[i].everyday, true)
	}
	return all
})

// phraseIndex finds them by rank.
var phraseIndex = sync.OnceValue(func() *text.Keywords {
	var words []string
	for _, p := range phrases() {
		words = append(words, p.words)
	}
	return text.NewKeywords(words...)
})

// FindSymptom gives the most exact symptom that a line names, or nil.
func FindSymptom(line string) *Symptom {
	line = clip(line)
	var best *Symptom
	for at, rank := range phraseIndex().All(line) {
		p := &phrases()[rank]
		if (best == nil || rank < best.rank) && !isPartOfName(line, at, p) {
			best = &Symptom{phrase: p, at: at}
		}
	}
	return best
}

// isPartOfName reports a match that only looks like an error's name: the
// ENOTFOUND in FileNotFound, or the ReadTimeout in a setting called readTimeout.
func isPartOfName(line string, at int, p *phrase) bool {
	isName := !strings.Contains(p.words, " ")
	if !isName {
		return false
	}

	found := line[at : at+len(p.words)]
	isOtherCase := found != p.words && !strings.Contains(p.words, "_") && !strings.HasPrefix(p.words, "0x")
	isInLongerName := found != p.words && strings.HasPrefix(line[at+len(found):], "_") // as of a test or a counter
	if isInLongerName {
		return true
	}
	if isOtherCase || !strings.Contains(p.words, "Timeout") {
		return isOtherCase
	}
	return settingBefore().MatchString(line[max(at-maxName, 0):at]) || settingAfter().MatchString(line[at+len(found):])
}

// Outranks reports that s says more of the cause than other, which may be nil.
func (s *Symptom) Outranks(other *Symptom) bool { return other == nil || s.rank < other.rank }

// Failure says what happened in our own words, and quotes only the table.
func (s *Symptom) Failure() *transport.Failure {
	quoted := strings.Trim(s.words, ` :"'(_.`)
	return &transport.Failure{Cause: s.cause, Message: s.meaning + " (the client reported “" + quoted + "”)"}
}

// Cause is why the connection failed.
func (s *Symptom) Cause() transport.Cause { return s.cause }

// IsHangUp reports a server that ended the connection and gave no reason, which
// is how many refuse a client certificate.
func (s *Symptom) IsHangUp() bool { return s.meaning == handshakeFailed || s.meaning == broke }

func clip(line string) string { return line[:min(len(line), maxLine)] }

// MayPass reports a cause that goes away by itself. A certificate's does not: a
// success after it comes from another client, or with the check turned off.
func MayPass(cause transport.Cause) bool {
	passing := []transport.Cause{
		transport.DNS, transport.ConnectionRefused, transport.Timeout, transport.Proxy, transport.ConnectionFailed,
	}
	return slices.Contains(passing, cause)
}

// FailureIn gives the failed connection that a line names, or nil.
func FailureIn(line string) *transport.Failure {
	symptom := FindSymptom(line)
	if symptom == nil {
		return nil
	}
	return symptom.Failure()
}
