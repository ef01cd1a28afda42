package crosscheck

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/errortext"
	"fhauth/flows/transport"
)

const (
	maxListed   = 5    // line numbers in one entry
	maxCarriers = 4096 // in one excerpt
	maxWordings = 1024 // that are remembered
	lookBack    = 12   // lines, for whose call a sign belongs to
	foreignSpan = 60   // lines, over which someone else's exchange may be printed
)

// Line is a line of the user's file, with what Find gave for it.
type Line struct {
	Text   string
	Number int
	Time   time.Time // zero unless it has one of its own
	Signs  []Sign
}

// Ledger holds the signs in one text against its exchanges. Its memory does not grow with the text.
type Ledger struct {
	outer     *Ledger // of the text that holds this one
	carriers  []*carrier
	inExcerpt bool
	carried   map[failure]bool // by an exchange with FinHub, anywhere in the text

	open   map[failure]*tally // signs in excerpts that nothing accounts for
	passed map[failure]*tally // signs outside them, which may yet turn out to be repeats

	harmless map[string]bool // by a line's wording
}

// tally is where a failure's signs stand.
type tally struct {
	first []int
	count int
}

// NewLedger starts on a text.
func NewLedger() *Ledger {
	return &Ledger{
		carried:  map[failure]bool{},
		open:     map[failure]*tally{},
		passed:   map[failure]*tally{},
		harmless: map[string]bool{},
	}
}

// Inner starts on a text that stands inside this one, as a notebook's output does.
func (l *Ledger) Inner() *Ledger {
	inner := NewLedger()
	inner.outer = l
	return inner
}

// Keep enters an item that starts at about that line, which is 0 if unknown.
func (l *Ledger) Keep(item *capture.Item, line int) {
	if !item.HasAnswer() {
		return
	}

	if l.outer != nil {
		l.outer.Keep(item, 0)
	}

	c := newCarrier(item, line)
	for _, f := range c.failures {
		l.carried[f] = l.carried[f] || !c.isForeign
	}
	if l.inExcerpt && len(c.failures) > 0 && len(l.carriers) < maxCarriers {
		l.carriers = append(l.carriers, c)
	}
}

// Pass checks a line that is in no excerpt. Status is that of the exchange that was kept of it, or 0.
func (l *Ledger) Pass(line Line, status int) {
	for _, sign := range line.Signs {
		isKept := status >= http.StatusBadRequest && (sign.status == status || !sign.isPlain)
		if !isKept && !l.carried[sign.failure] && !l.isKnownHarmless(line.Text) {
			count(l.passed, sign.failure, line.Number)
		}
	}
}

// isKnownHarmless is reportsNothing for a long log, which says the same few things over and over.
func (l *Ledger) isKnownHarmless(line string) bool {
	wording := strings.Map(withoutDigits, clip(line))
	isHarmless, isKnown := l.harmless[wording]
	if !isKnown {
		if len(l.harmless) == maxWordings {
			clear(l.harmless)
		}
		isHarmless = reportsNothing(line, "")
		l.harmless[strings.Clone(wording)] = isHarmless
	}
	return isHarmless
}

// Check has an excerpt read, and then checks its lines. It gives the plain failures that no reader found.
func (l *Ledger) Check(lines []Line, excerpt string, read func()) (found []capture.Item) {
	l.inExcerpt = true
	read()
	l.inExcerpt = false
	defer func() { l.carriers = nil }()

	// Beside a failure that was read, a stray sign may be its echo, and so makes no finding.
	isManual := IsManual(excerpt)
	mayFind := !isManual && !IsCleanRun(excerpt) &&
		!slices.ContainsFunc(l.carriers, func(c *carrier) bool { return !c.isForeign })
	for i, line := range lines {
		for _, sign := range line.Signs {
			if l.accountsFor(sign, line) || isHarmless(lines, i, isManual) {
				continue
			}

			isContested := slices.ContainsFunc(l.carriers, func(c *carrier) bool { return c.carries(sign) })
			if !mayFind || isContested || len(found) == maxListed || !isPlain(sign, lines, i) {
				count(l.open, sign.failure, line.Number)
				continue
			}

			item := itemOf(sign, line)
			found = append(found, item)
			l.carriers = append(l.carriers, newCarrier(&item, line.Number))
		}
	}
	return found
}

func (l *Ledger) accountsFor(sign Sign, line Line) bool {
	if len(l.carriers) == maxCarriers && l.carried[sign.failure] {
		return true
	}

	place := placeOf(line)
	return slices.ContainsFunc(l.carriers, func(c *carrier) bool { return c.take(sign, place) })
}

