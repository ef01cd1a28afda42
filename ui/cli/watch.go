package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"fhauth/flows/demo"
	"fhauth/flows/diagnose"
	"fhauth/flows/finhub"
	"fhauth/flows/process"
	"fhauth/flows/watch"
	"fhauth/session/text"
	"fhauth/ui/widget"
)

// commandGrace is how long a command that was interrupted has to end.
const commandGrace = 10 * time.Second

type watchOptions struct {
	port         uint16
	demoLifetime string
	format       reportFormat
	gate         watch.Gate
}

func (c *commandLine) watch() *cobra.Command {
	var o watchOptions
	cmd := &cobra.Command{
		Use:   "watch [-- COMMAND...]",
		Short: "Judge your own client's requests as they happen",
		Long: `Listens on this machine, passes each request on to the environment, and says what is
wrong with it. With no --env it stands in front of a demo server of its own. At the end it
prints the diagnosis of the whole run.

A COMMAND is run with FHAUTH_BASE_URL set to the watch's address, and the watch ends with it.
It exits with 1 if there is an error finding that is not allowed, or if the command failed.`,
		Example: `  fhauth watch
  fhauth watch -- python3 finhub_client.py
  fhauth watch --env integration --report -- npm test
  fhauth watch --require-requests --allow bad-credentials -- npm test`,
		RunE: func(cmd *cobra.Command, command []string) error {
			return c.runWatch(cmd, command, o)
		},
	}

	flags := cmd.Flags()
	flags.SetInterspersed(false) // the command has flags of its own
	flags.Uint16Var(&o.port, "port", 0, "the `port` to listen on (default 8788, or any free one with a command)")
	flags.StringVar(&o.demoLifetime, "demo-lifetime", demo.DefaultLifetime.String(),
		"how long its demo server's tokens last, as a `duration`")
	flags.StringSliceVar(&o.gate.Allowed, "allow", nil, "the `id` of a finding that does not fail the run; repeatable")
	flags.BoolVar(&o.gate.RequireRequests, "require-requests", false, "fail if no request comes")
	o.format.addFlags(cmd)
	return cmd
}

func (c *commandLine) runWatch(cmd *cobra.Command, command []string, o watchOptions) error {
	for i, id := range o.gate.Allowed {
		o.gate.Allowed[i] = strings.TrimSpace(id)
	}
	if err := o.gate.Check(); err != nil {
		return err
	}

	options, err := c.watchOptions(cmd, o)
	if err != nil {
		return err
	}
	switch {
	case cmd.Flags().Changed("port"):
		options.Ports = []uint16{o.port}
	case len(command) > 0:
		options.Ports = []uint16{0}
	default:
		options.Ports = []uint16{watch.UsualPort, 0}
	}

	ctx, stop := process.UntilSignal(cmd.Context())
	defer stop()
	watcher, err := watch.Start(ctx, options)
	if err != nil {
		return err
	}
	c.printWatchDetails(watcher, len(command) > 0)

	wait, err := startWatched(ctx, command, watcher)
	if err != nil {
		watcher.Close()
		return err
	}
	ended := make(chan error, 1)
	go func() {
		ended <- wait()
		watcher.Close()
	}()
	c.printExchanges(context.WithoutCancel(ctx), watcher)

	commandErr := <-ended
	if commandErr != nil {
		c.log.fail("the command failed: " + commandErr.Error())
		watcher.NoteFailure(commandErr)
	}

	d := watcher.Diagnosis()
	if err := c.printRun(d, o.format); err != nil && !errors.Is(err, errFound) {
		return err
	}
	if !c.passes(d, o.gate) || commandErr != nil {
		return errFound
	}
	return nil
}

// printRun leaves out the facts for a ticket where there is no fault to put in one.
func (c *commandLine) printRun(d *diagnose.Diagnosis, format reportFormat) error {
	if !format.isPlain() {
		return c.printDiagnosis(d, format)
	}
	if d.Failed() {
		c.log.lines("")
		return c.printDiagnosis(d, format)
	}

	c.out.lines(widget.Opening(c.out.th, d, c.out.width)...)
	c.out.findings(d.Findings)
	c.out.lines(widget.Unread(c.out.th, d, c.out.width)...)
	return nil
}

// passes says where the gate's answer is not the diagnosis's own.
func (c *commandLine) passes(d *diagnose.Diagnosis, gate watch.Gate) bool {
	if gate.LacksRequests(d) {
		c.log.fail("no request came, and --require-requests asks for one; have the client use FHAUTH_BASE_URL")
		return false
	}

	failing, allowed := gate.Errors(d)
	if len(allowed) > 0 {
		c.log.say("Allowed by --allow: " + strings.Join(allowed, ", ") + ".")
	}
	return len(failing) == 0
}

