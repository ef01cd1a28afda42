// Package signin is screen 2: an environment's own fields, beside the request
// that they make.
package signin

import (
	"errors"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"fhauth/flows"
	"fhauth/flows/config"
	"fhauth/flows/diagnose"
	"fhauth/flows/finhub"
	"fhauth/flows/workspace"
	"fhauth/ui/screen"
	"fhauth/ui/screen/form"
	"fhauth/ui/widget"
)

// scrollPage is how far pgup and pgdn move the preview and the explanation.
const scrollPage = 5

// Screen is the Sign in screen.
type Screen struct {
	workspace *workspace.Workspace
	env       *workspace.Environment // whose form this is

	form        form.Form
	certificate certificate
	signingIn   screen.Job
	refusal     []diagnose.Finding
	notSent     error

	preview, explanation widget.Pager
}

// New returns the screen for a workspace's chosen environment.
func New(w *workspace.Workspace) *Screen { return &Screen{workspace: w} }

// Open lays the form out anew, since it may have been filled from the store.
func (s *Screen) Open() screen.Msg {
	if s.workspace.Chosen() == nil {
		return screen.Batch{screen.ChooseEnvironment{}, screen.Later(s.Open)}
	}
	s.buildForm()

	return s.withServer(func() screen.Msg {
		s.form.Row(finhub.BaseURL).Input.Set(s.env.Form.BaseURL)
		return s.certificate.load(s.env.Form)
	})
}

// withServer calls then once the environment has its server, unless the user has
// chosen another meanwhile.
func (s *Screen) withServer(then func() screen.Msg) screen.Msg {
	env := s.env
	return screen.WithDemoServer{Env: env, Then: func() screen.Msg {
		if env != s.workspace.Chosen() {
			return nil
		}
		return then()
	}}
}

// Update signs in again when asked, and stops waiting for an answer that no
// longer counts.
func (s *Screen) Update(msg screen.Msg) screen.Msg {
	switch msg := msg.(type) {
	case screen.SignInAgain:
		return s.signInAgain()
	case screen.WorkspaceEvent:
		s.follow(msg.Event)
	}
	return nil
}

func (s *Screen) follow(event workspace.Event) {
	switch event := event.(type) {
	case workspace.Chosen:
		if event.Switched {
			s.signingIn.Stop()
		}
	case workspace.Reconfigured:
		s.signingIn.Stop()
		s.buildForm()
	}
}

// buildForm makes the rows from the profile, and focuses the first that is missing.
func (s *Screen) buildForm() {
	if chosen := s.workspace.Chosen(); s.env != chosen {
		s.env = chosen
		s.refusal = nil
		s.notSent = nil
	}

	s.form = form.Form{Rows: rowsFor(&s.env.Form), Editing: true}
	if missing := s.env.Form.Missing(); len(missing) > 0 {
		s.form.Focus(missing[0])
	}
}

// rowsFor makes a row for each field of the profile's sign-in. The choice of that comes first.
func rowsFor(profile *flows.Profile) []*form.Row {
	var credentials, connection []*form.Row
	for _, field := range finhub.Fields {
		isCredential := field.WireName != ""
		isUsed := profile.Uses(field)
		row := form.FieldRow(field, profile)
		row.Label = profile.Label(field)

		switch {
		case field == finhub.SignIn:
			if isUsed || profile.SignIn != "" { // one from a flag is refused, so it can be changed
				credentials = append(credentials, row)
			}
		case isCredential && isUsed:
			credentials = append(credentials, row)
		case isCredential:
		case isUsed || profile.Cert != "": // a certificate from a flag is used, so it is shown
			connection = append(connection, row)
		}
	}

	connection[0].Heading = "Connection"
	if profile.Env.AllowsInsecureTLS {
		connection = append(connection,
			&form.Row{Label: "Skip TLS check", Hint: "accept any server certificate", Switch: &profile.Insecure})
	}
	connection = append(connection,
		&form.Row{Label: "Remember", Hint: "keep the password in the OS keyring", Switch: &profile.Remember})
	return slices.Concat(credentials, connection)
}