func isHarmless(lines []Line, i int, isManual bool) bool {
	above := ""
	if i > 0 {
		above = lines[i-1].Text
	}
	return reportsNothing(lines[i].Text, above) || (isManual && manualEntry().MatchString(clip(lines[i].Text)))
}

// isPlain reports a sign that can only be an answer, and only FinHub's.
func isPlain(sign Sign, lines []Line, i int) bool {
	if !sign.isPlain || !errortext.Happened(lines[i].Text, sign.at) || manualEntry().MatchString(clip(lines[i].Text)) {
		return false
	}
	if IsMetric(lines[i].Text) || isOnlyNamed(lines, i) {
		return false
	}
	if !lines[i].Time.IsZero() {
		return IsAboutFinHub(lines[i].Text) // a log's neighbouring lines may be about anything
	}

	for _, line := range slices.Backward(lines[max(i-lookBack, 0) : i+1]) {
		if IsAboutFinHub(line.Text) {
			return line.Time.IsZero() // a log's record is complete in itself
		}
		if namesOtherAPI(clip(line.Text)) {
			break
		}
	}
	return false
}

// isOnlyNamed holds a sign to the bar that the readers' errors must pass.
func isOnlyNamed(lines []Line, i int) bool {
	var around []string
	for _, line := range lines[max(i-1, 0):min(i+2, len(lines))] {
		around = append(around, line.Text)
	}

	isCall := apiPath().MatchString(clip(lines[i].Text))
	return !isCall && errortext.StandingOf(around, min(i, 1)) == errortext.Named
}

// itemOf holds the status or the server's words, and nothing that the line does not show.
func itemOf(sign Sign, line Line) capture.Item {
	var item capture.Item
	item.Sent = line.Time
	item.Seen.Inferred = true
	item.Request.URL = strings.Clone(apiPath().FindString(clip(line.Text)))
	item.Response = &transport.Response{}

	for _, other := range line.Signs {
		switch {
		case !other.isPlain:
		case other.kind == errorStatus && (sign.kind != errorStatus || other == sign):
			item.Response.Status = other.status
		case other.kind != errorStatus:
			words := line.Text[other.at : other.at+len(other.words)]
			item.Response.Body = []byte(`{"error":` + strconv.Quote(words) + `}`)
			item.Seen.ResponseBody = capture.Some
		}
	}
	return item
}

func count(tallies map[failure]*tally, f failure, line int) {
	t := cmp.Or(tallies[f], &tally{})
	tallies[f] = t
	t.count++
	if len(t.first) < maxListed {
		t.first = append(t.first, line)
	}
}

// Unread words what is left over at the end of the text, one entry for each kind. Part is its name in an archive.
func (l *Ledger) Unread(part string) (entries []string) {
	var byKind [len(kindNames)]tally
	add := func(f failure, t *tally) {
		byKind[f.kind].first = append(byKind[f.kind].first, t.first...)
		byKind[f.kind].count += t.count
	}
	for f, t := range l.open {
		add(f, t)
	}
	for f, t := range l.passed {
		if !l.carried[f] {
			add(f, t)
		}
	}

	if part != "" {
		part = " of " + part
	}
	for kind, t := range byKind {
		if t.count > 0 {
			entries = append(entries, fmt.Sprintf("What may be %s, on %s%s, could not be tied to a request.",
				kindNames[kind], t.lines(), part))
		}
	}
	return entries
}

// HasOtherFailure reports that something is left over which no fault in a request would bring.
func (l *Ledger) HasOtherFailure() bool {
	for f := range l.open {
		isStatus := f.status >= http.StatusTooManyRequests
		if isStatus || slices.Contains([]kind{lockout, passwordExpiry, secondFactor, connection}, f.kind) {
			return true
		}
	}
	return false
}

// lines gives "line 3", "lines 3, 8 and 9", or the first of many.
func (t tally) lines() string {
	hasMore := t.count > len(t.first)
	slices.Sort(t.first)

	var numbers []string
	for _, number := range slices.Compact(t.first) {
		numbers = append(numbers, strconv.Itoa(number))
	}
	if hasMore || len(numbers) > maxListed {
		numbers = append(numbers[:min(len(numbers), maxListed)], "more")
	}

	last := len(numbers) - 1
	if last == 0 {
		return "line " + numbers[0]
	}
	return "lines " + strings.Join(numbers[:last], ", ") + " and " + numbers[last]
}
