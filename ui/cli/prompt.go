package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"golang.org/x/term"

	"fhauth/flows"
	"fhauth/session/text"
)

func canPrompt() bool { return term.IsTerminal(int(os.Stdin.Fd())) }

// prompt asks for one line on the terminal. The terminal is in raw mode
// meanwhile, so ctrl+c arrives as a key and cannot leave the echo off.
func (c *commandLine) prompt(label string, secret bool) (answer string, err error) {
	stdin := int(os.Stdin.Fd())
	state, err := term.MakeRaw(stdin)
	if err != nil {
		return "", fmt.Errorf("cannot ask on this terminal: %w", err)
	}
	defer func() { _ = term.Restore(stdin, state) }()
	terminal := term.NewTerminal(struct {
		io.Reader
		io.Writer
	}{os.Stdin, os.Stderr}, text.Visible(label)+": ")
	if secret {
		answer, err = terminal.ReadPassword(text.Visible(label) + ": ")
	} else {
		answer, err = terminal.ReadLine()
	}
	if errors.Is(err, io.EOF) {
		c.log.raw("\r\n")
		return "", explained{context.Canceled}
	}
	return answer, err
}

// askPassphrase makes the question for a certificate's passphrase. Without a
// terminal, the answer is that there is none.
func (c *commandLine) askPassphrase(p *flows.Profile) func() (string, error) {
	return func() (string, error) {
		if !canPrompt() {
			return "", nil
		}
		return c.prompt("Passphrase for "+p.Cert, true)
	}
}
