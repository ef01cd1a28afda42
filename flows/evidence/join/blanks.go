package join

import (
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/session/text"
)

// blank is what loggers write for a value that they keep out of the log.
var blank = text.Pattern(`(?i)^(?:[*█]+|[\[<(*_]*(?:filtered|redacted|masked|hidden|removed|scrubbed|censored|` +
	`sensitive|secure|obfuscated)[\]>)*_]*)$`)

// forgetBlanks makes the headers that a logger blanked unknown, so that they are not judged as sent.
func forgetBlanks(item *capture.Item) {
	if !item.Seen.Inferred {
		return
	}

	for i, header := range item.Request.Headers {
		value := strings.TrimPrefix(header.Value, "Bearer ")
		if blank().MatchString(value) {
			item.Request.Headers[i].Value = strings.TrimSuffix(header.Value, value) + capture.Unknown
		}
	}
}
