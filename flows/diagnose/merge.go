package diagnose

import (
	"fmt"
	"hash/maphash"
	"slices"
	"strings"

	"fhauth/session/text"
)

// maxCases bounds how many requests or tokens one finding tells of.
const maxCases = 5

// mergedFindings writes one finding for each id, from findings that are in order.
func (j *judge) mergedFindings() (merged []Finding) {
	var ids []string
	byID := map[string][]*raisedFinding{}
	for _, f := range j.findings {
		f.redact(&j.secrets, maxQuote)
		if byID[f.ID] == nil {
			ids = append(ids, f.ID)
		}
		byID[f.ID] = append(byID[f.ID], f)
	}

	for _, id := range ids {
		merged = append(merged, j.merge(byID[id]))
	}
	return merged
}

// merge tells the story of the first finding's subject, and then names the others.
func (j *judge) merge(group []*raisedFinding) Finding {
	first := group[0]
	merged := Finding{ID: first.ID, Severity: first.Severity, Case: first.subject.asCase()}

	var causes, fixes, asides likeSentences
	var others []*raisedFinding
	for _, f := range group {
		switch {
		case f.subject != first.subject:
			others = append(others, f)
			continue
		case f.Severity == first.Severity:
			causes.add(f.message(), frameOf(f.format))
			fixes.addAdvice(f.Fix)
			merged.Corrections = append(merged.Corrections, f.Corrections...)
		default:
			asides.add(f.message(), frameOf(f.format))
		}
	}

	merged.Related = j.relatedExchanges(first)
	merged.Cause = strings.Join(causes.sentences(), " ")
	merged.Fix = strings.Join(fixes.sentences(), " ")

	if first.ID == endedSessionID && first.Severity == Info {
		merged.Fix = "Nothing needs changing: the client got a new token and went on."
	}

	story := merged.Cause
	if first.answer != nil {
		story += " " + first.answer.message()
	}
	story += j.occurrence(first)
	if first.recovered && first.fits {
		const recovery = " A later try succeeded."
		merged.Cause += recovery
		story += recovery
	}

	sentences := slices.Concat([]string{story}, asides.sentences(), j.otherCases(others, j.unkept(first.ID)))
	merged.Message = strings.Join(sentences, " ")
	return merged
}

func (j *judge) otherCases(others []*raisedFinding, unkept int) (sentences []string) {
	listed := others[:min(len(others), maxCases-1)]
	for _, f := range listed {
		sentences = appendNew(sentences, "Also: "+f.message()+j.occurrence(f))
	}
	if more := len(others) - len(listed) + unkept; more > 0 {
		sentences = append(sentences, fmt.Sprintf("And %d more like these.", more))
	}
	return sentences
}

// unkept counts the findings of an id that came after its rule had enough.
func (j *judge) unkept(id string) (count int) {
	for _, severity := range []Severity{Error, Warning, Info} {
		count += max(j.perRule[ruleKey{id, severity}]-maxPerRule, 0)
	}
	return count
}

func appendNew(list []string, s string) []string {
	if slices.Contains(list, s) {
		return list
	}
	return append(list, s)
}

// occurrence says which of several requests or uses a finding is about.
func (j *judge) occurrence(f *raisedFinding) string {
	s := f.subject
	switch {
	case s.Uses > 0:
		return j.useOf(s).sentence()
	case j.requests < 2 || s.requestLine() == "":
		return ""
	}

	where := " Seen in " + j.quote(s.requestLine())
	if s.dated {
		where += " at " + text.UTC(s.at)
	}

	if f.repeats > 0 {
		where += fmt.Sprintf(", and in %d more", f.repeats)
	}
	return where + "."
}

// useOf gives all the uses of a subject's token, or only the subject's own if that token is not listed.
func (j *judge) useOf(s *subject) *Use {
	if use := j.useByToken[maphash.String(j.seed, s.tokens[0].Raw)]; use != nil {
		return use
	}
	return &Use{Count: s.Uses, First: JSONTime(s.FirstUse), Last: JSONTime(s.Sent)}
}

func (u *Use) sentence() string {
	switch {
	case u.First == nil:
		return " It was used " + text.Count(u.Count, "time") + "."
	case u.Count == 1:
		return " It was used once, at " + text.UTC(*u.First) + "."
	}
	return fmt.Sprintf(" It was used %d times, from %s to %s.", u.Count, text.UTC(*u.First), text.UTC(*u.Last))
}
