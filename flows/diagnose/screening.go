package diagnose

import (
	"cmp"
	"hash/maphash"
	"net/http"
	"strconv"
	"strings"
	"time"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/logrecord"
	"fhauth/flows/finhub"
	"fhauth/session/token"
)

const (
	maxCleanKinds  = 10_000
	longestBackOff = 24 * time.Hour // assumed where Retry-After is no number
)

// screening spares the rules the bulk of a crowded log. It knows no rule: it
// passes an item only if one of the same kind was judged in full and had no
// finding, and if the token is in date. Kinds are equal in everything but IDs,
// signatures and times.
type screening struct {
	judge *judge
	seed  maphash.Seed

	clean        map[itemKind]bool
	listed       map[string]bool // the tokens whose uses the result counts
	limitedUntil time.Time       // by a 429

	latest    capture.Item // that passed; the result describes the last item, so that one is judged
	hasLatest bool
}

// itemKind is all of an item that a rule can tell from another of its kind.
type itemKind struct {
	method, header, scheme, tenant string

	path, token uint64
	status      int
	seen        capture.Seen
	inLog       bool
}

func newScreening(j *judge) *screening {
	return &screening{judge: j, seed: maphash.MakeSeed(), clean: map[itemKind]bool{}, listed: map[string]bool{}}
}

// add judges an item, or only counts it.
func (c *screening) add(item capture.Item) {
	if c.hasLatest {
		c.count(&c.latest)
	}

	kind, raw, ok := c.kindOf(&item)
	c.hasLatest = ok && c.passes(&item, kind, raw)
	if c.hasLatest {
		c.latest = item
		return
	}

	before := c.judge.last
	c.judge.add(item)
	if s := c.judge.last; s != before {
		c.learn(s)
		isClean := ok && len(s.drafts) == 0
		if isClean && len(c.clean) < maxCleanKinds && c.judge.issuances[raw] == nil {
			c.clean[kind] = true
		}
	}
}

// finish must follow the last item.
func (c *screening) finish() {
	if c.hasLatest {
		c.judge.add(c.latest)
	}
}

func (c *screening) passes(item *capture.Item, kind itemKind, raw string) bool {
	j := c.judge
	listsAreFull := len(j.uses) == maxListed && (!item.HasRequest() || len(j.exchanges) >= maxExchanges)
	hasHistory := c.listed[raw] || j.issuances[raw] != nil || item.Sent.Before(c.limitedUntil)
	return listsAreFull && !hasHistory && c.clean[kind]
}

func (c *screening) count(item *capture.Item) {
	c.judge.distinctTokens++
	if item.HasRequest() {
		c.judge.requests += 1 + item.Repeats
	}
}

// learn notes what a judged subject means for the items after it.
func (c *screening) learn(s *subject) {
	for _, t := range s.tokens {
		if len(c.listed) < maxListed && c.judge.useByFingerprint[token.Fingerprint(t.Raw)] != nil {
			c.listed[t.Raw] = true
		}
	}

	if s.Response == nil || s.Response.Headers.Get("Retry-After") == "" {
		return
	}
	wait := longestBackOff
	if seconds, err := strconv.ParseUint(s.Response.Headers.Get("Retry-After"), 10, 31); err == nil {
		wait = time.Duration(seconds+1) * time.Second
	}
	if until := cmp.Or(s.LastSent, s.at).Add(wait); until.After(c.limitedUntil) {
		c.limitedUntil = until
	}
}

// kindOf describes a dated use of one token that is in date. Anything else has no kind.
func (c *screening) kindOf(item *capture.Item) (kind itemKind, raw string, ok bool) {
	if len(c.judge.options.Keys) > 0 || !isBareUse(item) {
		return itemKind{}, "", false
	}

	kind = itemKind{
		method: item.Request.Method, path: logrecord.Shape(item.Request.URL),
		tenant: item.Tenant, seen: item.Seen, inLog: item.Uses > 0,
	}
	if item.Response != nil {
		kind.status = item.Response.Status
	}

	raw = item.Token
	if raw == "" {
		header := item.Request.Headers[0]
		start := strings.LastIndexByte(header.Value, ' ') + 1
		kind.header = header.Name
		kind.scheme = header.Value[:start]
		raw = header.Value[start:]
	}

	first := cmp.Or(item.FirstUse, item.Sent)
	last := cmp.Or(item.LastSent, item.Sent)
	kind.token, ok = token.Outline(c.seed, raw, first, last)
	return kind, raw, ok
}

// isBareUse reports an item that shows a token, a time, and at most an ordinary call that succeeded.
func isBareUse(item *capture.Item) bool {
	request := &item.Request
	hasOneToken := (item.Token == "" && len(request.Headers) == 1) || (item.Token != "" && len(request.Headers) == 0)
	hasMore := request.Body != "" || item.Failure != nil || item.Certificate != nil
	isSpecial := item.Written || item.Incidental || len(item.Secrets)+len(item.Variables) > 0
	isTimedToken := hasOneToken && !item.Sent.IsZero()
	if !isTimedToken || hasMore || isSpecial {
		return false
	}

	if r := item.Response; r != nil && (r.Status >= http.StatusMultipleChoices || len(r.Body)+len(r.Headers) > 0) {
		return false
	}

	// A query or an ID of zeros may be a placeholder, and a sign-in matters to the requests after it.
	url := request.URL
	mayMatter := strings.Contains(url, "?") || strings.Contains(url, "00000000") || strings.Contains(url, "/sessions")
	isOrdinaryCall := strings.Contains(url, finhub.V21Prefix) && !mayMatter && !strings.Contains(url, "/auth")
	return !item.HasRequest() || isOrdinaryCall
}
