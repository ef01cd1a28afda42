package evidence

import (
	"hash/maphash"
	"net/http"
	"slices"
	"strings"
	"time"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/logrecord"
	"fhauth/flows/transport"
	"fhauth/session/token"
)

const (
	// The groups are handed over and forgotten at either bound, so that memory stays flat.
	maxLogGroups     = 4000
	maxLogGroupBytes = 4 << 20

	// Rules across exchanges need sign-ins, 429s and what follows a 429 one by one.
	maxLogAlone  = 2000
	logAfterRate = 5
)

// logGroup is an item that stands for all the records that say the same.
type logGroup struct {
	capture.Item
	line int

	expires    time.Time // of its token
	expiryRead bool
}

// logGroups gathers a log's exchanges and tokens, in the order in which each first appears.
type logGroups struct {
	emit  func(line int, item capture.Item)
	seed  maphash.Seed
	all   []logGroup
	index map[uint64]int // by a hash of all that the group's records share
	bytes int

	alone     int // items kept out of any group; each starts the groups after it afresh
	afterRate int // how many more are kept so, since they follow a 429

	emitted    int
	unzoned    bool
	overflowed bool
	failures   map[logFailure]bool // the first of those that were read
}

// logFailure names a failed exchange, to tell whether an excerpt shows a new one.
type logFailure struct {
	shape  uint64
	status int
}

// logKey is what the records of a group share.
type logKey struct {
	method, authorization, session, token, tenant, reply string

	shape  uint64
	status int
	cause  transport.Cause
	after  int // the number of items that stood alone before it
}

func newLogGroups(emit func(int, capture.Item)) logGroups {
	return logGroups{emit: emit, seed: maphash.MakeSeed(), index: map[uint64]int{}, failures: map[logFailure]bool{}}
}

func (g *logGroups) addExchange(e *logExchange, failure *transport.Failure, isAuthentication bool) {
	isLimited := e.Status == http.StatusTooManyRequests
	standsAlone := isAuthentication || isLimited || g.afterRate > 0
	if standsAlone && g.alone < maxLogAlone {
		item := e.item()
		item.Failure = failure
		g.addAlone(e, item)
		return
	}

	key := logKey{
		method: e.Method, shape: logrecord.Shape(e.URL), status: e.Status, reply: e.Reply, after: g.alone,
		authorization: e.Authorization, session: e.SessionHeader, tenant: e.tenant(),
	}
	if len(e.Tokens) > 0 {
		key.token = e.Tokens[0]
	}
	if failure != nil {
		key.cause = failure.Cause
	}

	hash := maphash.Comparable(g.seed, key)
	if i, ok := g.index[hash]; ok && g.all[i].repeat(e) {
		return
	}

	item := e.item()
	item.Failure = failure
	g.index[hash] = g.start(e, item)
}

// repeat counts one more record, unless the token's life ends between it and the first.
func (g *logGroup) repeat(e *logExchange) bool {
	if !g.expiryRead && e.HasToken() && !e.Time.Equal(g.Sent) {
		g.expiryRead = true
		for _, raw := range e.AllTokens() {
			t, _ := token.Decode(raw)
			g.expires = t.Claims.Time("exp")
		}
	}
	if g.Sent.Before(g.expires) != e.Time.Before(g.expires) {
		return false
	}

	g.Repeats++
	if g.LastSent.IsZero() {
		g.LastSent = g.Sent
	}
	// Search results often have the newest first.
	if e.Time.Before(g.Sent) {
		g.Sent = e.Time
	}
	if e.Time.After(g.LastSent) {
		g.LastSent = e.Time
	}
	return true
}

func (g *logGroups) addAlone(e *logExchange, item capture.Item) {
	g.alone++
	g.afterRate--
	if e.Status == http.StatusTooManyRequests {
		g.afterRate = logAfterRate
	}
	g.start(e, item)
}

// addTokens counts a use of tokens that stand in no exchange with FinHub.
func (g *logGroups) addTokens(e *logExchange, tokens []string) {
	for _, raw := range tokens {
		hash := maphash.String(g.seed, raw)
		i, ok := g.index[hash]
		if !ok || g.all[i].Token != raw {
			item := capture.Item{Token: strings.Clone(raw)}
			if e.TenantHeader {
				item.Tenant = strings.Clone(e.Tenant)
			}
			i = g.start(e, item)
			g.index[hash] = i
		}

		group := &g.all[i]
		group.Uses++
		if group.FirstUse.IsZero() || e.Time.Before(group.FirstUse) {
			group.FirstUse = e.Time
		}
		if e.Time.After(group.Sent) {
			group.Sent = e.Time
		}
	}
}

// start adds a group, and gives its index.
func (g *logGroups) start(e *logExchange, item capture.Item) int {
	if len(g.all) == maxLogGroups || g.bytes >= maxLogGroupBytes {
		g.overflowed = true
		g.flush()
	}

	g.unzoned = g.unzoned || (!e.Time.IsZero() && !e.Zoned)
	if item.HasAnswer() && e.Status/100 != 2 && len(g.failures) < maxLogGroups {
		g.failures[logFailureOf(&item)] = true
	}

	group := logGroup{Item: item}
	if len(e.lines) > 0 {
		group.line = e.lines[0]
	}
	g.all = append(g.all, group)
	g.bytes += len(item.Token) + len(item.Request.Body) + len(e.URL) + len(e.Reply)
	g.bytes += len(e.Authorization) + len(e.SessionHeader)
	return len(g.all) - 1
}

func (g *logGroups) flush() {
	g.putOldestFirst()
	for i := range g.all {
		g.emit(g.all[i].line, g.all[i].Item)
	}

	g.emitted += len(g.all)
	clear(g.index)
	clear(g.all)
	g.all = g.all[:0]
	g.bytes = 0
}

// putOldestFirst sorts exchanges that came in another order, as search results
// and answers under an ID do, since the rules follow them through time.
func (g *logGroups) putOldestFirst() {
	byTime := func(a, b logGroup) int { return a.Sent.Compare(b.Sent) }
	inOrder := true
	for i := range g.all {
		if g.all[i].Sent.IsZero() || g.all[i].Uses > 0 {
			return
		}
		inOrder = inOrder && (i == 0 || !g.all[i].Sent.Before(g.all[i-1].Sent))
	}
	if inOrder {
		return
	}

	lines := make([]int, len(g.all))
	for i := range g.all {
		lines[i] = g.all[i].line
	}
	slices.Sort(lines)
	slices.SortStableFunc(g.all, byTime)
	for i := range g.all {
		g.all[i].line = lines[i]
	}
}
