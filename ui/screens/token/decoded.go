package token

import (
	"slices"

	"fhauth/session"
	"fhauth/session/text"
	"fhauth/session/token"
	"fhauth/ui/widget"
)

// Bounds on the list of claims. The raw view has the rest.
const (
	maxRows       = 500
	maxNameShown  = 100
	maxValueShown = 600
)

// decodedToken is a token made ready to draw, which is too much to do in every frame.
type decodedToken struct {
	token   token.Token
	reply   []session.Detail
	verdict token.Verdict
	rows    []claimRow
}

type claimRow struct {
	widget.Row
	section    string
	wholeValue string // of which Row holds what could be shown
}

func decode(raw string, reply []session.Detail, keys token.Keys) decodedToken {
	t, _ := token.Decode(raw) // it was read once before it got here
	d := decodedToken{token: t, reply: reply, verdict: t.Verify(keys)}

	d.addRows("Claims", widget.Rows(t.Claims)...)
	if t.Claims == nil && t.Payload != "" {
		d.addRows("Payload", widget.Row{Name: "text", Value: t.Payload})
	}
	d.addRows("Header", widget.Rows(t.Header)...)
	for _, detail := range reply {
		d.addRows("Reply", widget.Row{Name: detail.Name, Value: detail.Value, Meaning: token.Meaning(detail.Name)})
	}
	return d
}

func (d *decodedToken) addRows(section string, rows ...widget.Row) {
	for _, row := range rows[:min(len(rows), maxRows)] {
		wholeValue := row.Value
		row.Name = text.Shorten(row.Name, maxNameShown)
		row.Value = text.Shorten(row.Value, maxValueShown)
		d.rows = append(d.rows, claimRow{Row: row, section: section, wholeValue: wholeValue})
	}
}

// document is the header and the payload as JSON.
func (d *decodedToken) document() *widget.Document {
	if d.token.Header == nil {
		return widget.NewDocument(nil, true)
	}
	header, _ := d.token.Header.MarshalJSON() // cannot fail
	header, _ = text.Indent(header)
	payload, _ := text.Indent([]byte(d.token.Payload))
	return widget.NewDocument(slices.Concat(header, []byte("\n"), payload), true)
}
