package text

import (
	"iter"
	"sync"
)

// keywordStart is how many bytes of a keyword are looked up at once.
const keywordStart = 3

// Keywords finds any of many words in one pass over a text, in any ASCII letter
// case. It is quick enough for every line of a large log.
type Keywords struct {
	words   []string
	starts  [1 << 16]bool    // by the hash of a word's first bytes
	byStart map[uint16][]int // likewise, indexes of words
}

// NewKeywords indexes words, each of at least three bytes.
func NewKeywords(words ...string) *Keywords {
	k := &Keywords{words: words, byStart: map[uint16][]int{}}
	for i, word := range words {
		var window uint32
		for _, c := range []byte(word[:keywordStart]) {
			window = slide(window, c)
		}
		k.starts[hashOf(window)] = true
		k.byStart[hashOf(window)] = append(k.byStart[hashOf(window)], i)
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
			for _, i := range k.byStart[hash] {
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
func (k *Keywords) nextCandidate(s string, from int) (at int, hash uint16) {
	starts := &k.starts
	var window uint32
	for i := from; i < len(s); i++ {
		window = slide(window, s[i])
		if starts[hashOf(window)] && i-from >= keywordStart-1 {
			return i - (keywordStart - 1), hashOf(window)
		}
	}
	return -1, 0
}

// slide adds a byte, without its letter case, and drops the oldest. The window is in the top bytes.
func slide(window uint32, c byte) uint32 { return (window>>8)&0xffff00 | uint32(c|0x20)<<24 }

func hashOf(window uint32) uint16 {
	const multiplier = 0x9e3779b1                   // Knuth's
	return uint16((window >> 8) * multiplier >> 16) //nolint:gosec // sixteen bits are left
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
