package cli

import (
	"time"

	"github.com/spf13/cobra"

	"fhauth/flows/check"
	"fhauth/flows/diagnose"
	"fhauth/ui/widget"
)

func (c *commandLine) check() *cobra.Command {
	var format reportFormat
	cmd := &cobra.Command{
		Use:   "check",
		Short: "Test the path to an environment, with no sign-in",
		Long: `Tests DNS, the proxy, TCP, TLS, the client certificate, HTTP and the clock, with one
GET that carries no credentials. It exits with 1 if there is an error finding.`,
		Example: `  fhauth check --env integration
  fhauth check --env production --cert client.p12 --report`,
		Args: atMost(0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			return c.runCheck(cmd, format)
		},
	}
	format.addFlags(cmd)
	return cmd
}

func (c *commandLine) runCheck(cmd *cobra.Command, format reportFormat) error {
	target, err := openTarget(cmd)
	if err != nil {
		return err
	}
	p := target.profile
	if _, err := p.Unlock(c.askPassphrase(&p)); err != nil {
		return err
	}

	progress := func([]diagnose.Step) {}
	if format.isPlain() {
		progress = c.stepPrinter()
	}
	d, err := check.Run(cmd.Context(), p, time.Now, progress)
	if err != nil {
		return err
	}

	if format.isPlain() {
		c.out.lines("")
	}
	return c.printDiagnosis(d, format)
}

// stepPrinter prints each step once, in order, as soon as it has ended.
func (c *commandLine) stepPrinter() func([]diagnose.Step) {
	printed := 0
	return func(steps []diagnose.Step) {
		for _, step := range steps[printed:] {
			if step.Verdict == diagnose.Pending {
				return
			}
			c.out.lines(widget.Step(c.out.th, step, "", c.out.width)...)
			printed++
		}
	}
}
