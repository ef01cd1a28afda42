// Package redact knows what is a secret or a personal detail, finds those in any
// text, and masks them. Whatever is shown of a request, a reply or a file goes through it.
package redact

import (
	"slices"
	"strings"
	"sync"
	"unicode"

	"fhauth/session/text"
	"fhauth/session/token"
)

// Kind is what a secret is for.
type Kind uint8

// Every kind but Other outlives a session.
const (
	Other Kind = iota
	Password
	ClientSecret
	TenantSecret
)

func (k Kind) String() string {
	return [...]string{"a secret", "the password", "the client secret", "the tenant secret"}[k]
}

// Secret is a value that must not be shown.
type Secret struct {
	Value string
	Kind  Kind
	Real  bool // plainly so; a value that may be a variable, or is partly blacked out, is masked all the same
}

// minLength is the length below which text matches a secret by chance.
const minLength = 4

// weigh decides whether what stands in a secret's place is one. Masking an
// ordinary word or a placeholder everywhere would hide the fault.
func weigh(value string, kind Kind) (secret Secret, ok bool) {
	isShort := len(value) < minLength && kind == Other
	if isShort || !strings.ContainsFunc(value, isShown) || strings.Contains(value, "‹") || isOrdinary(value) {
		return Secret{}, false
	}

	name, isVariable := variableName(value)
	if !isVariable && wholePlaceholder(value) {
		return Secret{}, false
	}
	namesSecret := isOrdinary(name) || (IsSecretName(name) && name == strings.ToUpper(name))
	if isVariable && (namesSecret || (kind == Other && !hasDigit(name))) {
		return Secret{}, false
	}

	mayBeVariable := isVariable && (!hasDigit(name) || name == strings.ToUpper(name))
	isReal := !mayBeVariable && !IsBlackedOut(value) && !isSentence(value)
	return Secret{Value: value, Kind: kind, Real: isReal}, true
}

func isShown(r rune) bool { return !unicode.IsSpace(r) && !strings.ContainsRune("*•█.…#", r) }

// ordinaryWords stand beside a secret's name in code, settings and messages.
var ordinaryWords = func() map[string]bool {
	words := map[string]bool{}
	for word := range strings.FieldsSeq(`true false null none nil undefined empty blank unset unknown yes no not
		string str text number boolean object value default optional required missing present provided set
		invalid valid expired revoked incorrect wrong failed failure error denied refused rejected mismatch
		malformed unauthorized unauthorised forbidden ok success is was be must should cannot the a an for of
		password secret token bearer basic digest key apikey cookie credentials client_credentials header
		authentication authorization signature session access refresh user username client customer tenant
		include omit same-origin await new this self my your here`) {
		words[word] = true
	}
	return words
}()

func isOrdinary(value string) bool {
	const longest = len("client_credentials")
	return len(value) <= longest && ordinaryWords[strings.ToLower(strings.TrimRight(value, ". "))]
}

// isSentence tells "must not be blank" from a passphrase.
func isSentence(value string) bool {
	return strings.Contains(value, " ") && slices.ContainsFunc(strings.Fields(value), isOrdinary)
}

// variableName reads $NAME or $env:NAME, which a password may look like too.
func variableName(value string) (name string, ok bool) {
	name, ok = strings.CutPrefix(value, "$")
	name = strings.TrimPrefix(name, "env:")
	return name, ok && name != "" && !isDigit(name[0]) && nameEnd(name, 0) == len(name) && !strings.Contains(name, "-")
}

