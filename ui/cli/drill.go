package cli

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/charmbracelet/x/ansi"
	"github.com/spf13/cobra"

	"fhauth/flows/config"
	"fhauth/flows/drill"
	"fhauth/flows/finhub"
	"fhauth/flows/process"
	"fhauth/flows/watch"
	"fhauth/session/redact"
	"fhauth/session/text"
	"fhauth/ui/widget"
)

const (
	drillGrace     = 500 * time.Millisecond // for a command that is being ended
	drillNameWidth = 23
)

type drillOptions struct {
	only   []string
	limit  string
	format reportFormat
}

func (c *commandLine) drill() *cobra.Command {
	var o drillOptions
	cmd := &cobra.Command{
		Use:   "drill [-- COMMAND...]",
		Short: "Take your own client through a bank's bad days",
		Long: `Runs COMMAND once for each drill, against a demo server that misbehaves in one way, and
says what failed, why that matters and what to change. It needs no account and no network.

COMMAND gets the variables that watch sets, such as FHAUTH_BASE_URL. It should sign in, make
its calls, and exit with 0 only if they succeeded. With no COMMAND, the drills are listed.
It exits with 1 if a drill failed.`,
		Example: `  fhauth drill -- python3 finhub_client.py
  fhauth drill --only lost-reply,redirect -- node pay.mjs
  fhauth drill --report -- ./client > drill-report.md`,
		RunE: func(cmd *cobra.Command, command []string) error { return c.runDrills(cmd.Context(), command, o) },
	}

	flags := cmd.Flags()
	flags.SetInterspersed(false) // the command has flags of its own
	flags.StringSliceVar(&o.only, "only", nil, "run only the drills with these `names`, with commas between")
	flags.StringVar(&o.limit, "limit", "30s", "end a run that hangs, with its children, after this `duration`")
	o.format.addFlags(cmd)
	flags.Lookup("report").Usage = "print a report in Markdown, with no secrets in it"
	return cmd
}

func (c *commandLine) runDrills(ctx context.Context, command []string, o drillOptions) error {
	drills, err := drill.Select(o.only)
	if err != nil {
		return err
	}
	limit, err := config.ParseTimeout(o.limit)
	if err != nil {
		return fmt.Errorf("%q is no limit; give a duration, such as 30s or 2m", o.limit)
	}
	if len(command) == 0 {
		return c.listDrills(drills, o.format)
	}

	ctx, stop := process.UntilSignal(ctx)
	defer stop()
	client := &drilledCommand{args: command}
	runner := drill.Runner{Client: client.start, Limit: limit}
	progress := c.log
	if o.format.isPlain() {
		progress = c.out
	}

	var outcomes []drill.Outcome
	var printed []string // by the first run whose failure the requests do not explain
	for i, d := range drills {
		c.log.transient(fmt.Sprintf("… %s (%d of %d)", d.Name, i+1, len(drills)))
		outcome, err := runner.Run(ctx, d)
		c.log.transient("")
		if err != nil {
			return err
		}

		progress.drillLine(outcome)
		outcomes = append(outcomes, outcome)
		if outcome.Unexplained && printed == nil {
			printed = client.lastLines(d.Name)
		}
	}

	c.log.lines(printed...)
	return c.printDrills(drill.Summarise(outcomes), client, o.format)
}

func (c *commandLine) listDrills(drills []drill.Drill, format reportFormat) error {
	if format.json {
		return c.out.json(struct {
			Drills []drill.Drill `json:"drills"`
		}{drills})
	}

	for _, d := range drills {
		name := c.out.th.Name.Render(widget.Pad(d.Name, drillNameWidth))
		c.out.lines(widget.Hang(name, c.out.th.Text, "The server "+d.Server+". Passed if: "+d.Expects, c.out.width)...)
	}
	c.log.say("To run them: fhauth drill -- COMMAND")
	return nil
}

// transient shows a line on a terminal, in the place of the one before.
func (o *output) transient(line string) {
	if o.terminal {
		o.raw("\r" + ansi.EraseLineRight + line)
	}
}