// followChoice lays out the rows below the choice of sign-in, which keeps its cursor.
func (s *Screen) followChoice(choice *form.Row) {
	config.FillDemoAccount(&s.env.Form)

	isChoice := func(row *form.Row) bool { return row.Field == finhub.SignIn }
	others := slices.DeleteFunc(rowsFor(&s.env.Form), isChoice)
	s.form.Rows = append([]*form.Row{choice}, others...)
	s.refusal = nil // it was another route's
}

// Typing is true until esc leaves the fields.
func (s *Screen) Typing() bool { return s.form.Editing }

// Input edits the focused row.
func (s *Screen) Input(msg tea.Msg) screen.Msg {
	if !s.form.Input(msg) {
		return nil
	}
	return s.formChanged()
}

func (s *Screen) formChanged() screen.Msg {
	row := s.form.Focused()
	if row.Field != nil {
		row.Field.Set(&s.env.Form, row.Input.Value())
	}
	if row.Field == finhub.SignIn {
		s.followChoice(row)
	}
	s.env.FormEdited = true
	s.notSent = nil

	// An answer under way would be for values that are no longer on the screen.
	return screen.Batch{s.signingIn.Cancel("sign-in"), s.certificate.load(s.env.Form)}
}

// Actions lists the form's keys.
func (s *Screen) Actions() []screen.Action {
	escape := screen.Escape{
		Job:        &s.signingIn,
		JobName:    "sign-in",
		Typing:     s.form.Editing,
		LeaveField: func() { s.form.Editing = false },
		Back:       screen.Environment,
	}
	return slices.Concat(
		screen.When(!s.signingIn.Busy(), screen.On("enter", "sign in", "sign in", s.submit)),
		[]screen.Action{escape.Action()},
		s.form.Actions(),
		screen.PageKeys(s.scroll, scrollPage),
	)
}

func (s *Screen) scroll(rows int) {
	s.preview.Scroll(rows)
	s.explanation.Scroll(rows)
}

// signInAgain sends the form as it stands, or shows what it lacks.
func (s *Screen) signInAgain() screen.Msg {
	if s.signingIn.Busy() {
		return nil
	}
	submitIfReady := func() screen.Msg {
		if s.env.NeedsDemoServer() || len(s.env.Form.Missing()) > 0 {
			return nil
		}
		return s.submit()
	}
	return screen.Batch{screen.Navigate{To: screen.SignIn}, screen.Later(submitIfReady)}
}

func (s *Screen) submit() screen.Msg {
	missing := s.env.Form.Missing()
	if len(missing) == 0 || s.env.Form.CheckSignIn() != nil { // which is refused before anything is sent
		return s.withServer(s.send)
	}

	// The first enter only goes to the empty field.
	if s.form.Editing && s.form.Focused().Field == missing[0] {
		s.refusal = nil
		s.notSent = stillEmpty(&s.env.Form)
	}
	s.form.Focus(missing[0])
	return nil
}

// stillEmpty names fields as the form does, where a command would name flags.
func stillEmpty(profile *flows.Profile) error {
	fields := profile.Missing()
	labels := make([]string, len(fields))
	for i, field := range fields {
		labels[i] = profile.Label(field)
	}
	return errors.New("fill in what is required first: " + strings.Join(labels, ", "))
}

func (s *Screen) send() screen.Msg {
	s.refusal = nil
	s.notSent = nil

	attempt := s.workspace.BeginSignIn()
	return screen.Start(&s.signingIn, attempt.Run, func(out flows.Outcome, err error) screen.Msg {
		s.refusal = s.workspace.FinishSignIn(attempt, out, err)
		if len(s.refusal) == 0 {
			s.notSent = err
		}
		if fieldErr, ok := errors.AsType[*flows.FieldError](err); ok {
			s.form.Focus(fieldErr.Field)
		}
		return nil
	})
}
