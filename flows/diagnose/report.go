package diagnose

import (
	"fmt"
	"strings"

	"fhauth/session/text"
)

// maxReported is how many tokens a report lists.
const maxReported = 20

// Report writes a reply for the customer, in Markdown: the opening, the request
// with its corrections, and then the details.
func (d *Diagnosis) Report() string {
	blocks := []string{markdown(d.opening)}
	if advice := d.SecurityAdvice(); advice != "" {
		blocks = append(blocks, "**"+advice+"**")
	}
	if lines := d.CorrectedRequest(); lines != nil {
		blocks = append(blocks, "### What to change", diffBlock(lines))
	}

	addList := func(title string, items []string) {
		if len(items) > 0 {
			blocks = append(blocks, "### "+title, "- "+strings.Join(items, "\n- "))
		}
	}
	addList("Also found", mapStrings(d.otherFindings(), func(f Finding) string {
		return fmt.Sprintf("%s %s (%s, `%s`)", markdown(f.Message), markdown(f.Fix), f.Severity, f.ID)
	}))
	addList("Details", mapStrings(d.facts, func(f Fact) string { return "**" + f.Name + ":** " + markdown(f.Value) }))
	addList("Steps", mapStrings(d.Steps, func(s Step) string {
		return fmt.Sprintf("**%s:** %s, %s", s.Name, s.Verdict, markdown(s.Describe()))
	}))
	addList("Tokens", d.TokenLines(maxReported))
	addList("Not read", mapStrings(d.Unread, markdown))
	addList("Unknown or assumed", mapStrings(d.reportedNotes(), markdown))

	blocks = append(blocks, "_Written by fhauth, an unofficial tool. "+
		"Secrets are left out, and tokens are named by fingerprint._")
	return strings.Join(blocks, "\n\n") + "\n"
}

// reportedNotes leaves out what was not seen once the cause is known: that
// qualifies only an all-clear or a guess.
func (d *Diagnosis) reportedNotes() []string {
	if d.Verdict == FaultFound && !d.Case.subject.onlyRefused() {
		return d.assumed
	}
	return d.Notes
}

// otherFindings are those that the opening has not told of.
func (d *Diagnosis) otherFindings() []Finding {
	if len(d.Findings) > 0 && d.Findings[0].Severity != Info {
		return d.Findings[1:]
	}
	return d.Findings
}

// diffBlock needs no escapes: a line holds no backtick and no line break.
func diffBlock(lines []RequestLine) string {
	marked := mapStrings(lines, func(line RequestLine) string {
		return strings.TrimRight(string(line.Mark)+" "+line.Text, " ")
	})
	return "```diff\n" + strings.Join(marked, "\n") + "\n```"
}

// TokenLines describes the use of up to limit tokens, if there is more to say
// than the facts do.
func (d *Diagnosis) TokenLines(limit int) []string {
	singleUse := len(d.Tokens) == 1 && d.Tokens[0].Count <= 1
	if len(d.Tokens) == 0 || singleUse {
		return nil
	}

	listed := d.Tokens[:min(limit, len(d.Tokens))]
	lines := mapStrings(listed, func(u Use) string {
		line := u.Fingerprint + ": " + text.Count(u.Count, "use")
		if u.First != nil {
			line += ", first " + text.UTC(*u.First) + ", last " + text.UTC(*u.Last)
		}
		if u.Expires != nil {
			line += ", exp " + text.UTC(*u.Expires)
		}
		return line
	})
	if more := len(d.Tokens) - limit; more > 0 {
		lines = append(lines, fmt.Sprintf("and %d more", more))
	}
	return lines
}

func mapStrings[T any](items []T, format func(T) string) []string {
	lines := make([]string, len(items))
	for i, item := range items {
		lines[i] = format(item)
	}
	return lines
}

// bareLink is what Markdown makes a link of without a scheme.
var bareLink = text.Pattern(`(?i)(www)\.`)

// markdown keeps text from acting as markup. What stands between backticks is a
// code span, in which nothing does; it is still kept from looking like a tag or
// a link, for ticket systems that read Markdown loosely.
func markdown(s string) string {
	outside := strings.NewReplacer(`\`, `\\`, "*", `\*`, "_", `\_`, "[", `\[`, "]", `\]`, "<", `&lt;`, ">", `&gt;`,
		"&", "&amp;", "~", `\~`, "|", `\|`, "://", `\://`, "@", `\@`)
	inside := strings.NewReplacer("<", "‹", ">", "›", "](", "] (")

	parts := strings.Split(s, "`")
	for i, part := range parts {
		if i%2 == 0 {
			parts[i] = bareLink().ReplaceAllString(outside.Replace(part), `$1\.`)
		} else {
			parts[i] = inside.Replace(part)
		}
	}
	return strings.Join(parts, "`")
}
