package cli

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/charmbracelet/x/term"

	"fhauth/flows"
	"fhauth/session/text"
	"fhauth/session/timeout"
)

func canPrompt() bool { return term.IsTerminal(os.Stdin.Fd()) }

// prompt asks for one line on the terminal. The terminal is in raw mode
// meanwhile, so ctrl+c arrives as a key and cannot leave the echo off.
func (c *commandLine) prompt(label string, secret bool) (string, error) {
	stdin := os.Stdin.Fd()
	state, err := term.MakeRaw(stdin)
	if err != nil {
		return "", fmt.Errorf("cannot ask on this terminal: %w", err)
	}
	defer func() { _ = term.Restore(stdin, state) }()

	editor := lineEditor{
		in:     bufio.NewReader(os.Stdin),
		out:    c.log.file,
		width:  cmp.Or(c.log.width, 80),
		prompt: text.Visible(label) + ": ",
		secret: secret,
		suspend: func() {
			_ = term.Restore(stdin, state)
			stopUntilContinued()
			_, _ = term.MakeRaw(stdin)
		},
	}
	answer, err := timeout.UntilSignal(editor.readLine)
	if errors.Is(err, io.EOF) {
		return "", explained{context.Canceled}
	}
	if _, ended := errors.AsType[timeout.SignalError](err); ended {
		c.log.raw("\r\n")
		return "", explained{err}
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
