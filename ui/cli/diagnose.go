package cli

import (
	"io"
	"strings"
	"sync"
	"time"

	"github.com/charmbracelet/x/ansi"
	"github.com/spf13/cobra"

	"fhauth/flows/diagnose"
	"fhauth/ui/clipboard"
	"fhauth/ui/widget"
)

func (c *commandLine) diagnose() *cobra.Command {
	var format reportFormat
	var fromClipboard bool
	cmd := &cobra.Command{
		Use:   "diagnose [FILE|-]",
		Short: "Name the cause of a failing token or request, offline",
		Long: `Reads whatever a customer sent (a token, a command, source code, an error, a trace, a log,
a HAR or Postman file, a mail, an archive) and lists what is wrong, the likeliest cause first.
Nothing is run or sent.
It exits with 1 if there is an error finding, and with 2 if the evidence cannot be read.`,
		Example: `  fhauth diagnose mail.txt
  fhauth diagnose session.har --report > reply.md
  fhauth diagnose logs.zip --tenant 1234567 --json`,
		RunE: func(cmd *cobra.Command, args []string) error {
			return c.runDiagnose(cmd, args, fromClipboard, format)
		},
	}
	format.addFlags(cmd)
	addDiagnoseFlags(cmd)
	cmd.Flags().BoolVar(&fromClipboard, "clipboard", false, "take the evidence from the clipboard")
	return cmd
}

func (c *commandLine) runDiagnose(cmd *cobra.Command, args []string, fromClipboard bool, format reportFormat) error {
	options, err := diagnoseOptions(cmd)
	if err != nil {
		return err
	}
	in, size, err := c.openEvidence(cmd, args, fromClipboard)
	if err != nil {
		return err
	}
	defer in.Close()

	var progress diagnose.Progress
	stopProgress := c.showProgress(&progress)
	d, err := diagnose.Read(cmd.Context(), progress.Watch(in, size), size, options)
	stopProgress()
	if err != nil {
		if format.markdown {
			c.out.raw(diagnose.ReplyTo(err))
		}
		return err
	}
	return c.printDiagnosis(d, format)
}

func (c *commandLine) openEvidence(
	cmd *cobra.Command, args []string, fromClipboard bool,
) (io.ReadCloser, int64, error) {
	if !fromClipboard {
		return c.openInput(cmd, args)
	}
	content, err := clipboard.Read()
	return io.NopCloser(strings.NewReader(content)), 0, err
}

// showProgress keeps a line on a terminal up to date while a large file is read.
func (c *commandLine) showProgress(progress *diagnose.Progress) (stop func()) {
	if !c.log.terminal {
		return func() {}
	}

	done := make(chan struct{})
	var drawing sync.WaitGroup
	drawing.Go(func() { c.drawProgress(progress, done) })
	return func() {
		close(done)
		drawing.Wait()
	}
}

func (c *commandLine) drawProgress(progress *diagnose.Progress, done <-chan struct{}) {
	const largeInput = 1 << 20
	ticker := time.NewTicker(200 * time.Millisecond)
	defer ticker.Stop()

	shown := false
	for {
		select {
		case <-ticker.C:
			shown = progress.Done() > largeInput
			if shown {
				c.log.raw("\r" + progress.String() + "; ctrl+c cancels" + ansi.EraseLineRight)
			}
		case <-done:
			if shown {
				c.log.raw("\r" + ansi.EraseLineRight)
			}
			return
		}
	}
}

// reportFormat is how a diagnosis is printed.
type reportFormat struct {
	json     bool
	markdown bool
}

func (f *reportFormat) addFlags(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.json, "json", false, "print JSON")
	cmd.Flags().BoolVar(&f.markdown, "report", false, "print a reply for the ticket in Markdown, with no secrets in it")
	cmd.MarkFlagsMutuallyExclusive("json", "report")
}

func (f *reportFormat) isPlain() bool { return !f.json && !f.markdown }

func (c *commandLine) printDiagnosis(d *diagnose.Diagnosis, format reportFormat) error {
	switch {
	case format.json:
		if err := c.out.json(d); err != nil {
			return err
		}
	case format.markdown:
		c.out.raw(d.Report())
	default:
		c.printFindingsAndFacts(d)
	}

	if d.Failed() {
		return errFound
	}
	return nil
}

func (c *commandLine) printFindingsAndFacts(d *diagnose.Diagnosis) {
	const maxTokensListed = 100
	th := c.out.th

	if d.Failed() {
		c.out.findings(d.Findings)
		if advice := d.SecurityAdvice(); advice != "" {
			c.out.lines(widget.Caution(th, advice, c.out.width)...)
		}
	} else {
		c.out.lines(widget.Opening(th, d, c.out.width)...)
		c.out.findings(d.Findings)
	}
	c.out.lines(widget.Unread(th, d, c.out.width)...)

	if request := d.CorrectedRequest(); request != nil {
		c.out.lines("")
		c.out.lines(widget.RequestLines(th, request, c.out.width)...)
	}
	c.out.lines("")
	c.out.lines(widget.Facts(th, d, c.out.width, maxTokensListed)...)
}
