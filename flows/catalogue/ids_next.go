package catalogue

import (
	"cmp"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"fhauth/flows"
	"fhauth/session/text"
)

// Call is an endpoint that a reply leads to.
type Call struct {
	Endpoint Endpoint

	// Values has the parameters that the reply, or else the path that it answered,
	// leaves no doubt about. It is for flows.FillAll.
	Values map[string]string
}

// lead is a call with what speaks for it.
type lead struct {
	Call
	isNextStep bool // of a chain
	wasMade    bool
	followsUp  bool // it takes an ID that a POST has just made, on a path beside or under that one
	fresh      int  // parameters for which the reply has something new
	repeated   int  // those for which it only repeats the request
	missing    int
	nearness   int // segments that its path shares with the request's
}

// NextCalls lists the endpoints that take an ID from the reply to a request, the
// likeliest next step first. Those of earlier requests give way to new ones.
func (c *Catalogue) NextCalls(asked flows.Draft, reply *IDs, earlier ...flows.Draft) []Call {
	from, inPath := c.Match(strings.TrimSpace(asked.Method), strings.TrimSpace(asked.Path))
	if from == nil {
		from = &Endpoint{Path: asked.Path}
	}
	carried := map[string]string{}
	for name, segment := range inPath {
		value, _ := url.PathUnescape(segment) // one that is badly escaped is not carried over
		carried[text.FoldName(IDName(from.Path, name))] = value
	}
	if wallet := carried["walletid"]; wallet != "" {
		carried["accountid"] = cmp.Or(carried["accountid"], wallet)
	}

	made := map[*Endpoint]bool{}
	for _, draft := range earlier {
		endpoint, _ := c.Match(draft.Method, draft.Path)
		made[endpoint] = true
	}

	var leads []lead
	for i, endpoint := range c.Endpoints {
		if endpoint.Method == from.Method && endpoint.Path == from.Path {
			continue
		}

		l := weigh(endpoint, reply, carried)
		l.isNextStep = isNextStep(*from, endpoint)
		l.nearness = sharedSegments(from.Path, endpoint.Path)
		l.wasMade = made[&c.Endpoints[i]]
		l.followsUp = from.Method == http.MethodPost && l.fresh > 0 && l.nearness >= strings.Count(from.Path, "/")
		if l.fresh+l.repeated > 0 || l.isNextStep {
			leads = append(leads, l)
		}
	}
	slices.SortStableFunc(leads, likeliestFirst)

	calls := make([]Call, len(leads))
	for i, l := range leads {
		calls[i] = l.Call
	}
	return calls
}

func weigh(endpoint Endpoint, reply *IDs, carried map[string]string) lead {
	l := lead{Call: Call{Endpoint: endpoint, Values: map[string]string{}}}
	for _, parameter := range flows.Unfilled(flows.Draft{Path: endpoint.Path, Body: string(endpoint.Body)}) {
		name := text.FoldName(IDName(endpoint.Path, parameter))
		offered := reply.byName[name].candidates
		if endpoint.hasChoicesFor(parameter) {
			offered = nil // a reply's status is no ID, even for a {status}
		}
		onlyRepeats := len(offered) == 1 && offered[0].Value == carried[name]

		switch {
		case onlyRepeats:
			l.repeated++
		case len(offered) > 0:
			l.fresh++
		case carried[name] == "":
			l.missing++
		}

		switch {
		case len(offered) == 1:
			maps.Copy(l.Values, offered[0].Values(parameter))
		case len(offered) == 0 && carried[name] != "":
			l.Values[parameter] = carried[name]
		}
	}
	return l
}

func (e *Endpoint) hasChoicesFor(name string) bool {
	return slices.ContainsFunc(e.Parameters, func(p Parameter) bool { return p.Name == name && len(p.Choices) > 0 })
}

func likeliestFirst(a, b lead) int {
	return cmp.Or(
		trueFirst(a.isNextStep, b.isNextStep),
		trueFirst(a.fresh > 0, b.fresh > 0),
		trueFirst(a.Endpoint.Method != http.MethodDelete, b.Endpoint.Method != http.MethodDelete),
		trueFirst(a.missing == 0, b.missing == 0),
		trueFirst(!a.wasMade, !b.wasMade),
		trueFirst(a.Endpoint.hasKnownBody(), b.Endpoint.hasKnownBody()),
		trueFirst(a.followsUp, b.followsUp),
		trueFirst(a.onlyReads(), b.onlyReads()),
		b.fresh-a.fresh,
		b.nearness-a.nearness,
		strings.Count(a.Endpoint.Path, "/")-strings.Count(b.Endpoint.Path, "/"),
	)
}

func (l lead) onlyReads() bool {
	return l.Endpoint.Method == http.MethodGet && !l.Endpoint.ChangesState
}

func (e *Endpoint) hasKnownBody() bool { return !slices.Contains(e.Undocumented, BodyPart) }

func trueFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}

type step struct{ method, pathEnd string }

func (s step) is(e Endpoint) bool {
	return e.Method == s.method && strings.HasSuffix(e.Path, s.pathEnd)
}

// chains are calls in an order that their IDs alone do not give.
var chains = [][]step{
	{
		{http.MethodPost, "/individual/registration"},
		{http.MethodPost, "/individual/{customerId}/activation"},
	},
	{
		{http.MethodGet, "/wallets/customer/{customerId}"},
		{http.MethodGet, "/{walletId}/balance"},
		{http.MethodGet, "/{accountId}/beneficiaries"},
		{http.MethodPost, "/payment-consents/types/{operationType}"},
		{http.MethodPost, "/types/{operationType}/prepare"},
		{http.MethodPost, "/types/{operationType}/execute"},
		{http.MethodGet, "/{accountId}/orders/{orderId}"},
	},
}

func isNextStep(from, to Endpoint) bool {
	for _, chain := range chains {
		for i, next := range chain[1:] {
			if chain[i].is(from) && next.is(to) {
				return true
			}
		}
	}
	return false
}

func sharedSegments(a, b string) (n int) {
	first, second := strings.Split(a, "/"), strings.Split(b, "/")
	for n < min(len(first), len(second)) && first[n] == second[n] {
		n++
	}
	return n
}
