package errortext

import (
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/jsonstream"
	"fhauth/session/text"
)

var (
	memberName = text.Pattern(`[,{]\s*"(\w+)":\s*$`)
	bodyName   = text.Pattern(`(?i)body|data|error|resp`)
)

// isOtherMember reports the name of a member that holds no body, such as the config of a serialised error.
func isOtherMember(before string) bool {
	match := memberName().FindStringSubmatch(before)
	return match != nil && !bodyName().MatchString(match[1])
}

// FindBody gives the first JSON object in a text. Of one that the client cut
// short, as Guzzle and Spring do, it gives the members that are complete.
func FindBody(printed string) (body []byte, whole bool) {
	start := strings.IndexByte(printed, '{')
	if start < 0 || isOtherMember(printed[:start]) {
		return nil, false
	}
	printed = strings.ReplaceAll(printed[start:], "<EOL>", " ") // Spring's line break

	length, _ := jsonstream.End(printed)
	object := printed[:length]
	if text.IsJSON(object) && strings.Contains(object, ":") {
		return []byte(object), true
	}

	complete := 0
	gjson.Parse(object).ForEach(func(_, value gjson.Result) bool {
		end := value.Index + len(value.Raw)
		member := strings.TrimLeft(object[complete:max(end, complete)], "{, \t\r\n")
		isComplete := member != "" && text.IsJSON("{"+member+"}")
		if isComplete {
			complete = end
		}
		return isComplete
	})
	if complete == 0 {
		return nil, false
	}
	return []byte(object[:complete] + "}"), false
}
