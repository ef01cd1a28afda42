// Package environments is screen 1: the environments side by side, to choose,
// test, edit and save.
package environments

import (
	"slices"

	"fhauth/flows/workspace"
	"fhauth/ui/screen"
	"fhauth/ui/widget"
)

// detailsPage is how far pgup and pgdn move the details.
const detailsPage = 5

// Screen is the Environment screen.
type Screen struct {
	screen.NoTextField
	workspace *workspace.Workspace

	list    widget.List
	details widget.Pager
	check   connectionCheck
	saving  screen.Job
}

// New returns the screen for a workspace's environments.
func New(w *workspace.Workspace) *Screen { return &Screen{workspace: w} }

// Open puts the cursor on the environment in use.
func (s *Screen) Open() screen.Msg {
	s.moveTo(s.workspace.Chosen())
	return nil
}

// Update chooses for a user who has gone on without choosing.
func (s *Screen) Update(msg screen.Msg) screen.Msg {
	if _, ok := msg.(screen.ChooseEnvironment); ok {
		s.workspace.Choose(s.selected())
	}
	return nil
}

// Actions lists the keys that work on the selected environment.
func (s *Screen) Actions() []screen.Action {
	env := s.selected()
	isSaved := env.Configured.Saved
	isChecked := s.check.env == env

	return slices.Concat(
		[]screen.Action{screen.On("enter", "choose", "use this environment", s.choose)},
		screen.When(isChecked, screen.On("esc", "close test", "stop and close the test", screen.Do(s.check.close))),
		screen.When(isChecked && s.check.result != nil,
			screen.On("y", "copy report", "copy the test's report", s.check.copyReport)),
		screen.When(isSaved, screen.On("e", "edit", "edit this saved environment", s.edit)),
		screen.When(!isSaved, screen.On("e", "edit URL", "edit the base URL for this run", s.editURL)),
		[]screen.Action{
			screen.On("a", "add", "add an environment: save a new one like this", s.saveAsNew),
			screen.Command("test the connection, with no sign-in", s.startCheck),
		},
		screen.When(isSaved, screen.On("d", "delete", "delete this saved environment", s.remove)),
		screen.StepKeys(s.move),
		screen.EndKeys(s.move),
		screen.PageKeys(s.details.Scroll, detailsPage),
	)
}

func (s *Screen) selected() *workspace.Environment {
	environments := s.workspace.Environments()
	s.list.Move(0, len(environments)) // one may have been removed
	return environments[s.list.Index]
}

func (s *Screen) move(delta int) {
	s.list.Move(delta, len(s.workspace.Environments()))
	s.details.Show(nil)
}

func (s *Screen) moveTo(env *workspace.Environment) {
	if i := slices.Index(s.workspace.Environments(), env); i >= 0 {
		s.list.Index = i
	}
}

func (s *Screen) choose() screen.Msg {
	s.workspace.Choose(s.selected())
	if s.workspace.SignedIn() {
		return screen.Navigate{To: screen.Token}
	}
	return screen.Navigate{To: screen.SignIn}
}

func (s *Screen) editURL() screen.Msg {
	env := s.selected()
	return screen.Ask(screen.Prompt{
		Title: "Base URL of " + env.Form.Title(),
		Hint:  "It holds for this run. To keep it, press a afterwards and save it under a name.",
		Value: env.Form.BaseURL,
		Accept: func(typed string) (screen.Msg, error) {
			if err := s.workspace.SetBaseURL(env, typed); err != nil {
				return nil, err
			}
			s.check.close()
			return nil, nil
		},
	})
}
