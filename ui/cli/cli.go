// Package cli is the command line: the explorer's actions as commands for
// scripts. Data goes to stdout, and everything else to stderr.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"fhauth/flows"
	"fhauth/flows/finhub"
	"fhauth/flows/transport"
	"fhauth/session/redact"
	"fhauth/session/timeout"
)

// The exit codes.
const (
	exitDone      = 0
	exitProblem   = 1 // refused, or a problem found
	exitUsage     = 2 // bad usage or config
	exitNetwork   = 3
	exitSignedOut = 4
	exitSignalled = 128 // plus the signal's number
	exitCancelled = 130 // as a shell reports ctrl+c
)

// problem is an error that is no mistake of the user's: a refusal or a fault found.
type problem struct{ error }

// explained wraps an error whose findings have been printed in its place.
type explained struct{ error }

func (e explained) Unwrap() error { return e.error }

// errFound ends a command that has printed a fault as its result.
var errFound = explained{problem{errors.New("a problem was found")}}

// Main runs the command line, and returns the exit code.
func Main() int {
	c := &commandLine{out: newOutput(os.Stdout), log: newOutput(os.Stderr)}
	err := c.root().ExecuteContext(context.Background())
	if err == nil && c.out.err != nil {
		err = problem{fmt.Errorf("cannot write the output: %w", c.out.err)}
	}

	_, alreadyShown := errors.AsType[explained](err)
	if err != nil && !alreadyShown {
		c.log.fail(errorMessage(err))
	}
	return exitCode(err)
}

func errorMessage(err error) string {
	message := err.Error()
	namesNextStep := slices.ContainsFunc([]string{"login", "sign in again", "try again"}, func(step string) bool {
		return strings.Contains(message, step)
	})
	if errors.Is(err, flows.ErrSignedOut) && !namesNextStep {
		message += "; run fhauth login"
	}

	// Cobra repeats an argument that it does not know, which may be a token.
	return redact.HideTokens(message)
}

func exitCode(err error) int {
	_, network := errors.AsType[*transport.Failure](err)
	_, refused := errors.AsType[*flows.Refusal](err)
	_, found := errors.AsType[problem](err)
	ended, signalled := errors.AsType[timeout.SignalError](err)

	switch {
	case err == nil:
		return exitDone
	case signalled:
		return exitSignalled + int(ended.Signal)
	case errors.Is(err, context.Canceled):
		return exitCancelled
	case errors.Is(err, flows.ErrSignedOut):
		return exitSignedOut
	case network:
		return exitNetwork
	case refused, found, errors.Is(err, flows.ErrNoRefresh):
		return exitProblem
	}
	return exitUsage
}

// commandLine is what the commands share.
type commandLine struct {
	out *output // stdout
	log *output // stderr
}

func (c *commandLine) root() *cobra.Command {
	cobra.EnableCommandSorting = false
	cobra.MousetrapHelpText = ""

	root := c.explorer()
	root.Version = flows.Version
	root.SilenceErrors = true
	root.SilenceUsage = true
	root.SetFlagErrorFunc(flagError)
	root.SetUsageFunc(c.printUsage)
	addSharedFlags(root)

	root.AddCommand(
		c.login(), c.token(), c.headers(), c.status(), c.refresh(), c.request(), c.endpoints(), c.logout(),
		c.code(), c.watch(), c.drill(), c.decode(), c.diagnose(), c.check(), c.demo(),
	)
	return root
}

func flagError(cmd *cobra.Command, err error) error {
	for _, f := range finhub.Fields {
		if f.Secret && strings.HasSuffix(err.Error(), "--"+f.Name) {
			return fmt.Errorf("a secret is never a flag, since others could see it; use %s or the prompt", f.Source())
		}
	}

	message, _, _ := strings.Cut(err.Error(), " in -") // the rest of a short flag may be its secret value
	return fmt.Errorf("%s; see %s --help", message, cmd.CommandPath())
}

// atMost refuses further arguments without repeating them.
func atMost(n int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) > n {
			return fmt.Errorf("too many arguments; the usage is: %s", cmd.UseLine())
		}
		return nil
	}
}
