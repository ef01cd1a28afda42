package token

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"html"
	"net/url"
	"slices"
	"strings"
	"unicode"

	"github.com/tidwall/gjson"

	"fhauth/session/text"
)

// Mask stands in for a secret. It has one length, whatever the secret's.
const Mask = "••••••••"

// Redactor learns secrets and then takes them out of any text. The zero value
// is ready, and already knows tokens and named secrets by their look.
type Redactor struct {
	known   map[string]bool
	size    int
	byStart map[uint16][]string // so that a short text is not searched for thousands of secrets
}

// maxKnownBytes bounds the memory that the secrets of a huge file can take.
const maxKnownBytes = 16 << 20

// Below these lengths, text may match a secret by chance.
const (
	minSecretLength    = 4
	minSignatureLength = 8
	minRunLength       = 9
)

// Learn adds secrets, in the spellings that a server might echo them in.
func (r *Redactor) Learn(secrets ...string) {
	for _, secret := range secrets {
		if strings.TrimSpace(secret) == "" || r.known[secret] || r.size > maxKnownBytes {
			continue
		}
		if r.known == nil {
			r.known = map[string]bool{}
			r.byStart = map[uint16][]string{}
		}
		for _, spelling := range spellings(secret) {
			if !r.known[spelling] {
				start := startOf(spelling)
				r.byStart[start] = append(r.byStart[start], spelling)
			}
			r.known[spelling] = true
			r.size += len(spelling)
		}
	}
}

