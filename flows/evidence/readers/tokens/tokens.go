// Package tokens reads the tokens that stand outside every exchange.
package tokens

import (
	"cmp"
	"errors"
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/logrecord"
	"fhauth/flows/evidence/readers"
	"fhauth/session/text"
	"fhauth/session/token"
)

// The value is quoted if the name is, since it is otherwise a variable.
var tenantBeside = text.Pattern(`(?i)x-tenant-id(?:\\?["']\s*(?:[:=,]|=>)\s*\\?["']|\s*[:=]\s*["']?)([\w.+/-]+)`)

// Read gives each token once, with how often and when it was used.
func Read(p *readers.Pass) {
	byToken := map[string]*readers.Part{}
	parser := logrecord.NewParser(p.Now)
	for i, line := range p.Lines {
		if start, _ := token.Locate(line.Text); p.Used(i) || start < 0 {
			continue
		}

		record := parser.Parse(line.Text)
		if record.Time.IsZero() || line.Prefixed {
			record.Time = line.Time
			record.Zoned = line.Zoned
		}
		if record.Oversize {
			p.Fail(token.ErrTooLarge)
		}

		for _, raw := range record.AllTokens() {
			if byToken[raw] == nil {
				byToken[raw] = p.Add(len(p.Lines)-1, capture.Item{Token: strings.Clone(raw)})
				byToken[raw].Form = "log"
			}
			countUse(p, byToken[raw], &record)
		}
	}

	switch {
	case len(p.Parts) == 0:
		readDisguised(p)
	case len(p.Parts) == 1 && p.Parts[0].Uses == 1 && p.Parts[0].Sent.IsZero():
		makeLone(p, p.Parts[0])
	}
}

func countUse(p *readers.Pass, part *readers.Part, record *logrecord.Record) {
	part.CountUse(record.Time)
	if record.TenantHeader {
		part.Tenant = cmp.Or(part.Tenant, strings.Clone(record.Tenant))
	}
	if !record.Time.IsZero() && !record.Zoned {
		p.Note(readers.TakenAsUTC)
	}
}

// makeLone takes the only token, which has no time, for one that was pasted and not logged.
func makeLone(p *readers.Pass, part *readers.Part) {
	part.Form = "token"
	part.Item = capture.Item{Token: part.Token}
	if match := tenantBeside().FindStringSubmatch(p.Rest()); match != nil {
		part.Tenant = match[1]
	}
}

// readDisguised looks harder, for a token that is opaque or escaped.
func readDisguised(p *readers.Pass) {
	t, err := token.Find(p.Rest())
	switch {
	case err == nil:
		part := p.Add(len(p.Lines)-1, capture.Item{Token: t.Raw})
		part.Kind = readers.Hearsay
		part.Form = "token"
	case !errors.Is(err, token.ErrNotFound):
		p.Fail(err)
	}
}
