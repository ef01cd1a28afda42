package errortext

import (
	"encoding/json"
	"strings"
)

// FindBody gives the first JSON object in a text. Of one that the client cut
// short, as Guzzle and Spring do, it gives the members that are complete.
func FindBody(printed string) (body []byte, whole bool) {
	start := strings.IndexByte(printed, '{')
	if start < 0 {
		return nil, false
	}
	printed = strings.ReplaceAll(printed[start:], "<EOL>", " ") // Spring's line break

	decoder := json.NewDecoder(strings.NewReader(printed))
	if _, err := decoder.Token(); err != nil {
		return nil, false
	}

	var complete int64
	for decoder.More() {
		var value json.RawMessage
		if _, err := decoder.Token(); err != nil || decoder.Decode(&value) != nil {
			break
		}
		complete = decoder.InputOffset()
	}
	if complete == 0 {
		return nil, false
	}

	if _, err := decoder.Token(); err == nil && strings.HasPrefix(strings.TrimSpace(printed[complete:]), "}") {
		return []byte(printed[:decoder.InputOffset()]), true
	}
	return []byte(printed[:complete] + "}"), false
}
