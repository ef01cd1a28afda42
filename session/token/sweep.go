package token

import (
	"slices"
	"strings"
	"unicode"

	"github.com/tidwall/gjson"

	"fhauth/session/text"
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
	add := func(value string) {
		if len(secrets) < maxSwept && mayBeSecret(value) && !slices.Contains(secrets, value) {
			secrets = append(secrets, strings.Clone(value))
		}
	}

	for _, value := range credentialArguments(content) {
		add(value)
	}

	for range maxEscapeDepth + 1 {
		for start, end := range namedSecrets(content) {
			add(content[start:end])
		}

		for _, value := range pairedSecrets(content) {
			add(value)
		}

		plainer := unescape(content)
		if plainer == content {
			break
		}
		content = plainer
	}
	return secrets
}

var jsonPair = text.Pattern(`"(?:key|name)":\s*"([\w -]+)",\s*"value":\s*("(?:[^"\\]|\\.)*")`)

// pairedSecrets finds the secrets that are listed as {key, value} or {name, value}.
func pairedSecrets(content string) (values []string) {
	if !strings.Contains(content, `"value"`) {
		return nil // and most text is spared the pattern
	}

	for _, pair := range jsonPair().FindAllStringSubmatch(content, -1) {
		if IsSecretName(pair[1]) {
			values = append(values, gjson.Parse(pair[2]).Str)
		}
	}
	return values
}

var secondArgument = text.Pattern(`^[^,()\n]{1,200},\s*(?:"([^"\n]+)"|'([^'\n]+)')`)

// credentialArguments finds a secret that code gives by its place, after a name:
// auth=("ada", "…"), SetBasicAuth("ada", "…") or new Cookie("sid", "…").
func credentialArguments(content string) (values []string) {
	const longestName = len("credentials")

	for {
		bracket := strings.IndexAny(content, "([")
		if bracket < 0 {
			return values
		}
		before := strings.TrimRight(content[:bracket], ` =>:'"`)
		name := strings.ToLower(before[max(0, len(before)-longestName):])
		content = content[bracket+1:]

		endsName := func(word string) bool { return strings.HasSuffix(name, word) }
		if !slices.ContainsFunc([]string{"auth", "basic", "credential", "credentials", "cookie"}, endsName) {
			continue
		}
		if match := secondArgument().FindStringSubmatch(content); match != nil {
			values = append(values, match[1]+match[2])
		}
	}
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
