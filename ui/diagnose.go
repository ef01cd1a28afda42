package ui

import (
	"context"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows"
	"fhauth/flows/diagnose"
	"fhauth/flows/transport"
	"fhauth/session/text"
	"fhauth/session/token"
	"fhauth/ui/clipboard"
	"fhauth/ui/widget"
)

type diagnosisPart int

const (
	sourcePart diagnosisPart = iota
	findingsPart
	factsPart
	diagnosisParts
)

// diagnosis is screen 5: evidence in, the cause out. It needs no sign-in.
type diagnosis struct {
	*app
	field    *widget.Field
	focus    diagnosisPart
	source   string             // the evidence itself, or a file's path; never shown, since it has secrets in it
	kind     *flows.Environment // overrides what the evidence suggests
	tenant   string
	job      job
	progress *diagnose.Progress

	result *diagnose.Diagnosis
	err    error
	list   widget.List
	facts  widget.Pager
}

func newDiagnosis(a *app) *diagnosis {
	d := &diagnosis{app: a, field: widget.NewField(""), tenant: a.Overrides.Values[flows.Tenant]}
	d.field.Hide = func(value string) (int, int) {
		start, end := token.Locate(value)
		return min(start+len("eyJhbG"), end), end
	}
	return d
}

func (d *diagnosis) open() tea.Cmd {
	if d.result == nil {
		d.focus = sourcePart
	}
	return nil
}

func (d *diagnosis) typing() bool { return d.focus == sourcePart }

func (d *diagnosis) typed(msg tea.Msg) tea.Cmd {
	// Nothing leaves the machine, so a paste is read at once. One that continues
	// a path being typed is part of that path.
	if paste, ok := msg.(tea.PasteMsg); ok && (!d.typing() || d.field.Value() == "" || len(paste.Content) > 200) {
		return d.read(paste.Content)
	}
	d.field.Update(msg)
	return nil
}

func (d *diagnosis) again() tea.Cmd {
	if d.source == "" {
		return nil
	}
	return d.read(d.source)
}

func (d *diagnosis) read(from string) tea.Cmd {
	d.source, d.progress, d.result, d.err = from, &diagnose.Progress{}, nil, nil
	options, progress := diagnose.Options{Env: d.kind, Tenant: d.tenant, Keys: d.token.keys, Now: d.Now()}, d.progress
	return start(d.app, &d.job, func(ctx context.Context) (*diagnose.Diagnosis, error) {
		evidence, size, err := diagnose.Open(from, flows.ExpandPath(strings.TrimSpace(from[:min(len(from), 4096)])))
		if err != nil {
			return nil, err
		}
		defer evidence.Close()
		return diagnose.Read(ctx, progress.Watch(evidence, size), size, options)
	}, func(result *diagnose.Diagnosis, err error) tea.Cmd {
		d.result, d.err, d.list = result, err, widget.List{}
		d.facts.Show(nil)
		if err == nil {
			d.focus = findingsPart
			d.field.Set("")
		}
		return nil
	})
}

func (d *diagnosis) readClipboard() tea.Cmd {
	d.progress = &diagnose.Progress{}
	return start(d.app, &d.job, func(context.Context) (string, error) { return clipboard.Read() }, func(content string, err error) tea.Cmd {
		if err != nil {
			d.complain(err)
			return nil
		}
		return d.read(content)
	})
}

// selected is the part of the evidence that the cursor is on.
func (d *diagnosis) selected() *diagnose.Case {
	switch {
	case d.result == nil:
		return &diagnose.Case{}
	case len(d.result.Findings) == 0:
		return d.result.Case
	}
	return d.result.Findings[d.list.Index].Case
}

func (d *diagnosis) move(delta int) {
	if d.focus == factsPart || d.result == nil || len(d.result.Findings) == 0 {
		d.facts.Scroll(delta)
	} else {
		d.list.Move(delta, len(d.result.Findings))
	}
}

func (d *diagnosis) actions() []action {
	leave := d.escape(&d.job, "diagnosis", d.typing(), func() { d.focus = findingsPart }, environmentScreen)
	c := d.selected()
	return slices.Concat(
		when(d.typing() && strings.TrimSpace(d.field.Value()) != "",
			on("enter", "open", "open this file", func() tea.Cmd { return d.read(d.field.Value()) })),
		when(d.result != nil, on("y", "copy report", "copy the report for a ticket", func() tea.Cmd { return d.copy("the report", d.result.Report()) })),
		when(c.Token.Raw != "", on("t", "open token", "open this token on the Token screen", func() tea.Cmd {
			d.token.inspected = c
			return d.show(tokenScreen)
		})),
		when(c.Request.Method != "" && !c.SignIn, on("l", "load request", "load this request, to send it as you", func() tea.Cmd { return d.load(c.Request) })),
		[]action{
			leave,
			on("o", "open file", "type a file's path", do(func() { d.focus = sourcePart })),
			on("ctrl+v", "clipboard", "read the evidence from the clipboard", d.readClipboard),
			on("e", "environment", "say which environment it is about", do(d.pickKind)),
			on("E", "", "say which tenant to expect", do(d.askTenant)),
			on("K", "verify", "check signatures with a key file", do(d.token.askKey)),
		},
		tabbing("", func(delta int) { d.focus = diagnosisPart(cycle(int(d.focus), delta, int(diagnosisParts))) }),
		when(!d.typing(), moving(d.move, 3)...),
	)
}

// load takes a request's method, path, body and own headers. The session's
// headers, and every credential, come from the user's session, not the customer's.
func (d *diagnosis) load(theirs transport.Request) tea.Cmd {
	draft := flows.DraftOf(theirs)
	d.request.reset()
	d.request.load(draft)
	switch {
	case d.notice.failed:
	case draft.Body != theirs.Body:
		d.warn("Loaded, with the secrets in its body masked. Put your own there before you send it.")
	case d.link() == nil:
		d.say("The request is loaded. Sign in to send it.")
	default:
		d.say("Loaded. It will be sent to " + d.place.form.Title() + " with your own session.")
	}
	return d.show(requestScreen)
}

func (d *diagnosis) pickKind() {
	choose := func(kind *flows.Environment) func() tea.Cmd {
		return func() tea.Cmd {
			d.kind = kind
			return d.again()
		}
	}
	choices := []choice{{"Tell from the host", "", choose(nil)}}
	for _, env := range flows.Environments {
		choices = append(choices, choice{env.Title, "", choose(env)})
	}
	d.pick("The evidence is about", choices)
}

func (d *diagnosis) askTenant() {
	d.ask("Expected tenant", "The tenant that the customer should be using. Leave it empty for any.", d.tenant, func(tenant string) (tea.Cmd, error) {
		d.tenant = strings.TrimSpace(text.WithoutHidden(tenant))
		return d.again(), nil
	})
}
