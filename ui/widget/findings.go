package widget

import (
	"slices"
	"strings"

	"fhauth/flows/diagnose"
	"fhauth/session/text"
	"fhauth/theme"
)

// Caution draws a warning that is no finding.
func Caution(th *theme.Theme, message string, width int) []string {
	return Hang(th.Warn.Render("! "), th.Warn, message, width)
}

// Failure draws an error that is no finding.
func Failure(th *theme.Theme, err error, width int) []string {
	return Hang(th.Bad.Render("× "), th.Bad, text.Sentence(err.Error()), width)
}

// Finding draws a finding: its severity and id, what is wrong, and the fix.
func Finding(th *theme.Theme, f diagnose.Finding, width int) []string {
	return slices.Concat([]string{heading(th, f)}, markQuotes(th, Hang("  ", th.Text, f.Message, width)), Hang("  "+th.Good.Render("→ "), th.Muted, f.Fix, width))
}

// markQuotes colours what a message quotes from the evidence, over line breaks.
func markQuotes(th *theme.Theme, lines []string) []string {
	quoting := false
	for i, line := range lines {
		parts := strings.Split(line, "`")
		for n, part := range parts {
			quoting = quoting != (n > 0)
			if quoting {
				parts[n] = th.Number.Render(part)
			}
		}
		lines[i] = strings.Join(parts, th.Faint.Render("`"))
	}
	return lines
}

func heading(th *theme.Theme, f diagnose.Finding) string {
	style, mark := th.Accent, "· "
	switch f.Severity {
	case diagnose.Error:
		style, mark = th.Bad, "× "
	case diagnose.Warning:
		style, mark = th.Warn, "! "
	case diagnose.Info:
	}
	return style.Render(mark+string(f.Severity)) + " " + th.Strong.Render(f.ID)
}

// FindingsInBrief draws each finding on one line, without its fix.
func FindingsInBrief(th *theme.Theme, findings []diagnose.Finding) (lines []string) {
	for _, f := range findings {
		lines = append(lines, heading(th, f)+" "+th.Muted.Render(f.Message))
	}
	return lines
}

// Findings draws several, one under the other.
func Findings(th *theme.Theme, findings []diagnose.Finding, width int) (lines []string) {
	for _, f := range findings {
		lines = append(lines, Finding(th, f, width)...)
	}
	return lines
}

// Facts draws what a diagnosis knows beside its findings.
func Facts(th *theme.Theme, d *diagnose.Diagnosis, width, maxTokens int) (lines []string) {
	const labels = 16
	for _, fact := range d.Facts() {
		lines = append(lines, Hang(th.Faint.Render(Pad(fact.Name, labels)), th.Text, strings.ReplaceAll(fact.Value, "`", ""), width)...)
	}
	for _, group := range []struct {
		label string
		items []string
	}{{"Tokens", d.TokenLines(maxTokens)}, {"Notes", d.Notes}} {
		for _, item := range group.items {
			lines = append(lines, Hang(th.Faint.Render(Pad(group.label, labels)), th.Muted, item, width)...)
			group.label = ""
		}
	}
	return lines
}

// Step draws one step of a connection check. A pending one shows the spinner.
func Step(th *theme.Theme, step diagnose.Step, spinner string, width int) []string {
	style, verdict := map[diagnose.StepVerdict]theme.Style{
		diagnose.Passed: th.Good, diagnose.Doubted: th.Warn, diagnose.Failed: th.Bad, diagnose.Skipped: th.Faint, diagnose.Pending: th.Accent,
	}[step.Verdict], string(step.Verdict)
	if step.Verdict == diagnose.Pending {
		verdict = spinner
	}
	return Hang(Pad(step.Name, 20)+style.Render(Pad(verdict, 9)), th.Muted, step.Describe(), width)
}
