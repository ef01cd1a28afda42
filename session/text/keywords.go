package text

import (
	"iter"
	"sync"
)

// keywordStart is how many bytes of a keyword are looked up at once.
const keywordStart = 3

// hashBits keeps the table small enough for the processor's nearest cache.
const hashBits = 13

// Keywords finds any of many words in one pass over a text, in any ASCII letter
// case. It is quick enough for every line of a large log.
type Keywords struct {
	words  []string
	starts [1 << hashBits]uint16 // by the hash of a word's first bytes: 0, or an index of groups
	groups [][]int               // indexes of words
}

// NewKeywords indexes words, each of at least three bytes.
func NewKeywords(words ...string) *Keywords {
	k := &Keywords{words: words, groups: make([][]int, 1)}
	for i, word := range words {
		group := &k.starts[hashOfStart(word)]
		if *group == 0 {
			*group = uint16(len(k.groups)) //nolint:gosec // there are no more groups than hashes
			k.groups = append(k.groups, nil)
		}
		k.groups[*group] = append(k.groups[*group], i)
	}
	return k
}

// LazyKeywords indexes words on first use, which keeps start-up quick.
func LazyKeywords(words ...string) func() *Keywords {
	return sync.OnceValue(func() *Keywords { return NewKeywords(words...) })
}

// All yields each match in s from left to right: where it starts, and the word's index.
func (k *Keywords) All(s string) iter.Seq2[int, int] {
	return func(yield func(at, word int) bool) {
		for from := 0; ; {
			at, hash := k.nextCandidate(s, from)
			if at < 0 {
				return
			}
			for _, i := range k.groups[k.starts[hash]] {
				if HasPrefixFold(s[at:], k.words[i]) && !yield(at, i) {
					return
				}
			}
			from = at + 1
		}
	}
}

// In reports whether s holds any of the words.
func (k *Keywords) In(s string) bool {
	for range k.All(s) {
		return true
	}
	return false
}

// nextCandidate finds where a word may start, or gives -1.
func (k *Keywords) nextCandidate(s string, from int) (at int, hash uint32) {
	starts := &k.starts
	for rest := s[from:]; len(rest) >= keywordStart; rest = rest[1:] {
		if hash = hashOfStart(rest); starts[hash] != 0 {
			return len(s) - len(rest), hash
		}
	}
	return -1, 0
}

// hashOfStart takes the first bytes of s, without their letter case.
func hashOfStart(s string) uint32 {
	const lowerCase, multiplier = 0x202020, 0x9e3779b1 // Knuth's
	start := uint32(s[0]) | uint32(s[1])<<8 | uint32(s[2])<<16 | lowerCase
	return start * multiplier >> (32 - hashBits)
}

// HasPrefixFold is strings.HasPrefix in any ASCII letter case.
func HasPrefixFold(s, prefix string) bool {
	if len(s) < len(prefix) {
		return false
	}
	for i := range len(prefix) {
		if lowerByte(s[i]) != lowerByte(prefix[i]) {
			return false
		}
	}
	return true
}

func lowerByte(c byte) byte {
	if 'A' <= c && c <= 'Z' {
		return c + 'a' - 'A'
	}
	return c
}
