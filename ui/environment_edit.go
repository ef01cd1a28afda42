package ui

import (
	"context"
	"errors"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows"
	"fhauth/flows/config"
	"fhauth/session/text"
	"fhauth/ui/widget"
)

func (e *environments) editURL(p *place) {
	e.ask("Base URL of "+p.form.Title(), "It holds for this run. To keep it, press n afterwards and save it under a name.", p.form.BaseURL,
		func(typed string) (tea.Cmd, error) {
			changed := p.form
			flows.BaseURL.Set(&changed, typed)
			if changed.BaseURL == "" {
				changed.BaseURL = p.base.BaseURL
			}
			base, err := changed.Base()
			if err != nil {
				return nil, err
			}
			if p == e.place {
				e.stop(&e.signIn.job)
			}
			p.form.BaseURL, p.edited = base.String(), true
			e.closeCheck()
			return nil, nil
		})
}

// editor is the dialog in which an environment is saved to config.toml.
type editor struct {
	*app
	form
	before     *flows.Profile // nil for a new one
	start      flows.Profile
	name, kind *formRow
	env        *flows.Environment // the last kind that was typed whole
	all        []*formRow         // of which rows are those that the kind uses
}

func (e *environments) edit(p *place, asNew bool) {
	d := &editor{app: e.app, before: &p.base, start: p.base}
	d.name = &formRow{label: "Name", hint: "what you will give to --env", input: widget.NewField(p.base.Name), required: true}
	d.kind = &formRow{
		label: "Kind", hint: "the built-in environment that it behaves like", input: widget.NewField(p.base.Env.Kind), choices: flows.Kinds(), required: true,
	}
	if asNew {
		d.before, d.start, d.rows = nil, p.form, []*formRow{d.name}
		d.name.input.Set("")
		if p.base.Env.IsDemo {
			d.start = flows.NewProfile("", flows.EnvironmentOfKind("integration"))
			d.kind.input.Set(d.start.Env.Kind)
		}
	}
	d.rows, d.editing = append(d.rows, d.kind), true
	for _, f := range config.Fields() {
		row := fieldRow(f, &d.start)
		row.input.Set(f.Given(&d.start))
		d.rows = append(d.rows, row)
	}
	d.all = d.rows
	d.showRowsOf(d.start.Env)
	e.dialog = d
}

func (d *editor) showRowsOf(env *flows.Environment) {
	d.env = env
	d.rows = slices.DeleteFunc(slices.Clone(d.all), func(row *formRow) bool { return row.field != nil && !env.Uses(row.field) })
}

func (d *editor) typing() bool { return true }

func (d *editor) typed(msg tea.Msg) tea.Cmd {
	d.form.typed(msg)
	if env := flows.EnvironmentOfKind(d.kind.input.Value()); env != nil && env != d.env {
		// A built-in URL follows its kind; one that the user typed stays.
		if url := d.row(flows.BaseURL).input; url.Value() == d.env.BaseURL {
			url.Set(env.BaseURL)
		}
		d.showRowsOf(env)
	}
	return nil
}

func (d *editor) actions() []action {
	return slices.Concat(when(!d.environments.saving.busy(), on("enter", "save", "save", d.save)),
		[]action{on("esc", "cancel", "cancel", d.closing(nil))}, d.form.actions())
}

func (d *editor) panels(area widget.Rect) []panel {
	title := "New environment"
	if d.before != nil {
		title = "Edit " + text.Visible(d.before.Name)
	}
	p := d.panel(d.th, title, area.Centre(90, len(d.rows)+5), nil)
	p.Badge = d.th.Faint.Render("saved to config.toml, with no secrets")
	return []panel{p}
}

func (d *editor) save() tea.Cmd {
	after, err := config.NewProfile(strings.TrimSpace(d.name.input.Value()), d.kind.input.Value())
	if err != nil {
		d.complain(err)
		return nil
	}
	after.Headers, after.Timeout, after.Insecure = d.start.Headers, d.start.Timeout, d.start.Insecure && after.Env.AllowsInsecureTLS
	for _, row := range d.rows {
		if row.field != nil {
			row.field.Set(&after, row.input.Value())
		}
	}
	if after.BaseURL == "" {
		after.BaseURL = after.Env.BaseURL
	}
	var before *flows.Profile
	if d.before != nil {
		before = new(*d.before)
	}
	path := d.ConfigPath
	return d.environments.changeConfig("Saved "+after.Name+" to "+path+".", func(ctx context.Context) error { return config.Save(ctx, path, before, after) },
		func(err error) {
			if field, ok := errors.AsType[*flows.FieldError](err); ok {
				d.focus(field.Field)
			} else if err == nil {
				d.dialog, d.environments.list.Index = nil, slices.Index(d.places, d.placeNamed(after.Name))
			}
		})
}

func (e *environments) remove(p *place) {
	name, path := p.base.Name, e.ConfigPath
	question := "Remove " + name + " from " + path + "?"
	if p.link != nil {
		question += " Its session stays stored until you sign out of it."
	}
	e.confirm("Remove environment", question, func() tea.Cmd {
		return e.changeConfig("Removed "+name+".", func(ctx context.Context) error { return config.Remove(ctx, path, name) }, func(error) {})
	})
}

// changeConfig edits the file, and then takes the environments from it anew.
func (e *environments) changeConfig(done string, change func(context.Context) error, then func(error)) tea.Cmd {
	path := e.ConfigPath
	return start(e.app, &e.saving, func(ctx context.Context) ([]flows.Profile, error) {
		if err := change(ctx); err != nil {
			return nil, err
		}
		return config.Load(path)
	}, func(profiles []flows.Profile, err error) tea.Cmd {
		if err != nil {
			e.complain(err)
		} else {
			e.ConfigErr = nil
			e.setProfiles(profiles)
			e.say(done)
		}
		then(err)
		return e.syncSessions()
	})
}
