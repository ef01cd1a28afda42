package diagnose

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"fhauth/flows"
	"fhauth/flows/diagnose/evidence"
	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/text"
	"fhauth/session/token"
)

// Bounds that keep memory flat and the result readable, whatever the evidence.
const (
	maxPerRule = 25
	maxListed  = 1000
	maxIssues  = 10_000
	maxQuote   = 400
)

// judge takes items one at a time and keeps only what the result needs.
type judge struct {
	options Options
	secrets token.Redactor

	kept    []*kept
	byKey   map[string]*kept
	perRule map[string]int
	uses    []*Use
	used    map[string]*Use // by fingerprint
	issues  map[string]*issue
	notes   []string

	last, lastFailed            *subject
	requests, skipped, distinct int
	unreadable                  error
}

// kept is a finding with the subject that first raised it.
type kept struct {
	*draft
	subject *subject
}

func newJudge(options Options) *judge {
	j := &judge{
		options: options, unreadable: evidence.ErrUnrecognised,
		byKey: map[string]*kept{}, perRule: map[string]int{}, used: map[string]*Use{}, issues: map[string]*issue{},
	}
	if s := options.Session; s != nil && s.Token != "" {
		j.issues[s.Token] = &issue{Lifetime: s.Lifetime}
	}
	return j
}

func (j *judge) add(item evidence.Item) {
	s := newSubject(item, j.options)
	skip := item.Incidental && !s.concernsFinHub()
	if skip && s.Response != nil {
		s.Response = &transport.Response{Headers: s.Response.Headers} // scripts and pictures are most of a HAR
	}
	if item.Token == "" {
		// Even a call to someone else may hold a secret that FinHub's repeats.
		s.teach(&j.secrets)
	} else if len(s.tokens) == 0 {
		_, err := token.Decode(item.Token)
		j.unreadable = cmp.Or(err, j.unreadable)
		return
	}
	if skip {
		j.skipped++
		return
	}
	s.readAnswer()
	for i, t := range s.tokens {
		s.tokens[i].issue = j.issues[t.Raw]
		j.countUse(s, t)
	}
	s.judge()
	for _, d := range s.drafts {
		j.keep(s, d)
	}
	j.last = s
	if s.failed {
		j.lastFailed = s
	}
	if s.requested() {
		j.requests++
		j.noteIssue(s)
	}
	if s.Response != nil {
		s.Response = &transport.Response{Status: s.Response.Status} // its body may be large, and has been read
	}
}

func (s *subject) teach(secrets *token.Redactor) {
	flows.LearnSecrets(secrets, &s.Exchange)
	secrets.Learn(s.Secrets...)
	for _, t := range s.tokens {
		secrets.LearnToken(t.Token)
	}
	// A placeholder in a token's place is the finding, not a secret.
	for _, name := range []string{flows.TokenHeader, flows.AuthorizationHeader} {
		if value := credential(s.Request.Headers.Get(name)); value != "" && placeholderIn(value, false) == value {
			secrets.Forget(value)
		}
	}
}

// keep adds a finding, unless it repeats one or its rule has enough already.
func (j *judge) keep(s *subject, d *draft) {
	key := d.ID + string(d.Severity) + d.format + d.Fix
	if len(d.args) > 0 {
		key += fmt.Sprint(d.args[0])
	}
	if d.symptom {
		key += s.path
	} else if !s.requested() || strings.HasPrefix(d.ID, "token") {
		key += strings.Join(each(s.tokens, func(t carried) string { return t.Raw }), " ")
	}
	if earlier, ok := j.byKey[key]; ok {
		earlier.repeats++
		earlier.promoted = earlier.promoted || d.promoted
		return
	}
	j.perRule[d.ID+" "+string(d.Severity)]++
	if j.perRule[d.ID+" "+string(d.Severity)] > maxPerRule {
		return
	}
	var own token.Redactor
	s.teach(&own)
	d.redact(&own, 10*maxQuote)
	j.byKey[key] = &kept{d, s}
	j.kept = append(j.kept, j.byKey[key])
}

