package crosscheck

import (
	"net/http"
	"slices"
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
)

// carrier is a kept exchange, and the failures that it carries.
type carrier struct {
	failures  []failure
	line      int
	url       string
	times     int
	isForeign bool

	taken map[echo]int
}

// echo is one way to print a failure. One exchange may be printed in many ways, but in each only once.
type echo struct {
	failure
	wording string
}

// place is what tells one occurrence of a failure from another.
type place struct {
	line       int
	wording    string
	path       string
	isFinHubs  bool
	isIndented bool // as in the dump of an object, which repeats itself
}

func placeOf(line Line) place {
	content := clip(line.Text)
	p := place{
		line:       line.Number,
		wording:    strings.Map(withoutDigits, content),
		isFinHubs:  IsAboutFinHub(content),
		isIndented: strings.HasPrefix(content, "  ") || strings.HasPrefix(content, "\t"),
	}
	if strings.Count(content, "/api/v2") == 1 {
		p.path = apiPath().FindString(content)
	}
	return p
}

func withoutDigits(r rune) rune {
	if '0' <= r && r <= '9' {
		return -1
	}
	return r
}

func newCarrier(item *capture.Item, line int) *carrier {
	c := &carrier{line: line, url: item.Request.URL, times: 1 + item.Repeats, failures: failuresOf(item)}
	if len(c.failures) > 0 {
		owner := finhub.Owns(item.Request, item.Response)
		c.isForeign = owner == finhub.Foreign || (item.Incidental && owner != finhub.Own)
	}
	return c
}

func failuresOf(item *capture.Item) (failures []failure) {
	add := func(kinds ...kind) {
		for _, k := range kinds {
			failures = append(failures, failure{kind: k})
		}
	}

	if item.Failure != nil {
		add(connection, failedCall)

		// A proxy answers with a status of its own.
		statuses := []int{http.StatusBadGateway, http.StatusServiceUnavailable}
		if item.Failure.Cause == transport.Proxy {
			statuses = usualStatuses
		}
		for _, status := range statuses {
			failures = append(failures, failure{errorStatus, status})
		}
	}

	response := item.Response
	if response == nil || (response.Status < http.StatusBadRequest && len(response.Body) == 0) {
		return failures
	}

	if problem, failed := finhub.ResponseProblem(response); failed {
		add(refusal, failedCall)
		for _, status := range []int{problem.Status, problem.BodyCode, problem.Meaning()} {
			failures = append(failures, failure{errorStatus, status})
		}
		for _, sign := range signsIn(finhub.ReplyText(response)) {
			failures = append(failures, sign.failure)
		}
	}
	if len(finhub.PasswordWarnings(response)) > 0 {
		add(passwordExpiry)
	}
	if finhub.AsksSecondFactor(response) {
		add(secondFactor)
	}
	return failures
}

// Overlooks reports an exchange that was read as a success, though its record in a document shows a failure.
func Overlooks(item *capture.Item, record string) bool {
	if len(failuresOf(item)) > 0 || finhub.Owns(item.Request, item.Response) == finhub.Foreign {
		return false
	}
	return slices.ContainsFunc(signsIn(record), func(sign Sign) bool { return sign.MayHideInSuccess(record) })
}

func (c *carrier) carries(sign Sign) bool { return slices.Contains(c.failures, sign.failure) }

// take accounts for a sign, if this exchange carries it and has not yet been printed so.
func (c *carrier) take(sign Sign, at place) bool {
	if !c.carries(sign) {
		// A proxy's record may give its own status beside the server's.
		return sign.status == http.StatusBadGateway && at.line == c.line && !c.isForeign
	}

	isNear := c.times > 1 || (at.line >= c.line-1 && at.line <= c.line+foreignSpan)
	if c.isForeign && (at.isFinHubs || !isNear) {
		return false
	}
	if at.path != "" && strings.Contains(c.url, "/api/v2") && c.times == 1 {
		return strings.Contains(c.url, at.path)
	}

	key := echo{sign.failure, at.wording}
	if c.taken[key] >= c.times && (c.isForeign || !at.isIndented) {
		return false
	}
	if c.taken == nil {
		c.taken = map[echo]int{}
	}
	c.taken[key]++
	return true
}
