package diagnose

import (
	"context"
	"crypto/x509"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"fhauth/flows"
	"fhauth/flows/evidence/capture"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/text"
)

// StepVerdict is how one step of a check ended.
type StepVerdict string

// The verdicts. Pending is never in a finished check.
const (
	Pending StepVerdict = "pending"
	Passed  StepVerdict = "ok"
	Warned  StepVerdict = "warning"
	Failed  StepVerdict = "failed"
	Skipped StepVerdict = "skipped"
)

// Step is one step on the path to an environment.
type Step struct {
	Name         string      `json:"name"`
	Verdict      StepVerdict `json:"verdict"`
	Detail       string      `json:"detail"`
	Milliseconds float64     `json:"milliseconds"`
}

// Describe gives the detail, with the time if the step took any.
func (s Step) Describe() string {
	if s.Milliseconds == 0 {
		return s.Detail
	}
	return s.Detail + " (" + text.Elapsed(time.Duration(s.Milliseconds*float64(time.Millisecond))) + ")"
}

// The steps, in order.
const (
	stepDNS = iota
	stepProxy
	stepTCP
	stepTLS
	stepCertificate
	stepHTTP
	stepClock
)

// maxCheckBody is how many bytes of the answer a check keeps.
const maxCheckBody = 4096

// checker follows one request, and turns its phases into steps.
type checker struct {
	steps            []Step
	progress         func([]Step)
	base             *url.URL
	proxy            string
	now              func() time.Time
	certificateAsked bool // whether the server asked for a client certificate
}

// Check tests the path to an environment with one GET that carries no
// credentials, and tells progress of the steps whenever one ends. An error means
// that the check could not start, or was cancelled.
func Check(
	ctx context.Context, p flows.Profile, now func() time.Time, progress func([]Step),
) (*Diagnosis, error) {
	identity, err := p.Identity()
	if err != nil {
		return nil, err
	}

	client, err := p.Connect(identity, now)
	if err != nil {
		return nil, err
	}

	defer client.Close()

	base, _ := p.Base() // Connect has checked it
	c := &checker{progress: progress, base: base, proxy: client.ProxyFor(base), now: now}
	for _, name := range []string{"DNS", "Proxy", "TCP", "TLS", "Client certificate", "HTTP", "Clock"} {
		c.steps = append(c.steps, Step{Name: name, Verdict: Pending})
	}

	progress(slices.Clone(c.steps))

	request := transport.Request{
		Method:  http.MethodGet,
		URL:     base.String() + "/",
		Headers: transport.Headers{{Name: "User-Agent", Value: "fhauth/" + flows.Version}},
	}

	exchange, err := client.Do(ctx, request, transport.Receiver{Keep: maxCheckBody, Progress: c.recordPhase})
	if err != nil && exchange.Failure == nil {
		return nil, err
	}

	lacksCertificate := identity == nil && p.Requires(finhub.Cert)
	item := capture.Item{Exchange: exchange, Seen: capture.Whole, NoCertificate: lacksCertificate}
	if identity != nil {
		item.Certificate = identity.Leaf()
	}

	// Any status is an answer, so only the connection and the clock are judged.
	item.Request = transport.Request{}
	if exchange.Response != nil {
		item.Response = &transport.Response{Status: http.StatusOK, Headers: exchange.Response.Headers}
	}

	j := newJudge(Options{Env: p.Env, Now: now(), Live: true})
	j.add(item)
	d := j.finish("connection check of " + quote(base.String()))
	d.facts = slices.DeleteFunc(d.facts, func(f Fact) bool { return f.Name == "Response" })
	d.Notes = append(d.Notes, "No credentials were sent, so whether they are right is unknown.")

	c.conclude(exchange, item, d.Findings)
	d.Steps = c.steps
	return d, nil
}

func (c *checker) set(step int, verdict StepVerdict, detail string, took time.Duration) {
	c.steps[step] = Step{
		Name:         c.steps[step].Name,
		Verdict:      verdict,
		Detail:       escapeText(text.Shorten(detail, maxQuote)),
		Milliseconds: float64(took.Microseconds()) / 1000,
	}
	c.progress(slices.Clone(c.steps))
}

