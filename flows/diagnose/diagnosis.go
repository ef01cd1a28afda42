package diagnose

import (
	"context"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"fhauth/flows"
	"fhauth/flows/evidence"
	"fhauth/flows/evidence/capture"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/text"
	"fhauth/session/token"
)

// Options are what the user knows beyond the evidence.
type Options struct {
	Env    *finhub.Environment // overrides what the host suggests
	Tenant string              // the one to expect
	Keys   token.Keys
	At     time.Time // for evidence with no times of its own
	Now    time.Time

	Live    bool             // fhauth made the exchange itself, so nothing is left out
	Session *session.Session // with this session, if any

	watched bool // fhauth passed the exchanges on, so the connection and the clock are its own
}

// AsOf is the time to judge at when the evidence has none.
func (o Options) AsOf() time.Time {
	if !o.At.IsZero() {
		return o.At
	}
	return o.Now
}

// Diagnosis is the result. Like a finding's, its text is safe to show and to
// send. Its JSON form is what `diagnose --json` and `check --json` print.
type Diagnosis struct {
	Verdict     Verdict    `json:"verdict"`
	Summary     string     `json:"summary"`  // the opening, as plain text
	Findings    []Finding  `json:"findings"` // the likeliest cause first
	Evidence    string     `json:"evidence"`
	Environment string     `json:"environment"` // its kind, or "" if unknown
	AsOf        time.Time  `json:"as_of"`
	AsOfSource  TimeSource `json:"as_of_source"`
	Tokens      []Use      `json:"tokens"`
	Notes       []string   `json:"notes"` // what was assumed, and what is unknown
	Exchanges   []Exchange `json:"exchanges"`
	Unread      []string   `json:"unread"` // what was there and could not be judged
	Steps       []Step     `json:"steps,omitempty"`

	Case    *Case `json:"-"` // the first finding's, or else the last one judged
	facts   []Fact
	opening opening
	assumed []string // those of the notes that a fault which was found may rest on
	judge   *judge
}

// TimeSource is where the time of a judgement came from.
type TimeSource string

// The sources, in the order that they count.
const (
	FromEvidence TimeSource = "evidence"
	FromOption   TimeSource = "at"
	FromClock    TimeSource = "now"
)

// Use is how one token was used.
type Use struct {
	Fingerprint string     `json:"fingerprint"`
	Count       int        `json:"count"`
	First       *time.Time `json:"first_use"`
	Last        *time.Time `json:"last_use"`
	Expires     *time.Time `json:"expires_at"`
}

// Case is the part of the evidence that a finding is about. It holds secrets,
// and is for the user to open, not to be sent on.
type Case struct {
	Item    capture.Item      // as it was read, but for the response's body
	Problem finhub.Problem    // the server's refusal; its Status is 0 if there was none
	Token   token.Token       // empty if there was none
	Request transport.Request // likewise
	SignIn  bool
	At      time.Time

	subject *subject
}

// Fact is one line of what a ticket needs to know.
type Fact struct{ Name, Value string }

// Facts lists the environment, the IDs, the times and the server's error.
func (d *Diagnosis) Facts() []Fact { return d.facts }

// Failed reports an error among the findings.
func (d *Diagnosis) Failed() bool {
	return slices.ContainsFunc(d.Findings, func(f Finding) bool { return f.Severity == Error })
}

// Read diagnoses evidence of any form. Size is its length, or 0 if unknown.
func Read(ctx context.Context, r io.Reader, size int64, options Options) (*Diagnosis, error) {
	j := newJudge(options)
	items := &queue{judge: j}
	receiver := evidence.Receiver{Now: options.AsOf(), Secrets: &j.secrets, Keep: items.add}
	var start head
	summary, err := evidence.Scan(ctx, start.keep(r), size, receiver)
	items.finish()
	j.client = clientIn(text.Decode(start))
	j.skipped += summary.Skipped

	switch {
	case err != nil:
		return nil, j.unjudged(err, summary.Unread)
	case j.last == nil && j.owners.mayBeMissed && !slices.ContainsFunc(summary.Forms, isRecording):
		j.notes = []string{"If a skipped request went to FinHub through a gateway, name the environment (--env)."}
	case j.last == nil && j.skipped > 0:
		return nil, j.unjudged(j.owners.noCallError(j.skipped), summary.Unread)
	case j.last == nil:
		return nil, j.unjudged(j.unreadable, summary.Unread)
	}

	if summary.Damage != "" {
		damaged := newSubject(capture.Item{}, options)
		damaged.damage = summary.Damage
		damaged.judge()
		j.addFinding(damaged, damaged.drafts[0])
	}

	if summary.HasOtherFailure {
		j.doubtUnanswered()
	}

	j.notes = append(summary.Notes, j.notes...)
	j.unread = append(summary.Unread, j.unread...)
	return j.finish(j.describeEvidence(summary.Forms)), nil
}

// describeEvidence says what was read, such as "HAR file with 3 requests".
func (j *judge) describeEvidence(forms []string) string {
	description := inProse(forms)
	joint := " with "
	if len(forms) > 1 || strings.HasSuffix(description, "request") {
		joint = ": " // "with" would seem to go with the last form alone
	}

	if j.requests > 1 || j.skipped > 0 {
		description += joint + text.Count(j.requests, "request")
	} else if j.distinctTokens > 1 {
		description += joint + text.Count(j.distinctTokens, "token")
	}
	if j.skipped > 0 {
		description += fmt.Sprintf(" to FinHub (%d more skipped)", j.skipped)
	}
	return description
}

func judgeItem(item capture.Item, options Options) []Finding {
	j := newJudge(options)
	j.add(item)
	return j.finish("").Findings
}

// Token judges a token on its own.
func Token(t token.Token, options Options) []Finding {
	return judgeItem(capture.Item{Token: t.Raw}, options)
}

// Session judges the token of a session, on its server's clock.
func Session(s session.Session, keys token.Keys, now time.Time) []Finding {
	return judgeItem(capture.Item{Token: s.Token}, Options{
		Env:     finhub.EnvironmentOfKind(s.Kind),
		Tenant:  s.Settings.Tenant,
		Keys:    keys,
		Now:     now.Add(s.Lifetime.Offset),
		Session: &s,
	})
}

func judgeExchange(exchange *transport.Exchange, env *finhub.Environment, s session.Session) []Finding {
	options := Options{Env: env, Now: exchange.Sent, Live: true, Session: &s}
	return judgeItem(capture.Item{Exchange: *exchange, Seen: capture.Whole}, options)
}

// Answer explains the answer to a request that fhauth sent. It gives nil for a
// success, since the server is the judge of what it accepts.
func Answer(exchange *transport.Exchange, env *finhub.Environment, s session.Session) []Finding {
	if exchange.Failure == nil && exchange.Response != nil {
		if _, failed := finhub.ResponseProblem(exchange.Response); !failed {
			return nil
		}
	}
	return judgeExchange(exchange, env, s)
}

// Certificate judges a client certificate for an environment.
func Certificate(certificate *x509.Certificate, env *finhub.Environment, now time.Time) []Finding {
	return judgeItem(capture.Item{Certificate: certificate}, Options{Env: env, Now: now})
}

// Failure explains the error of a flow, or gives nil for one that is not the
// server's or the network's.
func Failure(out flows.Outcome, err error, env *finhub.Environment) []Finding {
	if err == nil || out.Exchange == nil {
		return nil
	}
	_, refused := errors.AsType[*flows.Refusal](err)
	if !refused && out.Exchange.Failure == nil {
		return nil
	}
	return judgeExchange(out.Exchange, env, out.Session)
}
