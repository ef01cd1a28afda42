package diagnose

import (
	"slices"

	"fhauth/session/redact"
	"fhauth/session/text"
	"fhauth/session/token"
)

// TokenPair is two tokens, side by side.
type TokenPair struct {
	Fingerprints [2]string
	Differences  []ClaimDifference
}

// ClaimDifference is a claim that two tokens do not share. A secret one is masked.
type ClaimDifference struct {
	Name   string
	Values [2]string
}

// keepForComparing remembers enough tokens to tell whether there are exactly two.
func (j *judge) keepForComparing(t token.Token) {
	const enough = 3
	if len(j.firstTokens) == enough || t.Raw == "" {
		return
	}
	if !slices.ContainsFunc(j.firstTokens, func(kept token.Token) bool { return kept.Raw == t.Raw }) {
		j.firstTokens = append(j.firstTokens, t)
	}
}

// TokenPair compares the tokens of evidence that has exactly two.
func (d *Diagnosis) TokenPair() (pair TokenPair, ok bool) {
	tokens := d.judge.firstTokens
	if len(tokens) != len(pair.Fingerprints) || tokens[0].Claims == nil || tokens[1].Claims == nil {
		return pair, false
	}
	pair.Fingerprints = [2]string{token.Fingerprint(tokens[0].Raw), token.Fingerprint(tokens[1].Raw)}

	seen := map[string]bool{}
	for _, claim := range slices.Concat(tokens[0].Claims, tokens[1].Claims) {
		first, _ := tokens[0].Claims.Get(claim.Name)
		second, _ := tokens[1].Claims.Get(claim.Name)
		if !seen[claim.Name] && first.Value.Raw != second.Value.Raw {
			values := [2]string{claimValue(first), claimValue(second)}
			pair.Differences = append(pair.Differences, ClaimDifference{Name: claim.Name, Values: values})
		}
		seen[claim.Name] = true
	}
	return pair, true
}

func claimValue(claim token.Member) string {
	at, isTime := claim.Instant()
	switch {
	case !claim.Value.Exists():
		return "(none)"
	case redact.IsSecretName(claim.Name):
		return redact.Mask
	case isTime:
		return text.UTC(at.Time)
	}
	return redact.HideTokens(claim.Text())
}
