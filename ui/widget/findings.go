package widget

import (
	"slices"
	"strings"

	"fhauth/flows/diagnose"
	"fhauth/session/text"
	"fhauth/theme"
)

// worded gives a message as the theme's user should read it.
func worded(th *theme.Theme, message string) string {
	if th.HidesFlags {
		return text.WithoutFlagHints(message)
	}
	return message
}

// Caution draws a warning that is no finding.
func Caution(th *theme.Theme, message string, width int) []string {
	return Hang(th.Warn.Render("! "), th.Warn, worded(th, message), width)
}

// Failure draws an error that is no finding.
func Failure(th *theme.Theme, err error, width int) []string {
	return Hang(th.Bad.Render("× "), th.Bad, worded(th, text.Sentence(err.Error())), width)
}

// Finding draws a finding: its severity and id, what is wrong, and the fix.
func Finding(th *theme.Theme, f diagnose.Finding, width int) []string {
	title := []string{heading(th, f)}
	message := quotedProse(th, "  ", th.Text, f.Message, width)
	fix := quotedProse(th, "  "+th.Good.Render("→ "), th.Muted, f.Fix, width)
	return slices.Concat(title, message, fix)
}

func heading(th *theme.Theme, f diagnose.Finding) string {
	severity := string(f.Severity)
	var label string
	switch f.Severity {
	case diagnose.Error:
		label = th.Bad.Render("× " + severity)
	case diagnose.Warning:
		label = th.Warn.Render("! " + severity)
	default:
		label = th.Accent.Render("· " + severity)
	}
	return label + " " + th.Strong.Render(f.ID)
}

// FindingsInBrief draws each finding on one line, without its fix.
func FindingsInBrief(th *theme.Theme, findings []diagnose.Finding) (lines []string) {
	for _, f := range findings {
		lines = append(lines, heading(th, f)+" "+th.Muted.Render(strings.ReplaceAll(f.Message, "`", "")))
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

// Step draws one step of a connection check. A pending one shows the spinner.
func Step(th *theme.Theme, step diagnose.Step, spinner string, width int) []string {
	const (
		nameWidth    = 20
		verdictWidth = 9
	)

	verdict := string(step.Verdict)
	if step.Verdict == diagnose.Pending {
		verdict = spinner
	}

	style := verdictStyle(th, step.Verdict)
	mark := Pad(step.Name, nameWidth) + style.Render(Pad(verdict, verdictWidth))
	return Hang(mark, th.Muted, worded(th, step.Describe()), width)
}

func verdictStyle(th *theme.Theme, verdict diagnose.StepVerdict) theme.Style {
	switch verdict {
	case diagnose.Passed:
		return th.Good
	case diagnose.Warned:
		return th.Warn
	case diagnose.Failed:
		return th.Bad
	case diagnose.Skipped:
		return th.Faint
	case diagnose.Pending:
		return th.Accent
	}
	return theme.Style{}
}
