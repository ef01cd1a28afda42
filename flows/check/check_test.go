package check_test

import (
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"fhauth/flows"
	"fhauth/flows/check"
	"fhauth/flows/diagnose"
	"fhauth/flows/finhub"
	"fhauth/session/testkit"
)

func TestEachStepGetsItsVerdict(t *testing.T) {
	ca := testkit.NewCA(t, "CA")
	foreign := testkit.NewCA(t, "Foreign CA")
	bundle := func(p *testkit.Party) string { return testkit.File(t, "client.pem", p.CertPEM()+p.KeyPEM()) }
	answer := func(lead time.Duration) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			testkit.Equal(t, "what was sent", []int{len(r.Header), len(body)}, []int{1, 0}) // the User-Agent alone
			w.Header().Set("Date", time.Now().Add(lead).UTC().Format(http.TimeFormat))
			w.WriteHeader(http.StatusServiceUnavailable)
		}
	}

	open := ca.Issue(t, "server").ServeTLS(t, answer(0), nil).URL
	mutual := ca.Issue(t, "server").ServeTLS(t, answer(0), ca).URL
	untrusted := foreign.Issue(t, "server").ServeTLS(t, answer(0), nil).URL
	anHourAhead := strings.Replace(testkit.Serve(t, answer(time.Hour)), "127.0.0.1", "localhost", 1)

	for _, c := range []struct{ kind, url, cert, steps, findings string }{
		{
			kind: "production", url: mutual, cert: bundle(ca.Issue(t, "ada")),
			steps: "skipped skipped ok ok ok ok ok",
		},
		{
			kind: "production", url: mutual, cert: bundle(foreign.Issue(t, "ada")),
			steps: "skipped skipped ok ok failed skipped skipped", findings: "client-cert-rejected",
		},
		{
			kind: "production", url: open,
			steps: "skipped skipped ok ok failed ok ok", findings: "client-cert-missing",
		},
		{
			kind: "integration", url: open, cert: bundle(ca.Issue(t, "ada", testkit.Expired)),
			steps: "skipped skipped ok ok failed ok ok", findings: "client-cert-expired",
		},
		{
			kind: "integration", url: untrusted,
			steps: "skipped skipped ok failed skipped skipped skipped", findings: "server-cert-untrusted",
		},
		{
			kind: "integration", url: "https://" + testkit.ClosedPort(),
			steps: "skipped skipped failed skipped skipped skipped skipped", findings: "connection-refused",
		},
		{
			kind: "integration", url: anHourAhead,
			steps: "ok skipped ok skipped skipped ok warning", findings: "clock-skew",
		},
	} {
		p := flows.NewProfile(c.kind, finhub.EnvironmentOfKind(c.kind))
		p.BaseURL = c.url
		p.Cert = c.cert
		p.CACert = testkit.File(t, "ca.pem", ca.CertPEM())
		p.Tenant = "acme"
		p.Password = "hunter2"

		updates := 0
		d, err := check.Run(t.Context(), p, time.Now, func([]diagnose.Step) { updates++ })
		testkit.Must(t, err)

		var verdicts, findings []string
		for _, step := range d.Steps {
			verdicts = append(verdicts, string(step.Verdict))
		}
		for _, finding := range d.Findings {
			findings = append(findings, finding.ID)
		}
		testkit.Equal(t, "steps", strings.Join(verdicts, " "), c.steps)
		testkit.Equal(t, "findings", strings.Join(findings, " "), c.findings)
		testkit.Equal(t, "live updates", updates > len(d.Steps), true)
	}
}
