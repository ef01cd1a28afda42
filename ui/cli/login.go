package cli

import (
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"fhauth/flows"
	"fhauth/flows/diagnose"
	"fhauth/flows/finhub"
	"fhauth/session"
	"fhauth/session/text"
)

func (c *commandLine) login() *cobra.Command {
	var passwordFromStdin bool
	cmd := &cobra.Command{
		Use:   "login",
		Short: "Sign in and store the session",
		Long: `Signs in once, and stores the session for the other commands and the explorer.
The password comes from --password-stdin, FHAUTH_PASSWORD or a prompt.`,
		Example: `  fhauth login --env integration --tenant 1234567 --username ada@example.com
  fhauth login --env sandbox --sign-in cards --tenant 1234567 --username ada@example.com
  fhauth login --env acme --password-stdin --remember < password.txt`,
		Args: atMost(0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			return c.runLogin(cmd, passwordFromStdin)
		},
	}
	cmd.Flags().BoolVar(&passwordFromStdin, "password-stdin", false, "read the password from standard input")
	cmd.Flags().Bool("remember", false, "keep the password in the OS keyring, to sign in again after expiry")
	return cmd
}

func (c *commandLine) runLogin(cmd *cobra.Command, passwordFromStdin bool) error {
	target, err := openTarget(cmd)
	if err != nil {
		return err
	}
	p := &target.profile
	if err := c.completeProfile(p, passwordFromStdin); err != nil {
		return err
	}

	out, err := c.newClient(target).SignIn(cmd.Context())
	if err == nil && out.Unsaved != nil {
		return fmt.Errorf("the sign-in worked, but its session cannot be stored: %w", out.Unsaved)
	}
	if err := c.report(out, err, p.Env); err != nil {
		return err
	}

	expiry := describeExpiry(out.Session.Lifetime, time.Now())
	c.log.say(fmt.Sprintf("Signed in to %s as %s, at %s. %s", p.Name, p.Username, out.Session.Settings.BaseURL, expiry))
	c.log.say(out.Summary)
	return nil
}

// completeProfile gets what the profile still lacks, and warns of what the user
// should know before the password goes out.
func (c *commandLine) completeProfile(p *flows.Profile, passwordFromStdin bool) error {
	if warning := p.InsecureWarning(); warning != "" {
		c.log.warn(warning)
	}

	if passwordFromStdin {
		if err := readPassword(p); err != nil {
			return err
		}
	}
	if err := c.askForMissing(p); err != nil {
		return err
	}

	identity, err := p.Unlock(c.askPassphrase(p))
	if err != nil {
		return err
	}
	if identity != nil {
		for _, finding := range diagnose.Certificate(identity.Leaf(), p.Env, time.Now()) {
			c.log.warn(finding.Message)
		}
	}
	return nil
}

func readPassword(p *flows.Profile) error {
	data, err := text.ReadAll(os.Stdin, 64<<10)
	if err != nil {
		return fmt.Errorf("cannot read the password from standard input: %w", err)
	}

	finhub.Password.Set(p, text.Decode(data))
	if p.Password == "" {
		return errors.New("standard input is empty; pipe the password in")
	}
	return nil
}

func (c *commandLine) askForMissing(p *flows.Profile) error {
	if len(p.Missing()) == 0 {
		return nil
	}
	if !canPrompt() {
		return flows.MissingError(p)
	}

	c.log.say("Signing in to " + p.Name + " at " + p.BaseURL)
	for len(p.Missing()) > 0 { // an answer may change the route, and so what is missing
		f := p.Missing()[0]
		answer, err := c.prompt(p.Label(f), f.Secret)
		if err != nil {
			return err
		}

		f.Set(p, answer)
		if f.Given(p) == "" {
			return flows.MissingError(p)
		}
	}
	return nil
}

func describeExpiry(life session.Lifetime, now time.Time) string {
	switch {
	case life.Deadline.IsZero():
		return "The server did not say when the session ends."
	case life.State(now) == session.Expired:
		return "The session expired " + text.Relative(life.Deadline, now) + "."
	}
	return "The session expires " + text.Relative(life.Deadline, now) + "."
}
