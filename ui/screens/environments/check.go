package environments

import (
	"context"
	"sync/atomic"

	"fhauth/flows/check"
	"fhauth/flows/diagnose"
	"fhauth/flows/workspace"
	"fhauth/theme"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

// connectionCheck is a test of the path to one environment, under way or done.
type connectionCheck struct {
	job    screen.Job
	env    *workspace.Environment           // nil while there is no test
	steps  *atomic.Pointer[[]diagnose.Step] // drawn with each turn of the spinner
	result *diagnose.Diagnosis
}

func (s *Screen) startCheck() screen.Msg {
	env := s.selected()
	return screen.WithDemoServer{Env: env, Then: func() screen.Msg {
		s.details.Show(nil)
		return s.check.start(s.workspace, env)
	}}
}

func (c *connectionCheck) start(w *workspace.Workspace, env *workspace.Environment) screen.Msg {
	steps := new(atomic.Pointer[[]diagnose.Step])
	c.env = env
	c.steps = steps
	c.result = nil

	profile := env.Form
	clock := w.ClockFor(env)
	run := func(ctx context.Context) (*diagnose.Diagnosis, error) {
		return check.Run(ctx, profile, clock, func(latest []diagnose.Step) { steps.Store(&latest) })
	}
	return screen.Start(&c.job, run, c.finish)
}

func (c *connectionCheck) finish(result *diagnose.Diagnosis, err error) screen.Msg {
	c.result = result
	if err != nil {
		c.close()
	}
	return screen.Complain(err)
}

func (c *connectionCheck) close() {
	c.job.Stop()
	c.env = nil
}

func (c *connectionCheck) copyReport() screen.Msg {
	return screen.Copy{What: "the report", Text: c.result.Report()}
}

func (c *connectionCheck) lines(th *theme.Theme, spinner string, width int) (lines []string) {
	if steps := c.steps.Load(); steps != nil {
		for _, step := range *steps {
			lines = append(lines, widget.Step(th, step, spinner, width)...)
		}
	}

	switch {
	case c.result == nil:
		return lines
	case len(c.result.Findings) == 0:
		return append(lines, th.Good.Render("The way is clear. Press enter to sign in."))
	default:
		return append(lines, widget.Findings(th, c.result.Findings, width)...)
	}
}
