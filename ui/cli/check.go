package cli

import (
	"time"

	"github.com/spf13/cobra"

	"fhauth/flows/diagnose"
	"fhauth/ui/widget"
)

func (c *commandLine) check() *cobra.Command {
	var as presentation
	cmd := &cobra.Command{
		Use:   "check",
		Short: "Test the path to an environment, with no sign-in",
		Long: `Tests DNS, the proxy, TCP, TLS, the client certificate, HTTP and the clock, with one
GET that carries no credentials. It exits with 1 if there is an error finding.`,
		Example: `  fhauth check --env integration
  fhauth check --env production --cert client.p12 --report`,
		Args: atMost(0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			p, _, err := settle(cmd)
			if err != nil {
				return err
			}
			if _, err := p.Unlock(c.askPassphrase(&p)); err != nil {
				return err
			}
			plain, printed := as == presentation{}, 0
			d, err := diagnose.Check(cmd.Context(), p, time.Now, func(steps []diagnose.Step) {
				for ; plain && printed < len(steps) && steps[printed].Verdict != diagnose.Pending; printed++ {
					c.out.lines(widget.Step(c.out.th, steps[printed], "", c.out.width)...)
				}
			})
			if err != nil {
				return err
			}
			if plain {
				c.out.lines("")
			}
			return c.present(d, as)
		},
	}
	as.addFlags(cmd)
	return cmd
}
