package catalogue

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"fhauth/session/text"
)

// These bound the memory that IDs take, whatever a server sends.
const (
	maxNames      = 256
	maxCandidates = 100 // for one name
	maxIDLength   = 200
	maxLabel      = 72
)

// Candidate is a value that a parameter may take. Its text comes from a server.
type Candidate struct {
	Value string
	Label string // tells it from the others; may be empty

	// Secret says that Value only stands for a secret, and so may be shown and put
	// in a draft like any other. IDs.Reveal swaps it as the request leaves.
	Secret bool
	secret string

	target target // of a beneficiary's ID
}

// target is where a payment to a beneficiary goes. It stays with the ID, so that
// one beneficiary's ID is never sent with another's IBAN.
type target struct {
	name string
	iban string
}

// Values is what choosing the candidate for a parameter fills. It is for flows.FillAll.
func (c Candidate) Values(parameter string) map[string]string {
	values := map[string]string{}
	if c.target != (target{}) {
		values["targetName"] = c.target.name
		values["targetIban"] = c.target.iban
	}
	values[parameter] = c.Value
	return values
}

// IDs is what replies have said that a parameter could ask for. The zero value
// is empty.
type IDs struct {
	byName  map[string]named // by folded name
	replies int
}

type named struct {
	candidates []Candidate // the newest reply's first, in its order
	lastReply  int
}

// Candidates lists the values for a parameter, the newest first.
func (ids *IDs) Candidates(name string) []Candidate {
	return slices.Clone(ids.byName[text.FoldName(name)].candidates)
}

// Learn takes in the IDs of a later reply, and forgets the oldest to make room.
func (ids *IDs) Learn(reply *IDs) {
	if ids.byName == nil {
		ids.byName = map[string]named{}
	}
	ids.replies++

	for name, fresh := range reply.byName {
		merged := slices.Clone(fresh.candidates)
		for _, older := range ids.byName[name].candidates {
			merged = withCandidate(merged, older)
		}
		ids.byName[name] = named{candidates: merged, lastReply: ids.replies}
	}

	newestFirst := func(a, b string) int {
		return cmp.Or(ids.byName[b].lastReply-ids.byName[a].lastReply, strings.Compare(a, b))
	}
	names := slices.SortedFunc(maps.Keys(ids.byName), newestFirst)
	for _, name := range names[min(len(names), maxNames):] {
		delete(ids.byName, name)
	}
}

func (ids *IDs) add(name string, candidate Candidate) {
	known, isKnown := ids.byName[name]
	if !isKnown && len(ids.byName) >= maxNames {
		return
	}

	known.candidates = withCandidate(known.candidates, candidate)
	ids.byName[name] = known
}

// withCandidate appends a value once. Of two labels it keeps the one that says more.
func withCandidate(list []Candidate, candidate Candidate) []Candidate {
	at := slices.IndexFunc(list, func(other Candidate) bool { return other.Value == candidate.Value })
	if at < 0 {
		if len(list) < maxCandidates {
			list = append(list, candidate)
		}
		return list
	}

	kept := &list[at]
	if saysMore(candidate.Label, kept.Label) {
		kept.Label = candidate.Label
	}
	kept.target.name = cmp.Or(kept.target.name, candidate.target.name)
	kept.target.iban = cmp.Or(kept.target.iban, candidate.target.iban)
	return list
}

func saysMore(label, other string) bool {
	return label != "" && (other == "" || strings.Count(label, labelSeparator) > strings.Count(other, labelSeparator))
}

// Reveal puts the secrets in the place of their stand-ins in a JSON body, and
// lists those that it used.
func (ids *IDs) Reveal(body string) (revealed string, secrets []string, err error) {
	for _, candidate := range ids.byName[authenticationCode].candidates {
		if strings.Contains(body, candidate.Value) {
			body = strings.ReplaceAll(body, candidate.Value, withinJSONString(candidate.secret))
			secrets = append(secrets, candidate.secret)
		}
	}

	if strings.Contains(body, standInStart) {
		return "", nil, fmt.Errorf("the body's %s…› is from a consent that this session does not know; "+
			"create the consent again, and put {authenticationCode} in its place", standInStart)
	}
	return body, secrets, nil
}
