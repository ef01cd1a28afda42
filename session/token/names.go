package token

import (
	"iter"
	"slices"
	"strings"
	"unicode"
)

// IsSecretName reports a field, header or parameter whose value is a secret.
func IsSecretName(name string) bool {
	if strings.HasPrefix(name, "isPassword") || strings.HasPrefix(name, "isOneTime") {
		return false // flags in FinHub's reply
	}
	name = strings.Map(func(r rune) rune {
		if r == '-' || r == '_' || r == ' ' {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
	return slices.Contains([]string{"pass", "pwd", "pin", "otp", "sig", "jwt", "auth", "key", "sid", "jsessionid", "phpsessid"}, name) ||
		slices.ContainsFunc([]string{"password", "passwd", "passphrase", "secret", "cookie"},
			func(part string) bool { return strings.Contains(name, part) }) ||
		slices.ContainsFunc([]string{"token", "tokenkey", "tenantkey", "apikey", "privatekey", "authorization", "signature", "assertion"},
			func(end string) bool { return strings.HasSuffix(name, end) })
}

// namedSecrets gives the span of each value that stands under a secret's name,
// in a form, a query, a log line, XML, or JSON that may be damaged.
func namedSecrets(s string) iter.Seq2[int, int] {
	return func(yield func(start, end int) bool) {
		for at := 0; ; {
			i := strings.IndexAny(s[at:], ":=>")
			if i < 0 {
				return
			}
			before := strings.TrimRight(s[at:at+i], `\"' `)
			name := before[len(strings.TrimRightFunc(before, inName)):]
			at += i + 1
			if !IsSecretName(name) || s[at-1] == '>' && !strings.HasSuffix(before, "<"+name) {
				continue
			}
			start, end := valueAt(s, at)
			// "Invalid token: expired" is prose.
			prose := start == at+1 && s[at-1:start] == ": " && end > start && isWord(s[start:end]) && !strings.ContainsAny(s[start:end], "0123456789")
			at = end
			if end > start && !prose && !yield(start, end) {
				return
			}
		}
	}
}

func inName(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '-' || r == '_' }

// valueAt gives the span of the value that starts at s[at], without its quotes.
func valueAt(s string, at int) (start, end int) {
	if length := strings.IndexByte(s[at:], '<'); s[at-1] == '>' && length >= 0 {
		return at, at + length
	}
	rest := strings.TrimLeft(s[at:], " \t")
	for _, quote := range []string{`\"`, `"`, `'`} {
		if inner, ok := strings.CutPrefix(rest, quote); ok {
			length := 0
			for length < len(inner) && !strings.HasPrefix(inner[length:], quote) {
				length++
				if inner[length-1] == '\\' && length < len(inner) {
					length++
				}
			}
			return len(s) - len(inner), len(s) - len(inner) + length
		}
	}
	rest = strings.TrimPrefix(strings.TrimPrefix(rest, "Bearer "), "Basic ")
	start = len(s) - len(rest)
	if length := strings.IndexAny(rest, " \t\r\n&,;\"'{}[‹”"); length >= 0 {
		return start, start + length
	}
	return start, len(s)
}
