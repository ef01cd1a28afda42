package ui

import (
	"context"
	"sync/atomic"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows/diagnose"
	"fhauth/ui/widget"
)

// connectionCheck is a test of the path to one place, under way or done.
type connectionCheck struct {
	job
	place  *place
	steps  *atomic.Pointer[[]diagnose.Step] // drawn with each turn of the spinner
	result *diagnose.Diagnosis
}

func (e *environments) startCheck(p *place) tea.Cmd {
	return e.withStandIn(p, func() tea.Cmd {
		c := &e.check
		c.place, c.steps, c.result = p, new(atomic.Pointer[[]diagnose.Step]), nil
		e.details.Show(nil)
		profile, steps, now := p.form, c.steps, e.clockFor(p)
		return start(e.app, &c.job, func(ctx context.Context) (*diagnose.Diagnosis, error) {
			return diagnose.Check(ctx, profile, now, func(latest []diagnose.Step) { steps.Store(&latest) })
		}, func(result *diagnose.Diagnosis, err error) tea.Cmd {
			c.result = result
			if err != nil {
				c.place = nil
				e.complain(err)
			}
			return nil
		})
	})
}

func (e *environments) closeCheck() {
	e.stop(&e.check.job)
	e.check.place = nil
}

func (e *environments) checkLines(width int) (lines []string) {
	if steps := e.check.steps.Load(); steps != nil {
		for _, step := range *steps {
			lines = append(lines, widget.Step(e.th, step, e.spinner(), width)...)
		}
	}
	switch result := e.check.result; {
	case result == nil:
		return lines
	case len(result.Findings) == 0:
		return append(lines, e.th.Good.Render("The way is clear. Press enter to sign in."))
	default:
		return append(lines, widget.Findings(e.th, result.Findings, width)...)
	}
}