func (c *checker) setIfPending(step int, verdict StepVerdict, detail string) {
	if c.steps[step].Verdict == Pending {
		c.set(step, verdict, detail, 0)
	}
}

func (c *checker) recordPhase(phase transport.Phase) {
	switch phase.Stage {
	case transport.Resolving:
		c.set(stepDNS, Passed, phase.Detail, phase.Took)
	case transport.Connecting:
		c.skipUnusedSteps()
		c.set(stepTCP, Passed, "connected to "+phase.Detail, phase.Took)
	case transport.Handshaking:
		c.certificateAsked = phase.CertificateAsked
		c.setIfPending(stepProxy, Passed, "through "+c.proxy)
		c.set(stepTLS, Passed, phase.Detail+"; "+c.describeChain(phase.Chain), phase.Took)
	case transport.Waiting:
	}
}

func (c *checker) describeChain(chain []*x509.Certificate) string {
	leaf := chain[0]
	issuers := mapStrings(chain, func(link *x509.Certificate) string { return transport.Name(link.Issuer) })
	issuers = slices.Compact(issuers)
	return transport.Name(leaf.Subject) + " " + transport.Validity(leaf, c.now()) +
		"; issued by " + strings.Join(issuers, ", by ")
}

func (c *checker) skipUnusedSteps() {
	c.setIfPending(stepDNS, Skipped, "an address needs no look-up")
	if c.proxy == "" {
		c.setIfPending(stepProxy, Skipped, "none is used")
	}
}

// failingStep is the step that a cause belongs to.
func (c *checker) failingStep(cause transport.Cause) int {
	switch {
	case cause == transport.DNS:
		return stepDNS
	case cause == transport.Proxy:
		return stepProxy
	case strings.HasPrefix(string(cause), "client-cert"):
		return stepCertificate
	case c.steps[stepTCP].Verdict == Pending:
		return stepTCP
	case c.steps[stepTLS].Verdict == Pending && c.base.Scheme == "https":
		return stepTLS
	}
	return stepHTTP
}

func (c *checker) conclude(exchange transport.Exchange, item capture.Item, findings []Finding) {
	if failure := exchange.Failure; failure != nil {
		c.set(c.failingStep(failure.Cause), Failed, failure.Message, exchange.Timings.Total)
	}

	c.skipUnusedSteps()
	if c.base.Scheme == "http" {
		c.setIfPending(stepTLS, Skipped, "plain HTTP")
	}

	aboutCertificate := func(f Finding) bool { return strings.HasPrefix(f.ID, "client-cert") }
	if i := slices.IndexFunc(findings, aboutCertificate); i >= 0 {
		verdict := Warned
		if findings[i].Severity == Error {
			verdict = Failed
		}
		c.setIfPending(stepCertificate, verdict, findings[i].Message)
	}

	if exchange.Failure == nil {
		c.setIfPending(stepProxy, Passed, "through "+c.proxy)
		c.concludeAnswered(exchange, item)
	}

	for step := range c.steps {
		c.setIfPending(step, Skipped, "not reached")
	}
}

func (c *checker) concludeAnswered(exchange transport.Exchange, item capture.Item) {
	switch {
	case item.Certificate == nil:
		c.setIfPending(stepCertificate, Skipped, "none given, and none demanded")
	case c.certificateAsked:
		c.setIfPending(stepCertificate, Passed, "accepted: "+transport.Describe(item.Certificate, c.now()))
	default:
		c.setIfPending(stepCertificate, Passed, "in date, but the server did not ask for it")
	}

	c.set(stepHTTP, Passed, "reachable: it answered "+exchange.Response.StatusLine(), exchange.Timings.Wait)

	date := exchange.Response.Date()
	offset := session.ClockOffset(date, exchange.Received)
	switch {
	case date.IsZero():
		c.set(stepClock, Skipped, "the server sent no Date", 0)
	case offset != 0:
		c.set(stepClock, Warned, "the server is "+text.ClockSkew(offset)+" this machine", 0)
	default:
		c.set(stepClock, Passed, "within 5 s of the server's", 0)
	}
}