func (j *judge) countUse(s *subject, t carried) {
	fingerprint := token.Fingerprint(t.Raw)
	use, ok := j.used[fingerprint]
	if !ok {
		j.distinct++
		if len(j.uses) == maxListed {
			return
		}
		use = &Use{Fingerprint: fingerprint, Expires: OrNull(t.Claims.Time("exp"))}
		j.used[fingerprint], j.uses = use, append(j.uses, use)
	}
	if t.returned {
		return
	}
	use.Count += max(s.Uses, 1)
	if !s.dated {
		return
	}
	if first := cmp.Or(s.FirstUse, s.at); use.First == nil || first.Before(*use.First) {
		use.First = OrNull(first)
	}
	if use.Last == nil || s.at.After(*use.Last) {
		use.Last = OrNull(s.at)
	}
}

// OrNull gives a time as JSON shows it: in UTC and whole seconds, or null.
func OrNull(t time.Time) *time.Time {
	if t.IsZero() {
		return nil
	}
	t = t.UTC().Truncate(time.Second)
	return &t
}

// noteIssue remembers the lifetime that a sign-in or a renewal granted, which
// later requests with that token are judged by.
func (j *judge) noteIssue(s *subject) {
	if !s.succeeded() || !s.dated || s.route == nil && !s.refreshing() || len(j.issues) > maxIssues || !text.IsJSON(text.Decode(s.Response.Body)) {
		return
	}
	grant, t := flows.GrantIn(&s.Exchange)
	grant.Sent, grant.Offset, grant.ExpiresAt = s.at, 0, time.Time{} // all on the server's clock
	if t.Raw == "" && len(s.tokens) > 0 {
		t = s.tokens[0].Token
	}
	next := &issue{Lifetime: session.NewLifetime(grant, true), env: flows.EnvironmentAt(s.url)}
	if old := j.issues[t.Raw]; old != nil && next.Extends(old.Lifetime) || old == nil && (!s.refreshing() || t.Raw != s.Request.Headers.Get(flows.TokenHeader)) {
		j.issues[t.Raw] = next
	}
}

func (j *judge) finish(what string) *Diagnosis {
	slices.SortStableFunc(j.kept, func(a, b *kept) int { return cmp.Or(a.tier()-b.tier(), a.rank-b.rank) })
	d := &Diagnosis{Evidence: what, Findings: []Finding{}, Tokens: []Use{}, Notes: []string{}}
	for i, k := range j.kept {
		if k.symptom && slices.ContainsFunc(j.kept[:i], func(cause *kept) bool { return cause.subject == k.subject && cause.tier() == 0 }) {
			k.Fix = "Fix the cause above first. If this stays: " + strings.ToLower(k.Fix[:1]) + k.Fix[1:]
		}
		k.redact(&j.secrets, maxQuote)
		k.Message, k.Case = k.message()+j.context(k), k.subject.asCase()
		d.Findings = append(d.Findings, k.Finding)
	}
	for _, use := range j.uses {
		d.Tokens = append(d.Tokens, *use)
	}
	main := cmp.Or(j.lastFailed, j.last)
	if len(j.kept) > 0 && j.kept[0].Severity == Error {
		main = j.kept[0].subject
	}
	if main != nil {
		j.describe(d, main)
	}
	return d
}

// context says which of several requests or uses a finding is about.
func (j *judge) context(k *kept) string {
	s := k.subject
	switch {
	case s.Uses == 1 && s.dated:
		return " It was used once, at " + text.UTC(s.at) + "."
	case s.Uses > 0 && s.dated:
		return fmt.Sprintf(" It was used %s, from %s to %s.", text.Count(s.Uses, "time"), text.UTC(cmp.Or(s.FirstUse, s.at)), text.UTC(s.at))
	case s.Uses > 0:
		return " It was used " + text.Count(s.Uses, "time") + "."
	case j.requests < 2 || !s.requested():
		return ""
	}
	where := " Seen in " + j.quote(s, s.Request.Method+" "+s.path)
	if s.dated {
		where += " at " + text.UTC(s.at)
	}
	if k.repeats > 0 {
		where += fmt.Sprintf(", and in %d more", k.repeats)
	}
	return where + "."
}

// quote makes a value of a subject safe to show.
func (j *judge) quote(s *subject, value string) string {
	var own token.Redactor
	s.teach(&own)
	return quote(text.Shorten(j.secrets.Redact(own.Redact(value)), maxQuote))
}
