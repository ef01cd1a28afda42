package join

import (
	"cmp"
	"slices"
	"strings"

	"fhauth/flows/evidence/capture"
)

// absorb makes one attempt of two that are the same exchange.
func (a *attempt) absorb(b *attempt) {
	best, other := a.Item, b.Item
	if requestRank(other) > requestRank(best) {
		best, other = other, best
	}

	mergeRequest(&best, other)
	mergeAnswer(&best, other)
	mergeCircumstances(&best, other)

	if a.line == b.line && !a.Sent.IsZero() {
		best.Sent = a.Sent // a record knows its time better than the dump inside it
	}

	a.Item = best
	a.meaning = meaningOf(a.Response)
	a.hasSource = a.hasSource || b.hasSource
	a.reports = append(a.reports, b.reports...)
	b.absorbed = true
}

// requestRank orders accounts of a request: one recorded with its headers, then
// one that was written, then one that an error only mentions.
func requestRank(item capture.Item) int {
	const (
		absent = iota
		mentioned
		written
		recordedInPart
		recordedInFull
	)
	switch {
	case !item.HasRequest():
		return absent
	case item.Written:
		return written
	case item.Seen.Headers == capture.All:
		return recordedInFull
	case len(item.Request.Headers) > 0:
		return recordedInPart
	}
	return mentioned
}

// mergeRequest fills the gaps in the better account of a request.
func mergeRequest(best *capture.Item, other capture.Item) {
	best.Request.Method = cmp.Or(best.Request.Method, other.Request.Method)
	best.Request.URL = mergeURL(best.Request.URL, other.Request.URL)

	borrowed := false
	if best.Seen.Headers != capture.All {
		borrowed = borrowHeaders(best, other)
		best.Written = best.Written || (borrowed && other.Written)
	}

	lacksBody := best.Seen.Body == capture.None && best.Request.Body == ""
	hasFullerBody := other.Seen.Body > best.Seen.Body && other.Request.Body != ""
	if (lacksBody && other.Request.Body != "") || hasFullerBody {
		best.Request.Body = other.Request.Body
		best.Seen.Body = other.Seen.Body
		borrowed = true
	}

	if borrowed {
		best.Seen.Inferred = best.Seen.Inferred || other.Seen.Inferred
		best.Variables = slices.Concat(best.Variables, other.Variables)
	}
}

func mergeURL(best, other string) string {
	if best == "" || parseTarget(other).detail() > parseTarget(best).detail() {
		return other
	}

	// Raw HTTP does not show its scheme, and is taken for HTTPS.
	if rest, ok := strings.CutPrefix(best, "https://"); ok && strings.HasPrefix(other, "http://") {
		return "http://" + rest
	}
	return best
}

// borrowHeaders adds to an incomplete list those that only other shows, and reports whether there were any.
func borrowHeaders(best *capture.Item, other capture.Item) (borrowed bool) {
	shown := map[string]bool{}
	for _, header := range best.Request.Headers {
		shown[strings.ToLower(header.Name)] = true
	}

	for _, header := range other.Request.Headers {
		if !shown[strings.ToLower(header.Name)] {
			best.Request.Headers = append(best.Request.Headers, header)
			borrowed = true
		}
	}

	best.Seen.Headers = max(best.Seen.Headers, other.Seen.Headers)
	return borrowed
}

func mergeAnswer(best *capture.Item, other capture.Item) {
	if best.Failure == nil || (other.Failure != nil && isVague(best.Failure)) {
		best.Failure = other.Failure
	}
	if other.Response == nil {
		return
	}

	response := *cmp.Or(best.Response, other.Response)
	response.Status = cmp.Or(response.Status, other.Response.Status)
	response.Headers = slices.Clone(response.Headers)
	for _, header := range other.Response.Headers {
		if _, isShown := response.Headers.Lookup(header.Name); !isShown {
			response.Headers = append(response.Headers, header)
		}
	}

	hasFullerBody := len(other.Response.Body) > 0 && other.Seen.ResponseBody > best.Seen.ResponseBody
	hasOnlyBody := len(response.Body) == 0 && len(other.Response.Body) > 0
	if best.Response == nil || hasFullerBody || hasOnlyBody {
		response.Body = other.Response.Body
		response.Truncated = other.Response.Truncated
		best.Seen.ResponseBody = other.Seen.ResponseBody
	}
	best.Response = &response
}

func mergeCircumstances(best *capture.Item, other capture.Item) {
	hasTruerTime := best.Written && !other.Written && !other.Sent.IsZero()
	if best.Sent.IsZero() || hasTruerTime {
		best.Sent = other.Sent
	}
	if best.Received.IsZero() {
		best.Received = other.Received
	}
	if other.Repeats > best.Repeats {
		best.Repeats = other.Repeats
		best.LastSent = other.LastSent
	}
	best.Timings = cmp.Or(best.Timings, other.Timings)
	best.Seen.TimeUnread = best.Sent.IsZero() && (best.Seen.TimeUnread || other.Seen.TimeUnread)

	best.Client = cmp.Or(best.Client, other.Client)
	best.Token = cmp.Or(best.Token, other.Token)
	best.Tenant = cmp.Or(best.Tenant, other.Tenant)
	best.Incidental = best.Incidental && other.Incidental
	best.NoCertificate = best.NoCertificate || other.NoCertificate
}
