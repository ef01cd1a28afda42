package diagnose

import (
	"cmp"
	"fmt"
	"hash/maphash"
	"net/url"
	"slices"
	"strings"
	"time"

	"fhauth/flows/evidence"
	"fhauth/flows/evidence/capture"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/redact"
	"fhauth/session/text"
	"fhauth/session/token"
)

// Bounds that keep memory flat and the result readable, whatever the evidence.
const (
	maxPerRule    = 25
	maxListed     = 1000
	maxIssuances  = 10_000
	maxQuote      = 400
	maxDraftQuote = 10 * maxQuote // until every secret is known
)

// judge takes items one at a time and keeps only what the result needs.
type judge struct {
	options  Options
	secrets  redact.Redactor
	history  history
	outcomes outcomes

	findings    []*raisedFinding
	byKey       map[string]*raisedFinding
	perRule     map[ruleKey]int
	uses        []*Use
	useByToken  map[uint64]*Use // by a hash, since a token may be large
	seed        maphash.Seed
	issuances   map[string]*issuance
	notes       []string
	unread      []string
	firstTokens []token.Token
	exchanges   []Exchange

	last           *subject
	lastFailed     *subject
	subjects       int
	anyFailed      bool
	requests       int
	owners         owners
	skipped        int
	distinctTokens int
	unreadable     error
	client         capture.Client // as the text suggests, for an item that does not say
}

type ruleKey struct {
	id       string
	severity Severity
}

// raisedFinding is a finding with the subject that first raised it.
type raisedFinding struct {
	*draft
	subject   *subject
	latest    *subject   // the last that raised it
	related   []*subject // those before subject that it spans
	recovered bool       // the client got over the latest
}

func newJudge(options Options) *judge {
	j := &judge{
		options:    options,
		unreadable: evidence.ErrUnrecognised,
		byKey:      map[string]*raisedFinding{},
		perRule:    map[ruleKey]int{},
		useByToken: map[uint64]*Use{},
		seed:       maphash.MakeSeed(),
		issuances:  map[string]*issuance{},
	}
	if s := options.Session; s != nil && s.Token != "" {
		j.issuances[s.Token] = &issuance{Lifetime: s.Lifetime}
	}
	return j
}

func (j *judge) add(item capture.Item) { j.addSubject(newSubject(item, j.options)) }

func (j *judge) addSubject(s *subject) {
	skip := j.owners.isSomeoneElses(s)
	if skip && s.Response != nil {
		s.Response = &transport.Response{Headers: s.Response.Headers} // scripts and pictures are most of a HAR
	}

	if s.Token == "" {
		// Even a call to someone else may hold a secret that FinHub's repeats.
		s.addSecretsTo(&j.secrets)
	} else if len(s.tokens) == 0 {
		_, err := token.Decode(s.Token)
		j.unreadable = cmp.Or(err, j.unreadable)
		return
	}

	if skip {
		j.skipped++
		return
	}

	j.subjects++
	s.number = j.subjects
	s.readAnswer()
	for i, t := range s.tokens {
		s.tokens[i].issuance = j.issuances[t.Raw]
		j.countUse(s, t)
	}

	s.followIssuance()
	s.past = j.history.before(s)
	s.judge()
	j.history.record(s)
	for _, d := range s.drafts {
		j.addFinding(s, d)
		d.earlier = nil
	}
	s.past = past{} // or each subject would keep all before it in memory

	j.anyFailed = j.anyFailed || s.wentWrong()
	if j.anyFailed && s.succeeded() && !s.wentWrong() {
		j.outcomes.recordSuccess(s)
	}

	j.noteUnread(s)
	if s.Response != nil {
		j.recordIssuance(s)
		// The body may be large.
		s.Response = &transport.Response{Status: s.Response.Status, Headers: s.Response.Headers}
	}

	j.listExchange(s)
	j.last = s
	if s.failed {
		j.lastFailed = s
	}

	if s.hasRequest() {
		j.requests += 1 + s.Repeats
	}
}

// noteUnread says what a subject held that could not be judged.
func (j *judge) noteUnread(s *subject) {
	note := func(what string) {
		if !slices.Contains(j.unread, what) {
			j.unread = append(j.unread, what)
		}
	}
	if s.Seen.TimeUnread {
		note("The time of a request could not be read.")
	}
	if s.tokenErr != nil {
		note("A token was not judged: " + s.tokenErr.Error() + ".")
	}
	if s.bodyUnread {
		note("What stands as the body of a request looks like a reply, and was not judged.")
	}
	if s.statusUnread {
		note("The status of a response could not be read.")
	}
}

func (s *subject) addSecretsTo(secrets *redact.Redactor) {
	for _, t := range s.tokens {
		secrets.AddToken(t.Token)
	}
	s.AddSecretsTo(secrets)
}

