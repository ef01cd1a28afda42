package evidence

import (
	"net/http"
	"slices"
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/crosscheck"
	"fhauth/flows/evidence/readers"
	"fhauth/flows/evidence/readers/logs"
)

const onlyDescribed = "What a README or the title of a test that passed describes did not happen, and was not judged."

// checked is a line as the cross-check sees it. A whole record of someone else's request has no signs.
func (l *line) checked() crosscheck.Line {
	checked := crosscheck.Line{Text: l.Line, Number: l.number, Signs: l.signs}
	if l.hasOwnTime() {
		checked.Time = l.Time
	}
	if len(l.signs) > 0 && l.IsWhole() && logs.IsForeign(&l.Record) && !crosscheck.IsAboutFinHub(l.Line) {
		checked.Signs = nil
	}
	return checked
}

// checkPassed cross-checks a line that is in no excerpt.
func (c *cutter) checkPassed(l *line) {
	if c.repaired || len(l.signs) == 0 {
		return
	}

	keptStatus := 0
	if logs.IsJudged(&l.Record) {
		keptStatus = l.Status
	}
	c.ledger.Pass(l.checked(), keptStatus)
}

// checkDocument cross-checks the comments and outermost lines of a document, where pasted text passes for a part
// of it. Further in, it checks for what a reply may hide under a key that the reader does not know.
func (c *cutter) checkDocument(lines []*line) {
	for _, l := range lines {
		if strings.HasPrefix(l.Line, " ") && !strings.HasPrefix(strings.TrimSpace(l.Line), "#") {
			l.signs = slices.DeleteFunc(l.signs, func(sign crosscheck.Sign) bool { return !sign.MayHideInSuccess(l.Line) })
		}
		c.checkPassed(l)
	}
}

// readAndCheck reads an excerpt, and cross-checks the lines that it was made of. Those are the
// user's own, whatever is done to the text afterwards, so their numbers hold.
func (c *cutter) readAndCheck(excerpt string, lines []*line) {
	if c.repaired || len(lines) == 0 {
		c.readExcerpt(excerpt, lines)
		return
	}

	checked := make([]crosscheck.Line, len(lines))
	for i, l := range lines {
		checked[i] = l.checked()
	}

	c.excerptStart = lines[0].number
	refusals := c.ledger.Check(checked, excerpt, func() { c.readExcerpt(excerpt, lines) })
	c.placePastedToken(refusals)
	for _, item := range refusals {
		c.remarks.NoteForm("error message")
		c.keep(item)
	}
}

// placePastedToken gives a text's only token to its only 401, or else keeps it on its own.
func (c *cutter) placePastedToken(refusals []capture.Item) {
	pasted := c.pastedToken
	c.pastedToken = nil
	switch {
	case pasted == nil:
	case len(refusals) == 1 && refusals[0].Response != nil && refusals[0].Response.Status == http.StatusUnauthorized:
		refusals[0].Token = pasted.Token
		refusals[0].Tenant = pasted.Tenant
	default:
		c.keep(*pasted)
	}
}

// numberOf is about where a line of an excerpt stands in the user's file.
func (c *cutter) numberOf(index int, lines []*line) int {
	if len(lines) == 0 {
		return 0
	}

	number := lines[min(index, len(lines)-1)].number
	if c.repaired {
		number += c.excerptStart - 1
	}
	return number
}

// isWorthAnAnswer reports evidence with no item that still leaves something to say, and to ask for.
func (s *scanner) isWorthAnAnswer() bool {
	return s.namesFinHub && (len(s.unaccounted) > 0 || slices.Contains(s.remarks.Notes, onlyDescribed))
}

// hideManual keeps a README from the readers.
func hideManual(p *readers.Pass) {
	if crosscheck.IsManual(p.Rest()) {
		p.Note(onlyDescribed)
		p.Use(0, len(p.Lines))
	}
}

// hideCleanRun does so with what a run with no failures prints beside whole exchanges. Its signs stay unread.
func hideCleanRun(p *readers.Pass) {
	if crosscheck.IsCleanRun(p.Rest()) {
		p.Use(0, len(p.Lines))
	}
}

// hideMetrics does so with counters. Those of failures stay unread, unless they are zero.
func hideMetrics(p *readers.Pass) {
	for i, l := range p.Lines {
		if crosscheck.IsMetric(l.Text) {
			p.Use(i, i+1)
		}
	}
}

// hidePassedTests does so with the titles of tests that passed.
func hidePassedTests(p *readers.Pass) {
	for i, l := range p.Lines {
		if crosscheck.IsPassedTest(l.Text) {
			p.Note(onlyDescribed)
			p.Use(i, i+1)
		}
	}
}
