package redact

import (
	"encoding/base64"
	"encoding/json"
	"hash/maphash"
	"html"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"fhauth/session/text"
	"fhauth/session/token"
)

// Bounds on the memory that the secrets of a huge file can take.
const (
	maxWholeTokens = 10_000 // after so many secrets, one that a machine made is kept as a digest
	maxWholeBytes  = 4 << 20
	maxDigests     = 1 << 20
)

const (
	maxDigested  = 32 // bytes of a secret's start
	minCutLength = 6  // of what is left of a secret that was cut short
	minRunLength = 9  // of letters and digits, which come through every encoding whole
)

// known is a set of secrets that can be found in a text. Adding is cheap: the
// spellings are worked out only when a text is searched.
type known struct {
	values  map[string]bool
	size    int
	pending []string            // not yet in byStart
	byStart map[string][]string // spellings, by their first minLength bytes

	digests       []uint64
	sortedDigests int    // how many of them, from the start
	digestLengths uint64 // a bit for each
}

var digestSeed = maphash.MakeSeed()

// add reports false if there is no room.
func (k *known) add(secret Secret) bool {
	value := secret.Value
	isCrowded := len(k.values) >= maxWholeTokens || k.size > maxWholeBytes/2
	mayBePassword := len(value) < minLongLength && secret.Kind != Other
	isDigestible := len(value) >= minLength && !mayBePassword
	if isCrowded && isDigestible && token.RunLength(value) >= min(len(value), maxDigested) {
		escaped := url.QueryEscape(value)
		return k.addDigest(value) && (escaped == value || k.addDigest(escaped))
	}

	if k.values[value] {
		return true
	}

	const overhead = 32 // of an entry, so that short secrets are bounded too
	if k.size+len(value) > maxWholeBytes {
		return false
	}
	if k.values == nil {
		k.values = map[string]bool{}
	}
	value = strings.Clone(value)
	k.values[value] = true
	k.size += len(value) + overhead
	k.pending = append(k.pending, value)
	return true
}

func (k *known) addDigest(value string) bool {
	if len(k.digests) == cap(k.digests) && len(k.digests) > 2*k.sortedDigests {
		k.sortDigests() // which drops repeats
	}
	if len(k.digests) >= maxDigests {
		return false
	}

	start := value[:min(len(value), maxDigested)]
	k.digests = append(k.digests, maphash.String(digestSeed, start))
	k.digestLengths |= 1 << len(start)
	return true
}

func (k *known) sortDigests() {
	if k.sortedDigests < len(k.digests) {
		slices.Sort(k.digests)
		k.digests = slices.Compact(k.digests)
		k.sortedDigests = len(k.digests)
	}
}

func (k *known) index() {
	if k.byStart == nil {
		k.byStart = map[string][]string{}
	}
	for _, value := range k.pending {
		for _, spelling := range spellings(value) {
			start := spelling[:min(len(spelling), minLength)]
			k.byStart[start] = append(k.byStart[start], spelling)
		}
	}
	k.pending = nil
	k.sortDigests()
}

// spellings lists the ways in which a server might echo a secret.
func spellings(secret string) []string {
	unquoted := func(quoted string) string { return quoted[1 : len(quoted)-1] }
	forHTML, _ := json.Marshal(secret) // a string always encodes
	all := []string{
		secret,
		strings.Join(strings.Fields(secret), " "),
		unquoted(string(forHTML)),
		unquoted(text.QuoteJSON(secret)),
		unquoted(strconv.QuoteToASCII(secret)),
		url.QueryEscape(secret),
		url.PathEscape(secret),
		html.EscapeString(secret),
		base64.RawStdEncoding.EncodeToString([]byte(secret)),
	}
	for _, run := range strings.FieldsFunc(secret, isNoLetterOrDigit) {
		isWord := isWordLike(run) && run[1:] == strings.ToLower(run[1:])
		if len(run) >= minRunLength && !isWord && !isNumber(run) {
			all = append(all, run)
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

func isNumber(s string) bool { return skip(s, 0, "0123456789") == len(s) }

// spans lists where s holds a secret.
func (k *known) spans(s string) (found []span) {
	if len(k.values) == 0 {
		return nil
	}

	k.index()
	for at := range len(s) {
		length := k.digestedAt(s, at)
		for n := 1; n <= minLength && at+n <= len(s); n++ {
			if n < minLength && isLetterOrDigit(byteAt(s, at+n)) {
				continue // so short a secret counts only as a word
			}
			for _, spelling := range k.byStart[s[at:at+n]] {
				length = max(length, matchAt(s, at, spelling))
			}
		}
		if length > 0 {
			found = append(found, span{at, at + length})
		}
	}
	return found
}

// digestedAt gives the length of the secret at s[at], among those kept as digests, or 0.
// A short one counts only as a word.
func (k *known) digestedAt(s string, at int) int {
	rest := s[at:]
	for n := min(len(rest), maxDigested); k.digestLengths != 0 && n > 0; n-- {
		isInWord := isLetterOrDigit(byteAt(s, at-1)) || isLetterOrDigit(byteAt(rest, n))
		if k.digestLengths&(1<<n) == 0 || (n < minLongLength && isInWord) {
			continue
		}
		if _, ok := slices.BinarySearch(k.digests, maphash.String(digestSeed, rest[:n])); ok {
			return bareEnd(rest, n)
		}
	}
	return 0
}

// matchAt says how much of s, from at on, is the secret or the start of it.
func matchAt(s string, at int, secret string) int {
	n := 0
	for n < len(secret) && at+n < len(s) && s[at+n] == secret[n] {
		n++
	}
	before, rest := byteAt(s, at-1), s[at+n:]
	isWhole := n == len(secret)
	if (isWhole && !countsWhole(before, secret, rest)) || (!isWhole && !countsCut(before, secret[:n], rest)) {
		return 0
	}

	for at+n < len(s) && !utf8.RuneStart(s[at+n]) {
		n++
	}
	return n
}

// countsWhole tells a secret from a few letters that are inside a word by chance.
func countsWhole(before byte, secret, rest string) bool {
	after := byteAt(rest, 0)
	if len(secret) < minLength {
		return isOneOf(before, " \t\r\n\"':=") && isOneOf(after, " \t\r\n\"',.")
	}
	standsAlone := !isLetterOrDigit(before) && !isLetterOrDigit(after)
	return standsAlone || len(secret) >= minRandomLength || !isWordLike(secret)
}

// countsCut tells the start of a secret that was cut short from text that only starts like it.
func countsCut(before byte, start, rest string) bool {
	switch after := byteAt(rest, 0); {
	case strings.HasPrefix(rest, "..") || strings.HasPrefix(rest, "…") || after == '*':
		return len(start) >= minLength
	case isNameByte(after):
		return false
	case isWordLike(start):
		return len(start) >= minRandomLength && !isLetterOrDigit(before) && !isOrdinary(start)
	}
	return len(start) >= minCutLength
}
