package cli

import (
	"bytes"
	"encoding/json"
	"io"
	"os"
	"strings"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/term"

	"fhauth/flows"
	"fhauth/flows/diagnose"
	"fhauth/flows/finhub"
	"fhauth/session/text"
	"fhauth/theme"
	"fhauth/ui"
	"fhauth/ui/widget"
)

// output is stdout or stderr. On a terminal it has colours and a width.
type output struct {
	file     *os.File
	styled   io.Writer
	terminal bool
	width    int // 0 leaves lines unwrapped
	th       *theme.Theme
	err      error // of the first write that failed
}

func newOutput(file *os.File) *output {
	o := &output{file: file, styled: file, terminal: term.IsTerminal(file.Fd()), th: &theme.Theme{}}
	if o.terminal {
		lipgloss.EnableLegacyWindowsANSI(file)
		o.width, _, _ = term.GetSize(file.Fd())
		o.styled = &colorprofile.Writer{Forward: file, Profile: ui.ColorProfile()}
		o.th = theme.New(theme.Basic)
	}
	return o
}

// lines writes lines that are already safe and styled.
func (o *output) lines(lines ...string) {
	if len(lines) > 0 {
		o.write(o.styled, strings.Join(lines, "\n")+"\n")
	}
}

// raw writes data for another program, exactly.
func (o *output) raw(data string) { o.write(o.file, data) }

func (o *output) write(w io.Writer, s string) {
	_, err := io.WriteString(w, s)
	if o.err == nil {
		o.err = err
	}
}

func (o *output) json(value any) error {
	var encoded bytes.Buffer
	encoder := json.NewEncoder(&encoded)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		return err
	}

	indented, _ := text.Indent(encoded.Bytes())
	o.raw(text.VisibleJSON(string(indented)))
	return nil
}

func (o *output) say(message string) {
	if message != "" {
		o.lines(text.Visible(message))
	}
}

func (o *output) warn(message string) {
	o.lines(o.th.Warn.Render("warning:") + " " + text.Visible(message))
}

func (o *output) fail(message string) {
	o.lines(o.th.Bad.Render("fhauth:") + " " + text.Visible(message))
}

func (o *output) findings(findings []diagnose.Finding) {
	o.lines(widget.Findings(o.th, findings, o.width)...)
}

// report passes on what a flow had to say, and returns its error, with findings
// printed in its place where there are any.
func (c *commandLine) report(out flows.Outcome, err error, env *finhub.Environment) error {
	for _, warning := range out.Warnings {
		c.log.warn(warning)
	}
	if out.Unsaved != nil {
		c.log.warn("The session is not stored: " + out.Unsaved.Error() + ".")
	}

	findings := diagnose.Failure(out, err, env)
	c.log.findings(findings)
	if len(findings) > 0 && exitCode(err) != exitSignedOut {
		return explained{err}
	}
	return err
}
