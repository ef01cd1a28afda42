package crosscheck

import (
	"net/http"
	"slices"
	"strings"

	"fhauth/session/text"
)

const statusDigits = 3

var (
	// usualStatuses count with no label. 495 and 496 are nginx's, for a client certificate.
	usualStatuses = []int{400, 401, 403, 404, 405, 407, 408, 409, 415, 422, 423, 429, 495, 496, 500, 502, 503, 504}

	// statusLabels end the word before a status.
	statusLabels = []string{"status", "statuscode", "status_code", "http", "response", "responsecode", "http_code"}
	// likelyLabels do so too, but also stand before other numbers.
	likelyLabels = strings.Fields("code error err result outcome reply answer resp res ret rc sc st returned got")
	// measures end the word before a number that is no status.
	measures = strings.Fields("port size length len bytes line lines id pid amount balance total count took time " +
		"duration elapsed latency ms limit max timeout batch order invoice ticket page row item job build worker " +
		"thread number no offset ttl age after in of eur usd gbp value remaining version seq")
	// units start the words after one.
	units = strings.Fields("ms msec millis s sec secs seconds min b kb kib mb byte eur usd gbp k left")

	aboutCalls = text.LazyKeywords("finhub", "http", "api", "get ", "post", "put ", "patch", "delete", "login", "log in",
		"sign", "token", "auth", "refresh", "request", "respon", "reply", "answer", "return", "fail", "error", "reject",
		"refus", "expect", "assert",
		"status", "getting", "receiv", "give", "gave", "call", "account", "wallet", "session", "=> ", "-> ", "<- ",
		"→", "←")
)

// findStatuses looks at each run of three digits.
func findStatuses(line string, add func(Sign)) {
	sawStatus := false
	for i := 0; i < len(line); i++ {
		if !isDigit(line[i]) {
			continue
		}
		start := i
		for i < len(line) && isDigit(line[i]) {
			i++
		}
		if i-start != statusDigits || line[start] < '2' || line[start] > '5' || !standsApart(line[:start], line[i:]) {
			continue
		}

		status := int(line[start]-'0')*100 + int(line[start+1]-'0')*10 + int(line[start+2]-'0')
		if status < http.StatusBadRequest {
			sawStatus = sawStatus || http.StatusText(status) != ""
			continue
		}
		if isSign, isPlain := weigh(line, start, status, sawStatus); isSign {
			sawStatus = true
			add(Sign{failure: failure{errorStatus, status}, at: start, isPlain: isPlain})
		}
	}
}

// standsApart reports digits that are no part of a time, an address, a path, an ID or a longer number.
func standsApart(before, after string) bool {
	return startsApart(before) && endsApart(strings.TrimPrefix(after, ".0"))
}

func startsApart(before string) bool {
	if before == "" {
		return true
	}

	rest := before[:len(before)-1]
	switch c := before[len(rest)]; c {
	case '.', '#', '$', '+', '%', '&':
		return strings.HasSuffix(before, "..")
	case ',': // milliseconds follow the seconds
		return len(rest) < len(":00") || rest[len(rest)-len(":00")] != ':'
	case '/': // as in Squid's TCP_MISS/503
		return strings.Contains(lastWord(rest), "_") && lastWord(rest) == strings.ToUpper(lastWord(rest))
	case ':', '-', '_':
		return !endsInWord(rest) || isLabel(lastWord(rest), statusLabels) || isLabel(lastWord(rest), likelyLabels)
	case '[': // a process's ID follows its name
		return !endsInWord(rest) || isLabel(lastWord(rest), statusLabels)
	default:
		return !isLetter(c) || isLabel(lastWord(before), statusLabels)
	}
}

func endsApart(after string) bool {
	if after == "" {
		return true
	}

	goesOn := len(after) > 1 && (isDigit(after[1]) || isLetter(after[1]))
	switch c := after[0]; c {
	case '.', ':':
		return len(after) == 1 || !isDigit(after[1])
	case '-', '_', '/', 's':
		return !goesOn
	default:
		return c != '%' && !isLetter(c)
	}
}

// weigh judges a number from 400 to 599 by the words around it.
func weigh(line string, at, status int, afterStatus bool) (isSign, isPlain bool) {
	before := strings.TrimRight(line[:at], " \t\\\"':=<>([|,*`")
	joint := line[len(before):at]
	label := lastWord(before)
	following := strings.TrimLeft(line[at+statusDigits:], " \t:(-,\"'")
	reason := http.StatusText(status)
	isUsual := slices.Contains(usualStatuses, status)
	isAfterWord := label != "" && isLetter(label[len(label)-1])
	isLaterColumn := afterStatus && !isAfterWord && !strings.Contains(joint, ">") && !endsInVersion(before)

	switch {
	case reason != "" && text.HasPrefixFold(following, reason):
		isCounter := strings.TrimSpace(following[len(reason):]) == ": 0"
		return !isCounter, true
	case isLaterColumn:
		return false, false
	case isUnit(line[at+statusDigits:]):
		return false, false
	case isLabel(label, statusLabels), endsInVersion(before):
		return true, isUsual
	case isLabel(label, likelyLabels):
		return isUsual || reason != "", false
	case !isUsual, isLabel(label, measures) && !strings.Contains(joint, ","):
		return false, false
	}

	isOtherField := label != "" && (joint == "=" || strings.Contains(joint, `":`))
	return !isOtherField && readsAsStatus(line, before, joint, following, status), false
}

// readsAsStatus judges a usual status that has no label, by its place in the line and by what the line is about.
func readsAsStatus(line, before, joint, following string, status int) bool {
	const maxBare = 12 // bytes, of a line that prints little else
	isBare := len(strings.TrimSpace(line)) <= maxBare || before == "" || strings.HasPrefix(following, "{")
	isConclusion := strings.TrimSpace(following) == "" && strings.ContainsAny(joint, ":,") && status%100 != 0
	return isBare || isConclusion || aboutCalls().In(line)
}

// endsInVersion reports the start of a status line, such as HTTP/1.1.
func endsInVersion(before string) bool {
	name, _ := strings.CutSuffix(strings.TrimRight(before, "0123456789."), "/")
	return name != before && strings.HasSuffix(name, "HTTP")
}

func isUnit(after string) bool {
	after = strings.TrimPrefix(after, " ")
	end := 0
	for end < len(after) && isLetter(after[end]) {
		end++
	}
	if strings.HasPrefix(after[end:], "=") || strings.HasPrefix(after[end:], ":") {
		return false // the next field's name
	}

	word := strings.ToLower(after[:end])
	isPlural := len(word) > len("was") && strings.HasSuffix(word, "s") &&
		!slices.Contains([]string{"errors", "responses", "status", "this", "always", "sometimes"}, word)
	return isPlural || (word != "s" && slices.Contains(units, word))
}

func lastWord(s string) string {
	start := len(s)
	for start > 0 && (endsInWord(s[:start]) || s[start-1] == '_') {
		start--
	}
	return s[start:]
}

// isLabel reports a name whose last part, in snake or camel case, is one of the labels.
func isLabel(name string, labels []string) bool {
	return slices.ContainsFunc(labels, func(label string) bool {
		start := len(name) - len(label)
		if start < 0 || !strings.EqualFold(name[start:], label) {
			return false
		}
		return start == 0 || name[start-1] == '_' || name[start] < 'a'
	})
}
