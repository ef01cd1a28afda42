// Package diagnose relates a token, its request, the server's answer and the
// clock to each other, and names the cause. Every screen and command that
// explains a fault shows its findings.
package diagnose

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fhauth/session/redact"
	"fhauth/session/text"
)

// Severity is how sure and how grave a finding is.
type Severity string

// The severities. A guess is never more than a warning.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
	Info    Severity = "info"
)

// Finding is one thing that is wrong. Its text holds no secret and no control
// character; what it quotes from the evidence stands between backticks.
type Finding struct {
	ID       string   `json:"id"`
	Severity Severity `json:"severity"`
	Message  string   `json:"message"`
	Fix      string   `json:"fix"`

	Cause       string       `json:"-"` // the message without the status, and without where and how often
	Corrections []Correction `json:"-"` // of the request in Case
	Case        *Case        `json:"-"`

	// Related are the exchanges that the cause spans, in order and with Case's own among them.
	// It is empty where one exchange tells the whole story. They are as safe to send as Diagnosis.Exchanges.
	Related []Exchange `json:"-"`
}

// Correction says which line of a request is wrong, and what it should be. Its
// text is safe to show and to send.
type Correction struct {
	Place  Place
	Name   string // of the header or the field
	Action Action
	Should string // a value such as "true", or a placeholder such as "<the token>"; empty with Remove
}

// Place is a part of a request.
type Place string

// The places.
const (
	InHeader Place = "header"
	InBody   Place = "body field"
	InURL    Place = "URL"
	InMethod Place = "method"
)

// Action is what to do with a line of a request.
type Action string

// The actions.
const (
	Add    Action = "add"
	Change Action = "change"
	Remove Action = "remove"
)

// Text from the evidence, as an argument of a message. It may hold anything,
// so it is redacted, escaped and shortened.
type (
	quotedText string // a value, which is quoted
	plainText  string // words that read as part of the sentence
)

// draft is a finding whose message is not written yet. That waits until all the
// evidence is read, since a later part may show that an earlier held a secret.
type draft struct {
	Finding
	format  string
	args    []any
	rank    int  // its rule's place in the table
	symptom bool // a status that only says that something else is wrong

	// What the rule knows, for weighing.
	statuses   []int // those that it would account for
	topics     topics
	legibility legibility
	confirmed  bool // by the server's words
	harmful    bool // whatever the server answers

	unproven bool       // it rests on an inferred reading alone
	fits     bool       // it would have brought the answer that came
	aside    bool       // the request failed, and for another reason
	earlier  []*subject // the exchanges that led to it
	answer   *draft     // the refusal that it accounts for
	repeats  int
}

func (d *draft) fix(advice string) { d.Fix = advice }

// corrects says what a line of the request should be.
func (d *draft) corrects(corrections ...Correction) *draft {
	d.Corrections = append(d.Corrections, corrections...)
	return d
}

// explains names the statuses that the fault may have caused. A warning then ranks
// above them, and an error takes them into its own story.
func (d *draft) explains(statuses ...int) *draft {
	d.statuses = statuses
	return d
}

// about adds to the topics of the draft's rule.
func (d *draft) about(more topics) *draft {
	d.topics |= more
	return d
}

// reads says how plainly the fault stands in the evidence.
func (d *draft) reads(l legibility) *draft {
	d.legibility = l
	return d
}

// confirmedIf notes that the server's words name the fault.
func (d *draft) confirmedIf(named bool) *draft {
	d.confirmed = named
	return d
}

// after names the earlier exchanges that the fault spans.
func (d *draft) after(earlier ...*subject) *draft {
	d.earlier = earlier
	return d
}

// guessIf lowers an error to a warning where it rests on an assumption.
func (d *draft) guessIf(assumed bool) *draft {
	if assumed && d.Severity == Error {
		d.Severity = Warning
	}
	return d
}

// tier orders findings: the lowest comes first.
type tier int

const (
	tierCause tier = iota
	tierLikelyCause
	tierSymptom
	tierAside // an error that did not bring the answer
	tierWarning
	tierInfo
)

func compareDrafts(a, b *draft) int {
	return cmp.Or(cmp.Compare(a.tier(), b.tier()), cmp.Compare(a.rank, b.rank))
}

func (d *draft) tier() tier {
	switch {
	case d.Severity == Error && d.aside:
		return tierAside
	case d.Severity == Error && !d.symptom:
		return tierCause
	case d.Severity == Warning && d.fits:
		return tierLikelyCause
	case d.Severity == Error:
		return tierSymptom
	case d.Severity == Warning:
		return tierWarning
	}
	return tierInfo
}

// redact makes the arguments fit for a ticket.
func (d *draft) redact(secrets *redact.Redactor, length int) {
	if d.answer != nil {
		d.answer.redact(secrets, length)
	}
	for i, c := range d.Corrections {
		d.Corrections[i].Name = escapeText(secrets.Redact(c.Name))
		d.Corrections[i].Should = escapeText(secrets.ForTicket(c.Should, length))
	}

	for i, arg := range d.args {
		switch arg := arg.(type) {
		case quotedText:
			d.args[i] = quotedText(secrets.ForTicket(string(arg), length))
		case plainText:
			d.args[i] = plainText(secrets.ForTicket(string(arg), length))
		}
	}
}

func (d *draft) message() string {
	args := slices.Clone(d.args)
	for i, arg := range args {
		switch arg := arg.(type) {
		case quotedText:
			args[i] = quote(string(arg))
		case plainText:
			args[i] = escapeText(string(arg))
		}
	}
	return fmt.Sprintf(d.format, args...)
}

func escapeText(s string) string { return strings.ReplaceAll(text.Visible(s), "`", "'") }

func quote(s string) string {
	if s == "" {
		return "empty"
	}
	return "`" + escapeText(s) + "`"
}
