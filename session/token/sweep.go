package token

import (
	"slices"
	"strings"
	"unicode"
)

const (
	maxSwept       = 1000 // secrets, since every text that is shown is searched for each
	maxEscapeDepth = 2    // JSON in a string in a log's string
)

// Sweep lists the secrets that are named in a text of any form, such as code or
// a log. It needs no reader to understand the text, and so covers what none did.
func Sweep(content string) []string {
	unescape := strings.NewReplacer(`\\`, `\`, `\"`, `"`, `'\''`, `'`, `\'`, `'`, "`\"", `"`).Replace

	var secrets []string
	for range maxEscapeDepth + 1 {
		for start, end := range namedSecrets(content) {
			value := content[start:end]
			if len(secrets) < maxSwept && mayBeSecret(value) && !slices.Contains(secrets, value) {
				secrets = append(secrets, strings.Clone(value))
			}
		}

		plainer := unescape(content)
		if plainer == content {
			break
		}
		content = plainer
	}
	return secrets
}

// mayBeSecret leaves out what code has in a secret's place, which a report may
// need to show: a word, a name, a call or a placeholder.
func mayBeSecret(value string) bool {
	if len(value) < minSecretLength || strings.ContainsAny(value[:1], "$%<{(") {
		return false
	}
	hasDigitAndLetter := strings.ContainsAny(value, digits) && strings.ContainsFunc(value, unicode.IsLetter)
	return hasDigitAndLetter || strings.ContainsAny(value, "!@#%^&*?")
}