var (
	// What templates, shells and FinHub's guides leave for the reader to fill in.
	placeholder = text.Pattern(`\{\{[^{}]+\}\}` + // {{name}}
		`|\$?\{[A-Za-z][\w.-]*\}` + // {name} or ${name}
		`|<[A-Za-z][\w .-]*>` + // <name>
		`|%[A-Z][A-Z_]{2,}%` + // %NAME%
		`|(?i:%7B(?:%7B)?\w+%7D(?:%7D)?)` + // braces, escaped in a URL
		`|\$(?:env:)?[A-Za-z_]\w+` + // $NAME or $env:NAME
		`|(?i:\byour[_-][\w-]{2,})` + // YOUR_TOKEN
		`|/:[a-z]\w+` + // /:id
		`|^(?:Bearer )?(?:undefined|null|None|\[object Object\])$`) // a value that was never set
	// A password may hold any of those marks, so it must be nothing else.
	onlyPlaceholder = text.Pattern(
		`^(?:\{\{[\w. -]+\}\}|\$\{\w+\}|\$[A-Z][A-Z_]+|<[A-Za-z _-]+>|(?i:your[_-][a-z_-]+))$`)
	// What code and tools write where they will put a secret.
	slot = text.Pattern(`^(?:\{\{[^{}]+\}\}|[$#]?\{[A-Za-z_][A-Za-z_.\[\]'"()-]*\}|\$\(.*\)|%[A-Z_]{3,}%|%[sv]|` +
		`(?i:%7B(?:%7B)?\w+%7D(?:%7D)?)|\[object Object\]|<[\w .-]*(?i:token)[\w .-]*>|[A-Z_]*TOKEN[A-Z_]*)$`)
)

// Placeholder finds what was left in a value for the reader to fill in, or gives "".
func Placeholder(value string) string {
	if !strings.ContainsAny(value, "{<$%") {
		if start, _ := token.Locate(value); start >= 0 || value == "" {
			return "" // a token may spell "your-" by chance
		}
	}
	return placeholder().FindString(value)
}

// ReplacePlaceholders puts with in the place of each placeholder.
func ReplacePlaceholders(value, with string) string {
	return placeholder().ReplaceAllString(value, with)
}

// IsPlaceholder reports free text, such as a password, that is a placeholder and nothing else.
func IsPlaceholder(value string) bool {
	mayBe := value != "" && (strings.IndexByte("{$<", value[0]) >= 0 || text.HasPrefixFold(value, "your"))
	return mayBe && onlyPlaceholder().MatchString(value)
}

func wholePlaceholder(value string) bool {
	mayBeSlot := strings.IndexByte("{$<%#[", value[0]) >= 0 || strings.Contains(value, "TOKEN")
	return IsPlaceholder(value) || (mayBeSlot && slot().MatchString(value))
}

var (
	blackingMarks = []string{"...", "…", "***", "•••", "█", "###", "xxxxx", "XXXXX"}
	blackingWords = []string{
		"redacted", "removed", "hidden", "masked", "omitted", "truncated", "shortened", "censored", "filtered",
		"scrubbed", "sanitised", "sanitized", "snip>", "snip]", "[cut]", "<cut>", "[secret]",
	}
	blackingFinder = sync.OnceValue(func() *text.Keywords { return text.NewKeywords(blackingWords...) })
)

// IsBlackedOut reports a value that was hidden or shortened, in whole or in part, before it reached us.
func IsBlackedOut(value string) bool {
	const minMarks = 3
	value = strings.TrimPrefix(value, "Bearer ")
	if len(value) >= minMarks && strings.Trim(value, "*xX•.#") == "" {
		return true
	}
	if slices.ContainsFunc(blackingMarks, func(mark string) bool { return strings.Contains(value, mark) }) {
		return true
	}

	for at, i := range blackingFinder().All(value) {
		word := value[at : at+len(blackingWords[i])]
		standsOut := word == strings.ToUpper(word) || strings.ContainsAny(value, "<[({ ")
		rest := strings.FieldsFunc(value[:at]+" "+value[at+len(word):], isNoLetterOrDigit)
		isInPassword := slices.ContainsFunc(rest, func(other string) bool { return !isOrdinary(other) })
		if standsOut || !isInPassword || strings.HasPrefix(value, jwtStart) {
			return true
		}
	}
	return false
}
