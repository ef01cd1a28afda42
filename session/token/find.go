package token

import (
	"errors"
	"strings"
	"unicode"

	"github.com/tidwall/gjson"

	"fhauth/session/text"
)

// ErrNotFound reports text that holds no token.
var ErrNotFound = errors.New("no token found; give a JWT (it starts with eyJ), a header line or a sign-in reply")

// InReply finds the session token in any of FinHub's replies. The other tokens
// that a reply may carry, such as bffToken, are not it.
func InReply(json string) string {
	for _, name := range []string{"userSessionToken", "access_token", "accessToken", "token"} {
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
	var best Token
	rest := unescape(pasted)
	for best.Algorithm() == "" {
		start, _ := Locate(rest)
		if start < 0 {
			break
		}
		raw, length := rejoin(rest[start:])
		candidate, err := Decode(raw)
		if err != nil {
			return Token{}, err
		}
		if candidate.Kind != Opaque && (best.Raw == "" || candidate.Algorithm() != "") {
			best = candidate
		}
		rest = rest[start+length:]
	}
	if best.Raw != "" {
		return best, nil
	}
	if raw := opaque(pasted); raw != "" {
		return Decode(raw)
	}
	return Token{}, ErrNotFound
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
		"%2E", ".", "%2e", ".", "%2B", "+", "%2b", "+", "%2F", "/", "%2f", "/", "%3D", "=", "%3d", "=",
		`\/`, "/", `\u003d`, "=", `\u002B`, "+", `\u002b`, "+", `\r\n`, "\n", `\n`, "\n",
	).Replace(s)
}

// inToken holds the characters of both base64 alphabets, and the dot.
var inToken = func() (set [256]bool) {
	for _, c := range "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_+/." {
		set[c] = true
	}
	return set
}()

// RunLength is the length of the run of token characters that s starts with.
func RunLength[T string | []byte](s T) int {
	n := 0
	for {
		for n < len(s) && inToken[s[n]] {
			n++
		}
		padded := n
		for padded < len(s) && padded < n+2 && s[padded] == '=' {
			padded++
		}
		if padded == n || padded == len(s) || s[padded] != '.' {
			return padded
		}
		n = padded
	}
}

// Locate finds the first run in s that could be a JWT, or gives -1.
func Locate(s string) (start, end int) {
	for start = 0; start+3 <= len(s); start++ {
		if s[start] != 'e' || !opensObject(s[start:min(start+20, len(s))]) {
			continue
		}
		end = start + RunLength(s[start:])
		if start > 0 && s[start-1] == '.' && strings.Count(s[start:end], ".") == 1 {
			// This is the payload of a token whose first letters were lost.
			for start--; start > 0 && inToken[s[start-1]] && s[start-1] != '.'; {
				start--
			}
		}
		return start, end
	}
	return -1, -1
}

// opensObject reports base64 for the start of a JSON object, even if a line
// break falls inside it.
func opensObject(s string) bool {
	if strings.HasPrefix(s, "eyJhbGci") { // {"alg"
		return true
	}
	if strings.IndexByte("yw=\r\n ", s[1]) < 0 {
		return false
	}
	if RunLength(s) < 10 {
		s = strings.Map(func(r rune) rune {
			if unicode.IsSpace(r) || r == '>' || r == '=' {
				return -1
			}
			return r
		}, s)
	}
	head, _ := decodeSegment(s[:RunLength(s)])
	garbled := func(r rune) bool { return r > '~' || r < ' ' && !unicode.IsSpace(r) }
	return len(head) >= 6 && startsObject(head) && !strings.ContainsFunc(head[:6], garbled)
}

// opaque returns the one word that was given as a token, if it could be one.
func opaque(pasted string) string {
	words := strings.FieldsFunc(pasted, func(r rune) bool {
		return unicode.IsSpace(r) || strings.ContainsRune("\"'`“”‘’,;:", r)
	})
	if len(words) == 0 || len(words) > 3 {
		return ""
	}
	label, word := strings.ToLower(strings.Join(words[:len(words)-1], " ")), words[len(words)-1]
	if name, value, ok := strings.Cut(word, "="); ok && strings.Trim(value, "=") != "" {
		label, word = strings.ToLower(name), value
	}
	labelled := strings.HasSuffix(label, "bearer") || strings.HasSuffix(label, "token")
	random := label == "" && len(word) >= 16 && strings.ContainsAny(word, "0123456789")
	if RunLength(word) == len(word) && (labelled && len(word) >= 8 || random) {
		return word
	}
	return ""
}
