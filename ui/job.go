package ui

import (
	"context"
	"time"

	tea "charm.land/bubbletea/v2"
)

// job is a slot for background work. Starting it again or stopping it drops the
// run before, so a slow answer never lands where the user no longer is.
type job struct {
	run    int
	cancel context.CancelFunc
}

func (j *job) busy() bool { return j.cancel != nil }

// finishedMsg is the end of one run of a job.
type finishedMsg struct {
	job    *job
	run    int
	report func() tea.Cmd
}

// start runs work in a command, and then report in Update, whichever screen is
// in front by then. Work must touch nothing that Update does.
func start[T any](a *app, j *job, work func(context.Context) (T, error), report func(T, error) tea.Cmd) tea.Cmd {
	a.stop(j)
	ctx, cancel := context.WithCancel(a.ctx)
	j.cancel = cancel
	a.running++
	run := j.run
	return func() tea.Msg {
		result, err := work(ctx)
		return finishedMsg{j, run, func() tea.Cmd { return report(result, err) }}
	}
}

func (a *app) stop(j *job) {
	if j.busy() {
		j.cancel()
		j.run, j.cancel = j.run+1, nil
		a.running--
	}
}

// cancel stops a job at the user's wish. What was sent cannot be called back.
func (a *app) cancel(j *job, what string) {
	if j.busy() {
		a.stop(j)
		a.warn("Stopped waiting for the " + what + ".")
	}
}

func (a *app) finish(msg finishedMsg) tea.Cmd {
	if msg.run != msg.job.run {
		return nil
	}
	a.stop(msg.job)
	return msg.report()
}

const spinInterval = 100 * time.Millisecond

// spinner is the current frame of the sign that a job is running.
func (a *app) spinner() string {
	frames := []string{"●··", "·●·", "··●", "·●·"}
	return frames[a.frame/2%len(frames)]
}
