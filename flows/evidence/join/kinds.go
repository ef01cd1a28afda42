package join

import (
	"net/http"
	"slices"
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/errortext"
	"fhauth/flows/evidence/logrecord"
	"fhauth/flows/evidence/readers"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
)

// These rules settle which parts count, by their kind. Parts are in the order of the text.

const (
	// maxBodyDistance is how many lines may stand between the start of a request and a lone body.
	maxBodyDistance = 80
	// maxEchoDistance is how many parts may stand between an answer and its echo, which keeps the work linear.
	maxEchoDistance = 64
)

// attachHeaders gives each lone header to the exchange above it, if that lacks one.
func attachHeaders(parts []*part) (kept []*part) {
	const reach = 12 // lines
	for _, next := range parts {
		if next.Kind != readers.Header {
			kept = append(kept, next)
			continue
		}

		for _, above := range slices.Backward(kept) {
			if next.Line-above.Line > reach || above.takeHeader(next) {
				break
			}
		}
	}
	return kept
}

// takeHeader reports whether the header is this part's, which may have it already.
func (p *part) takeHeader(header *part) bool {
	if header.Response != nil {
		if p.meaning >= http.StatusBadRequest {
			mergeAnswer(&p.Item, header.Item)
		}
		return p.Response != nil
	}

	if strings.HasPrefix(p.Request.URL, "/") {
		p.Request.URL = header.Request.URL + p.Request.URL
	}
	return p.HasRequest()
}

// attachBodies gives each lone body to the response above it, which a trace showed without one.
func attachBodies(parts []*part) (kept []*part) {
	var above *part
	for _, next := range parts {
		isBody := next.Kind == readers.Body || next.Kind == readers.PossibleBody
		switch {
		case isBody && above != nil && above.isCompletedBy(next):
			response := *above.Response
			response.Body = next.Response.Body
			above.Response = &response
			above.Seen.ResponseBody = next.Seen.ResponseBody
			continue
		case next.Kind == readers.PossibleBody:
			continue
		case next.Kind == readers.Standalone:
			above = next
		}
		kept = append(kept, next)
	}
	return kept
}

func (p *part) isCompletedBy(body *part) bool {
	lacksBody := p.Response != nil && p.Seen.ResponseBody == capture.None && len(p.Response.Body) == 0
	if !lacksBody || p.pass >= body.pass || p.Line == body.Line || body.Line-p.Line > maxBodyDistance {
		return false
	}

	if body.Response.HasStatus() && p.Response.HasStatus() {
		return body.Response.Status == p.Response.Status
	}

	// A body with no code may have come with any of its kind.
	code := finhub.ReadBody(string(body.Response.Body)).Problem.BodyCode
	return code == 0 || code == p.Response.Status || agree(p.meaning, body.meaning)
}

// dropEchoes leaves out what only repeats an answer that an earlier reader found.
func dropEchoes(parts []*part) (kept []*part) {
	for i, next := range parts {
		near := parts[max(i-maxEchoDistance, 0):min(i+maxEchoDistance, len(parts))]
		if next.Kind != readers.Echo || !slices.ContainsFunc(near, next.echoes) {
			kept = append(kept, next)
		}
	}
	return kept
}

func (p *part) echoes(other *part) bool {
	if other.pass >= p.pass || other.Kind == readers.Hearsay {
		return false
	}
	if p.isProxyRefusal() {
		return other.isProxyRefusal()
	}
	if p.Response == nil || other.Response == nil || !agree(p.meaning, other.meaning) {
		return false
	}

	addsBody := len(p.Response.Body) > 0 && len(other.Response.Body) == 0
	addsURL := p.Request.URL != "" && other.Request.URL == ""
	addsStatus := p.Response.HasStatus() && !other.Response.HasStatus()
	return !addsBody && !addsURL && !addsStatus && sameTarget(p.Request, other.Request)
}

func (p *part) isProxyRefusal() bool {
	if p.Response != nil {
		return p.Response.Status == http.StatusProxyAuthRequired
	}
	return p.Failure != nil && p.Failure.Cause == transport.Proxy
}

// dropPassedFailures leaves out the failed connections that a success follows.
func dropPassedFailures(parts []*part, remarks *readers.Remarks) []*part {
	var lastSuccess *part
	for _, next := range parts {
		if next.Response != nil && next.meaning < http.StatusBadRequest && !next.Incidental {
			lastSuccess = next
		}
	}
	if lastSuccess == nil {
		return parts
	}

	before := len(parts)
	parts = slices.DeleteFunc(parts, func(p *part) bool { return p.hasPassedBy(lastSuccess) })
	if len(parts) < before {
		remarks.Note("A connection failed at first, and a later request was answered.")
	}
	return parts
}

func (p *part) hasPassedBy(success *part) bool {
	wasPrinted := p.Kind == readers.Error || p.Kind == readers.Echo
	if !wasPrinted || p.Failure == nil || !errortext.MayPass(p.Failure.Cause) {
		return false
	}

	isOtherClient := p.Client != "" && success.Client != "" && p.Client != success.Client
	isEarlier := !success.Sent.IsZero() && success.Sent.Before(p.Sent) // in a log with the newest first
	return success.Line > p.Line && !isOtherClient && !isEarlier
}

// dropHearsay leaves out all hearsay, or all but the first if there is nothing else.
func dropHearsay(parts []*part) []*part {
	isHearsay := func(p *part) bool { return p.Kind == readers.Hearsay }
	if firm := slices.DeleteFunc(slices.Clone(parts), isHearsay); len(firm) > 0 {
		return firm
	}
	return parts[:min(len(parts), 1)]
}

// noteForms names the forms of the parts that count, in the order of their readers.
func noteForms(parts []*part, remarks *readers.Remarks) {
	byPass := slices.SortedStableFunc(slices.Values(parts), func(a, b *part) int { return a.pass - b.pass })
	for _, p := range byPass {
		if p.Form != "" {
			remarks.NoteForm(p.Form)
		}
	}
}

// dropJudgedTokens leaves out a token on its own that also stands in an exchange, where it is judged.
func dropJudgedTokens(parts []*part) []*part {
	inExchanges := map[string]bool{}
	for _, p := range parts {
		if p.isOnlyToken() {
			continue
		}

		places := []string{p.Token, p.Request.Headers.String(), p.Request.Body}
		if p.Response != nil {
			places = append(places, string(p.Response.Body))
		}
		for _, raw := range logrecord.TokensIn(strings.Join(places, "\n")) {
			inExchanges[raw] = true
		}
	}
	return slices.DeleteFunc(parts, func(p *part) bool { return p.isOnlyToken() && inExchanges[p.Token] })
}

func (p *part) isOnlyToken() bool { return p.Token != "" && !p.HasRequest() && !p.HasAnswer() }
