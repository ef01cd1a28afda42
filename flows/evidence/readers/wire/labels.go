package wire

import (
	"strings"

	"fhauth/flows/transport"
	"fhauth/session/text"
)

// These dialects have no start lines, and put a label on each part of a message.

var (
	bracketedMessage = text.Pattern(`^[\w.]*(Request|Response) ?\[(\w+=[^\[\]{}]*)\]$`)
	bracketedURL     = text.Pattern(`(?i)\b(?:endpoint|ur[il])=([^\s,]*/[^\s,]*)`)
	bracketedStatus  = text.Pattern(`(?i)\b(?:status|code|statuscode)=([1-5]\d\d)\b`)
	methodWord       = text.Pattern(`\b(?:` + transport.MethodPattern + `)\b`)
	labelledStart    = text.Pattern(`^(?:REQUEST: (https?://\S+)$|RESPONSE: ([1-5]\d\d)\b)`)
	partLabel        = text.Pattern(`^(?:(?:METHOD|FROM|BODY Content-Type): .*|[A-Z]+ HEADERS|BODY (?:START|END))$`)
)

// readBracketedMessage reads an object that prints itself as Name[Key=value, …].
func (r *reader) readBracketedMessage() bool {
	if !strings.HasSuffix(r.Text(), "]") {
		return false
	}
	match := bracketedMessage().FindStringSubmatch(r.Text())
	if match == nil {
		return false
	}

	form := notation{name: "printed request or reply", shows: listedHeaders}
	address := bracketedURL().FindStringSubmatch(match[2])
	status := bracketedStatus().FindStringSubmatch(match[2])
	switch {
	case match[1] == "Request" && address != nil:
		r.main.request(form, methodWord().FindString(match[2]), address[1])
	case match[1] == "Response" && status != nil && address == nil:
		r.main.status(form, number(status[1]))
	default:
		return false
	}
	r.accept()
	return true
}

// readLabelledMessage reads a message whose parts stand under labels in capitals, as Ktor logs it.
func (r *reader) readLabelledMessage() bool {
	if !strings.HasPrefix(r.Ahead(1), "METHOD: ") {
		return false
	}
	match := labelledStart().FindStringSubmatch(r.Text())
	if match == nil {
		return false
	}

	form := notation{name: "printed request or reply", shows: listedHeaders}
	method := methodWord().FindString(r.Ahead(1))
	direction := sent
	if match[1] != "" {
		r.main.request(form, method, match[1])
	} else {
		direction = received
		address, isNamed := strings.CutPrefix(r.Ahead(2), "FROM: ")
		if e := r.main.current; isNamed && (e == nil || e.isAnswered() || e.Request.URL != address) {
			r.main.request(form, method, address)
		}
		r.main.status(form, number(match[2]))
	}

	r.accept()
	r.readLabelledParts(direction)
	return true
}

func (r *reader) readLabelledParts(direction direction) {
	for !r.AtEnd() {
		line := r.Text()
		header, isMarked := strings.CutPrefix(line, "-> ")
		isHeader := isMarked && r.main.headerLine(direction, header)
		if !isHeader && !partLabel().MatchString(line) {
			return
		}

		r.accept()
		if line == "BODY START" {
			r.readPlainBody(direction, nil)
		}
	}
}
