package source

import (
	"cmp"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/readers/source/loose"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/text"
	"fhauth/session/token"
)

// answer is what a dump shows of a response.
type answer struct {
	status       int
	replyHeaders transport.Headers
	reply        string
	wholeReply   bool
}

// exchangesInDump reads printed objects. However often a request is shown, it is
// one exchange until another path, or another answer, is named, or requests and answers take turns.
func exchangesInDump(entries []loose.Entry) (exchanges []*exchange) {
	var x *exchange
	for _, record := range dumpRecords(entries) {
		alone := &exchange{}
		alone.readDump(record, "", false)
		members := len(alone.headers) + len(alone.fields) + len(alone.replyHeaders)
		if alone.url+alone.method+alone.body == "" && members == 0 && !alone.hasAnswer() {
			continue
		}

		if x == nil || x.endsBefore(alone) {
			x = alone
			x.first = record[0].First
			x.line = x.first
			exchanges = append(exchanges, x)
		} else {
			x.readDump(record, "", false)
		}
		x.last = record[len(record)-1].Last
		x.toldInTurn = x.toldInTurn || (x.url != "" && !x.hasAnswer())
	}
	return exchanges
}

func (x *exchange) endsBefore(next *exchange) bool {
	startsNextTurn := x.toldInTurn && x.hasAnswer() && next.url != "" && !next.hasAnswer()
	activity := x.headers.Get("X-Activity-ID")
	isShownAgain := activity != "" && activity == next.headers.Get("X-Activity-ID")
	if startsNextTurn && !isShownAgain {
		return true
	}
	if x.url != "" && next.url != "" {
		return !x.hasPathOf(next) || (x.status != 0 && next.status != 0 && x.status != next.status)
	}
	isSecondStatus := x.status != 0 && next.status != 0 && (x.url == "" || x.status != next.status)
	return isSecondStatus || (x.reply != "" && next.reply != "" && x.reply != next.reply)
}

// dumpRecords cuts entries into runs that name one path each, and one status.
func dumpRecords(entries []loose.Entry) (records [][]loose.Entry) {
	start := 0
	for i, e := range entries {
		if e.Children != nil && len(pathsIn(e, nil)) > 1 {
			if start < i {
				records = append(records, entries[start:i])
			}
			records = append(records, dumpRecords(e.Children)...)
			start = i + 1
			continue
		}

		if i+1 == len(entries) || !belongTogether(e, entries[i+1]) {
			records = append(records, entries[start:i+1])
			start = i + 1
		}
	}
	return records
}

// belongTogether reports neighbours on one line, or in a list of headers or fields.
func belongTogether(e, next loose.Entry) bool {
	return next.First <= e.First || (isListed(e) && isListed(next))
}

func isListed(e loose.Entry) bool { return e.Children == nil && isProtocolName(e.Name) }

// pathsIn adds the paths that an entry names to those known, until there are two.
func pathsIn(e loose.Entry, paths []string) []string {
	if _, address := addressIn(e, false); address != "" && !slices.Contains(paths, finhub.APIPath(address)) {
		paths = append(paths, finhub.APIPath(address))
	}
	for i := 0; i < len(e.Children) && len(paths) < 2; i++ {
		paths = pathsIn(e.Children[i], paths)
	}
	return paths
}

var (
	responseName = text.Pattern(`(?i:response|\bresp?\b|\bresp?_|reply)|\bresp?[A-Z]`)
	requestName  = text.Pattern(`(?i:request|\breq\b|\breq_|config|options|payload)|\breq[A-Z]`)
	// An error's message tells of the response, but the object below it holds the request too.
	errorMessage = text.Pattern(`(?:Error|Exception)\b.*\bResponse (?:code|status)|\bResponse (?:code|status).*Error\b`)
	// An error's code under any other name, or in a list, is only named.
	outcomeName = text.Pattern(`(?i)(?:err|error|code|type|reason|message|msg|status|cause)$`)
	// One of these is in every match of either, and is quicker to look for.
	sideWords = text.LazyKeywords("res", "reply", "req", "config", "options", "payload")
)

// isOfResponse tells whose an entry is by its name, or else by what it stands in.
func isOfResponse(e loose.Entry, inResponse bool) bool {
	const longestLabel = 60
	name := e.Label[max(0, len(e.Label)-longestLabel):] + " " + e.Name
	if e.Children != nil && e.Bare {
		kind, _, _ := strings.Cut(e.Value[:min(len(e.Value), longestLabel)], "{")
		name += " " + strings.Split(kind, "(")[0]
	}

	switch {
	case hasResponseMembers(e.Children):
		return true
	case !sideWords().In(name), isHeaderName(e.Name), errorMessage().MatchString(name):
		return inResponse
	case responseName().MatchString(name):
		return true
	case requestName().MatchString(name):
		return false
	}
	return inResponse
}

