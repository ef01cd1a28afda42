package environments

import (
	"context"
	"errors"

	"fhauth/flows"
	"fhauth/flows/config"
	"fhauth/flows/finhub"
	"fhauth/ui/screen"
)

func (s *Screen) edit() screen.Msg {
	saved := s.selected().Configured
	return screen.OpenDialog{Dialog: newEditor(saved, &saved, &s.saving, s.save)}
}

func (s *Screen) saveAsNew() screen.Msg {
	start := s.selected().Form
	if start.Env.IsDemo {
		start = flows.NewProfile("", finhub.EnvironmentOfKind("integration"))
	}
	return screen.OpenDialog{Dialog: newEditor(start, nil, &s.saving, s.save)}
}

// save writes what the editor holds, and closes it unless that fails.
func (s *Screen) save(e *editor) screen.Msg {
	profile, err := e.profile()
	if err != nil {
		return screen.Complain(err)
	}

	path := s.workspace.ConfigPath()
	before := e.before
	write := func(ctx context.Context) error { return config.Save(ctx, path, before, profile) }

	return s.changeConfig(write, func(err error) screen.Msg {
		if fieldErr, ok := errors.AsType[*flows.FieldError](err); ok {
			e.form.Focus(fieldErr.Field)
		}
		if err != nil {
			return screen.Complain(err)
		}
		s.moveTo(s.workspace.Named(profile.Name))
		return screen.Batch{screen.CloseDialog{}, screen.Say("Saved " + profile.Name + " to " + path + ".")}
	})
}

func (s *Screen) remove() screen.Msg {
	env := s.selected()
	name := env.Configured.Name
	path := s.workspace.ConfigPath()

	question := "Delete " + name + " from " + path + "?"
	if env.HasSession() {
		question += " Its session stays stored until you sign out of it."
	}
	write := func(ctx context.Context) error { return config.Remove(ctx, path, name) }
	report := func(err error) screen.Msg {
		if err != nil {
			return screen.Complain(err)
		}
		return screen.Say("Deleted " + name + ".")
	}
	return screen.Confirm("Delete environment", question, func() screen.Msg { return s.changeConfig(write, report) })
}

// changeConfig edits the file, and then takes the environments from it anew.
func (s *Screen) changeConfig(write func(context.Context) error, report func(error) screen.Msg) screen.Msg {
	path := s.workspace.ConfigPath()
	writeAndLoad := func(ctx context.Context) ([]flows.Profile, error) {
		if err := write(ctx); err != nil {
			return nil, err
		}
		return config.Load(path)
	}

	return screen.Start(&s.saving, writeAndLoad, func(profiles []flows.Profile, err error) screen.Msg {
		if err == nil {
			s.workspace.SetProfiles(profiles)
		}
		return report(err)
	})
}
