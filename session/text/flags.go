package text

import "strings"

var flagHint = Pattern(` \((?:--[a-z]|FHAUTH_|(?i:https?_proxy|no_proxy))[^()]*\)`)

// WithoutFlagHints rewords a message for the explorer. Messages that both it and the commands
// show name a flag or a variable only at the start of a parenthesis, which this takes out.
func WithoutFlagHints(message string) string {
	if !strings.Contains(message, " (") {
		return message
	}
	return flagHint().ReplaceAllString(message, "")
}
