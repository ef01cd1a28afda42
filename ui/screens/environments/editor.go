package environments

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows"
	"fhauth/flows/config"
	"fhauth/flows/finhub"
	"fhauth/session/text"
	"fhauth/theme"
	"fhauth/ui/screen"
	"fhauth/ui/screen/form"
	"fhauth/ui/widget"
)

const editorWidth = 90

// editor is the dialog in which an environment is made ready for config.toml.
type editor struct {
	start  flows.Profile
	before *flows.Profile // nil for a new one
	saving *screen.Job
	save   func(*editor) screen.Msg

	form       form.Form
	allRows    []*form.Row // of which the form has those that the kind uses
	name, kind *form.Row
	env        *finhub.Environment // the last kind that was typed whole
}

func newEditor(start flows.Profile, before *flows.Profile, saving *screen.Job, save func(*editor) screen.Msg) *editor {
	e := &editor{start: start, before: before, saving: saving, save: save, form: form.Form{Editing: true}}
	e.name = &form.Row{
		Label:    "Name",
		Hint:     "what it is called here and in commands",
		Input:    widget.NewField(""),
		Required: true,
	}
	e.kind = &form.Row{
		Label:    "Kind",
		Hint:     "the built-in environment that it behaves like",
		Input:    widget.NewField(start.Env.Kind),
		Choices:  finhub.Kinds(),
		Required: true,
	}

	if before == nil {
		e.allRows = append(e.allRows, e.name)
	} else {
		e.name.Input.Set(before.Name)
	}
	e.allRows = append(e.allRows, e.kind)
	for _, field := range config.Fields() {
		row := form.FieldRow(field, &start)
		row.Input.Set(field.Given(&start)) // a default is not written to the file
		e.allRows = append(e.allRows, row)
	}

	e.showRowsOf(start.Env)
	return e
}

func (e *editor) showRowsOf(env *finhub.Environment) {
	isUnused := func(row *form.Row) bool { return row.Field != nil && !env.Uses(row.Field) }
	e.env = env
	e.form.Rows = slices.DeleteFunc(slices.Clone(e.allRows), isUnused)
}

func (e *editor) Typing() bool { return true }

func (e *editor) Input(msg tea.Msg) screen.Msg {
	e.form.Input(msg)

	env := finhub.EnvironmentOfKind(e.kind.Input.Value())
	if env == nil || env == e.env {
		return nil
	}
	// A built-in URL follows its kind; one that the user typed stays.
	if url := e.form.Row(finhub.BaseURL).Input; url.Value() == e.env.BaseURL {
		url.Set(env.BaseURL)
	}
	e.showRowsOf(env)
	return nil
}

func (e *editor) Actions() []screen.Action {
	return slices.Concat(
		screen.When(!e.saving.Busy(), screen.On("enter", "save", "save", func() screen.Msg { return e.save(e) })),
		[]screen.Action{screen.On("esc", "cancel", "cancel", screen.Close)},
		e.form.Actions(),
	)
}

func (e *editor) Panels(th *theme.Theme, area widget.Rect) []screen.Panel {
	title := "New environment"
	if e.before != nil {
		title = "Edit " + text.Visible(e.before.Name)
	}
	panel := e.form.Panel(th, title, area.Centre(editorWidth, len(e.form.Rows)+5), nil)
	panel.Badge = th.Faint.Render("saved to config.toml, with no secrets")
	return []screen.Panel{panel}
}

// profile is what the rows say, with the settings that have no row carried over.
func (e *editor) profile() (flows.Profile, error) {
	profile, err := config.NewProfile(strings.TrimSpace(e.name.Input.Value()), e.kind.Input.Value())
	if err != nil {
		return profile, err
	}

	profile.Headers = e.start.Headers
	profile.Timeout = e.start.Timeout
	profile.OpenAPI = e.start.OpenAPI
	profile.Insecure = e.start.Insecure && profile.Env.AllowsInsecureTLS
	for _, row := range e.form.Rows {
		if row.Field != nil {
			row.Field.Set(&profile, row.Input.Value())
		}
	}
	if profile.BaseURL == "" {
		profile.BaseURL = profile.Env.BaseURL
	}
	return profile, nil
}
