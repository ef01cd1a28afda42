package redact

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"fhauth/session/text"
	"fhauth/session/token"
)

// Mask stands in for a secret. It has one length, whatever the secret's.
const Mask = "••••••••"

// Withheld stands in for any text once there are more secrets than can be remembered.
const Withheld = "‹withheld›"

// Redactor learns secrets and then takes them out of any text. The zero value is ready, and
// already knows tokens by their look and secrets by their names. Goroutines may share one.
type Redactor struct {
	mutex      sync.Mutex
	known      known
	exposed    [TenantSecret + 1]bool
	overflowed bool
	lastTokens [2]string // a request's, which are not decoded again for its headers
}

// Add learns secrets.
func (r *Redactor) Add(secrets ...Secret) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	for _, secret := range secrets {
		if strings.TrimSpace(secret.Value) != "" && !r.known.add(secret) {
			r.overflowed = true
		}
		r.exposed[secret.Kind] = r.exposed[secret.Kind] || secret.Real
	}
}

func (r *Redactor) add(secret Secret) { r.Add(secret) }
func (r *Redactor) addFind(f find)    { f.secrets(r.add) }

// AddToken learns what must not be shown of a token, beyond what its look gives away.
func (r *Redactor) AddToken(t token.Token) {
	if !r.isRecent(t.Raw) {
		secretsOfToken(t, r.add)
	}

	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.lastTokens = [2]string{t.Raw, r.lastTokens[0]}
}

func (r *Redactor) isRecent(raw string) bool {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return slices.Contains(r.lastTokens[:], raw)
}

func (r *Redactor) addTokens(runs []string) {
	for _, raw := range runs {
		if raw = token.Trim(raw); r.isRecent(raw) {
			continue
		}
		if t, err := token.Decode(raw); err == nil {
			r.AddToken(t)
		}
	}
}

// AddText learns the secrets in a URL or any other text.
func (r *Redactor) AddText(content string) {
	s := scanner{text: content, found: r.addFind}
	s.scan()
	r.addTokens(s.tokens)
}

// AddBody learns the secrets in a body of any type.
func (r *Redactor) AddBody(body string) {
	r.AddText(body)
	if afterSeparator(body, nameEnd(body, 0)) < 0 {
		return
	}

	// A form that nobody encoded has spaces and quotes within its values.
	for field := range strings.SplitSeq(body, "&") {
		if name, value, _ := strings.Cut(field, "="); nameEnd(name, 0) == len(name) {
			r.AddField(name, value)
		}
	}
}

// AddField learns the value of a header or a field, if its name is a secret's.
func (r *Redactor) AddField(name, value string) {
	if m := meaningOf(name); m.role != noSecret {
		r.addTokens(scanValue(name, strings.TrimSpace(value), m.certain(), r.addFind))
	}
}

// AddRequestHeader learns a header's value, unless the header is known to be harmless.
func (r *Redactor) AddRequestHeader(name, value string) {
	switch {
	case IsSecretName(name):
		r.AddField(name, value)
	case len(value) >= minCookieLength && !isHarmlessHeader(name):
		r.addTokens(scanValue(name, value, meaning{role: issued}, r.addFind))
	}
}

// Exposed lists the kinds of lasting secret of which a real one was learnt.
func (r *Redactor) Exposed() (kinds []Kind) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	for kind := Password; kind <= TenantSecret; kind++ {
		if r.exposed[kind] {
			kinds = append(kinds, kind)
		}
	}
	return kinds
}

// Overflowed reports that a secret could not be remembered, so that every text is now withheld.
func (r *Redactor) Overflowed() bool {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.overflowed
}

// Redact returns s with each JWT replaced by its fingerprint, and with every
// learnt secret, and every value in a secret's place, masked.
func (r *Redactor) Redact(s string) string {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.overflowed && s != "" {
		return Withheld
	}
	return labelTokens(s, r.mask)
}

// ForTicket makes text fit to be sent to someone else: without secrets, personal details or
// the queries of URLs, and only then cut to a length. In the other order, half a secret could stay.
func (r *Redactor) ForTicket(s string, length int) string {
	return text.Shorten(maskPersonalData(shortenAddresses(r.Redact(s))), length)
}

// Header gives a header's value as it may be shown.
func (r *Redactor) Header(name, value string) string {
	if !IsSecretName(name) {
		return r.Redact(value)
	}

	credential := strings.TrimPrefix(value, "Bearer ")
	scheme := strings.TrimSuffix(value, credential)
	switch start, _ := token.Locate(credential); {
	case credential == "":
		return scheme
	case start == 0:
		return scheme + Label(credential)
	}
	return scheme + Mask
}

// Label is what stands in a text in place of a token.
func Label(raw string) string { return "‹token " + token.Fingerprint(raw) + "›" }

func labelTokens(s string, between func(string) string) string {
	var out strings.Builder
	for {
		start, end := token.Locate(s)
		if start < 0 {
			return out.String() + between(s)
		}

		raw := token.Trim(s[start:end])
		out.WriteString(between(s[:start]))
		out.WriteString(Label(raw))
		s = s[start+len(raw):]
	}
}

// HideTokens replaces each JWT in s by its fingerprint, and leaves the rest.
func HideTokens(s string) string {
	unchanged := func(rest string) string { return rest }
	return labelTokens(s, unchanged)
}

type span struct{ start, end int }

// mask finds every secret before it replaces any, so that none leaves a part of another.
func (r *Redactor) mask(s string) string {
	spans := r.known.spans(s)
	named := scanner{text: s, found: func(f find) {
		isLabel := strings.HasPrefix(f.value, "‹")
		if f.start < f.end && !isLabel && !wholePlaceholder(f.value) {
			spans = append(spans, span{f.start, f.end})
		}
	}}
	named.scan()
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.start, b.start) })

	var out strings.Builder
	written := 0
	for i, secret := range spans {
		if i == 0 || secret.start > written {
			out.WriteString(s[written:secret.start] + Mask)
		}
		written = max(written, secret.end)
	}
	return out.String() + s[written:]
}
