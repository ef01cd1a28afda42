package screen

import "context"

// Job is a slot for background work. Starting it again or stopping it drops the
// run before, so a slow answer never lands where the user no longer is.
type Job struct {
	run    int
	cancel context.CancelFunc
}

// Work is one run of a job, for the root to carry out.
type Work struct {
	Job *Job
	// Do runs in the background until it is done, stopped or ctx ends. The root
	// then acts on its result.
	Do func(ctx context.Context) Later
}

// Start asks for work to be done in the background, and then for report to be
// called, whichever screen is in front by then. Work must touch no screen's state.
func Start[T any](job *Job, work func(context.Context) (T, error), report func(T, error) Msg) Msg {
	job.Stop()
	jobCtx, cancel := context.WithCancel(context.Background())
	job.cancel = cancel
	run := job.run

	return Work{Job: job, Do: func(ctx context.Context) Later {
		detach := context.AfterFunc(ctx, cancel)
		defer detach()
		result, err := work(jobCtx)

		return func() Msg {
			if run != job.run {
				return nil
			}
			job.Stop()
			return report(result, err)
		}
	}}
}

// Busy reports that a run is under way.
func (j *Job) Busy() bool { return j.cancel != nil }

// Stop drops the run that is under way, if there is one.
func (j *Job) Stop() {
	if j.Busy() {
		j.cancel()
		j.cancel = nil
		j.run++
	}
}

// Cancel stops a job at the user's wish. What was sent cannot be called back.
func (j *Job) Cancel(what string) Msg {
	if !j.Busy() {
		return nil
	}
	j.Stop()
	return Warn("Stopped waiting for the " + what + ".")
}
