// Package join puts together what the readers found of each exchange: a command, its
// trace and the error that it ended in are one.
package join

import (
	"net/http"
	"slices"
	"time"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/readers"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
)

const (
	// maxJoinDistance is how many exchanges may stand between a request and its output.
	maxJoinDistance = 16
	// maxReports bounds the parts of one exchange, which keeps the work linear.
	maxReports = 64
	// maxReportDelay is how far apart two reports of one answer may be.
	maxReportDelay = 2 * time.Second
	// maxAnswerDelay is how long an answer may take.
	maxAnswerDelay = 5 * time.Minute
)

// attempt is one exchange, as far as it has been put together.
type attempt struct {
	capture.Item
	line      int
	meaning   int      // of its response
	hasSource bool     // a command or source code is a part of it
	reports   []report // of the parts that were recorded
	absorbed  bool     // into another attempt
}

// report is one way in which a text tells of an exchange. An exchange is told at
// most once in each way, so a second report of the same kind is a second attempt.
type report struct {
	reader int
	inFull bool // with the response's headers
}

// part is a reader's part, with the pass that found it.
type part struct {
	readers.Part
	pass    int
	meaning int // of its response
}

// Exchanges joins the parts of one text, and gives them in its order. It takes a slice
// for each reader's pass, the most exact reader first.
func Exchanges(passes [][]*readers.Part, remarks *readers.Remarks) []readers.Part {
	var parts []*part
	for i, pass := range passes {
		for _, found := range pass {
			forgetBlanks(&found.Item)
			parts = append(parts, &part{Part: *found, pass: i, meaning: meaningOf(found.Response)})
		}
	}
	slices.SortStableFunc(parts, func(a, b *part) int { return a.Line - b.Line })

	parts = attachHeaders(parts)
	parts = attachBodies(parts)
	parts = dropEchoes(parts)
	parts = dropPassedFailures(parts, remarks)
	parts = dropJudgedTokens(parts)
	parts = dropHearsay(parts)
	noteForms(parts, remarks)

	var joined []readers.Part
	for _, a := range attemptsOf(parts) {
		if !a.absorbed {
			joined = append(joined, readers.Part{Item: a.Item, Line: a.line})
		}
	}
	return joined
}

// attemptsOf gives each part to the attempt that it tells of.
func attemptsOf(parts []*part) (all []*attempt) {
	var exchanges []*attempt
	for i, part := range parts {
		next := newAttempt(part)
		if !next.HasRequest() && !next.HasAnswer() {
			all = append(all, next) // a token or a certificate
			continue
		}

		if earlier := findEarlier(exchanges, next); earlier != nil && !headsOtherDump(parts[i:], earlier) {
			earlier.absorb(next)
			continue
		}
		all = append(all, next)
		exchanges = append(exchanges, next)
	}

	for i, failed := range exchanges {
		if request := findLaterRequest(failed, exchanges[i+1:]); request != nil {
			request.absorb(failed)
		}
	}
	return all
}

// headsOtherDump reports an error's first line, below which its dump shows another request than the earlier one.
func headsOtherDump(parts []*part, earlier *attempt) bool {
	const reach = 2 // lines
	if len(parts) < 2 || parts[0].HasRequest() {
		return false
	}

	heading, dump := parts[0], parts[1]
	isItsDump := dump.Line-heading.Line <= reach && dump.Seen.Inferred && dump.meaning == heading.meaning
	isOther := differInActivity(earlier.Request, dump.Request) || !sameTarget(earlier.Request, dump.Request)
	return isItsDump && dump.pass > heading.pass && isOther
}

func newAttempt(part *part) *attempt {
	a := &attempt{Item: part.Item, line: part.Line, meaning: part.meaning, hasSource: part.Written}
	if !part.Written || part.HasAnswer() {
		inFull := part.Response != nil && len(part.Response.Headers) > 0
		a.reports = []report{{part.pass, inFull}}
	}
	return a
}

// findEarlier finds the attempt that next says more of: the last one, or else one
// of several requests that were written before their output.
func findEarlier(exchanges []*attempt, next *attempt) *attempt {
	if next.hasSource && !next.HasAnswer() {
		return nil
	}

	for distance := range min(len(exchanges), maxJoinDistance) {
		earlier := exchanges[len(exchanges)-1-distance]
		mayReach := distance == 0 || (earlier.isOnlyWritten() && next.Request.URL != "")
		if mayReach && len(earlier.reports) < maxReports && earlier.isContinuedBy(next) {
			return earlier
		}
	}
	return nil
}

// findLaterRequest finds what caused an error that was printed first. Of several
// requests that fit, it takes the last, as it would if the error came after them.
func findLaterRequest(failed *attempt, later []*attempt) (request *attempt) {
	isError := failed.Failure != nil || failed.meaning >= http.StatusBadRequest
	if !isError || failed.hasSource {
		return nil
	}

	for _, candidate := range later[:min(len(later), maxJoinDistance)] {
		if candidate.HasAnswer() {
			break
		}

		// An error may be followed by a dump of its request, but a whole one is a new attempt.
		isDump := candidate.Seen.Headers != capture.All && !failed.showsHeaders() && !failed.sharesReport(candidate)
		isCause := candidate.isOnlyWritten() || (isDump && withinTime(failed, candidate, maxReportDelay))
		if isCause && sameTarget(failed.Request, candidate.Request) {
			request = candidate
		}
	}
	return request
}

