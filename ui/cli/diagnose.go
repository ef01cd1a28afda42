package cli

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/charmbracelet/x/ansi"
	"github.com/spf13/cobra"

	"fhauth/flows"
	"fhauth/flows/config"
	"fhauth/flows/diagnose"
	"fhauth/ui/clipboard"
	"fhauth/ui/widget"
)

func addJudgingFlags(cmd *cobra.Command) {
	cmd.Flags().String("key", "", "check signatures with this `file`: a secret, PEM, certificate, JWK or JWKS")
	cmd.Flags().String("at", "", "judge as of this `time` where the evidence has none, such as 2030-01-01T12:00:00Z")
}

// judging gathers what the user knows beyond the evidence. The environment last
// signed in to is the user's own, and says nothing about a customer's.
func judging(cmd *cobra.Command) (options diagnose.Options, err error) {
	options.Now = time.Now()
	tenant, _ := setting(cmd, "tenant")
	options.Tenant = strings.TrimSpace(tenant)
	if name, given := setting(cmd, "env"); given {
		options.Env = flows.EnvironmentOfKind(name)
		if options.Env == nil {
			p, err := savedProfile(cmd, name)
			if err != nil {
				return options, err
			}
			options.Env = p.Env
			if options.Tenant == "" {
				options.Tenant = p.Tenant
			}
		}
	}
	if at := cmd.Flags().Lookup("at"); at.Changed {
		if options.At, err = parseTime(at.Value.String()); err != nil {
			return options, err
		}
	}
	if key := cmd.Flags().Lookup("key"); key.Changed {
		options.Keys, err = diagnose.LoadKeys(key.Value.String(), key.Value.String())
	}
	return options, err
}

func savedProfile(cmd *cobra.Command, name string) (flows.Profile, error) {
	w, err := openWorkspace(cmd)
	if err != nil {
		return flows.Profile{}, err
	} else if w.configErr != nil {
		return flows.Profile{}, w.configErr
	}
	return config.Find(w.profiles, name)
}

// parseTime reads RFC 3339, Unix time, or a date and time in UTC.
func parseTime(value string) (time.Time, error) {
	value = strings.TrimSuffix(strings.TrimSpace(value), " UTC")
	if seconds, err := strconv.ParseInt(strings.TrimPrefix(value, "@"), 10, 36); err == nil && seconds > 1e8 {
		return time.Unix(seconds, 0), nil
	}
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05", "2006-01-02T15:04Z07:00", "2006-01-02T15:04", time.DateOnly} {
		if at, err := time.Parse(layout, strings.Replace(value, " ", "T", 1)); err == nil {
			return at, nil
		}
	}
	return time.Time{}, fmt.Errorf("%q is no time; write it as 2030-01-01T12:00:00Z, or as Unix seconds", value)
}

// presentation is how a diagnosis is printed.
type presentation struct{ json, report bool }

func (p *presentation) addFlags(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&p.json, "json", false, "print JSON")
	cmd.Flags().BoolVar(&p.report, "report", false, "print Markdown for a ticket, with no secrets in it")
	cmd.MarkFlagsMutuallyExclusive("json", "report")
}

func (c *commandLine) present(d *diagnose.Diagnosis, as presentation) error {
	switch th := c.out.th; {
	case as.json:
		if err := c.out.json(d); err != nil {
			return err
		}
	case as.report:
		c.out.raw(d.Report())
	default:
		if len(d.Findings) == 0 {
			c.out.lines(th.Good.Render(diagnose.NoFault))
		}
		c.out.findings(d.Findings)
		c.out.lines(append([]string{""}, widget.Facts(th, d, c.out.width, 100)...)...)
	}
	if d.Failed() {
		return errFound
	}
	return nil
}

func (c *commandLine) diagnose() *cobra.Command {
	var as presentation
	var fromClipboard bool
	cmd := &cobra.Command{
		Use:   "diagnose [FILE|-]",
		Short: "Name the cause of a failing token or request, offline",
		Long: `Reads a token, a sign-in reply, a curl command, raw HTTP, curl -v output, a HAR file
or a log, and lists what is wrong, the likeliest cause first. Nothing is run or sent.
It exits with 1 if there is an error finding, and with 2 if the evidence cannot be read.`,
		Example: `  fhauth diagnose mail.txt
  fhauth diagnose session.har --report > reply.md
  zcat gateway.log.gz | fhauth diagnose --tenant 1234567 --json`,
		RunE: func(cmd *cobra.Command, args []string) error {
			options, err := judging(cmd)
			if err != nil {
				return err
			}
			in, size, err := c.openEvidence(cmd, args, fromClipboard)
			if err != nil {
				return err
			}
			defer in.Close()
			var progress diagnose.Progress
			stop := c.showProgress(&progress)
			d, err := diagnose.Read(cmd.Context(), progress.Watch(in, size), size, options)
			stop()
			if err != nil {
				return err
			}
			return c.present(d, as)
		},
	}
	as.addFlags(cmd)
	addJudgingFlags(cmd)
	cmd.Flags().BoolVar(&fromClipboard, "clipboard", false, "take the evidence from the clipboard")
	return cmd
}

func (c *commandLine) openEvidence(cmd *cobra.Command, args []string, fromClipboard bool) (io.ReadCloser, int64, error) {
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
	done, ticker := make(chan struct{}), time.NewTicker(200*time.Millisecond)
	go func() {
		for shown := false; ; {
			select {
			case <-ticker.C:
				shown = progress.Done() > 1<<20
				if shown {
					c.log.raw("\r" + progress.String() + "; ctrl+c cancels" + ansi.EraseLineRight)
				}
			case <-done:
				if shown {
					c.log.raw("\r" + ansi.EraseLineRight)
				}
				close(done)
				return
			}
		}
	}()
	return func() {
		ticker.Stop()
		done <- struct{}{}
		<-done
	}
}
