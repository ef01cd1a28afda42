// Package drill takes a user's client through situations that it will meet in production,
// each staged by a demo server of its own, and says how the client behaved.
package drill

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"
)

// lookInterval is how often a run is looked at for a fault that nothing later could mend.
const lookInterval = 250 * time.Millisecond

// Drill is one row of the table.
type Drill struct {
	Name    string `json:"name"`
	Server  string `json:"server"`    // what the server does
	Expects string `json:"passed_if"` // what the client must do
	Why     string `json:"why"`       // it matters at a bank
	Fix     string `json:"fix"`

	lifetime  time.Duration                // of tokens, if not the usual
	untrusted bool                         // HTTPS under an unknown authority
	misbehave func(*stage, *visit) *answer // nil, or a nil answer, leaves a request to the demo server
	fault     func(*record) string         // what the requests so far prove to be wrong, or ""
	judge     func(*record) Outcome        // of a run with no such fault
}

// Result is how a drill ended.
type Result string

// The results. Incomplete is only a verdict: that of a run in which no drill was exercised.
const (
	Passed       Result = "passed"
	Failed       Result = "failed"
	NotExercised Result = "not-exercised"
	Incomplete   Result = "incomplete"
)

// Outcome is what came of one drill. Its text is safe to show and to send.
type Outcome struct {
	Name   string `json:"name"`
	Result Result `json:"result"`
	Detail string `json:"detail"` // what the client did
	Why    string `json:"why"`    // empty unless it failed
	Fix    string `json:"fix"`    // likewise

	// Unexplained is set where the requests do not show why it failed, and the command's output may.
	Unexplained bool `json:"-"`
}

// Select gives the named drills in the table's order, or all for no names.
func Select(names []string) ([]Drill, error) {
	known := make([]string, len(table))
	var chosen []Drill
	for i, d := range table {
		known[i] = d.Name
		if len(names) == 0 || slices.Contains(names, d.Name) {
			chosen = append(chosen, d)
		}
	}

	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("there is no drill %q; choose from %s", name, strings.Join(known, ", "))
		}
	}
	return chosen, nil
}

// Client starts the client against a server, and ends it when ctx ends. Wait says whether it succeeded.
type Client func(ctx context.Context, baseURL string) (wait func() error, err error)

// Runner drills one client, one drill at a time.
type Runner struct {
	Client Client
	Limit  time.Duration // for each run of the client

	healthy *record // how it behaves on a good day, once that is known
}

// Run stages one drill. An error means that it was interrupted, or could not be staged.
func (r *Runner) Run(ctx context.Context, d Drill) (Outcome, error) {
	s, err := newStage(ctx, d)
	if err != nil {
		return Outcome{}, err
	}
	defer s.close()

	limited, stop := context.WithTimeout(ctx, r.Limit)
	defer stop()
	wait, err := r.Client(limited, s.url)
	if err != nil {
		return Outcome{}, err
	}
	go func() {
		s.awaitFault(limited)
		stop() // a client that retries for ever need not use up the limit
	}()

	exit := wait()
	hung := limited.Err() != nil
	if ctx.Err() != nil {
		return Outcome{}, ctx.Err()
	}

	seen := s.snapshot()
	seen.exit = exit
	seen.healthy = r.healthy
	seen.diagnosis = s.diagnosis()
	if hung {
		seen.endedAfter = r.Limit
	}
	if d.Name == healthyName {
		r.healthy = seen
	}
	return d.outcome(seen), nil
}

func (d Drill) outcome(seen *record) Outcome {
	var o Outcome
	if fault := d.faultIn(seen); fault != "" {
		o = failed("%s", fault)
	} else if o = d.judge(seen); o.Result != Failed && seen.endedAfter > 0 && !d.excusesWaiting(seen) {
		o = hung(seen)
	}

	o.Name = d.Name
	if o.Result == Failed && o.Why == "" {
		o.Why = d.Why
	}
	if o.Result == Failed && o.Fix == "" {
		o.Fix = d.Fix
	}
	return o
}

func (d Drill) faultIn(seen *record) string {
	if d.fault == nil {
		return ""
	}
	return d.fault(seen)
}

// excusesWaiting reports a client that was still backing off from an outage, which is no hang.
func (d Drill) excusesWaiting(seen *record) bool {
	return d.Name == outageName && len(seen.signIns()) > 1
}