// hasResponseMembers knows a response under any name: its headers stand beside a whole status line, and no method.
func hasResponseMembers(entries []loose.Entry) bool {
	hasStatusLine := hasEntry(entries, "status") && hasEntry(entries, "reason")
	return hasStatusLine && hasEntry(entries, "headers") && !hasEntry(entries, "method")
}

// isListOfNames reports a list of bare words and numbers, in which a status is only named.
func isListOfNames(entries []loose.Entry) bool {
	return !slices.ContainsFunc(entries, func(e loose.Entry) bool {
		return e.Name != "" || e.Children != nil || strings.ContainsAny(e.Value, " {")
	})
}

// readDump takes what a list of printed entries says of the exchange.
func (x *exchange) readDump(entries []loose.Entry, owner string, inResponse bool) {
	if isListName(owner) && (inResponse || hasServerHeader(entries)) {
		x.readReplyHeaders(entries)
		return
	}
	if !inResponse {
		x.readRequest(entries, owner)
		x.noteHeaderList(entries, owner)
	}

	isOnlyNames := owner != "" && !inResponse && isListOfNames(entries)
	for _, e := range entries {
		ofResponse := isOfResponse(e, inResponse)
		if !isOnlyNames && !isAcceptedStatus(e, owner) {
			x.readStatus(e)
		}
		if inResponse {
			x.readSetting(e)
		}
		if x.readReply(e, ofResponse) {
			continue
		}

		if !ofResponse {
			x.readBodyText(e)
		}
		if slices.Contains(finhub.ErrorCodes, e.Value) && x.reply == "" && outcomeName().MatchString(e.Name) {
			x.reply = `{"data":{"errorType":` + text.QuoteJSON(e.Value) + `}}`
		}
		if e.Children != nil && !isHeaderName(e.Name) {
			x.readDump(e.Children, cmp.Or(e.Name, owner), ofResponse)
		}
	}
}

// noteHeaderList settles whether a printed list is all of the request's headers. One that a
// program chose from for its log seldom has the dull ones.
func (x *exchange) noteHeaderList(entries []loose.Entry, owner string) {
	if !isListName(owner) || len(entries) < 2 || !isHeaderList(entries, owner) {
		return
	}
	has := func(name string) bool { return hasEntry(entries, name) }
	isCut := slices.ContainsFunc(entries, func(e loose.Entry) bool {
		return e.Name == "" && (strings.HasPrefix(e.Value, "...") || strings.HasPrefix(e.Value, "…"))
	})

	x.allHeaders = x.allHeaders || (!isCut && (has("User-Agent") || has("Accept") || has("Content-Type")))
	x.asSent = x.asSent || has("Host")
}

func hasEntry(entries []loose.Entry, name string) bool {
	return slices.ContainsFunc(entries, func(e loose.Entry) bool { return strings.EqualFold(e.Name, name) })
}

func hasServerHeader(entries []loose.Entry) bool {
	return hasEntry(entries, "Date") || hasEntry(entries, "Server")
}

func (x *exchange) readReplyHeaders(entries []loose.Entry) {
	for _, e := range entries {
		_, isKnown := x.replyHeaders.Lookup(e.Name)
		isWholeHeader := !e.Partial && headerShape().MatchString(e.Name)
		if isWholeHeader && !isKnown && len(x.replyHeaders) < maxMembers {
			x.replyHeaders = append(x.replyHeaders, transport.Header{Name: e.Name, Value: headerValueOf(e)})
		}
	}
}

var (
	statusName = text.Pattern(`(?i)^(?:http|response|resp?)?(?:status(?:code)?|code|output|result|)$`)
	// A status that starts a line of output, after at most a few words such as "login failed".
	statusValue = text.Pattern(`^(?:<Response \[|HTTP(?:/[\d.]+)? |[A-Za-z -]{0,30}(?:[Ss]tatus|code|->) )?` +
		`([1-5]\d\d)(?:$|\]| [A-Z{\[<(]| b?['"]|[:,] )`)
	statusBeforeBody = text.Pattern(`^[\w /.>-]{0,40}?\b([1-5]\d\d) [{\[]`)
)

// isAcceptedStatus reports a status that the caller would take: one in a call's arguments, or in a list.
func isAcceptedStatus(e loose.Entry, owner string) bool {
	owner = nameLetters(owner)
	isArgument := strings.HasSuffix(owner, "args") && strings.HasPrefix(nameLetters(e.Name), "status")
	return isArgument || (e.Name == "" && strings.HasPrefix(owner, "statuscode"))
}

func (x *exchange) readStatus(e loose.Entry) {
	start := e.Value[:min(len(e.Value), 60)]
	if x.status != 0 || !hasStatusDigits(start) {
		return
	}

	match := statusBeforeBody().FindStringSubmatch(start)
	if match == nil && (statusName().MatchString(nameLetters(loose.LastName(e.Name))) || e.Label == "Response ") {
		match = statusValue().FindStringSubmatch(start)
	}
	if match == nil {
		return
	}
	if status, _ := strconv.Atoi(match[1]); status >= http.StatusOK && http.StatusText(status) != "" {
		x.status = status
	}
}