// repeatKey is the same for findings that say the same of the same thing.
func repeatKey(s *subject, d *draft) string {
	key := d.ID + string(d.Severity) + d.format + d.Fix
	if len(d.args) > 0 {
		key += fmt.Sprint(d.args[0])
	}
	if d.symptom {
		key += s.path
	} else if !s.hasRequest() || strings.HasPrefix(d.ID, "token") {
		raws := mapStrings(s.tokens, func(t foundToken) string { return t.Raw })
		key += strings.Join(raws, " ")
	}
	return key
}

// addFinding adds a finding, unless it repeats one or its rule has enough already.
func (j *judge) addFinding(s *subject, d *draft) {
	key := repeatKey(s, d)
	earlier, isRepeat := j.byKey[key]
	if isRepeat && (earlier.answer != nil || d.answer == nil) {
		earlier.repeats += 1 + s.Repeats
		if d.fits || !earlier.fits {
			earlier.fits, earlier.aside = d.fits, d.aside
			earlier.noteLatest(s)
		}
		return
	}

	if !isRepeat {
		rule := ruleKey{d.ID, d.Severity}
		j.perRule[rule]++
		if j.perRule[rule] > maxPerRule {
			return
		}
	}

	d.redact(&j.secrets, maxDraftQuote)

	d.repeats = s.Repeats
	if isRepeat { // the request that it got refused tells the story better
		d.repeats += 1 + earlier.repeats
		*earlier = raisedFinding{draft: d, subject: s, latest: s, related: d.earlier}
		return
	}

	finding := &raisedFinding{draft: d, subject: s, latest: s, related: d.earlier}
	j.byKey[key] = finding
	j.findings = append(j.findings, finding)
}

func (f *raisedFinding) noteLatest(s *subject) {
	if s.follows(f.latest) {
		f.latest = s
	}
}

func (j *judge) countUse(s *subject, t foundToken) {
	key := maphash.String(j.seed, t.Raw)
	use, ok := j.useByToken[key]
	if !ok {
		j.distinctTokens++
		j.keepForComparing(t.Token)
		if len(j.uses) == maxListed {
			return
		}
		use = &Use{Fingerprint: token.Fingerprint(t.Raw), Expires: JSONTime(t.Claims.Time("exp"))}
		j.useByToken[key] = use
		j.uses = append(j.uses, use)
	}

	if t.returned {
		return
	}

	use.Count += max(s.Uses, 1)
	if !s.dated {
		return
	}

	first := cmp.Or(s.FirstUse, s.at)
	if use.First == nil || first.Before(*use.First) {
		use.First = JSONTime(first)
	}

	if use.Last == nil || s.at.After(*use.Last) {
		use.Last = JSONTime(s.at)
	}
}

// JSONTime gives a time as JSON shows it: in UTC and whole seconds, or null.
func JSONTime(t time.Time) *time.Time {
	if t.IsZero() {
		return nil
	}
	t = t.UTC().Truncate(time.Second)
	return &t
}

// recordIssuance remembers the lifetime that a sign-in or a renewal granted, which
// later requests with that token are judged by.
func (j *judge) recordIssuance(s *subject) {
	grantsToken := s.succeeded() && (s.route != nil || s.isRefresh())
	if !grantsToken || !s.dated || len(j.issuances) > maxIssuances {
		return
	}

	if !text.IsJSON(s.Response.Text()) {
		return
	}

	grant, t := s.grant()
	if t.Raw == "" && len(s.tokens) > 0 {
		t = s.tokens[0].Token
	}

	j.keepForComparing(t)

	next := &issuance{
		Lifetime: session.NewLifetime(grant, true),
		env:      finhub.EnvironmentAt(s.url),
		host:     s.url.Host,
		route:    s.route,
		by:       s,
	}
	old := j.issuances[t.Raw]
	sameTokenReturned := s.isRefresh() && t.Raw == s.Request.Headers.Get(finhub.TokenHeader)
	isNew := old == nil && !sameTokenReturned
	isExtended := old != nil && next.Extends(old.Lifetime)
	if isNew || isExtended {
		j.issuances[t.Raw] = next
	}
}

func (j *judge) finish(description string) *Diagnosis {
	j.excuseEndedSessions()
	j.orderFindings()

	d := &Diagnosis{
		Evidence: description,
		Findings: []Finding{},
		Tokens:   []Use{},
		Notes:    []string{},
		Unread:   []string{},
	}
	d.Exchanges = j.listedExchanges()
	d.Unread = append(d.Unread, j.unread...)
	if j.secrets.Overflowed() {
		d.Unread = append(d.Unread, "The evidence holds more secrets than can be remembered, so none of it is quoted. "+
			"Give a shorter part of it.")
	}
	d.Findings = append(d.Findings, j.mergedFindings()...)
	for _, use := range j.uses {
		d.Tokens = append(d.Tokens, *use)
	}

	main := cmp.Or(j.lastFailed, j.last)
	if len(j.findings) > 0 && j.findings[0].tier() <= tierAside {
		main = j.findings[0].subject
	}

	if main == nil {
		main = &subject{options: j.options, url: &url.URL{}, at: j.options.AsOf()}
	}
	j.describe(d, main)
	return d
}

func (j *judge) quote(value string) string { return quote(j.secrets.ForTicket(value, maxQuote)) }
