package drill

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"fhauth/flows"
	"fhauth/flows/diagnose"
	"fhauth/session/text"
)

// Summary is what came of a run. Its JSON form is what `drill --json` prints.
type Summary struct {
	Verdict Result    `json:"verdict"`
	Drills  []Outcome `json:"drills"`
}

// Summarise gives the verdict on the outcomes.
func Summarise(outcomes []Outcome) Summary {
	s := Summary{Verdict: Incomplete, Drills: outcomes}
	switch {
	case len(s.With(Failed)) > 0:
		s.Verdict = Failed
	case len(s.With(Passed)) > 0:
		s.Verdict = Passed
	}
	return s
}

// With gives the outcomes that have this result.
func (s Summary) With(result Result) []Outcome {
	return slices.DeleteFunc(slices.Clone(s.Drills), func(o Outcome) bool { return o.Result != result })
}

// Tally counts the results in a sentence.
func (s Summary) Tally() string {
	tally := fmt.Sprintf("%d passed, %d failed", len(s.With(Passed)), len(s.With(Failed)))
	if count := len(s.With(NotExercised)); count > 0 {
		tally += fmt.Sprintf(", %d not exercised", count)
	}
	if count := len(table) - len(s.Drills); count > 0 {
		tally += fmt.Sprintf(", %d not run", count)
	}
	return tally + "."
}

// Report is the summary in Markdown, for a request to go live. Command must hold no secret.
func (s Summary) Report(command string, at time.Time) string {
	var out strings.Builder
	line := func(format string, args ...any) { fmt.Fprintf(&out, format+"\n", args...) }

	line("## FinHub client drill: %s\n\n%s\n", s.Verdict, s.Tally())
	line("- Command: %s", diagnose.Markdown("`"+strings.ReplaceAll(text.Visible(command), "`", "'")+"`"))
	line("- Run at %s, by fhauth %s\n", text.UTC(at), flows.Version)

	line("| Drill | The server | Passed if | Result | What the client did |\n|---|---|---|---|---|")
	for _, d := range table {
		o := Outcome{Result: "not run"}
		if i := slices.IndexFunc(s.Drills, func(o Outcome) bool { return o.Name == d.Name }); i >= 0 {
			o = s.Drills[i]
		}
		detail := diagnose.Markdown(strings.ReplaceAll(o.Detail, "|", "¦")) // a bar ends a cell, even in code
		line("| `%s` | %s | %s | **%s** | %s |", d.Name, d.Server, d.Expects, o.Result, detail)
	}

	for _, o := range s.With(Failed) {
		line("\n### Failed: %s\n\n%s\n", o.Name, diagnose.Markdown(o.Detail))
		line("- **Why it matters:** %s", diagnose.Markdown(o.Why))
		line("- **What to change:** %s", diagnose.Markdown(o.Fix))
	}

	line("\n### What this shows\n")
	line("The command ran once for each drill, against a demo server on the same machine. FinHub was not contacted, " +
		"and fhauth is unofficial. Only what the command did was judged: a drill that was not exercised, " +
		"or not run, shows nothing about the client.")
	return out.String()
}
