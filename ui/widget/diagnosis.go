package widget

import (
	"strings"

	"fhauth/flows/diagnose"
	"fhauth/theme"
)

// Opening draws the sentences that a report opens with.
func Opening(th *theme.Theme, d *diagnose.Diagnosis, width int) []string {
	lines := quotedProse(th, "", th.Text, d.Opening(), width)
	if advice := d.SecurityAdvice(); advice != "" {
		lines = append(lines, Caution(th, advice, width)...)
	}
	return lines
}

// Unread draws what was in the evidence and could not be judged.
func Unread(th *theme.Theme, d *diagnose.Diagnosis, width int) (lines []string) {
	for _, unread := range d.Unread {
		lines = append(lines, Caution(th, "Not read: "+strings.ReplaceAll(unread, "`", ""), width)...)
	}
	return lines
}

// RequestLines draws a customer's request, with its wrong and its corrected lines.
func RequestLines(th *theme.Theme, request []diagnose.RequestLine, width int) (lines []string) {
	for _, line := range request {
		style := th.Muted
		switch line.Mark {
		case diagnose.Wrong:
			style = th.Bad
		case diagnose.Correct:
			style = th.Good
		case diagnose.Kept:
		}
		lines = append(lines, Hang(style.Render(string(line.Mark)+" "), style, line.Text, width)...)
	}
	return lines
}

// quotedProse wraps text, and colours what it has between backticks. Where there
// are no colours, the backticks stay to show where a quotation ends.
func quotedProse(th *theme.Theme, mark string, style theme.Style, s string, width int) []string {
	lines := Hang(mark, theme.Style{}, worded(th, s), width)
	if th.Number == (theme.Style{}) {
		return lines
	}

	quoting := false
	for i, line := range lines {
		indent := len(mark)
		if i > 0 {
			indent = Width(mark)
		}

		parts := strings.Split(line[indent:], "`")
		for n, part := range parts {
			if n > 0 {
				quoting = !quoting
			}
			parts[n] = style.Render(part)
			if quoting {
				parts[n] = th.Number.Render(part)
			}
		}
		lines[i] = line[:indent] + strings.Join(parts, "")
	}
	return lines
}

// Facts draws what a diagnosis knows beside its findings.
func Facts(th *theme.Theme, d *diagnose.Diagnosis, width, maxTokens int) (lines []string) {
	const labelWidth = 16
	add := func(label string, style theme.Style, value string) {
		mark := th.Faint.Render(Pad(label, labelWidth))
		lines = append(lines, Hang(mark, style, strings.ReplaceAll(value, "`", ""), width)...)
	}
	addGroup := func(label string, style theme.Style, items []string) {
		for _, item := range items {
			add(label, style, item)
			label = ""
		}
	}

	for _, fact := range d.Facts() {
		add(fact.Name, th.Text, fact.Value)
	}
	addGroup("Tokens", th.Muted, d.TokenLines(maxTokens))
	addGroup("Notes", th.Muted, d.Notes)
	return lines
}
