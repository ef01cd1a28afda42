package token

import (
	"errors"
	"slices"
	"strings"
	"unicode"

	"github.com/tidwall/gjson"

	"fhauth/session/text"
)

// ErrNotFound reports text that holds no token.
var ErrNotFound = errors.New("no token found; give a JWT (it starts with eyJ), a header line or a sign-in reply")

// What base64 must show to be taken for the start of a JWT.
const (
	minStartLength  = 3  // "eyJ"
	probeLength     = 20 // the characters that are looked at
	minUnbrokenRun  = 10 // a shorter run may have been wrapped
	minDecodedBytes = 6
	maxPadding      = 2
)

// What a word must show to be taken for an opaque token.
const (
	maxOpaqueWords      = 3 // "Authorization: Bearer token"
	minLabelledLength   = 8
	minUnlabelledLength = 16
)

const digits = "0123456789"

// ReplyFields are the names under which a reply may have the session token, in the order that they count.
var ReplyFields = []string{"userSessionToken", "access_token", "accessToken", "token"}

// InReply finds the session token in any of FinHub's replies. The other tokens
// that a reply may carry, such as bffToken, are not it.
func InReply(json string) string {
	for _, name := range ReplyFields {
		for _, path := range []string{name, "data." + name} {
			if value := gjson.Get(json, path); value.Str != "" {
				return value.Str
			}
		}
	}
	return ""
}

// Find picks the token out of whatever was pasted, and decodes it.
func Find(pasted string) (Token, error) {
	pasted = strings.TrimSpace(text.WithoutHidden(pasted))
	if start := strings.IndexByte(pasted, '{'); start >= 0 && text.IsJSON(pasted[start:]) {
		if raw := InReply(pasted[start:]); raw != "" {
			return Decode(raw)
		}
	}

	best, err := findJWT(unescape(pasted))
	if err != nil || best.Raw != "" {
		return best, err
	}

	if raw := findOpaque(pasted); raw != "" {
		return Decode(raw)
	}
	return Token{}, ErrNotFound
}

// findJWT gives the first JWT that names its algorithm, or else the first damaged one, or else the zero Token.
func findJWT(s string) (Token, error) {
	var best Token
	for best.Algorithm() == "" {
		start, _ := Locate(s)
		if start < 0 {
			break
		}

		raw, length := rejoin(s[start:])
		candidate, err := Decode(raw)
		if err != nil {
			return Token{}, err
		}

		better := best.Raw == "" || candidate.Algorithm() != ""
		if candidate.Kind != Opaque && better {
			best = candidate
		}
		s = s[start+length:]
	}
	return best, nil
}

// unescape undoes what URLs, JSON strings and quoted-printable mail do to a token.
func unescape(s string) string {
	if !strings.ContainsAny(s, `%\=`) {
		return s
	}
	if strings.Contains(s, "=3D") {
		s = strings.ReplaceAll(s, "=3Dey", "=ey")
	}
	return strings.NewReplacer(
		"%2E", ".", "%2e", ".",
		"%2B", "+", "%2b", "+",
		"%2F", "/", "%2f", "/",
		"%3D", "=", "%3d", "=",
		`\/`, "/",
		`\u003d`, "=",
		`\u002B`, "+", `\u002b`, "+",
		`\r\n`, "\n", `\n`, "\n",
	).Replace(s)
}

// isTokenChar holds the characters of both base64 alphabets, and the dot.
var isTokenChar = setOf("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_+/.")

// objectStarts are the base64 of a brace before a quote, a space, a tab or a line break.
var (
	objectStarts = []string{"eyJ", "eyI", "eyA", "eyB", "ewk", "ewl", "ewo", "ewp", "ew0", "ew1"}
	isSecondChar = setOf("yw")
)

func setOf(chars string) (set [256]bool) {
	for _, c := range chars {
		set[c] = true
	}
	return set
}

