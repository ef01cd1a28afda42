package logline

import (
	"strings"

	"fhauth/session/text"
)

var failedTest = text.Pattern(`^\s*not ok \d+\b`)

// uncommentTestOutput opens the comments under a failed test, where the Test Anything Protocol puts its output.
func uncommentTestOutput(lines []Line) {
	underFailure := false
	for i, line := range lines {
		output, isComment := strings.CutPrefix(strings.TrimLeft(line.Text, " ")+" ", "# ")
		switch {
		case !isComment:
			underFailure = strings.Contains(line.Text, "not ok ") && failedTest().MatchString(line.Text)
		case underFailure:
			lines[i].Text = strings.TrimSuffix(output, " ")
			lines[i].Prefixed = true
		}
	}
}
