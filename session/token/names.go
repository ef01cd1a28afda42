package token

import (
	"iter"
	"slices"
	"strings"
	"unicode"
)

// The names of secrets, in lower case and without separators.
var (
	secretNames = []string{
		"pass", "pwd", "pin", "otp", "sig", "jwt", "auth", "key", "sid", "jsessionid", "phpsessid",
		"cvv", "cvc", "answer", "authenticationcode",
	}

	secretNameParts = []string{"password", "passwd", "passphrase", "secret", "cookie"}

	secretNameSuffixes = []string{
		"token", "tokenkey", "tenantkey", "apikey", "privatekey", "authorization", "signature", "assertion",
	}
)

// IsSecretName reports a field, header or parameter whose value is a secret.
func IsSecretName(name string) bool {
	if strings.HasPrefix(name, "isPassword") || strings.HasPrefix(name, "isOneTime") {
		return false // flags in FinHub's reply
	}

	name = normaliseName(name)
	for _, part := range secretNameParts {
		if strings.Contains(name, part) {
			return true
		}
	}
	for _, suffix := range secretNameSuffixes {
		if strings.HasSuffix(name, suffix) {
			return true
		}
	}
	return slices.Contains(secretNames, name)
}

func normaliseName(name string) string {
	return strings.Map(func(r rune) rune {
		if r == '-' || r == '_' || r == ' ' {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}

// namedSecrets gives the span of each value that stands under a secret's name,
// in a form, a query, a log line, XML, or JSON that may be damaged.
func namedSecrets(s string) iter.Seq2[int, int] {
	return func(yield func(start, end int) bool) {
		at := 0
		for {
			i := strings.IndexAny(s[at:], ":=>")
			if i < 0 {
				return
			}

			separator := at + i
			before := strings.TrimRight(s[at:separator], `\"' `)
			nameStart := len(strings.TrimRightFunc(before, isNameChar))
			name := before[nameStart:]
			at = separator + 1
			if !IsSecretName(name) {
				continue
			}
			if s[separator] == '>' && !strings.HasSuffix(before, "<"+name) {
				continue // not an opening tag
			}

			start, end := valueAt(s, at)
			at = end
			if start == end || isProseValue(s[separator:start], s[start:end]) {
				continue
			}
			if !yield(start, end) {
				return
			}
		}
	}
}

// isProseValue tells the likes of "Invalid token: expired" from a name and its value.
func isProseValue(separator, value string) bool {
	return separator == ": " && isWord(value) && !strings.ContainsAny(value, digits)
}

func isNameChar(r rune) bool {
	if r == '-' || r == '_' {
		return true
	}
	return unicode.IsLetter(r) || unicode.IsDigit(r)
}

// valueAt gives the span of the value that starts at s[at], without its quotes.
func valueAt(s string, at int) (start, end int) {
	if s[at-1] == '>' {
		if length := strings.IndexByte(s[at:], '<'); length >= 0 {
			return at, at + length
		}
	}

	rest := s[at:]
	if arrow := s[at-1:]; strings.HasPrefix(arrow, "=>") || strings.HasPrefix(arrow, ":= ") {
		rest = rest[1:] // as PHP and Go assign
	}

	rest = strings.TrimLeft(rest, " \t")
	for _, quote := range []string{`\"`, `"`, `'`} {
		if inner, ok := strings.CutPrefix(rest, quote); ok {
			start = len(s) - len(inner)
			return start, start + quotedLength(inner, quote)
		}
	}

	rest = strings.TrimPrefix(rest, "Bearer ")
	rest = strings.TrimPrefix(rest, "Basic ")
	start = len(s) - len(rest)
	if length := strings.IndexAny(rest, " \t\r\n&,;\"'{}[‹”"); length >= 0 {
		return start, start + length
	}
	return start, len(s)
}

// quotedLength is how much of s comes before the first quote that is not escaped.
func quotedLength(s, quote string) int {
	length := 0
	for length < len(s) && !strings.HasPrefix(s[length:], quote) {
		if s[length] == '\\' {
			length++
		}
		length++
	}
	return min(length, len(s))
}