// RunLength is the length of the run of token characters that s starts with.
func RunLength[T string | []byte](s T) int {
	n := 0
	for {
		for n < len(s) && isTokenChar[s[n]] {
			n++
		}

		padded := n
		for padded < len(s) && padded < n+maxPadding && s[padded] == '=' {
			padded++
		}

		// The run goes on after padding only if another part follows.
		if padded == n || padded == len(s) || s[padded] != '.' {
			return padded
		}
		n = padded
	}
}

// Locate finds the first run in s that could be a JWT, or gives -1. It is quick
// enough for every line of a log.
func Locate(s string) (start, end int) {
	for second := 1; second < len(s); second++ {
		// A JSON object's base64 starts with "ey" or "ew", and the e is by far the commoner letter.
		if !isSecondChar[s[second]] {
			continue
		}
		start = second - 1
		for start > max(second-probeLength, 0) && isWrapping(s[start]) {
			start--
		}
		if s[start] != 'e' || !encodesObjectStart(s[start:min(start+probeLength, len(s))]) {
			continue
		}

		end = start + RunLength(s[start:])
		afterDot := start > 0 && s[start-1] == '.'
		if afterDot && strings.Count(s[start:end], ".") == 1 {
			// This is the payload of a token whose first letters were lost.
			start = segmentStart(s, start-1)
		}
		return start, end
	}
	return -1, -1
}

// IsIn reports a text in which Locate finds something.
func IsIn(s string) bool {
	start, _ := Locate(s)
	return start >= 0
}

// segmentStart finds where the part of a token that ends at s[end] begins.
func segmentStart(s string, end int) int {
	start := end
	for start > 0 && isTokenChar[s[start-1]] && s[start-1] != '.' {
		start--
	}
	return start
}

// encodesObjectStart reports base64 for the start of a JSON object, even if a
// line break falls inside it.
func encodesObjectStart(s string) bool {
	if strings.HasPrefix(s, "eyJhbGci") { // {"alg"
		return true
	}

	isUnbroken := len(s) >= minStartLength && !isWrapping(s[1]) && !isWrapping(s[2])
	if isUnbroken && !slices.Contains(objectStarts, s[:minStartLength]) {
		return false // as the "ewa" of "gateway" does
	}

	var unwrapped [probeLength]byte
	probe := unwrapped[:0]
	mayBeWrapped := RunLength(s) < minUnbrokenRun
	for i := range len(s) {
		if !mayBeWrapped || !isWrapping(s[i]) {
			probe = append(probe, s[i])
		}
	}
	if len(probe) < minStartLength || !slices.Contains(objectStarts, string(probe[:minStartLength])) {
		return false
	}

	head, _ := decodeSegment(string(probe[:RunLength(probe)]))
	if len(head) < minDecodedBytes || !startsObject(head) {
		return false
	}
	return !strings.ContainsFunc(head[:minDecodedBytes], isGarbled)
}

// isWrapping reports what mail puts at a line break.
func isWrapping(c byte) bool {
	return c == ' ' || c == '\n' || c == '\r' || c == '\t' || c == '>' || c == '='
}

func isGarbled(r rune) bool {
	return r > '~' || (r < ' ' && !unicode.IsSpace(r))
}

// findOpaque returns the one word that was given as a token, if it could be one.
func findOpaque(pasted string) string {
	words := strings.FieldsFunc(pasted, func(r rune) bool {
		return unicode.IsSpace(r) || strings.ContainsRune("\"'`“”‘’,;:", r)
	})
	if len(words) == 0 || len(words) > maxOpaqueWords {
		return ""
	}

	last := len(words) - 1
	label := strings.ToLower(strings.Join(words[:last], " "))
	word := words[last]
	if name, value, ok := strings.Cut(word, "="); ok && strings.Trim(value, "=") != "" {
		label = strings.ToLower(name)
		word = value
	}
	if RunLength(word) != len(word) {
		return ""
	}

	labelled := strings.HasSuffix(label, "bearer") || strings.HasSuffix(label, "token")
	if labelled && len(word) >= minLabelledLength {
		return word
	}

	looksRandom := len(word) >= minUnlabelledLength && strings.ContainsAny(word, digits)
	if label == "" && looksRandom {
		return word
	}
	return ""
}
