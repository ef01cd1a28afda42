package logs

import (
	"hash/maphash"
	"net/http"
	"slices"
	"strings"
	"time"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/logrecord"
	"fhauth/flows/evidence/readers"
	"fhauth/flows/transport"
	"fhauth/session/token"
)

const (
	// The groups are handed over and forgotten at either bound, so that memory stays flat.
	maxGroups     = 4000
	maxGroupBytes = 4 << 20

	// Rules across exchanges need sign-ins, 429s and what follows a 429 one by one.
	maxAlone        = 2000
	aloneAfterLimit = 5
)

// group is an item that stands for all the records that say the same.
type group struct {
	capture.Item
	line int
	dump string // for the other readers

	expires    time.Time // of its token
	expiryRead bool
}

// groups gathers a log's exchanges and tokens, in the order in which each first appears.
type groups struct {
	remarks *readers.Remarks
	keep    func(line int, item capture.Item)
	handOn  func(line int, dump string)
	seed    maphash.Seed
	all     []group
	index   map[uint64]int // by a hash of all that the group's records share
	bytes   int
	pinned  bool // other readers' parts belong with these by their lines, which must stay

	alone     int // items kept out of any group; each starts the groups after it afresh
	afterRate int // how many more are kept so, since they follow a 429
}

// groupKey is what the records of a group share.
type groupKey struct {
	method, authorization, session, token, tenant, reply string

	shape  uint64
	status int
	cause  transport.Cause
	after  int // the number of items that stood alone before it
}

func newGroups(remarks *readers.Remarks, keep func(int, capture.Item)) groups {
	return groups{remarks: remarks, keep: keep, seed: maphash.MakeSeed(), index: map[uint64]int{}}
}

func (g *groups) addExchange(e *exchange) {
	standsAlone := e.isAuthentication || e.Status == http.StatusTooManyRequests || g.afterRate > 0
	if standsAlone && g.alone < maxAlone {
		g.addAlone(e)
		return
	}

	key := groupKey{
		method: e.Method, shape: logrecord.Shape(e.URL), status: e.Status, reply: e.Reply, after: g.alone,
		authorization: e.Authorization, session: e.SessionHeader, tenant: e.tenant(),
	}
	if len(e.Tokens) > 0 {
		key.token = e.Tokens[0]
	}
	if e.failure != nil {
		key.cause = e.failure.Cause
	}

	hash := maphash.Comparable(g.seed, key)
	if i, ok := g.index[hash]; ok && g.all[i].repeat(e) {
		return
	}
	g.index[hash] = g.start(e, e.item())
}

// repeat counts one more record, unless the token's life ends between it and the first.
func (g *group) repeat(e *exchange) bool {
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

func (g *groups) addAlone(e *exchange) {
	g.alone++
	g.afterRate--
	if e.Status == http.StatusTooManyRequests {
		g.afterRate = aloneAfterLimit
	}
	g.start(e, e.item())
}

// addWithDump hands the record's text on with it, at whatever place it comes to have.
func (g *groups) addWithDump(e *exchange) {
	g.addAlone(e)
	g.all[len(g.all)-1].dump = e.Line
}

// addTokens counts a use of tokens that stand in no exchange with FinHub.
func (g *groups) addTokens(e *exchange, tokens []string) {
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

		g.all[i].CountUse(e.Time)
	}
}

// start adds a group, and gives its index.
func (g *groups) start(e *exchange, item capture.Item) int {
	if len(g.all) == maxGroups || g.bytes >= maxGroupBytes {
		g.remarks.Note("The log holds too many tokens to keep at once. Each was judged, but one may be counted twice.")
		g.flush()
	}

	if !e.Time.IsZero() && !e.Zoned {
		g.remarks.Note(readers.TakenAsUTC)
	}

	next := group{Item: item}
	if len(e.lines) > 0 {
		next.line = e.lines[0]
	}
	g.all = append(g.all, next)
	g.bytes += len(item.Token) + len(item.Request.Body) + len(e.URL) + len(e.Reply)
	g.bytes += len(e.Authorization) + len(e.SessionHeader)
	return len(g.all) - 1
}

func (g *groups) flush() {
	if len(g.all) == 0 {
		return
	}

	g.remarks.NoteForm("log")
	g.putOldestFirst()
	for i := range g.all {
		g.keep(g.all[i].line, g.all[i].Item)
		if dump := g.all[i].dump; dump != "" {
			g.handOn(g.all[i].line, dump)
		}
	}

	clear(g.index)
	clear(g.all)
	g.all = g.all[:0]
	g.bytes = 0
}

// putOldestFirst sorts exchanges that came in another order, as search results
// and answers under an ID do, since the rules follow them through time.
func (g *groups) putOldestFirst() {
	byTime := func(a, b group) int { return a.Sent.Compare(b.Sent) }
	inOrder := true
	for i := range g.all {
		if g.all[i].Sent.IsZero() || g.all[i].Uses > 0 {
			return
		}
		inOrder = inOrder && (i == 0 || !g.all[i].Sent.Before(g.all[i-1].Sent))
	}
	if inOrder || g.pinned {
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