// hasStatusDigits looks for a number of three digits, which spares most values the patterns.
func hasStatusDigits(s string) bool {
	for number := range strings.FieldsFuncSeq(s, func(r rune) bool { return r < '0' || r > '9' }) {
		if len(number) == len("200") {
			return true
		}
	}
	return false
}

var streamKind = text.Pattern(`^(?:\w*Stream|PassThrough|Gunzip)\b`)

// readReply takes an entry for the response's body, if it is named so or has the shape of FinHub's replies.
func (x *exchange) readReply(e loose.Entry, ofResponse bool) bool {
	isStatus := strings.EqualFold(e.Name, "status") // which a recorder may keep as a code and a message
	if e.Children == nil || isStatus {
		return false
	}

	name := strings.TrimPrefix(nameLetters(loose.LastName(e.Name)), "response")
	isBody := ofResponse && slices.Contains([]string{"data", "body", "text", "content", "json"}, name)
	isUnreadStream := e.Bare && streamKind().MatchString(e.Value)
	if isUnreadStream || (!isBody && !isReplyShaped(e.Children)) {
		return false
	}
	if x.wholeReply {
		return true
	}

	x.reply = e.Raw
	x.wholeReply = text.IsJSON(e.Raw)
	if !x.wholeReply {
		x.reply = objectJSON(e.Children)
	}
	return true
}

// One of these is in the name of a member of any reply, which spares most objects being written as JSON.
var replyWords = text.LazyKeywords("code", "success", "error", "token")

func isReplyShaped(entries []loose.Entry) bool {
	entries = entries[:min(len(entries), maxMembers)]
	mayBeReply := slices.ContainsFunc(entries, func(e loose.Entry) bool { return replyWords().In(e.Name) })
	return mayBeReply && finhub.ReadBody(objectJSON(outline(entries, 2))).IsReplyShaped
}

// outline copies the top levels of an object, so that what lies deep is not written once for each level above it.
func outline(entries []loose.Entry, levels int) []loose.Entry {
	entries = slices.Clone(entries)
	for i, e := range entries {
		switch {
		case e.Children == nil:
		case levels > 1:
			entries[i].Children = outline(e.Children, levels-1)
		default:
			entries[i] = loose.Entry{Name: e.Name, QuotedName: e.QuotedName}
		}
	}
	return entries
}

// objectJSON writes entries as a JSON object, or as an array if none has a name.
func objectJSON(entries []loose.Entry) string {
	isArray := !slices.ContainsFunc(entries, func(e loose.Entry) bool { return e.Name != "" && e.Name[0] > '9' })
	var members []string
	for _, e := range entries {
		switch {
		case e.Partial && e.Children == nil:
		case isArray:
			members = append(members, valueJSON(e))
		case e.Name != "":
			name := e.Name
			if !e.QuotedName && fieldNamed(name) == "" {
				name = strings.ToLower(name[:1]) + name[1:] // as a struct's member is printed
			}
			members = append(members, text.QuoteJSON(name)+":"+valueJSON(e))
		}
	}

	if isArray {
		return "[" + strings.Join(members, ",") + "]"
	}
	return "{" + strings.Join(members, ",") + "}"
}

func valueJSON(e loose.Entry) string {
	if !e.IsText && len(e.Children) > 0 && !e.Children[0].Call {
		return objectJSON(e.Children)
	}

	switch lower := strings.ToLower(e.Value); {
	case !e.Bare:
	case lower == "true" || lower == "false":
		return lower
	case lower == "bool(true)" || lower == "bool(false)":
		return lower[len("bool(") : len(lower)-1]
	case lower == "null" || lower == "none" || lower == "nil":
		return "null"
	case gjson.Valid(lower) && gjson.Parse(lower).Type == gjson.Number:
		return lower
	case strings.HasPrefix(lower, "[") && strings.HasSuffix(lower, "]") && e.Children == nil:
		return "[" + text.QuoteJSON(strings.Trim(e.Value, `[]'" `)) + "]"
	}
	return text.QuoteJSON(e.Value)
}

func (x *exchange) hasAnswer() bool { return x.status != 0 || x.reply != "" }

func (x *exchange) takeAnswer(from *exchange) {
	x.answer = from.answer
	x.last = max(x.last, from.last)
}

func (a *answer) answersSignIn() bool {
	signs := []string{"INVALID_CREDENTIALS", "ACCOUNT_LOCKED", "2FA", "Authentication failed", "invalid_"}
	return containsAnyOf(a.reply, signs) || token.InReply(a.reply) != ""
}

func (a *answer) response() (*transport.Response, capture.Extent) {
	if a.status == 0 && a.reply == "" {
		return nil, capture.None
	}

	response := &transport.Response{Status: a.status, Headers: a.replyHeaders, Body: []byte(a.reply)}
	switch {
	case a.wholeReply:
		return response, capture.All
	case a.reply != "":
		return response, capture.Some
	}
	return response, capture.None
}