// watchOptions never takes the environment last signed in to: a client's mistakes should
// reach a real account only when that is asked for.
func (c *commandLine) watchOptions(cmd *cobra.Command, o watchOptions) (options watch.Options, err error) {
	options.Now = time.Now
	options.DemoLifetime, err = parseLifetime(o.demoLifetime)
	if err != nil {
		return options, err
	}

	if _, named := setting(cmd, "env"); !named {
		if cmd.Flags().Changed(finhub.BaseURL.Name) {
			return options, errors.New("--base-url needs --env, which says whose rules apply there")
		}
		return options, nil
	}

	t, err := openTarget(cmd)
	if err != nil {
		return options, err
	}
	if t.profile.Env.IsProduction {
		return options, watch.ErrProduction // before any prompt
	}
	options.Profile = &t.profile
	tenant, _ := setting(cmd, finhub.Tenant.Name)
	options.Tenant = cmp.Or(strings.TrimSpace(tenant), t.profile.Configured.Tenant)

	_, err = t.profile.Unlock(c.askPassphrase(&t.profile))
	return options, err
}

func (c *commandLine) printWatchDetails(watcher *watch.Watcher, hasCommand bool) {
	upstream := watcher.Upstream
	if watcher.OwnDemo {
		upstream = "a demo server, not FinHub"
	}
	c.log.say("Watching " + watcher.URL + ", in front of " + upstream + ".")
	if hasCommand {
		return
	}

	for _, variable := range watcher.Variables() {
		c.log.lines("  " + c.log.th.Name.Render(variable.Name+"=") + variable.Value)
	}
	c.log.say("Point your client there. ctrl+c ends the watch, and prints the diagnosis.")
}

// startWatched starts the command, if there is one. Wait returns when the watch should end.
func startWatched(ctx context.Context, command []string, watcher *watch.Watcher) (wait func() error, err error) {
	if len(command) == 0 {
		return func() error {
			<-ctx.Done()
			return nil
		}, nil
	}

	child := exec.Command(command[0], command[1:]...) //nolint:noctx // process ends it
	child.Env = watchedEnvironment(watcher.Variables())
	child.Stdin = os.Stdin
	child.Stdout = os.Stderr
	child.Stderr = os.Stderr
	return process.Start(ctx, child, commandGrace)
}

// watchedEnvironment has the command reach the watch directly, which uses any proxy itself.
func watchedEnvironment(variables []watch.Variable) []string {
	env := append(os.Environ(), finhub.Variable(finhub.Proxy.Name)+"=")
	for _, variable := range variables {
		env = append(env, variable.Name+"="+variable.Value)
	}

	exempt := strings.Trim(os.Getenv("no_proxy")+","+os.Getenv("NO_PROXY"), ",")
	if !strings.HasPrefix(exempt, "*") {
		exempt = strings.TrimSuffix("127.0.0.1,"+exempt, ",")
		env = append(env, "no_proxy="+exempt, "NO_PROXY="+exempt)
	}
	return env
}

// printExchanges prints a line for each, until the watch is closed.
func (c *commandLine) printExchanges(ctx context.Context, watcher *watch.Watcher) {
	for batch := watcher.Next(ctx); batch != nil; batch = watcher.Next(ctx) {
		lines := make([]string, len(batch))
		for i, observation := range batch {
			lines[i] = c.log.exchangeLine(watcher.Judge(observation))
		}
		c.log.lines(lines...)
	}
}

func (o *output) exchangeLine(v watch.Verdict) string {
	th := o.th
	clock := th.Faint.Render(time.Now().Format(time.TimeOnly))
	if v.Refusal != "" {
		return clock + " " + th.Warn.Render("! Refused a request:") + " " + v.Refusal + "."
	}

	style := th.Good
	mark := "✓"
	switch {
	case v.Failed:
		style = th.Bad
		mark = "×"
	case v.Fault != nil || v.Status == nil:
		style = th.Warn
		mark = "!"
	}
	status := "---"
	if v.Status != nil {
		status = strconv.Itoa(*v.Status)
	}

	line := fmt.Sprint(clock, " ", style.Render(mark+" "+status), " ", widget.Method(th, v.Method), " ", v.Path, " ",
		th.Faint.Render(text.Elapsed(v.Took)))
	if v.Fault != nil {
		line += "  " + style.Render(strings.Join(v.Findings, ", ")+":") + " " + v.Fault.Cause
	}
	return line
}
