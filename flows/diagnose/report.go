package diagnose

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fhauth/flows/finhub"
	"fhauth/session/text"
)

// Bounds on a report's lists.
const (
	maxReported = 20 // tokens
	maxTimeline = 8
)

const captureTitle = "How to capture it"

// Report writes a reply for the customer, in Markdown: the opening, the request
// with its corrections, and then the details.
func (d *Diagnosis) Report() string {
	r := &reportWriter{isReply: d.judge.options.wasSent()}
	r.addOpening(d.Opening(), d.SecurityAdvice())
	if lines := d.CorrectedRequest(); lines != nil {
		r.blocks = append(r.blocks, "### What to change", diffBlock(lines))
	}
	r.addList("More on this", d.opening.leftOut)
	r.addList("Not read", d.Unread)
	r.addList("Timeline", d.timeline())
	if d.opening.ask != "" {
		r.addList(captureTitle, howToCapture(cmp.Or(d.Case.Item.Client, d.judge.client)))
	}

	r.addFacts("Details", d.facts)
	r.addList("Also found", mapStrings(d.otherFindings(), d.describeOther))

	var steps []Fact
	for _, s := range d.Steps {
		steps = append(steps, Fact{s.Name, string(s.Verdict) + ", " + s.Describe()})
	}
	r.addFacts("Steps", steps)
	r.addList("Tokens", d.TokenLines(maxReported))
	r.addList("Unknown or assumed", d.reportedNotes())
	return r.finish()
}

// reportWriter takes plain sentences, and writes Markdown.
type reportWriter struct {
	isReply bool // which support sends
	blocks  []string
}

func (r *reportWriter) prose(s string) string {
	if r.isReply {
		s = asSupport(s)
	}
	return Markdown(s)
}

func (r *reportWriter) addOpening(sentences, advice string) {
	r.blocks = append(r.blocks, r.prose(sentences))
	if advice != "" {
		r.blocks = append(r.blocks, "**"+r.prose(advice)+"**")
	}
}

func (r *reportWriter) addList(title string, items []string) {
	r.addSection(title, mapStrings(items, r.prose))
}

func (r *reportWriter) addFacts(title string, facts []Fact) {
	r.addSection(title, mapStrings(facts, func(f Fact) string { return "**" + f.Name + ":** " + r.prose(f.Value) }))
}

func (r *reportWriter) addSection(title string, items []string) {
	if len(items) > 0 {
		r.blocks = append(r.blocks, "### "+title, "- "+strings.Join(items, "\n- "))
	}
}

func (r *reportWriter) finish() string {
	const footer = "_Written by fhauth, an unofficial tool. Secrets are left out, and tokens are named by fingerprint._"
	return strings.Join(append(r.blocks, footer), "\n\n") + "\n"
}

// attemptsLeft is a count that holds only for the exchange that gave it.
var attemptsLeft = text.Pattern(` Attempts left: [^.]*\.`)

// describeOther tells of a finding that the opening is not about.
func (d *Diagnosis) describeOther(f Finding) string {
	message := f.Message
	if f.Case.subject != d.Case.subject {
		message = attemptsLeft().ReplaceAllString(message, "")
	}
	return fmt.Sprintf("%s %s (%s, `%s`)", message, f.Fix, f.Severity, f.ID)
}

// timeline lists the exchanges that the cause spans. Of many, it has the first and the last.
func (d *Diagnosis) timeline() []string {
	related := d.relatedToCause()
	if len(related) < 2 {
		return nil
	}

	lines := mapStrings(related, timelineLine)
	if more := len(lines) - maxTimeline + 1; more > 1 {
		const start = maxTimeline / 2
		lines = slices.Replace(lines, start, start+more, fmt.Sprintf("and %d more, then:", more))
	}
	return lines
}

// relatedToCause gives the exchanges that a rule named, or else the sign-ins that led to a lock-out.
func (d *Diagnosis) relatedToCause() (related []Exchange) {
	if len(d.Findings) == 0 {
		return nil
	}
	first := d.Findings[0]
	if first.ID != "account-locked" || len(first.Related) > 0 {
		return first.Related
	}

	account := func(c *Case) string { return c.subject.body.Get(finhub.Username.WireName).Str }
	for _, e := range d.Exchanges {
		if e.Kind == SignInExchange && account(e.Case) == account(first.Case) {
			related = append(related, e)
		}
	}
	return related
}

func timelineLine(e Exchange) string {
	line := string(e.Kind)
	if e.Kind == RequestExchange && e.Path != "" {
		line = quote(strings.TrimSpace(e.Method + " " + e.Path))
	}
	if e.Time != nil {
		line = text.UTC(*e.Time) + ": " + line
	}

	s := e.Case.subject
	isReturned := len(s.tokens) > 0 && s.tokens[0].returned
	if e.Fingerprint != "" && !isReturned {
		line += " with token " + e.Fingerprint
	}
	switch {
	case s.Response != nil:
		line += ", answered with " + s.answerName()
	case s.Failure != nil:
		line += ", not answered"
	}
	if isReturned {
		line += " and token " + e.Fingerprint
	}
	if e.Count > 1 {
		line += " (" + text.Count(e.Count, "time") + ")"
	}
	return line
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
		switch {
		case u.First == nil:
		case u.First.Equal(*u.Last):
			line += " at " + text.UTC(*u.First)
		default:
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

// Markdown keeps text from acting as markup. What stands between backticks is a
// code span, in which nothing does; it is still kept from looking like a tag or
// a link, for ticket systems that read Markdown loosely.
func Markdown(s string) string {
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
