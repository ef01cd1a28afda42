package evidence

import (
	"errors"
	"slices"
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/logrecord"
	"fhauth/flows/transport"
	"fhauth/session/text"
	"fhauth/session/token"
)

// The value is quoted if the name is, since it is otherwise a variable.
var tenantBeside = text.Pattern(`(?i)x-tenant-id(?:\\?["']\s*(?:[:=,]|=>)\s*\\?["']|\s*[:=]\s*["']?)([\w.+/-]+)`)

// readTokens reads the tokens that stand outside every exchange.
func readTokens(d *document) {
	known := d.tokensInExchanges()
	var items []capture.Item
	trial := scanner{now: d.now}
	l := trial.newLogReader(func(_ int, item capture.Item) { items = append(items, item) })
	for i, line := range d.lines {
		if d.taken[i] || !strings.Contains(line.Text, "eyJ") {
			continue
		}

		e := logExchange{Record: logrecord.Parse(line.Text, d.now)}
		if e.Time.IsZero() || line.Text != line.Raw {
			e.Time = line.Time
			e.Zoned = line.Zoned
		}
		l.oversize = l.oversize || e.Oversize
		l.groups.addTokens(&e, slices.DeleteFunc(e.AllTokens(), func(raw string) bool { return known[raw] }))
	}
	if d.err = l.finish(); d.err != nil {
		return
	}

	for _, note := range trial.Notes {
		d.note(note)
	}
	d.addTokens(items)
	if !slices.ContainsFunc(d.found, func(f *found) bool { return !f.isDoubtful() }) && d.Skipped == 0 {
		d.readLoneToken()
	}
}

// noteRefusedTokens names the limit that a token in a header is past, since the rules leave it out.
func (s *scanner) noteRefusedTokens(headers transport.Headers) {
	for _, header := range headers {
		_, payload, hasParts := strings.Cut(header.Value, ".")
		isOrdinary := strings.HasPrefix(payload, "eyJ") && len(payload) < token.MaxSize
		if !hasParts || isOrdinary || !strings.Contains(header.Value, "eyJ") {
			continue
		}
		if _, err := token.Find(header.Value); err != nil && !errors.Is(err, token.ErrNotFound) {
			s.unread("A token in a header was not judged: " + err.Error() + ".")
			return
		}
	}
}

// tokensInExchanges lists the tokens that are judged where they stand.
func (d *document) tokensInExchanges() map[string]bool {
	known := map[string]bool{}
	for _, f := range d.found {
		if f.isDoubtful() {
			continue
		}
		places := []string{f.Token, f.Request.Headers.String(), f.Request.Body}
		if f.Response != nil {
			places = append(places, string(f.Response.Body))
		}
		for _, place := range places {
			for _, raw := range logrecord.TokensIn(place) {
				known[raw] = true
			}
		}
	}
	return known
}

// addTokens adds tokens as a log's, unless there is only one, with no time.
func (d *document) addTokens(items []capture.Item) {
	if len(items) == 1 && items[0].Uses == 1 && items[0].Sent.IsZero() {
		lone := capture.Item{Token: items[0].Token}
		if match := tenantBeside().FindStringSubmatch(d.rest()); match != nil {
			lone.Tenant = match[1]
		}
		d.form("token")
		d.add(len(d.lines), lone)
		return
	}

	for _, item := range items {
		d.form("log")
		d.add(len(d.lines), item)
	}
}

// readLoneToken looks harder in a text that gave nothing: its token may be opaque, wrapped or escaped.
func (d *document) readLoneToken() {
	t, err := token.Find(d.content)
	switch {
	case err == nil:
		d.form("token")
		d.add(0, capture.Item{Token: t.Raw})
	case !errors.Is(err, token.ErrNotFound):
		d.err = err
	}
}
