package widget

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"fhauth/session/text"
	"fhauth/session/token"
	"fhauth/theme"
)

const (
	maxNameColumn  = 22
	maxValueColumn = 20
	columnGap      = "  "

	maxAlgorithmLength = 20
)

// Row is a claim, a header parameter or a field of a reply, with its meaning.
type Row struct {
	Name, Value string
	Meaning     string
	Time        time.Time // if it is one
	Duplicate   bool
}

// Rows lists an object's members in their own order.
func Rows(object token.Object) []Row {
	duplicates := object.Duplicates()
	slices.Sort(duplicates)

	rows := make([]Row, len(object))
	for i, member := range object {
		at, _ := member.Instant()
		_, twice := slices.BinarySearch(duplicates, member.Name)
		rows[i] = Row{
			Name:      member.Name,
			Value:     cmp.Or(member.Text(), member.Value.Raw),
			Meaning:   token.Meaning(member.Name),
			Time:      at.Time,
			Duplicate: twice,
		}
	}
	return rows
}

// Columns gives the widths at which rows line up. A long value is left to push
// its own meaning aside.
func Columns(rows []Row) (names, values int) {
	for _, row := range rows {
		names = max(names, min(len(row.Name), maxNameColumn))
		if len(row.Value) <= maxValueColumn {
			values = max(values, len(row.Value))
		}
	}
	return names, values
}

// View draws the row with its columns at these widths.
func (r Row) View(th *theme.Theme, now time.Time, names, values int) string {
	name := th.Name.Render(Pad(text.Visible(r.Name), names))
	line := name + columnGap + text.Visible(r.Value)

	if !r.HasExplanation() {
		return line
	}
	return Pad(line, names+len(columnGap)+values) + columnGap + r.Explain(th, now)
}

// HasExplanation reports that something stands after the value.
func (r Row) HasExplanation() bool { return r.Meaning != "" || r.Duplicate || !r.Time.IsZero() }

// Explain draws the row's meaning, with its local and relative time if it is one.
func (r Row) Explain(th *theme.Theme, now time.Time) string {
	meaning := th.Faint.Render(r.Meaning)
	if !r.Time.IsZero() {
		when := strings.TrimSpace(r.Meaning + " " + text.Local(r.Time, now))
		meaning = th.Muted.Render(when + ", " + text.Relative(r.Time, now))
	}
	if r.Duplicate {
		return th.Warn.Render("duplicate! ") + meaning
	}
	return meaning
}

// Signature says what kind of token it is, and what is known of its signature.
func Signature(th *theme.Theme, t token.Token, verdict token.Verdict) string {
	kind := text.Visible(text.Shorten(t.Algorithm(), maxAlgorithmLength)) + " · "
	switch {
	case t.Kind == token.Opaque:
		return th.Warn.Render("opaque, not a JWT")
	case t.Kind == token.Encrypted:
		return th.Warn.Render("encrypted (JWE)")
	case verdict.Signature == token.NoSignature:
		return th.Bad.Render("unsigned")
	case verdict.Signature == token.Valid:
		return th.Good.Render(kind + "signature valid")
	case verdict.Signature == token.Invalid:
		return th.Bad.Render(kind + "signature invalid")
	case t.Algorithm() == "":
		kind = ""
	}
	return th.Muted.Render(kind + "signature not checked")
}
