package evidence

import (
	"slices"
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/decode"
	"fhauth/flows/evidence/join"
	"fhauth/flows/evidence/readers"
	"fhauth/session/text"
)

// maxNesting is how deep a text inside a line is still read.
const maxNesting = 3

// readExcerpt gives an excerpt to each reader in turn, and joins what they find.
func (c *cutter) readExcerpt(excerpt string, lines []*line) {
	if repaired := decode.Repair(excerpt); !c.repaired && repaired != excerpt {
		c.cut(strings.NewReader(repaired), true) // a secret, a record or an export may have come to light
		return
	}

	if startsAsJSON(excerpt) {
		if err := text.CheckDepth(excerpt); err != nil {
			c.remarks.Fail(err)
			return
		}
	}

	pass := readers.NewPass(excerpt, c.Now)
	passes := c.runReaders(pass, textReaders, 0)
	parts := c.dropNamedErrors(join.Exchanges(passes, &c.remarks), pass)
	if len(parts) == 1 && isPastedToken(parts[0].Item) && !c.repaired && len(lines) > 0 {
		c.pastedToken = &parts[0].Item
		return
	}
	for _, part := range parts {
		c.keepAt(part.Item, c.numberOf(part.Line, lines))
	}
}

func isPastedToken(item capture.Item) bool {
	return item.Token != "" && item.Uses == 0 && !item.HasRequest() && !item.HasAnswer()
}

// runReaders gives the parts that each reader found, and then those in the texts that it handed on.
func (s *scanner) runReaders(pass *readers.Pass, table []readers.Reader, depth int) (passes [][]*readers.Part) {
	for i, read := range table {
		pass = pass.Next()
		read(pass)
		if depth > 0 {
			pass.Forms = nil // the outer text's is the form
		}
		s.remarks.Merge(pass.Remarks)
		passes = append(passes, pass.Parts)

		for _, inner := range pass.Inner {
			if depth == maxNesting {
				s.remarks.NoteUnread("Some text is nested too deep inside other text.")
				break
			}

			others := slices.Delete(slices.Clone(table), i, i+1)
			found := s.runReaders(readers.NewPass(inner.Text, s.Now), others, depth+1)
			passes = append(passes, placeAt(found, pass, inner.Line)...)
		}
	}
	return passes
}

// placeAt makes what was found in an inner text a part of the line that holds it.
func placeAt(passes [][]*readers.Part, outer *readers.Pass, line int) [][]*readers.Part {
	for _, part := range slices.Concat(passes...) {
		part.Line = line
		part.Form = ""
		part.Seen.Headers = min(part.Seen.Headers, capture.Some) // whoever printed them chose them
		part.Seen.Inferred = true
		part.Written = false
		if at := outer.Lines[line].Time; !at.IsZero() {
			part.Sent = at
		}
	}
	return passes
}

func startsAsJSON(content string) bool {
	content = strings.TrimSpace(content)
	return slices.ContainsFunc([]string{`{"`, "[[", "[{"}, func(start string) bool {
		return strings.HasPrefix(content, start)
	})
}
