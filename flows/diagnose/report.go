package diagnose

import (
	"fmt"
	"strings"

	"fhauth/session/text"
)

// maxReported is how many tokens a report lists.
const maxReported = 20

// NoFault is what a diagnosis with no findings amounts to.
const NoFault = "No fault found in what could be checked."

// Report writes the diagnosis as Markdown for a ticket.
func (d *Diagnosis) Report() string {
	var out strings.Builder
	line := func(format string, args ...any) { out.WriteString(fmt.Sprintf(format, args...) + "\n") }

	line("## FinHub authentication: diagnosis\n")
	others := d.Findings
	if d.Failed() {
		line("**Cause** (`%s`): %s\n", others[0].ID, markdown(others[0].Message))
		line("**Fix:** %s", markdown(others[0].Fix))
		others = others[1:]
	} else {
		line("**Cause:** none found in what could be checked.")
	}

	section := func(title string, items []string) {
		if len(items) > 0 {
			line("\n### %s\n\n- %s", title, strings.Join(items, "\n- "))
		}
	}

	section("Details", mapStrings(d.facts, func(f Fact) string {
		return "**" + f.Name + ":** " + markdown(f.Value)
	}))
	section("Steps", mapStrings(d.Steps, func(s Step) string {
		return fmt.Sprintf("**%s:** %s, %s", s.Name, s.Verdict, markdown(s.Describe()))
	}))
	section("Other findings", mapStrings(others, func(f Finding) string {
		return fmt.Sprintf("**%s** (`%s`): %s %s", f.Severity, f.ID, markdown(f.Message), markdown(f.Fix))
	}))
	section("Tokens", d.TokenLines(maxReported))
	section("Unknown or assumed", mapStrings(d.Notes, markdown))

	line("\n_Written by fhauth, an unofficial tool. Secrets are left out, and tokens are named by fingerprint._")
	return out.String()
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
			parts[i] = outside.Replace(part)
		} else {
			parts[i] = inside.Replace(part)
		}
	}
	return strings.Join(parts, "`")
}

// Opening says in two or three plain sentences what happened, why, and what to
// change. It holds no markup.
func (d *Diagnosis) Opening() string {
	if !d.Failed() {
		return NoFault
	}
	return strings.ReplaceAll(d.Findings[0].Message+" "+d.Findings[0].Fix, "`", "")
}