func spellings(secret string) []string {
	quoted, _ := json.Marshal(secret)
	backslashed := strings.ReplaceAll(secret, `\`, `\\`)
	backslashed = strings.ReplaceAll(backslashed, `"`, `\"`)
	all := []string{
		secret,
		strings.Join(strings.Fields(secret), " "),
		string(quoted[1 : len(quoted)-1]),
		backslashed,
		url.QueryEscape(secret),
		url.PathEscape(secret),
		html.EscapeString(secret),
		base64.RawStdEncoding.EncodeToString([]byte(secret)),
	}

	// A long run of letters and digits comes through every other encoding whole.
	for _, run := range strings.FieldsFunc(secret, mayBeEscaped) {
		if len(run) >= minRunLength && !isWord(run) {
			all = append(all, run)
		}
	}
	return all
}

// mayBeEscaped reports anything but an ASCII letter or digit.
func mayBeEscaped(r rune) bool {
	return r > 'z' || (!unicode.IsLetter(r) && !unicode.IsDigit(r))
}

// Forget takes back a value that turned out to be no secret.
func (r *Redactor) Forget(value string) { delete(r.known, value) }

// LearnToken adds what must not be shown of a token. A JWT as a whole is known
// by its look; its signature and its secret claims may stand elsewhere alone.
func (r *Redactor) LearnToken(t Token) {
	if t.Kind == Opaque {
		r.Learn(t.Raw)
		return
	}

	lastDot := strings.LastIndexByte(t.Raw, '.')
	signature := t.Raw[lastDot+1:]
	if lastDot >= 0 && len(signature) >= minSignatureLength {
		r.Learn(signature)
	}
	if t.Inner != nil {
		r.LearnToken(*t.Inner) // which has the same claims
		return
	}
	for _, claim := range t.Claims {
		r.learnJSON(claim.Value, IsSecretName(claim.Name))
	}
}

// LearnValue adds the value of a secret field, which may be a token.
func (r *Redactor) LearnValue(value string) {
	start, end := Locate(value)
	if start < 0 {
		r.Learn(value)
		return
	}

	t, err := Decode(Trim(value[start:end]))
	if err != nil {
		r.Learn(value)
		return
	}

	r.LearnToken(t)
	if onlyToken := start == 0 && end == len(value); !onlyToken {
		r.Learn(value)
	}
}

// LearnBody adds the values of secret fields in JSON, a form or damaged JSON.
func (r *Redactor) LearnBody(body string) {
	if text.IsJSON(body) {
		r.learnJSON(gjson.Parse(body), false)
		return
	}

	// A form that nobody encoded has spaces and quotes within its values.
	for field := range strings.SplitSeq(body, "&") {
		name, value, _ := strings.Cut(field, "=")
		if strings.TrimFunc(name, isNameChar) == "" && IsSecretName(name) {
			r.LearnValue(value)
		}
	}

	for start, end := range namedSecrets(body) {
		value := body[start:end]
		r.LearnValue(value)

		fromURL, _ := url.QueryUnescape(value)
		fromJSON := gjson.Parse(`"` + value + `"`).Str
		r.Learn(fromURL, fromJSON)
	}
}

func (r *Redactor) learnJSON(value gjson.Result, secret bool) {
	switch {
	case value.Type == gjson.JSON:
		holdsSecret := isSecretPair(value)
		value.ForEach(func(name, inner gjson.Result) bool {
			if holdsSecret && name.Str == "key" {
				return true // it is the secret's name
			}
			r.learnJSON(inner, secret || IsSecretName(name.Str) || (holdsSecret && name.Str == "value"))
			return true
		})
	case secret && (value.Type == gjson.String || value.Type == gjson.Number):
		r.LearnValue(text.Scalar(value))
	case strings.HasPrefix(value.Str, "{"):
		r.LearnBody(value.Str)
	}
}

// isSecretPair reports an object that is a secret's name with its value, as
// Postman, HAR files and forms list them.
func isSecretPair(value gjson.Result) bool {
	if !value.IsObject() {
		return false
	}
	name := cmp.Or(value.Get("key").Str, value.Get("name").Str)
	return IsSecretName(name) || value.Get("type").Str == "secret"
}

// Redact returns s with each JWT replaced by its fingerprint, and with every
// learnt secret, and every value under a secret's name, masked.
func (r *Redactor) Redact(s string) string { return labelTokens(s, r.mask) }

// HideTokens replaces each JWT in s by its fingerprint, and leaves the rest.
func HideTokens(s string) string {
	unchanged := func(rest string) string { return rest }
	return labelTokens(s, unchanged)
}

func labelTokens(s string, between func(string) string) string {
	var out strings.Builder
	for {
		start, end := Locate(s)
		if start < 0 {
			return out.String() + between(s)
		}

		raw := Trim(s[start:end])
		out.WriteString(between(s[:start]))
		out.WriteString(Label(raw))
		s = s[start+len(raw):]
	}
}

// Label is what stands in a text in place of a token.
func Label(raw string) string { return "‹token " + Fingerprint(raw) + "›" }

// announcedSecret finds a secret by the words before it: an opaque token, and what
// Spring's validation repeats of a field.
var announcedSecret = text.Pattern(
	`(?i)(bearer )[\w.~+/=-]{16,}|((?:password|secret)\W[^\[]{0,40}rejected value \[)[^\]]+`,
)

func (r *Redactor) mask(s string) string {
	s = r.maskKnown(s)
	s = maskAnnounced(s)
	return maskNamed(s)
}

// startOf packs the first two bytes of a text, or its only one.
func startOf(s string) uint16 {
	if len(s) == 1 {
		return uint16(s[0])
	}
	return uint16(s[0]) | uint16(s[1])<<8
}

// knownIn lists the secrets that s holds: the longest first, so that none leaves a part of another.
func (r *Redactor) knownIn(s string) (found []string) {
	if len(r.known) == 0 {
		return nil
	}

	var tried [1 << 16 / 8]byte // a bit for each start
	try := func(start uint16) {
		if tried[start/8]&(1<<(start%8)) != 0 {
			return
		}
		tried[start/8] |= 1 << (start % 8)
		for _, secret := range r.byStart[start] {
			if strings.Contains(s, secret) && r.known[secret] {
				found = append(found, secret)
			}
		}
	}
	for i := range len(s) {
		try(startOf(s[i : i+1]))
		try(startOf(s[i:]))
	}

	slices.SortFunc(found, func(a, b string) int { return cmp.Or(len(b)-len(a), strings.Compare(a, b)) })
	return found
}

func (r *Redactor) maskKnown(s string) string {
	for _, secret := range r.knownIn(s) {
		if len(secret) >= minSecretLength {
			s = strings.ReplaceAll(s, secret, Mask)
		} else {
			s = maskWholeWord(s, secret) // inside a word, so few letters are chance
		}
	}
	return s
}

func maskWholeWord(s, word string) string {
	const spaces = " \t\n\f\r"

	var out strings.Builder
	written := 0
	for start := 0; start+len(word) <= len(s); start++ {
		end := start + len(word)
		if start < written || s[start:end] != word {
			continue
		}
		opens := start == 0 || strings.IndexByte(spaces+`"':=`, s[start-1]) >= 0
		closes := end == len(s) || strings.IndexByte(spaces+`"',.`, s[end]) >= 0
		if opens && closes {
			out.WriteString(s[written:start] + Mask)
			written = end
		}
	}
	return out.String() + s[written:]
}

func maskAnnounced(s string) string {
	// Most text has neither, and is spared the pattern.
	if !strings.Contains(s, "earer ") && !strings.Contains(s, "rejected value") {
		return s
	}
	return announcedSecret().ReplaceAllString(s, "${1}${2}"+Mask)
}

func maskNamed(s string) string {
	var out strings.Builder
	at := 0
	for start, end := range namedSecrets(s) {
		out.WriteString(s[at:start])
		out.WriteString(Mask)
		at = end
	}
	return out.String() + s[at:]
}