func (o *output) drillLine(outcome drill.Outcome) {
	style, mark, detail := o.th.Good, "✓ ", outcome.Detail
	switch outcome.Result {
	case drill.Failed:
		style, mark, detail = o.th.Bad, "× ", "" // it follows, with its fix
	case drill.NotExercised:
		style, mark = o.th.Warn, "- "
	default:
	}

	head := style.Render(mark + widget.Pad(outcome.Name, drillNameWidth))
	o.lines(widget.Hang(head, o.th.Text, strings.TrimSuffix(string(outcome.Result)+": "+detail, ": "), o.width)...)
}

func (c *commandLine) printDrills(summary drill.Summary, client *drilledCommand, format reportFormat) error {
	switch {
	case format.json:
		if err := c.out.json(summary); err != nil {
			return err
		}
	case format.markdown:
		c.out.raw(summary.Report(client.forReport(), time.Now()))
	default:
		th := c.out.th
		for _, o := range summary.With(drill.Failed) {
			c.out.lines("")
			c.out.lines(widget.Hang(th.Bad.Render("× "+o.Name+": "), th.Text, o.Detail, c.out.width)...)
			c.out.lines(widget.Hang(th.Name.Render("  Why: "), th.Text, o.Why, c.out.width)...)
			c.out.lines(widget.Hang(th.Name.Render("  Fix: "), th.Text, o.Fix, c.out.width)...)
		}
		c.out.lines("", summary.Tally())
	}

	if summary.Verdict == drill.Failed {
		return errFound
	}
	return nil
}

// drilledCommand is the user's command, with the end of what its last run printed.
type drilledCommand struct {
	args    []string
	printed []byte
	secrets redact.Redactor
}

func (d *drilledCommand) start(ctx context.Context, baseURL string) (wait func() error, err error) {
	d.printed = nil
	child := exec.Command(d.args[0], d.args[1:]...) //nolint:noctx // process ends it
	child.Env = watchedEnvironment(watch.DemoVariables(baseURL))
	child.Stdout = d
	child.Stderr = d

	for _, variable := range child.Env {
		name, value, _ := strings.Cut(variable, "=")
		d.secrets.AddField(strings.TrimPrefix(name, finhub.Variable("")), value)
	}
	return process.Start(ctx, child, drillGrace)
}

func (d *drilledCommand) Write(p []byte) (int, error) {
	const kept = 64 << 10

	d.printed = append(d.printed, p...)
	if len(d.printed) > 2*kept {
		// The line that is cut goes whole, since half a secret would not be known for one.
		_, rest, _ := strings.Cut(string(d.printed[len(d.printed)-kept:]), "\n")
		d.printed = []byte(rest)
	}
	return len(p), nil
}

// lastLines gives the end of the output under a heading, masked, or nil if there was none.
func (d *drilledCommand) lastLines(drillName string) []string {
	const maxLines, maxLength = 12, 300

	printed := strings.TrimSpace(ansi.Strip(text.Decode(d.printed)))
	if printed == "" {
		return nil
	}
	d.secrets.AddText(printed)
	lines := strings.Split(d.secrets.Redact(printed), "\n")

	shown := []string{"", "The command's last output in " + drillName + ":"}
	for _, line := range lines[max(len(lines)-maxLines, 0):] {
		shown = append(shown, "  "+text.Visible(text.Shorten(strings.TrimRight(line, "\r"), maxLength)))
	}
	return shown
}

// forReport names the program and its script. Any other argument may be a secret.
func (d *drilledCommand) forReport() string {
	const maxLength = 80

	words := []string{filepath.Base(d.args[0])}
	for _, arg := range d.args[1:] {
		if info, err := os.Stat(arg); err == nil && info.Mode().IsRegular() {
			words = append(words, filepath.Base(arg))
		} else if words[len(words)-1] != "…" {
			words = append(words, "…")
		}
	}
	return d.secrets.ForTicket(strings.Join(words, " "), maxLength)
}
