// Package check tests the path to an environment, step by step. Package diagnose judges the exchange.
package check

import (
	"context"
	"crypto/x509"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"fhauth/flows"
	"fhauth/flows/diagnose"
	"fhauth/flows/evidence/capture"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session"
	"fhauth/session/text"
)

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

// maxBody is how many bytes of the answer a check keeps.
const maxBody = 4096

// checker follows one request, and turns its phases into steps.
type checker struct {
	steps            []diagnose.Step
	progress         func([]diagnose.Step)
	base             *url.URL
	proxy            string
	now              func() time.Time
	certificateAsked bool // whether the server asked for a client certificate
}

// Run tests the path to an environment with one GET that carries no
// credentials, and tells progress of the steps whenever one ends. An error means
// that the check could not start, or was cancelled.
func Run(
	ctx context.Context, p flows.Profile, now func() time.Time, progress func([]diagnose.Step),
) (*diagnose.Diagnosis, error) {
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
		c.steps = append(c.steps, diagnose.Step{Name: name, Verdict: diagnose.Pending})
	}

	progress(slices.Clone(c.steps))

	request := transport.Request{
		Method:  http.MethodGet,
		URL:     base.String() + "/",
		Headers: transport.Headers{{Name: "User-Agent", Value: "fhauth/" + flows.Version}},
	}

	exchange, err := client.Do(ctx, request, transport.Receiver{Keep: maxBody, Progress: c.recordPhase})
	if err != nil && exchange.Failure == nil {
		return nil, err
	}

	lacksCertificate := identity == nil && p.Requires(finhub.Cert)
	item := capture.Item{Exchange: exchange, Seen: capture.Whole, NoCertificate: lacksCertificate}
	if identity != nil {
		item.Certificate = identity.Leaf()
	}

	d := diagnose.Connection(item, base, diagnose.Options{Env: p.Env, Now: now(), Live: true})
	c.conclude(exchange, item, d.Findings)
	d.Steps = c.steps
	return d, nil
}

func (c *checker) set(step int, verdict diagnose.StepVerdict, detail string, took time.Duration) {
	c.steps[step] = c.steps[step].Ended(verdict, detail, took)
	c.progress(slices.Clone(c.steps))
}

func (c *checker) setIfPending(step int, verdict diagnose.StepVerdict, detail string) {
	if c.steps[step].Verdict == diagnose.Pending {
		c.set(step, verdict, detail, 0)
	}
}

func (c *checker) recordPhase(phase transport.Phase) {
	switch phase.Stage {
	case transport.Resolving:
		c.set(stepDNS, diagnose.Passed, phase.Detail, phase.Took)
	case transport.Connecting:
		c.skipUnusedSteps()
		c.set(stepTCP, diagnose.Passed, "connected to "+phase.Detail, phase.Took)
	case transport.Handshaking:
		c.certificateAsked = phase.CertificateAsked
		c.setIfPending(stepProxy, diagnose.Passed, "through "+c.proxy)
		c.set(stepTLS, diagnose.Passed, phase.Detail+"; "+c.describeChain(phase.Chain), phase.Took)
	case transport.Waiting:
	}
}

func (c *checker) describeChain(chain []*x509.Certificate) string {
	leaf := chain[0]
	var issuers []string
	for _, link := range chain {
		issuers = append(issuers, transport.Name(link.Issuer))
	}
	issuers = slices.Compact(issuers)

	return transport.Name(leaf.Subject) + " " + transport.Validity(leaf, c.now()) +
		"; issued by " + strings.Join(issuers, ", by ")
}

func (c *checker) skipUnusedSteps() {
	c.setIfPending(stepDNS, diagnose.Skipped, "an address needs no look-up")
	if c.proxy == "" {
		c.setIfPending(stepProxy, diagnose.Skipped, "none is used")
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
	case c.steps[stepTCP].Verdict == diagnose.Pending:
		return stepTCP
	case c.steps[stepTLS].Verdict == diagnose.Pending && c.base.Scheme == "https":
		return stepTLS
	}
	return stepHTTP
}

func (c *checker) conclude(exchange transport.Exchange, item capture.Item, findings []diagnose.Finding) {
	if failure := exchange.Failure; failure != nil {
		c.set(c.failingStep(failure.Cause), diagnose.Failed, failure.Message, exchange.Timings.Total)
	}

	c.skipUnusedSteps()
	if c.base.Scheme == "http" {
		c.setIfPending(stepTLS, diagnose.Skipped, "plain HTTP")
	}

	aboutCertificate := func(f diagnose.Finding) bool { return strings.HasPrefix(f.ID, "client-cert") }
	if i := slices.IndexFunc(findings, aboutCertificate); i >= 0 {
		verdict := diagnose.Warned
		if findings[i].Severity == diagnose.Error {
			verdict = diagnose.Failed
		}
		c.setIfPending(stepCertificate, verdict, findings[i].Message)
	}

	if exchange.Failure == nil {
		c.setIfPending(stepProxy, diagnose.Passed, "through "+c.proxy)
		c.concludeAnswered(exchange, item)
	}

	for step := range c.steps {
		c.setIfPending(step, diagnose.Skipped, "not reached")
	}
}

func (c *checker) concludeAnswered(exchange transport.Exchange, item capture.Item) {
	switch {
	case item.Certificate == nil:
		c.setIfPending(stepCertificate, diagnose.Skipped, "none given, and none demanded")
	case c.certificateAsked:
		c.setIfPending(stepCertificate, diagnose.Passed, "accepted: "+transport.Describe(item.Certificate, c.now()))
	default:
		c.setIfPending(stepCertificate, diagnose.Passed, "in date, but the server did not ask for it")
	}

	c.set(stepHTTP, diagnose.Passed, "reachable: it answered "+exchange.Response.StatusLine(), exchange.Timings.Wait)

	date := exchange.Response.Date()
	offset := session.ClockOffset(date, exchange.Received)
	switch {
	case date.IsZero():
		c.set(stepClock, diagnose.Skipped, "the server sent no Date", 0)
	case offset != 0:
		c.set(stepClock, diagnose.Warned, "the server is "+text.ClockSkew(offset)+" this machine", 0)
	default:
		c.set(stepClock, diagnose.Passed, "within 5 s of the server's", 0)
	}
}