func (a *attempt) isOnlyWritten() bool { return len(a.reports) == 0 }

func (a *attempt) showsHeaders() bool { return len(a.Request.Headers) > 0 }

func (a *attempt) sharesReport(b *attempt) bool {
	return slices.ContainsFunc(b.reports, func(r report) bool { return slices.Contains(a.reports, r) })
}

func (a *attempt) sharesReader(b *attempt) bool {
	return slices.ContainsFunc(a.reports, func(r report) bool { return r.reader == b.reports[0].reader })
}

// isContinuedBy reports that next, which was recorded or has an answer, is of the same exchange.
func (a *attempt) isContinuedBy(next *attempt) bool {
	if (a.hasSource && next.hasSource) || !sameTarget(a.Request, next.Request) {
		return false
	}
	isToldTwiceByOneLine := a.line == next.line && !a.hasSource && !next.hasSource && !a.sharesReader(next)
	if a.isOnlyWritten() || isToldTwiceByOneLine {
		return true
	}

	bothWhole := a.Seen.Headers == capture.All && next.Seen.Headers == capture.All && !a.Written && !next.Written
	sentAgain := a.showsHeaders() && next.showsHeaders() && (bothWhole || a.sharesReader(next))
	if sentAgain || a.Repeats != next.Repeats || differInActivity(a.Request, next.Request) {
		return false
	}

	switch {
	case !next.HasAnswer():
		return a.headsDumpOf(next)
	case !a.HasAnswer():
		return withinTime(a, next, maxAnswerDelay)
	}
	return withinTime(a, next, maxReportDelay) && a.isRepeatedBy(next)
}

// headsDumpOf reports an answer that is printed above its request. Where lines have times, that is the next attempt.
func (a *attempt) headsDumpOf(request *attempt) bool {
	const reach = 30 // lines
	isBare := a.Response != nil && !a.hasSource && !a.showsHeaders() && a.Request.Body == ""
	isTied := a.Request.URL != "" && a.Seen.Inferred
	isUntimed := a.Sent.IsZero() && request.Sent.IsZero()
	return isBare && isTied && isUntimed && request.showsHeaders() && request.line-a.line <= reach
}

// isRepeatedBy reports that next gives the answer that a already has.
func (a *attempt) isRepeatedBy(next *attempt) bool {
	switch {
	case a.Response != nil && next.Response != nil:
		fits := agree(a.meaning, next.meaning) || a.lacksBodyOf(next) || next.lacksBodyOf(a)
		return fits && !a.sharesReport(next)
	case a.Failure != nil && next.Failure != nil:
		// A chain of exceptions tells one failure many times, some of them vaguely.
		// A log names the request again for each attempt.
		isLogged := next.Request.Method != "" && a.Request.Method != "" && a.sharesReport(next)
		sameCause := a.Failure.Cause == next.Failure.Cause || isVague(a.Failure) || isVague(next.Failure)
		return sameCause && !isLogged
	}
	return false
}

// lacksBodyOf reports a 400 with no body, beside a lone body with code 500: FinHub sends the two together.
func (a *attempt) lacksBodyOf(b *attempt) bool {
	isBare := a.Response.Status == http.StatusBadRequest && len(a.Response.Body) == 0
	return isBare && !b.Response.HasStatus() && b.meaning == http.StatusInternalServerError
}

// meaningOf is a response's status, or the one that its body would have come with. It is 0 for no
// response, or an error that implies none. It serves to compare answers, and is never kept.
func meaningOf(response *transport.Response) int {
	if response == nil {
		return 0
	}
	if response.HasStatus() {
		return response.Status
	}
	if body := finhub.ReadBody(string(response.Body)); body.Kind == finhub.FailureBody {
		return body.Problem.Meaning()
	}
	return http.StatusOK
}

// agree reports that the meanings of two responses do not tell them apart.
func agree(a, b int) bool { return a == b || a == 0 || b == 0 }

func isVague(failure *transport.Failure) bool { return failure.Cause == transport.ConnectionFailed }

// withinTime is true if either time is unknown. Two forms may give one moment in
// different zones, as a logger and a Date header do.
func withinTime(a, b *attempt, limit time.Duration) bool {
	const (
		zoneStep   = 30 * time.Minute
		widestZone = 14 * time.Hour
	)
	if a.Sent.IsZero() || b.Sent.IsZero() {
		return true
	}

	gap := a.Sent.Sub(b.Sent).Abs()
	if gap <= limit {
		return true
	}
	differsByZone := gap <= widestZone && (gap-gap.Round(zoneStep)).Abs() <= maxReportDelay
	return differsByZone && !a.sharesReport(b)
}

func differInActivity(a, b transport.Request) bool {
	first := a.Headers.Get("X-Activity-ID")
	second := b.Headers.Get("X-Activity-ID")
	return isKnown(first) && isKnown(second) && first != second
}
